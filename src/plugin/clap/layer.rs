//! What stands behind the pointer that a CLAP host holds.

use std::ffi::{CStr, c_void};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use clap_sys::ext::note_ports::clap_plugin_note_ports;
use clap_sys::ext::params::clap_plugin_params;
use clap_sys::plugin::clap_plugin;

use super::host::Host;
use crate::link::HostParams;
use crate::params::{Mode, Param};
use crate::plugin::embedded::Embedded;
use crate::plugin::instance::Instance;

/// Every thread shares it. Its tables of functions never change once the host has it.
#[repr(C)]
pub struct Layer {
    /// What the host holds. It comes first, so that its address is the layer's. The wrapper
    /// finds itself through `plugin_data`, so its functions work on this copy too.
    pub shown: clap_plugin,
    /// The wrapper's own table of functions.
    pub wrapped: clap_plugin,
    pub mended: Mended,
    /// Used by the main thread. A system that cannot show the editor has none.
    pub editor: Option<Embedded>,
    pub instance: Arc<Instance>,
    pub host: Arc<Host>,
    pub latency_frames: u32,
    /// The number of voices that the host was last told of. Used by the audio thread in a block
    /// or a flush, and by the main thread in a flush or as it loads.
    pub told_voices: AtomicU32,
    /// The same for whether any keys have names.
    pub told_names: AtomicBool,
    /// Whether the last block let the host sleep. Used by the audio thread alone.
    pub may_sleep: AtomicBool,
}

/// Copies of the wrapper's extensions, with some of their functions replaced.
#[derive(Default)]
pub struct Mended {
    pub params: Option<clap_plugin_params>,
    pub note_ports: Option<clap_plugin_note_ports>,
}

impl Layer {
    /// # Safety
    ///
    /// `plugin` is null, or was made by this library's factory and outlives `'a`.
    pub unsafe fn of<'a>(plugin: *const clap_plugin) -> Option<&'a Self> {
        // SAFETY: the caller's promise.
        unsafe { plugin.cast::<Self>().as_ref() }
    }

    pub fn params(&self) -> &HostParams {
        &self.instance.params
    }

    /// The address of one of the wrapper's extensions.
    pub fn wrapped_address(&self, id: &CStr) -> Option<*const c_void> {
        let find = self.wrapped.get_extension?;
        // SAFETY: the wrapper lives as long as the layer.
        let address = unsafe { find(&self.wrapped, id.as_ptr()) };
        (!address.is_null()).then_some(address)
    }

    /// One of the wrapper's extensions. `T` is the struct that CLAP gives for `id`.
    pub fn wrapped_extension<T>(&self, id: &CStr) -> Option<&T> {
        // SAFETY: the address is that of a field of the wrapper.
        unsafe { self.wrapped_address(id)?.cast::<T>().as_ref() }
    }

    /// Tells the host what a state or a preset may have changed. For the main thread.
    pub fn follow_loading(&self) {
        self.host.rescan_values();
        self.follow_keyboard();
    }

    /// Tells the host if the number of voices or the keys' names have changed.
    pub fn follow_keyboard(&self) {
        let params = self.params();
        if params.mode() == Mode::Instrument {
            let count = voice_count(params);
            if self.told_voices.swap(count, Ordering::Relaxed) != count {
                self.host.mark_voices();
            }
            let has_names = !params.key_switches().is_empty();
            if self.told_names.swap(has_names, Ordering::Relaxed) != has_names {
                self.host.mark_note_names();
            }
        }
    }
}

/// The voices that the host may count on.
pub fn voice_count(params: &HostParams) -> u32 {
    let is_poly = params.modulated(Param::VoiceMode) == 0.0;
    if is_poly {
        params.modulated(Param::Polyphony) as u32
    } else {
        1
    }
}
