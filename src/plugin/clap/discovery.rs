//! Tells a CLAP host's own browser of the presets: the factory's, and those in the user's folder.

use std::ffi::{CStr, CString, c_char, c_void};
use std::{fs, ptr};

use clap_sys::factory::preset_discovery::*;
use clap_sys::universal_plugin_id::clap_universal_plugin_id;
use clap_sys::version::CLAP_VERSION;
use nice_plug::prelude::ClapPlugin;

use super::places::Place;
use crate::params::{Mode, same_name};
use crate::plugin::Processor;
use crate::plugin::foreign::{c_str, c_string};
use crate::presets::{Library, Preset};

#[repr(C)]
struct Provider {
    /// What the host holds. It comes first, so that its address is the provider's.
    shown: clap_preset_discovery_provider,
    /// Valid until the host destroys the provider.
    indexer: *const clap_preset_discovery_indexer,
    mode: Mode,
    plugin_id: CString,
}

impl<const IS_EFFECT: bool> Processor<IS_EFFECT> {
    pub(super) const DISCOVERY: &'static clap_preset_discovery_factory =
        &clap_preset_discovery_factory {
            count: Some(count),
            get_descriptor: Some(Self::describe_provider),
            create: Some(Self::create_provider),
        };

    const PROVIDER: &'static clap_preset_discovery_provider_descriptor =
        &clap_preset_discovery_provider_descriptor {
            clap_version: CLAP_VERSION,
            id: if IS_EFFECT {
                c"tautline.effect.presets"
            } else {
                c"tautline.instrument.presets"
            }
            .as_ptr(),
            name: if IS_EFFECT {
                c"Tautline FX presets"
            } else {
                c"Tautline presets"
            }
            .as_ptr(),
            vendor: c"Tautline".as_ptr(),
        };

    extern "C" fn describe_provider(
        _factory: *const clap_preset_discovery_factory,
        index: u32,
    ) -> *const clap_preset_discovery_provider_descriptor {
        if index == 0 {
            Self::PROVIDER
        } else {
            ptr::null()
        }
    }

    unsafe extern "C" fn create_provider(
        _factory: *const clap_preset_discovery_factory,
        indexer: *const clap_preset_discovery_indexer,
        id: *const c_char,
    ) -> *const clap_preset_discovery_provider {
        // SAFETY: both are null or C strings.
        if indexer.is_null() || unsafe { c_str(id) != c_str(Self::PROVIDER.id) } {
            return ptr::null();
        }
        let provider = Provider {
            shown: clap_preset_discovery_provider {
                desc: Self::PROVIDER,
                provider_data: ptr::null_mut(),
                init: Some(init),
                destroy: Some(destroy),
                get_metadata: Some(metadata),
                get_extension: Some(no_extension),
            },
            indexer,
            mode: Self::MODE,
            plugin_id: c_string(Self::CLAP_ID),
        };
        Box::into_raw(Box::new(provider)).cast()
    }
}

extern "C" fn count(_factory: *const clap_preset_discovery_factory) -> u32 {
    1
}

extern "C" fn no_extension(
    _provider: *const clap_preset_discovery_provider,
    _id: *const c_char,
) -> *const c_void {
    ptr::null()
}

unsafe extern "C" fn destroy(provider: *const clap_preset_discovery_provider) {
    if !provider.is_null() {
        // SAFETY: the host passes what `create_provider` returned, for the last time.
        drop(unsafe { Box::from_raw(provider.cast::<Provider>().cast_mut()) });
    }
}

