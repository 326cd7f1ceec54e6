//! The names of the key switches, which a host shows in its piano roll.

use std::ffi::c_char;

use clap_sys::ext::note_name::{clap_note_name, clap_plugin_note_name};
use clap_sys::plugin::clap_plugin;

use super::layer::Layer;
use crate::plugin::foreign::answer;

pub static NOTE_NAMES: clap_plugin_note_name = clap_plugin_note_name {
    count: Some(count),
    get: Some(get),
};

unsafe extern "C" fn count(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host passes its plugin.
    unsafe { Layer::of(plugin) }.map_or(0, |layer| layer.params().key_switches().len() as u32)
}

unsafe extern "C" fn get(
    plugin: *const clap_plugin,
    index: u32,
    named: *mut clap_note_name,
) -> bool {
    // SAFETY: the host passes its plugin, and null or room for the answer.
    unsafe {
        let switch =
            Layer::of(plugin).and_then(|layer| layer.params().key_switches().get(index as usize));
        switch.is_some_and(|(key, name, _)| {
            let name = std::array::from_fn(|place| {
                name.as_bytes().get(place).map_or(0, |byte| *byte as c_char)
            });
            answer(
                named,
                clap_note_name {
                    name,
                    port: -1,
                    key: (*key).into(),
                    channel: -1,
                },
            )
        })
    }
}
