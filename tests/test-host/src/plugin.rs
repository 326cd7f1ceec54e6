//! One instance of a plugin, from loading to destruction.

use std::path::Path;

use clack_extensions::gui::GuiSize;
use clack_extensions::params::PluginParams;
use clack_host::prelude::*;

use crate::{Control, Error, Message, Player, Requests, Result, Stereo, Timed};

/// One instance of a plugin. The two sides can be borrowed apart, for a test with two threads.
pub struct Plugin {
    /// The main thread's side.
    pub control: Control,
    /// The audio thread's side, while the plugin is active.
    pub player: Option<Player>,
}

impl Plugin {
    /// Loads the first plugin of a `.clap` file or bundle, inactive.
    pub fn open(path: &Path) -> Result<Self> {
        Ok(Self {
            control: Control::open(path)?,
            player: None,
        })
    }

    /// Activates the plugin, or activates it anew, at a sample rate.
    pub fn activate(&mut self, rate: f64) -> Result<()> {
        self.deactivate();
        let configuration = PluginAudioConfiguration {
            sample_rate: rate,
            min_frames_count: 1,
            max_frames_count: Player::MAX_FRAMES as u32,
        };
        let channels = self.control.channels()?;
        let processor = self.control.instance.activate(|_, _| (), configuration);
        let processor = processor.map_err(Error::from_cause)?;
        self.player = Some(Player::new(processor.into(), channels, rate));
        Ok(())
    }

    /// Stops and deactivates the plugin, if it is active.
    pub fn deactivate(&mut self) {
        if let Some(mut player) = self.player.take() {
            player.sleep();
            let stopped = player.processor.into_stopped();
            self.control.instance.deactivate(stopped);
        }
    }

    /// The audio thread's side.
    pub fn player(&mut self) -> Result<&mut Player> {
        (self.player.as_mut()).ok_or_else(|| Error("the plugin is not active".into()))
    }

    /// What the plugin has asked of this host so far.
    pub fn requests(&self) -> Requests {
        self.control.callbacks().requests()
    }

    /// The size that the editor has asked for since the last call.
    pub fn take_wanted_size(&self) -> Option<GuiSize> {
        self.control.callbacks().take_wanted_size()
    }

    /// Sets parameters between blocks, as in `decay=250ms exciter=Hammer`.
    pub fn set(&mut self, settings: &str) -> Result<()> {
        let typed = settings.split_whitespace().map(|setting| {
            let (id, typed) = setting.split_once('=').unwrap_or((setting, ""));
            self.control.typed(id, typed)
        });
        let messages = typed.collect::<Result<Vec<_>>>()?;
        self.flush(&messages)
    }

    /// Sends messages between blocks, whether or not the plugin is active.
    pub fn flush(&mut self, messages: &[Message]) -> Result<()> {
        let params: PluginParams = self.control.extension()?;
        let mut events = EventBuffer::new();
        for message in messages {
            message.push_to(&mut events, 0);
        }
        if let Some(player) = &mut self.player {
            player.flush(params, &events);
        } else if let Some(mut plugin) = self.control.instance.inactive_plugin_handle() {
            params.flush(&mut plugin, &events.as_input(), &mut OutputEvents::void());
        }
        self.control.idle();
        Ok(())
    }

    /// Plays for a time with no input.
    pub fn play(&mut self, seconds: f64, timed: &[Timed]) -> Result<Stereo> {
        self.play_with(seconds, timed, &Stereo::default())
    }

    /// Like [`Player::play_with`], and then gives the plugin the main thread.
    pub fn play_with(&mut self, seconds: f64, timed: &[Timed], input: &Stereo) -> Result<Stereo> {
        let output = self.player()?.play_with(seconds, timed, input);
        self.control.idle();
        output
    }
}

impl Drop for Plugin {
    fn drop(&mut self) {
        self.deactivate();
    }
}