unsafe extern "C" fn init(provider: *const clap_preset_discovery_provider) -> bool {
    // SAFETY: the host passes what `create_provider` returned, and its indexer copies each text.
    unsafe {
        let Some(&Provider { indexer, mode, .. }) = provider.cast::<Provider>().as_ref() else {
            return false;
        };
        let (Some(declare_type), Some(declare)) =
            ((*indexer).declare_filetype, (*indexer).declare_location)
        else {
            return false;
        };
        let files = clap_preset_discovery_filetype {
            name: c"Tautline preset".as_ptr(),
            description: ptr::null(),
            file_extension: c"toml".as_ptr(),
        };
        declare_type(indexer, &files);
        // Factory presets are files wherever they can be: clap-validator 0.4.1 deadlocks on a place
        // that holds more than one preset.
        let (own, factory) = (Library::user(), Library::user().factory());
        let stocked = factory
            .stock(mode)
            .ok()
            .and_then(|()| folder(&factory, mode));
        let place = |name: &CStr, flags, folder: Option<&CStr>| clap_preset_discovery_location {
            flags,
            name: name.as_ptr(),
            kind: folder.map_or(CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN, |_| {
                CLAP_PRESET_DISCOVERY_LOCATION_FILE
            }),
            location: folder.map_or(ptr::null(), CStr::as_ptr),
        };
        let flags = CLAP_PRESET_DISCOVERY_IS_FACTORY_CONTENT;
        declare(indexer, &place(c"Factory", flags, stocked.as_deref()));
        if let Some(folder) = folder(&own, mode) {
            let flags = CLAP_PRESET_DISCOVERY_IS_USER_CONTENT;
            declare(indexer, &place(c"Yours", flags, Some(&folder)));
        }
        true
    }
}

/// Hosts ask once and then watch a folder, so it is made before there is a preset in it.
fn folder(library: &Library, mode: Mode) -> Option<CString> {
    let folder = std::path::absolute(library.folder(mode)).ok()?;
    fs::create_dir_all(&folder).ok()?;
    folder.to_str().map(c_string)
}

unsafe extern "C" fn metadata(
    provider: *const clap_preset_discovery_provider,
    kind: clap_preset_discovery_location_kind,
    location: *const c_char,
    receiver: *const clap_preset_discovery_metadata_receiver,
) -> bool {
    // SAFETY: the host passes what `create_provider` returned, null or a C string, and a receiver
    // that is valid for this call and copies each text.
    unsafe {
        let (Some(provider), Some(to)) = (provider.cast::<Provider>().as_ref(), receiver.as_ref())
        else {
            return false;
        };
        let location = c_str(location);
        let place = Place { kind, location };
        let presets = place.presets(provider.mode);
        if let (Err(error), Some(report)) = (&presets, to.on_error) {
            report(to, 0, c_string(error).as_ptr());
        }
        let favourites = Library::user()
            .favourites(provider.mode)
            .unwrap_or_default();
        let owner = place.owner(provider.mode);
        for preset in presets.iter().flatten() {
            let is_favourite = favourites.iter().any(|it| same_name(it, &preset.name));
            let flags = owner
                | if is_favourite {
                    CLAP_PRESET_DISCOVERY_IS_FAVORITE
                } else {
                    0
                };
            if !provider.tell(to, preset, place.is_built_in(), flags) {
                break;
            }
        }
        presets.is_ok()
    }
}

impl Provider {
    /// Tells the host of one preset, and returns whether it wants to hear of more.
    ///
    /// # Safety
    ///
    /// `to` is the receiver of the host's present call.
    unsafe fn tell(
        &self,
        to: &clap_preset_discovery_metadata_receiver,
        preset: &Preset,
        is_built_in: bool,
        flags: u32,
    ) -> bool {
        let name = c_string(&preset.name);
        let key = if is_built_in {
            name.as_ptr()
        } else {
            ptr::null()
        };
        let plugin = clap_universal_plugin_id {
            abi: c"clap".as_ptr(),
            id: self.plugin_id.as_ptr(),
        };
        let texts = [
            (to.set_description, preset.description.clone()),
            (to.add_feature, preset.family.name().to_lowercase()),
        ];
        // SAFETY: the caller's promise; and each text outlives its call.
        unsafe {
            // CLAP's rule is that a file with one preset gives no key. It may still give the name.
            if !to
                .begin_preset
                .is_some_and(|begin| begin(to, name.as_ptr(), key))
            {
                return false;
            }
            to.add_plugin_id.inspect(|add| add(to, &plugin));
            to.set_flags.inspect(|set| set(to, flags));
            for (set, text) in texts.iter().filter(|(_, text)| !text.is_empty()) {
                set.inspect(|set| set(to, c_string(text).as_ptr()));
            }
        }
        true
    }
}
