//! A plugin with its editor, in each format.

use test_host::clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use test_host::vst3::{self, Heard, View};
use test_host::{Plugin, Sent, built_for_test, param_id};

use crate::audio::Audio;
use crate::screen::Screen;

pub trait Guest {
    fn new(name: &str) -> Self;
    /// Returns the size that the editor wants.
    fn create(&mut self, scale: Option<f64>) -> [u32; 2];
    /// The editor must be closed before the screen is dropped.
    fn attach(&mut self, screen: &Screen);
    fn close(&mut self);
    /// Gives the plugin the main thread, and returns any size that it has asked for.
    fn idle(&mut self) -> Option<[u32; 2]>;
    /// The gestures and values that the host has heard of, oldest first.
    fn edits(&self) -> Vec<Sent>;
    /// The travel of a knob, by its textual id.
    fn value(&mut self, id: &str) -> f64;
    fn is_unsaved(&self) -> bool;
    fn save(&mut self) -> Vec<u8>;
}

/// It plays on an audio thread all the while.
pub struct Clap {
    pub audio: Audio,
    pub plugin: Plugin,
    gui: PluginGui,
}

const API: GuiApiType = if cfg!(windows) {
    GuiApiType::WIN32
} else {
    GuiApiType::X11
};

impl Clap {
    /// Automates a parameter to what a user would type.
    pub fn set(&mut self, id: &str, typed: &str) {
        let message = self.plugin.control.typed(id, typed).unwrap();
        self.audio.send(message);
    }

    /// Offers a size, and returns the one that the plugin has taken.
    pub fn resize(&mut self, [width, height]: [u32; 2]) -> [u32; 2] {
        let plugin = self.plugin.control.instance.plugin_handle();
        let size = self
            .gui
            .adjust_size(&plugin, GuiSize { width, height })
            .unwrap();
        self.gui.set_size(&plugin, size).unwrap();
        [size.width, size.height]
    }
}

impl Guest for Clap {
    fn new(name: &str) -> Self {
        let mut plugin = Plugin::open(&built_for_test(name)).unwrap();
        plugin.activate(48_000.0).unwrap();
        Self {
            audio: Audio::start(plugin.player.take().unwrap()),
            gui: plugin.control.extension().unwrap(),
            plugin,
        }
    }

    fn create(&mut self, scale: Option<f64>) -> [u32; 2] {
        let configuration = GuiConfiguration {
            api_type: API,
            is_floating: false,
        };
        let plugin = self.plugin.control.instance.plugin_handle();
        self.gui.create(&plugin, configuration).unwrap();
        if let Some(scale) = scale {
            self.gui.set_scale(&plugin, scale).unwrap();
        }
        let size = self.gui.get_size(&plugin).unwrap();
        [size.width, size.height]
    }

    fn attach(&mut self, screen: &Screen) {
        let plugin = self.plugin.control.instance.plugin_handle();
        let parent = Window::from_generic_ptr(API, screen.handle() as *mut _);
        // SAFETY: the window outlives the editor.
        unsafe { self.gui.set_parent(&plugin, parent) }.unwrap();
        self.gui.show(&plugin).unwrap();
    }

    fn close(&mut self) {
        self.gui
            .destroy(&self.plugin.control.instance.plugin_handle());
    }

    fn idle(&mut self) -> Option<[u32; 2]> {
        self.plugin.control.idle();
        let wanted = self.plugin.take_wanted_size();
        wanted.map(|size| [size.width, size.height])
    }

    fn edits(&self) -> Vec<Sent> {
        self.audio.log().sent.clone()
    }

    fn value(&mut self, id: &str) -> f64 {
        self.plugin.control.value(param_id(id)).unwrap()
    }

    fn is_unsaved(&self) -> bool {
        self.plugin.requests().unsaved_marks > 0
    }

    fn save(&mut self) -> Vec<u8> {
        self.plugin.control.save().unwrap()
    }
}

impl Drop for Clap {
    fn drop(&mut self) {
        self.plugin.player = self.audio.stop();
    }
}

/// It plays a block in each turn of the main loop.
pub struct Vst3 {
    pub view: Option<View>,
    plugin: vst3::Plugin,
}

impl Guest for Vst3 {
    fn new(name: &str) -> Self {
        let mut plugin = vst3::Plugin::open(&built_for_test(name));
        plugin.start(48_000.0);
        Self { view: None, plugin }
    }

    fn create(&mut self, scale: Option<f64>) -> [u32; 2] {
        let view = self.view.insert(View::new(&self.plugin).unwrap());
        if let Some(scale) = scale {
            view.set_scale(scale);
        }
        view.size()
    }

    fn attach(&mut self, screen: &Screen) {
        // SAFETY: the window outlives the editor.
        unsafe { self.view.as_ref().unwrap().attach(screen.handle()) };
    }

    fn close(&mut self) {
        self.view = None;
        assert_eq!(self.plugin.callbacks.timer_count(), 0);
    }

    fn idle(&mut self) -> Option<[u32; 2]> {
        self.plugin.play(480, &[]);
        self.plugin.callbacks.idle();
        self.plugin.callbacks.take_wanted_size()
    }

    fn edits(&self) -> Vec<Sent> {
        let edit = |heard| match heard {
            Heard::Edit(edit) => Some(edit),
            Heard::Restart(_) | Heard::Dirty | Heard::Programs => None,
        };
        let heard = self.plugin.callbacks.heard();
        heard.into_iter().filter_map(edit).collect()
    }

    fn value(&mut self, id: &str) -> f64 {
        self.plugin.value(param_id(id))
    }

    fn is_unsaved(&self) -> bool {
        self.plugin.callbacks.heard().contains(&Heard::Dirty)
    }

    fn save(&mut self) -> Vec<u8> {
        self.plugin.save()
    }
}
