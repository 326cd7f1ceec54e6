//! The extensions that a CLAP host finds, and the small ones among them.

use std::ffi::{CStr, c_void};
use std::ptr;

use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::audio_ports::CLAP_EXT_AUDIO_PORTS;
use clap_sys::ext::audio_ports_config::CLAP_EXT_AUDIO_PORTS_CONFIG;
use clap_sys::ext::gui::CLAP_EXT_GUI;
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_plugin_latency};
use clap_sys::ext::note_name::CLAP_EXT_NOTE_NAME;
use clap_sys::ext::note_ports::*;
use clap_sys::ext::params::{
    CLAP_EXT_PARAMS, CLAP_PARAM_IS_ENUM, CLAP_PARAM_IS_MODULATABLE_PER_CHANNEL,
    CLAP_PARAM_IS_MODULATABLE_PER_KEY, CLAP_PARAM_IS_MODULATABLE_PER_NOTE_ID, clap_param_info,
    clap_plugin_params,
};
use clap_sys::ext::preset_load::{CLAP_EXT_PRESET_LOAD, CLAP_EXT_PRESET_LOAD_COMPAT};
use clap_sys::ext::remote_controls::CLAP_EXT_REMOTE_CONTROLS;
use clap_sys::ext::render::*;
use clap_sys::ext::state::CLAP_EXT_STATE;
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::ext::voice_info::{CLAP_EXT_VOICE_INFO, clap_plugin_voice_info, clap_voice_info};
use clap_sys::plugin::clap_plugin;

use super::events::{Incoming, Outgoing};
use super::gui::GUI;
use super::layer::{Layer, Mended, voice_count};
use super::loading::PRESET_LOAD;
use super::note_names::NOTE_NAMES;
use super::state::STATE;
use crate::link::Slot;
use crate::params::Mode;
use crate::plugin::foreign::answer;
use crate::plugin::identity::MAX_KEYS;
use crate::plugin::instance::ENDLESS_TAIL;

/// The wrapper's extensions that only describe the plugin, and that check all they are given.
const PASSED_ON: [&CStr; 3] = [
    CLAP_EXT_AUDIO_PORTS,
    CLAP_EXT_AUDIO_PORTS_CONFIG,
    CLAP_EXT_REMOTE_CONTROLS,
];

static LATENCY: clap_plugin_latency = clap_plugin_latency { get: Some(latency) };
static RENDER: clap_plugin_render = clap_plugin_render {
    has_hard_realtime_requirement: Some(needs_real_time),
    set: Some(set_render_mode),
};
static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail) };
static VOICES: clap_plugin_voice_info = clap_plugin_voice_info { get: Some(voices) };

pub fn find(layer: &Layer, id: &CStr) -> Option<*const c_void> {
    fn address<T>(extension: &T) -> Option<*const c_void> {
        Some(ptr::from_ref(extension).cast())
    }
    let is_instrument = layer.params().mode() == Mode::Instrument;
    match id {
        _ if id == CLAP_EXT_PARAMS => address(layer.mended.params.as_ref()?),
        _ if id == CLAP_EXT_NOTE_PORTS => address(layer.mended.note_ports.as_ref()?),
        _ if id == CLAP_EXT_STATE => address(&STATE),
        _ if id == CLAP_EXT_PRESET_LOAD || id == CLAP_EXT_PRESET_LOAD_COMPAT => {
            address(&PRESET_LOAD)
        }
        _ if id == CLAP_EXT_LATENCY => address(&LATENCY),
        _ if id == CLAP_EXT_RENDER => address(&RENDER),
        _ if id == CLAP_EXT_TAIL => address(&TAIL),
        _ if id == CLAP_EXT_VOICE_INFO && is_instrument => address(&VOICES),
        _ if id == CLAP_EXT_NOTE_NAME && is_instrument => address(&NOTE_NAMES),
        _ if id == CLAP_EXT_GUI && layer.editor.is_some() => address(&GUI),
        _ if PASSED_ON.contains(&id) => layer.wrapped_address(id),
        _ => None,
    }
}

/// Copies two of the wrapper's extensions, and replaces the functions that need it.
pub fn mend(layer: &Layer) -> Mended {
    let params = layer.wrapped_extension(CLAP_EXT_PARAMS);
    let note_ports = layer.wrapped_extension(CLAP_EXT_NOTE_PORTS);
    Mended {
        params: params.map(|&wrapped| clap_plugin_params {
            get_info: Some(param_info),
            get_value: Some(param_value),
            flush: Some(flush),
            ..wrapped
        }),
        note_ports: note_ports.map(|&wrapped| clap_plugin_note_ports {
            get: Some(note_port),
            ..wrapped
        }),
    }
}

