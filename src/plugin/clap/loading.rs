//! Loads a preset that was chosen in a CLAP host's own browser.

use std::ffi::c_char;

use clap_sys::ext::preset_load::clap_plugin_preset_load;
use clap_sys::factory::preset_discovery::*;
use clap_sys::plugin::clap_plugin;

use super::layer::Layer;
use super::places::Place;
use crate::plugin::foreign::{c_str, c_string};

pub static PRESET_LOAD: clap_plugin_preset_load = clap_plugin_preset_load {
    from_location: Some(load),
};

unsafe extern "C" fn load(
    plugin: *const clap_plugin,
    kind: clap_preset_discovery_location_kind,
    location: *const c_char,
    key: *const c_char,
) -> bool {
    // SAFETY: the host passes its plugin, and for each text null or a C string.
    let (Some(layer), location, key) =
        (unsafe { (Layer::of(plugin), c_str(location), c_str(key)) })
    else {
        return false;
    };
    let (params, place) = (layer.params(), Place { kind, location });
    let found = place.find(&key.unwrap_or_default().to_string_lossy(), params.mode());
    let loaded = found.map_err(|cause| c_string(&cause)).map(|preset| {
        params.load(&preset);
        layer.follow_loading();
    });
    layer.host.report_loading(place, key, &loaded);
    loaded.is_ok()
}
