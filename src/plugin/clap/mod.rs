//! The layer between a CLAP host and nice-plug's wrapper, and its entry point. It is `unsafe`
//! because it is the C interface.

mod discovery;
mod events;
mod extensions;
mod functions;
mod gui;
mod host;
mod layer;
mod loading;
mod note_names;
mod places;
mod state;

use std::ffi::{c_char, c_void};
use std::ptr;
use std::sync::OnceLock;

use clap_sys::factory::preset_discovery::{
    CLAP_PRESET_DISCOVERY_FACTORY_ID, CLAP_PRESET_DISCOVERY_FACTORY_ID_COMPAT,
};
use nice_plug::prelude::ClapPlugin;
use nice_plug::wrapper::clap::{
    CLAP_PLUGIN_FACTORY_ID, CLAP_VERSION, PluginDescriptor, clap_host, clap_plugin,
    clap_plugin_descriptor, clap_plugin_entry, clap_plugin_factory,
};

use super::Processor;
use super::foreign::c_str;

impl<const IS_EFFECT: bool> Processor<IS_EFFECT> {
    /// The entry point of a bundle that holds this plugin alone.
    #[doc(hidden)]
    pub const CLAP_ENTRY: clap_plugin_entry = clap_plugin_entry {
        clap_version: CLAP_VERSION,
        init: Some(Self::init_library),
        deinit: Some(deinit_library),
        get_factory: Some(Self::factory),
    };

    const FACTORY: &'static clap_plugin_factory = &clap_plugin_factory {
        get_plugin_count: Some(count),
        get_plugin_descriptor: Some(Self::describe),
        create_plugin: Some(Self::create),
    };

    extern "C" fn init_library(_path: *const c_char) -> bool {
        nice_plug::wrapper::setup_logger::<Self>();
        true
    }

    unsafe extern "C" fn factory(id: *const c_char) -> *const c_void {
        // SAFETY: the host passes a C string.
        let id = unsafe { c_str(id) }.unwrap_or_default();
        if id == CLAP_PLUGIN_FACTORY_ID {
            ptr::from_ref(Self::FACTORY).cast()
        } else if id == CLAP_PRESET_DISCOVERY_FACTORY_ID
            || id == CLAP_PRESET_DISCOVERY_FACTORY_ID_COMPAT
        {
            ptr::from_ref(Self::DISCOVERY).cast()
        } else {
            ptr::null()
        }
    }

    extern "C" fn describe(
        _factory: *const clap_plugin_factory,
        index: u32,
    ) -> *const clap_plugin_descriptor {
        // Both modes share the statics of a generic function, so each has a place of its own.
        static DESCRIPTORS: [OnceLock<PluginDescriptor>; 2] = [const { OnceLock::new() }; 2];
        if index > 0 {
            return ptr::null();
        }
        DESCRIPTORS[usize::from(IS_EFFECT)]
            .get_or_init(PluginDescriptor::for_plugin::<Self>)
            .clap_plugin_descriptor()
    }

    unsafe extern "C" fn create(
        _factory: *const clap_plugin_factory,
        host: *const clap_host,
        id: *const c_char,
    ) -> *const clap_plugin {
        // SAFETY: the host passes a C string, and itself, which outlives the instance.
        unsafe {
            if !host.is_null() && c_str(id).is_some_and(|id| id.to_str() == Ok(Self::CLAP_ID)) {
                functions::create::<IS_EFFECT>(host)
            } else {
                ptr::null()
            }
        }
    }
}

extern "C" fn deinit_library() {}

extern "C" fn count(_factory: *const clap_plugin_factory) -> u32 {
    1
}
