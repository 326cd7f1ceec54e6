//! Every call into a CLAP host. Any of its extensions and functions may be missing.

use std::ffi::{CStr, CString, c_char, c_void};
use std::ptr;
use std::sync::atomic::{AtomicBool, Ordering};

use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_host_gui};
use clap_sys::ext::note_name::{CLAP_EXT_NOTE_NAME, clap_host_note_name};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, CLAP_PARAM_RESCAN_VALUES, clap_host_params};
use clap_sys::ext::preset_load::{
    CLAP_EXT_PRESET_LOAD, CLAP_EXT_PRESET_LOAD_COMPAT, clap_host_preset_load,
};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use clap_sys::ext::voice_info::{CLAP_EXT_VOICE_INFO, clap_host_voice_info};
use clap_sys::host::clap_host;
use clap_sys::version::CLAP_VERSION;

use super::places::Place;
use crate::editor::{Extent, HostWindow};
use crate::link::HostRequests;

/// The host that the wrapper is given. The wrapper panics at a function that a host leaves null,
/// so it never meets the real one.
pub static STAND_IN: clap_host = clap_host {
    clap_version: CLAP_VERSION,
    host_data: ptr::null_mut(),
    name: c"".as_ptr(),
    vendor: c"".as_ptr(),
    url: c"".as_ptr(),
    version: c"".as_ptr(),
    get_extension: Some(no_extension),
    request_restart: Some(ignore),
    request_process: Some(ignore),
    request_callback: Some(ignore),
};

extern "C" fn no_extension(_: *const clap_host, _: *const c_char) -> *const c_void {
    ptr::null()
}

extern "C" fn ignore(_: *const clap_host) {}

/// A function of the host that takes the host alone.
type Request = Option<unsafe extern "C" fn(*const clap_host)>;

pub struct Host {
    /// Valid until the host destroys the plugin, which owns every reference to this.
    raw: *const clap_host,
    /// Whether the host has yet to hear that the project is unsaved. Any thread raises it, and the
    /// main thread lowers it.
    is_unsaved: AtomicBool,
    /// The same for a change in the number of voices.
    has_other_voices: AtomicBool,
    /// The same for the names of the keys.
    has_other_names: AtomicBool,
}

// SAFETY: a host's struct never changes, and each method here says which threads may call it.
unsafe impl Send for Host {}
// SAFETY: as for `Send`.
unsafe impl Sync for Host {}

impl Host {
    /// # Safety
    ///
    /// `raw` is valid for as long as the result lives.
    pub unsafe fn new(raw: *const clap_host) -> Self {
        Self {
            raw,
            is_unsaved: AtomicBool::new(false),
            has_other_voices: AtomicBool::new(false),
            has_other_names: AtomicBool::new(false),
        }
    }

    fn functions(&self) -> &clap_host {
        // SAFETY: the promise given to `new`.
        unsafe { &*self.raw }
    }

    /// `T` is the struct that CLAP gives for `id`.
    fn extension<T>(&self, id: &CStr) -> Option<&T> {
        let find = self.functions().get_extension?;
        // SAFETY: any thread may ask, and the answer is null or lives as long as the host.
        unsafe { find(self.raw, id.as_ptr()).cast::<T>().as_ref() }
    }

    fn request(&self, request: Request) {
        if let Some(request) = request {
            // SAFETY: the function is the host's, and the caller is on a thread that may call it.
            unsafe { request(self.raw) };
        }
    }

    /// Tells the host that the number of voices has changed. For any thread.
    pub fn mark_voices(&self) {
        self.has_other_voices.store(true, Ordering::Relaxed);
        self.call_back();
    }

    /// Tells the host that the keys' names have changed. For any thread.
    pub fn mark_note_names(&self) {
        self.has_other_names.store(true, Ordering::Relaxed);
        self.call_back();
    }

    /// Makes the host read every value again. For the main thread.
    pub fn rescan_values(&self) {
        let params = self.extension::<clap_host_params>(CLAP_EXT_PARAMS);
        if let Some(rescan) = params.and_then(|params| params.rescan) {
            // SAFETY: as in `request`.
            unsafe { rescan(self.raw, CLAP_PARAM_RESCAN_VALUES) };
        }
    }

    /// Says what came of loading the preset with a key at a place. For the main thread.
    pub fn report_loading(
        &self,
        Place { kind, location }: Place,
        key: Option<&CStr>,
        outcome: &Result<(), CString>,
    ) {
        let find = |id| self.extension::<clap_host_preset_load>(id);
        let Some(host) = find(CLAP_EXT_PRESET_LOAD).or_else(|| find(CLAP_EXT_PRESET_LOAD_COMPAT))
        else {
            return;
        };
        let [location, key] = [location, key].map(|it| it.map_or(ptr::null(), CStr::as_ptr));
        // SAFETY: as in `request`; and each text outlives the call.
        unsafe {
            match (outcome, host.loaded, host.on_error) {
                (Ok(()), Some(loaded), _) => loaded(self.raw, kind, location, key),
                (Err(cause), _, Some(failed)) => {
                    failed(self.raw, kind, location, key, 0, cause.as_ptr())
                }
                _ => {}
            }
        }
    }

    /// Does what other threads have left for the main thread.
    pub fn on_main_thread(&self) {
        if self.is_unsaved.swap(false, Ordering::Relaxed) {
            let state = self.extension::<clap_host_state>(CLAP_EXT_STATE);
            self.request(state.and_then(|state| state.mark_dirty));
        }
        if self.has_other_names.swap(false, Ordering::Relaxed) {
            let names = self.extension::<clap_host_note_name>(CLAP_EXT_NOTE_NAME);
            self.request(names.and_then(|names| names.changed));
        }
        if self.has_other_voices.swap(false, Ordering::Relaxed) {
            let voices = self.extension::<clap_host_voice_info>(CLAP_EXT_VOICE_INFO);
            self.request(voices.and_then(|voices| voices.changed));
        }
    }
}

impl HostRequests for Host {
    fn wake(&self) {
        self.request(self.functions().request_process);
    }

    fn mark_unsaved(&self) {
        self.is_unsaved.store(true, Ordering::Relaxed);
        self.call_back();
    }

    fn edited(&self) {
        let params = self.extension::<clap_host_params>(CLAP_EXT_PARAMS);
        self.request(params.and_then(|params| params.request_flush));
    }

    /// CLAP has no list of programs.
    fn rename_programs(&self) {}
}

impl HostWindow for Host {
    fn resize(&self, size: Extent) -> bool {
        let gui = self.extension::<clap_host_gui>(CLAP_EXT_GUI);
        // SAFETY: as in `request`.
        (gui.and_then(|gui| gui.request_resize))
            .is_some_and(|resize| unsafe { resize(self.raw, size.width, size.height) })
    }

    fn call_back(&self) {
        self.request(self.functions().request_callback);
    }

    fn lose_editor(&self) {
        let gui = self.extension::<clap_host_gui>(CLAP_EXT_GUI);
        if let Some(closed) = gui.and_then(|gui| gui.closed) {
            // SAFETY: as in `request`.
            unsafe { closed(self.raw, true) };
        }
    }
}
