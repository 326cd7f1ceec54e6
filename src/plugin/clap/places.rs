//! The places at which a CLAP host finds presets: a file, or the plugin itself.

use std::ffi::CStr;
use std::path::Path;

use clap_sys::factory::preset_discovery::*;

use crate::params::{Mode, same_name};
use crate::presets::{Library, Preset};

/// A place as the host names it.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub kind: clap_preset_discovery_location_kind,
    /// A file's path. The plugin itself has none.
    pub location: Option<&'a CStr>,
}

impl Place<'_> {
    pub fn is_built_in(self) -> bool {
        self.kind == CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN
    }

    /// All the presets that are built in, or the one in the file.
    pub fn presets(self, mode: Mode) -> Result<Vec<Preset>, String> {
        match (self.kind, self.location.map(CStr::to_string_lossy)) {
            (CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN, _) => {
                let factory = Preset::factory(mode).iter().cloned();
                Ok([Preset::basic(mode)].into_iter().chain(factory).collect())
            }
            (CLAP_PRESET_DISCOVERY_LOCATION_FILE, Some(path)) => {
                match Preset::load(Path::new(&*path), mode) {
                    Ok(preset) => Ok(vec![preset]),
                    Err(error) => Err(error.to_string()),
                }
            }
            _ => Err("the host has named no place that holds presets".to_owned()),
        }
    }

    /// The preset that the host means by a key. A file holds only one, so there the key is ignored.
    pub fn find(self, key: &str, mode: Mode) -> Result<Preset, String> {
        let is_meant = |preset: &Preset| !self.is_built_in() || same_name(&preset.name, key);
        let found = self.presets(mode)?.into_iter().find(is_meant);
        found.ok_or_else(|| format!("no preset is called {key:?}"))
    }

    /// The flag that says whether the presets here are the factory's or the user's.
    pub fn owner(self, mode: Mode) -> u32 {
        let factory = std::path::absolute(Library::user().factory().folder(mode));
        let is_within = |file: &CStr| {
            factory.is_ok_and(|it| Path::new(&*file.to_string_lossy()).starts_with(it))
        };
        if self.location.is_none_or(is_within) {
            CLAP_PRESET_DISCOVERY_IS_FACTORY_CONTENT
        } else {
            CLAP_PRESET_DISCOVERY_IS_USER_CONTENT
        }
    }
}