/// The wrapper panics at the index just past the last, marks no list as one, and knows of no modulation by note.
unsafe extern "C" fn param_info(
    plugin: *const clap_plugin,
    index: u32,
    info: *mut clap_param_info,
) -> bool {
    // SAFETY: the host passes its plugin, and the wrapper checks `info`.
    unsafe {
        let wrapped = Layer::of(plugin).and_then(|layer| {
            let slot = Slot::of(layer.params().mode()).nth(index as usize)?;
            Some((
                slot,
                (layer.wrapped_extension::<clap_plugin_params>(CLAP_EXT_PARAMS)?).get_info?,
            ))
        });
        let Some((slot, _)) = wrapped.filter(|(_, get)| get(plugin, index, info)) else {
            return false;
        };
        if slot.is_list() {
            (*info).flags |= CLAP_PARAM_IS_ENUM;
        }
        if slot.by_note().is_some() {
            (*info).flags |= CLAP_PARAM_IS_MODULATABLE_PER_NOTE_ID
                | CLAP_PARAM_IS_MODULATABLE_PER_KEY
                | CLAP_PARAM_IS_MODULATABLE_PER_CHANNEL;
        }
        true
    }
}

/// The wrapper's value for a step is not exactly whole, and hosts cut fractions off.
unsafe extern "C" fn param_value(plugin: *const clap_plugin, id: u32, value: *mut f64) -> bool {
    // SAFETY: the host passes its plugin, and null or room for the answer.
    unsafe {
        let found = Layer::of(plugin).and_then(|layer| {
            let params = layer.params();
            let slot = params.find(id)?;
            Some(slot.clap_value(params.normalized(slot)))
        });
        found.is_some_and(|found| answer(value, found))
    }
}

unsafe extern "C" fn flush(
    plugin: *const clap_plugin,
    received: *const clap_input_events,
    sent: *const clap_output_events,
) {
    // SAFETY: the host passes its plugin, and lists that are valid for this call.
    unsafe {
        let Some(layer) = Layer::of(plugin) else {
            return;
        };
        let params = layer.params();
        Outgoing::new(sent).edits(params);
        Incoming::new(received).feed(params, &mut |_, message| message.store(params));
        layer.follow_keyboard();
        params.wake_host_for_sequencer();
    }
}

/// The wrapper declares no MPE, and writes through a null pointer.
unsafe extern "C" fn note_port(
    plugin: *const clap_plugin,
    index: u32,
    is_input: bool,
    info: *mut clap_note_port_info,
) -> bool {
    // SAFETY: the host passes its plugin, and null or room for the answer.
    unsafe {
        let wrapped = Layer::of(plugin).and_then(|layer| {
            (layer.wrapped_extension::<clap_plugin_note_ports>(CLAP_EXT_NOTE_PORTS)?).get
        });
        let exists =
            !info.is_null() && wrapped.is_some_and(|get| get(plugin, index, is_input, info));
        if exists {
            (*info).supported_dialects |= CLAP_NOTE_DIALECT_MIDI_MPE;
        }
        exists
    }
}

unsafe extern "C" fn latency(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host passes its plugin.
    unsafe { Layer::of(plugin) }.map_or(0, |layer| layer.latency_frames)
}

extern "C" fn needs_real_time(_plugin: *const clap_plugin) -> bool {
    false
}

unsafe extern "C" fn set_render_mode(
    plugin: *const clap_plugin,
    mode: clap_plugin_render_mode,
) -> bool {
    // SAFETY: the host passes its plugin.
    let layer = unsafe { Layer::of(plugin) }
        .filter(|_| matches!(mode, CLAP_RENDER_REALTIME | CLAP_RENDER_OFFLINE));
    (layer.inspect(|it| it.instance.set_exporting(mode == CLAP_RENDER_OFFLINE))).is_some()
}

extern "C" fn tail(_plugin: *const clap_plugin) -> u32 {
    ENDLESS_TAIL
}

unsafe extern "C" fn voices(plugin: *const clap_plugin, info: *mut clap_voice_info) -> bool {
    // SAFETY: the host passes its plugin, and null or room for the answer.
    unsafe {
        let Some(layer) = Layer::of(plugin) else {
            return false;
        };
        let voices = clap_voice_info {
            voice_count: voice_count(layer.params()),
            voice_capacity: MAX_KEYS,
            // A key struck again takes no second voice.
            flags: 0,
        };
        answer(info, voices)
    }
}
