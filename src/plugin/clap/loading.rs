//! Loads a preset that was chosen in a CLAP host's own browser.

use std::ffi::c_char;

use clap_sys::ext::preset_load::clap_plugin_preset_load;
use clap_sys::factory::preset_discovery::*;
use clap_sys::plugin::clap_plugin;

use super::discovery::presets_at;
use super::layer::{Layer, c_text, name};
use crate::patch::same_name;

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
    let (Some(layer), location, key) = (unsafe { (Layer::of(plugin), name(location), name(key)) })
    else {
        return false;
    };
    let (params, wanted) = (
        &layer.instance.params,
        key.unwrap_or_default().to_string_lossy(),
    );
    let loaded = presets_at(kind, location, params.mode()).and_then(|presets| {
        let is_alone = kind == CLAP_PRESET_DISCOVERY_LOCATION_FILE;
        let found = presets
            .iter()
            .find(|it| is_alone || same_name(&it.name, &wanted));
        params.load(found.ok_or_else(|| format!("no preset is called {wanted:?}"))?);
        layer.host.rescan_values();
        layer.follow_voices();
        Ok(())
    });
    let loaded = loaded.map_err(|cause| c_text(&cause));
    layer.host.report_loading((kind, location, key), &loaded);
    loaded.is_ok()
}
