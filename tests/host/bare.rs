//! A CLAP host that offers nothing: no extension, and not one of its own functions.

use std::ffi::CStr;
use std::ptr;

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::entry::clap_plugin_entry;
use clap_sys::events::*;
use clap_sys::ext::gui::*;
use clap_sys::ext::params::*;
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::{CLAP_PROCESS_ERROR, clap_process};
use clap_sys::version::CLAP_VERSION;
use libloading::Library;
use test_host::Wiring;

use crate::rig::*;

static HOST: clap_host = clap_host {
    clap_version: CLAP_VERSION,
    host_data: ptr::null_mut(),
    name: ptr::null(),
    vendor: ptr::null(),
    url: ptr::null(),
    version: ptr::null(),
    get_extension: None,
    request_restart: None,
    request_process: None,
    request_callback: None,
};

static NOTE: clap_event_note = clap_event_note {
    header: clap_event_header {
        size: size_of::<clap_event_note>() as u32,
        time: 0,
        space_id: CLAP_CORE_EVENT_SPACE_ID,
        type_: CLAP_EVENT_NOTE_ON,
        flags: 0,
    },
    note_id: -1,
    port_index: 0,
    channel: 0,
    key: 57,
    velocity: 0.8,
};

extern "C" fn one(_: *const clap_input_events) -> u32 {
    1
}

extern "C" fn note(_: *const clap_input_events, _: u32) -> *const clap_event_header {
    ptr::from_ref(&NOTE).cast()
}

/// Calls a function of the plugin or of one of its extensions, with the plugin first.
macro_rules! call {
    ($bare:expr, $table:expr, $name:ident($($argument:expr),*)) => {
        // SAFETY: the plugin is alive, and each argument is null or outlives the call.
        unsafe { (*$table).$name.unwrap()($bare.plugin, $($argument),*) }
    };
}

/// Initialises a plugin's library, and returns one of its factories.
///
/// # Safety
///
/// `T` is the struct that CLAP gives for `id`.
pub unsafe fn factory<'a, T>(library: &'a Library, id: &CStr) -> &'a T {
    // SAFETY: the caller's promise; and these are CLAP's calls in its order.
    unsafe {
        let entry = **library
            .get::<*const clap_plugin_entry>(b"clap_entry")
            .unwrap();
        assert!(entry.init.unwrap()(c"".as_ptr()));
        &*entry.get_factory.unwrap()(id.as_ptr()).cast()
    }
}

/// An active plugin.
pub struct Bare {
    plugin: *const clap_plugin,
    _library: Library,
}

impl Bare {
    pub fn start(kind: Kind) -> Self {
        // SAFETY: the library is the plugin's, and these are CLAP's calls in its order.
        let bare = unsafe {
            let library = Library::new(kind.path()).unwrap();
            let factory: &clap_plugin_factory = factory(&library, CLAP_PLUGIN_FACTORY_ID);
            let id = (*factory.get_plugin_descriptor.unwrap()(factory, 0)).id;
            Self {
                plugin: factory.create_plugin.unwrap()(factory, &HOST, id),
                _library: library,
            }
        };
        assert!(call!(bare, bare.plugin, init()));
        assert!(call!(bare, bare.plugin, activate(RATE, 1, 64)));
        assert!(call!(bare, bare.plugin, start_processing()));
        bare
    }

    /// Plays one block that begins with a note. The plugin gets no list for its own events.
    pub fn play(&self, wiring: &mut Wiring) {
        let frames_count = wiring.frames as u32;
        let [mut inputs, mut outputs] = wiring.buses(|data32, count| clap_audio_buffer {
            data32,
            data64: ptr::null_mut(),
            channel_count: count as u32,
            latency: 0,
            constant_mask: 0,
        });
        let events = clap_input_events {
            ctx: ptr::null_mut(),
            size: Some(one),
            get: Some(note),
        };
        let block = clap_process {
            steady_time: -1,
            frames_count,
            transport: ptr::null(),
            audio_inputs: inputs.as_mut_ptr(),
            audio_outputs: outputs.as_mut_ptr(),
            audio_inputs_count: inputs.count as u32,
            audio_outputs_count: outputs.count as u32,
            in_events: &events,
            out_events: ptr::null(),
        };
        assert_ne!(
            call!(self, self.plugin, process(&block)),
            CLAP_PROCESS_ERROR
        );
    }
}

impl Drop for Bare {
    fn drop(&mut self) {
        call!(self, self.plugin, stop_processing());
        call!(self, self.plugin, deactivate());
        call!(self, self.plugin, destroy());
    }
}

#[test]
fn a_host_without_a_gui_of_its_own_may_ask_for_the_editor() {
    for bare in KINDS.map(Bare::start) {
        let gui = call!(bare, bare.plugin, get_extension(CLAP_EXT_GUI.as_ptr()));
        let gui = gui.cast::<clap_plugin_gui>();
        let (mut api, mut floats, mut size) = (ptr::null(), true, [0; 2]);
        assert!(call!(bare, gui, get_preferred_api(&mut api, &mut floats)));
        assert!(call!(bare, gui, create(api, floats)));
        assert!(call!(bare, gui, get_size(&mut size[0], &mut size[1])));
        assert_eq!(size, [1000, 640]);
        assert!(!call!(bare, gui, set_parent(ptr::null())));
        assert!(!call!(bare, gui, show()));
        assert!(!call!(bare, gui, set_scale(f64::NAN)));
        call!(bare, gui, destroy());
        call!(bare, gui, destroy());
    }
}

#[test]
fn null_pointers_and_indices_past_the_end_are_refused() {
    for bare in KINDS.map(Bare::start) {
        assert!(call!(bare, bare.plugin, get_extension(ptr::null())).is_null());
        assert_eq!(
            call!(bare, bare.plugin, process(ptr::null())),
            CLAP_PROCESS_ERROR
        );
        let params = call!(bare, bare.plugin, get_extension(CLAP_EXT_PARAMS.as_ptr()));
        let params = params.cast::<clap_plugin_params>();
        let (count, mut info) = (
            call!(bare, params, count()),
            std::mem::MaybeUninit::uninit(),
        );
        assert!(call!(bare, params, get_info(count - 1, info.as_mut_ptr())));
        assert!(!call!(bare, params, get_info(count, info.as_mut_ptr())));
        assert!(!call!(bare, params, get_info(0, ptr::null_mut())));
        call!(bare, params, flush(ptr::null(), ptr::null()));
        call!(bare, bare.plugin, on_main_thread());
    }
}
