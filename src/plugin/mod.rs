//! The one processor, in its two modes, as CLAP and VST3 hosts see it.
//!
//! nice-plug's wrappers describe the plugin: its parameters, ports and pages. A layer for each
//! format stands in front of its wrapper, checks what the host passes, and itself does all that
//! involves two threads: the blocks, the state, the editor's window and every call into the host.
//! The wrappers' own code for those can be made to panic, which would take the host down. The
//! standalone application has no layer, and uses the whole of [`Plugin`].

mod buffers;
mod clap;
mod embedded;
mod events;
mod foreign;
mod identity;
mod instance;
mod layouts;
mod message;
mod pages;
mod running;
mod state;
mod vst3;

use std::sync::Arc;

use nice_plug::prelude::*;
use tautline_engine::instrument;

use self::buffers::Buffers;
use self::instance::Instance;
use crate::editor::Window;
use crate::link::EditorLink;
use crate::params::Mode;

/// The plugin named Tautline.
pub type Instrument = Processor<false>;
/// The plugin named Tautline FX.
pub type Effect = Processor<true>;

/// Either plugin; see [`Instrument`] and [`Effect`].
pub struct Processor<const IS_EFFECT: bool> {
    instance: Arc<Instance>,
    /// Kept until the wrapper asks for the editor. Behind a layer, the layer has it.
    editor: Option<EditorLink>,
    is_behind_layer: bool,
}

impl<const IS_EFFECT: bool> Processor<IS_EFFECT> {
    const MODE: Mode = if IS_EFFECT {
        Mode::Effect
    } else {
        Mode::Instrument
    };

    const LATENCY_FRAMES: u32 = if IS_EFFECT {
        0
    } else {
        instrument::Instrument::LATENCY_FRAMES as u32
    };
}

impl<const IS_EFFECT: bool> Default for Processor<IS_EFFECT> {
    fn default() -> Self {
        let (instance, editor) = match Instance::take_offered() {
            Some(offered) => (offered, None),
            None => {
                let (instance, editor) = Instance::new(Self::MODE, None);
                (instance, Some(editor))
            }
        };
        Self {
            instance,
            is_behind_layer: editor.is_none(),
            editor,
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

    type Editor = Window;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.instance.params.clone()
    }

    fn editor(&mut self, _executor: AsyncExecutor<Self>) -> Option<Self::Editor> {
        self.editor.take().and_then(Window::new)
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
        if !self.is_behind_layer {
            context.set_latency_samples(Self::LATENCY_FRAMES);
        }
        self.instance.activate(config.sample_rate, layout)
    }

    fn reset(&mut self) {
        self.instance.reset();
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let outcome = self.instance.play(
            Buffers::in_place(buffer.as_slice()),
            events::transport(context.transport()),
            |take| {
                while let Some(event) = context.next_event() {
                    if let Some(translated) = events::translate(event) {
                        take(event.timing() as usize, translated);
                    }
                }
            },
            // There is no host to tell.
            |_, _| {},
        );
        match outcome {
            None => ProcessStatus::Error("the plugin is not active"),
            Some(outcome) if outcome.may_sleep => ProcessStatus::Normal,
            Some(_) => ProcessStatus::KeepAlive,
        }
    }

    fn deactivate(&mut self) {
        self.instance.deactivate();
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

        /// What a VST3 host looks for.
        #[unsafe(no_mangle)]
        pub extern "system" fn GetPluginFactory() -> *mut std::ffi::c_void {
            $plugin::vst3_factory()
        }

        #[cfg(target_os = "linux")]
        $crate::export_plugin!(@module ModuleEntry(*mut std::ffi::c_void) ModuleExit);
        #[cfg(target_os = "macos")]
        $crate::export_plugin!(@module bundleEntry(*mut std::ffi::c_void) bundleExit);
        #[cfg(windows)]
        $crate::export_plugin!(@module InitDll() ExitDll);
    };
    (@module $enter:ident($($handle:ty)?) $exit:ident) => {
        /// A VST3 host calls this after it loads the library.
        #[unsafe(no_mangle)]
        pub extern "system" fn $enter($(_: $handle)?) -> bool {
            true
        }

        /// A VST3 host calls this before it unloads the library.
        #[unsafe(no_mangle)]
        pub extern "system" fn $exit() -> bool {
            true
        }
    };
}
