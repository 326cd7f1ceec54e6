//! The presets in a CLAP host's own browser.

use std::ffi::{CStr, CString, c_char};
use std::path::Path;
use std::{fs, mem, ptr};

use clap_sys::ext::preset_load::*;
use clap_sys::factory::preset_discovery::*;
use clap_sys::plugin::clap_plugin;
use libloading::Library;
use test_host::{Plugin, param_id};

use crate::bare::factory;
use crate::rig::*;

const FILE: &str = "format = 2\nname = \"琴\"\ndrawing = \"2:-6\"\n[values]\ndecay = \"9 s\"\n";

/// A file, or else the plugin itself.
fn place(file: Option<&Path>) -> (u32, Option<CString>) {
    match file {
        Some(path) => (
            CLAP_PRESET_DISCOVERY_LOCATION_FILE,
            CString::new(path.to_str().unwrap()).ok(),
        ),
        None => (CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN, None),
    }
}

pub fn load(plugin: &mut Plugin, file: Option<&Path>, key: &str) -> bool {
    let ((kind, location), key) = (place(file), CString::new(key).unwrap());
    let location = location.as_deref().map_or(ptr::null(), CStr::as_ptr);
    let raw: *const clap_plugin = ptr::from_ref(plugin.control.instance.raw_instance()).cast();
    // SAFETY: the plugin is alive, this is its main thread, and the texts outlive the call.
    unsafe {
        let loader = (*raw).get_extension.unwrap()(raw, CLAP_EXT_PRESET_LOAD.as_ptr());
        (*loader.cast::<clap_plugin_preset_load>())
            .from_location
            .unwrap()(raw, kind, location, key.as_ptr())
    }
}

unsafe extern "C" fn note_name(
    receiver: *const clap_preset_discovery_metadata_receiver,
    name: *const c_char,
    _key: *const c_char,
) -> bool {
    // SAFETY: `listed` has put its list there, and the name is a C string.
    unsafe {
        let names = (*receiver).receiver_data.cast::<Vec<String>>();
        (*names).push(CStr::from_ptr(name).to_str().unwrap().to_owned());
    }
    true
}

/// The names that a browser is told of at a place.
fn listed(kind: Kind, file: Option<&Path>) -> Vec<String> {
    let (mut names, (place, location)) = (Vec::new(), place(file));
    // SAFETY: the library is the plugin's, these are CLAP's calls, and zeros are absent functions.
    unsafe {
        let library = Library::new(kind.path()).unwrap();
        let factory: &clap_preset_discovery_factory =
            factory(&library, CLAP_PRESET_DISCOVERY_FACTORY_ID);
        let (indexer, id) = (
            mem::zeroed(),
            (*factory.get_descriptor.unwrap()(factory, 0)).id,
        );
        let provider = factory.create.unwrap()(factory, &indexer, id);
        let receiver = clap_preset_discovery_metadata_receiver {
            receiver_data: (&raw mut names).cast(),
            begin_preset: Some(note_name),
            ..mem::zeroed()
        };
        let location = location.as_deref().map_or(ptr::null(), CStr::as_ptr);
        let is_read = (*provider).get_metadata.unwrap()(provider, place, location, &receiver);
        assert_eq!(is_read, !names.is_empty());
        (*provider).destroy.unwrap()(provider);
    }
    names
}

#[test]
fn every_listed_factory_preset_loads_and_leaves_the_players_set_up() {
    for kind in KINDS {
        let (names, mut plugin) = (listed(kind, None), kind.start("tune=415"));
        assert!(names.len() > 15 && names[0] == "Default");
        for name in names {
            assert!(load(&mut plugin, None, &name));
            assert_eq!(plugin.state()["fields"]["preset"], name);
            assert_eq!(plugin.control.shown("tune").unwrap(), "415 Hz");
        }
    }
}

#[test]
fn a_users_file_is_listed_and_loads_and_a_bad_one_changes_nothing() {
    let (folder, mut plugin) = (tempfile::tempdir().unwrap(), Kind::Instrument.start(""));
    let [good, bad] = ["good.toml", "bad.toml"].map(|name| folder.path().join(name));
    fs::write(&good, FILE).unwrap();
    fs::write(&bad, FILE.replace("9 s", "long")).unwrap();
    assert_eq!(listed(Kind::Instrument, Some(&good)), ["琴"]);
    assert!(listed(Kind::Instrument, Some(&bad)).is_empty());

    assert!(load(&mut plugin, Some(&good), ""));
    let loaded = plugin.state();
    assert_eq!(plugin.control.shown("decay").unwrap(), "9 s");
    assert_eq!(loaded["fields"]["drawing"], "2:-6");
    assert!(!load(&mut plugin, Some(&bad), "") && !load(&mut plugin, None, "No such preset"));
    assert_eq!(plugin.state(), loaded);
}

#[test]
fn dry_stays_off_through_a_change_of_preset_only_if_the_user_turned_it_off() {
    let dry = |plugin: &mut Plugin| plugin.control.value(param_id("res_dry")).unwrap();
    let mut returned = Kind::Effect.start("res_dry=-inf");
    assert!(load(&mut returned, None, "Sitar Drone"));
    let mut reopened = Kind::Effect.restore(&returned.control.save().unwrap());
    assert!(load(&mut reopened, None, "Major Glow"));
    assert_eq!([dry(&mut returned), dry(&mut reopened)], [0.0; 2]);

    let mut inserted = Kind::Effect.start("");
    assert!(load(&mut inserted, None, "Robot Voice") && dry(&mut inserted) == 0.0);
    assert!(load(&mut inserted, None, "Sitar Drone") && dry(&mut inserted) > 0.5);
}
