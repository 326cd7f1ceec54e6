//! What stands behind the pointers that a VST3 host holds.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use nice_plug::prelude::PluginApi;
use nice_plug::wrapper::vst3::Wrapper;
use parking_lot::Mutex;
use vst3::Class;
use vst3::Steinberg::Vst::*;

use super::echoes::Echoes;
use super::host::Host;
use super::inbox::Inbox;
use crate::link::HostParams;
use crate::plugin::Processor;
use crate::plugin::embedded::Embedded;
use crate::plugin::instance::Instance;

/// The component and its controller, in one object.
pub struct Layer<const IS_EFFECT: bool> {
    pub wrapper: Wrapper<Processor<IS_EFFECT>>,
    /// Used by the UI thread. The views share it, and a host may keep them for longer than the
    /// component.
    pub editor: Option<Arc<Embedded>>,
    pub instance: Arc<Instance>,
    pub host: Arc<Host>,
    /// Used by the audio thread alone, which only tries the lock.
    pub inbox: Mutex<Inbox>,
    /// Kept and read by the UI thread, and forgotten by it or by the audio thread.
    pub echoes: Echoes,
    /// Written by whichever thread the host starts, stops or deactivates the plugin on. The UI
    /// thread reads it to know whether a block will deliver a value.
    pub is_processing: AtomicBool,
    /// Raised by the thread that loads a state, and lowered by the next block.
    pub has_new_state: AtomicBool,
    /// Whether the host has left the input bus active; what an inactive one points to is not a
    /// signal. The UI thread writes it, and the audio thread reads it.
    pub has_active_input: AtomicBool,
}

impl<const IS_EFFECT: bool> Class for Layer<IS_EFFECT> {
    type Interfaces = (
        IComponent,
        IEditController,
        IAudioProcessor,
        IKeyswitchController,
        IMidiMapping,
        INoteExpressionController,
        INoteExpressionPhysicalUIMapping,
        IProcessContextRequirements,
        IUnitInfo,
    );
}

impl<const IS_EFFECT: bool> Layer<IS_EFFECT> {
    pub fn new() -> Self {
        let host = Arc::new(Host::default());
        let (instance, editor) = Instance::new(Processor::<IS_EFFECT>::MODE, Some(host.clone()));
        host.serve(&instance.params);
        Self {
            wrapper: instance.wrap(Wrapper::new),
            editor: Embedded::new(editor, PluginApi::Vst3).map(Arc::new),
            instance,
            host,
            inbox: Mutex::new(Inbox::new()),
            echoes: Echoes::new(),
            is_processing: AtomicBool::new(false),
            has_new_state: AtomicBool::new(false),
            has_active_input: AtomicBool::new(true),
        }
    }

    pub fn params(&self) -> &HostParams {
        &self.instance.params
    }
}

/// Leaves methods of an interface to the wrapper, which checks all that they are given.
macro_rules! pass_on {
    ($($name:ident($($argument:ident: $kind:ty),*) -> $result:ty;)*) => {$(
        unsafe fn $name(&self, $($argument: $kind),*) -> $result {
            // SAFETY: the host's promises about the arguments hold for the wrapper too.
            unsafe { self.wrapper.$name($($argument),*) }
        }
    )*};
}
pub(super) use pass_on;
