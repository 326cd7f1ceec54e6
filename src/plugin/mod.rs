//! The one processor, in its two modes, as CLAP and VST3 hosts see it.

mod clap;
mod events;
mod identity;
mod layouts;
mod pages;
mod running;
mod state;

use std::sync::Arc;

use nice_plug::prelude::*;

use self::clap::Bridge;
use self::running::Running;
use crate::editor::Window;
use crate::engine::RATES;
use crate::link::{self, AudioLink, EditorLink, HostRequests};
use crate::patch::Mode;

/// The plugin named Tautline.
pub type Instrument = Processor<false>;
/// The plugin named Tautline FX.
pub type Effect = Processor<true>;

/// Either plugin; see [`Instrument`] and [`Effect`].
pub struct Processor<const IS_EFFECT: bool> {
    link: AudioLink,
    /// Kept until the host asks for the editor.
    editor: Option<EditorLink>,
    /// Present in a CLAP host.
    bridge: Option<Arc<Bridge>>,
    /// Present from activation to deactivation.
    running: Option<Running>,
    /// Whether the host has stopped a silent plugin, and has not yet started it again.
    is_asleep: bool,
}

impl<const IS_EFFECT: bool> Processor<IS_EFFECT> {
    const MODE: Mode = if IS_EFFECT {
        Mode::Effect
    } else {
        Mode::Instrument
    };
}

impl<const IS_EFFECT: bool> Default for Processor<IS_EFFECT> {
    fn default() -> Self {
        let bridge = Bridge::take_offered();
        let host = bridge.clone().map(|it| it as Arc<dyn HostRequests>);
        let (editor, link) = link::connect(Self::MODE, host);
        Self {
            link,
            editor: Some(editor),
            bridge,
            running: None,
            is_asleep: false,
        }
    }
}

impl<const IS_EFFECT: bool> Plugin for Processor<IS_EFFECT> {
    const NAME: &'static str = Self::IDENTITY.name;
    const VENDOR: &'static str = "Tautline";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = layouts::of(Self::MODE);
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    /// The wrapper allocates beyond this. A host that sends every controller on every channel
    /// and then ends every key sends 4096 events.
    const INPUT_EVENT_CAPACITY: usize = 16384;

    type Editor = Window;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.link.params.clone()
    }

    fn editor(&mut self, _executor: AsyncExecutor<Self>) -> Option<Self::Editor> {
        self.editor.take().map(Window::new)
    }

    /// Nothing is logged, because the wrapper would do it on the audio thread.
    fn setup_logger() -> Option<bool> {
        Some(false)
    }

    fn filter_state(state: &mut PluginState) {
        state::make_safe(Self::MODE, state);
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        self.is_asleep = false;
        self.running = None;
        if !RATES.contains(&config.sample_rate) {
            return false;
        }
        let running = Running::new(&mut self.link, config.sample_rate, layout);
        context.set_latency_samples(running.latency_frames());
        self.running = Some(running);
        if let Some(bridge) = &self.bridge {
            bridge.set_rate(config.sample_rate);
        }
        if !IS_EFFECT {
            context.set_current_voice_capacity(running::voice_count(&self.link.params));
        }
        true
    }

    fn stop_processing(&mut self) {
        self.is_asleep = self.running.as_ref().is_some_and(Running::is_silent);
    }

    fn reset(&mut self) {
        // The wrapper also resets on every waking, which would lift the pedal and centre the
        // wheel whenever a host rests the plugin between phrases. Skipping one reset leaves any
        // that the host itself asks for in the meantime.
        if !std::mem::take(&mut self.is_asleep)
            && let Some(running) = &mut self.running
        {
            running.reset(&mut self.link);
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let Some(running) = &mut self.running else {
            return ProcessStatus::Error("the plugin is not active");
        };
        let is_empty = self.bridge.as_deref().is_some_and(Bridge::is_block_empty);
        let frames = if is_empty { 0 } else { buffer.samples() };
        running.process(&mut self.link, buffer.as_slice(), frames, context);
        if running.is_silent() && !self.link.is_editor_open() {
            ProcessStatus::Normal
        } else {
            ProcessStatus::KeepAlive
        }
    }

    fn deactivate(&mut self) {
        if let Some(mut running) = self.running.take() {
            // Leaves the editor with a picture of strings at rest.
            running.reset(&mut self.link);
        }
    }
}

/// Exports a plugin from a `cdylib`, as CLAP and VST3. The crate also needs `nice-plug`.
#[doc(hidden)]
#[macro_export]
macro_rules! export_plugin {
    ($plugin:ident) => {
        use $crate::$plugin;

        /// What a CLAP host looks for.
        #[unsafe(no_mangle)]
        #[allow(non_upper_case_globals)]
        pub static clap_entry: nice_plug::wrapper::clap::clap_plugin_entry = $plugin::CLAP_ENTRY;

        nice_plug::nice_export_vst3!($plugin);
    };
}
