//! The saved state: JSON, the same in both formats.

use std::io::{self, Read};

use nice_plug::plugin::{ParamValue, PluginState};
use nice_plug::prelude::Params;

use crate::link::{HostParams, Saved, Slot};
use crate::patch::{Mode, Range, Spec};

/// A longer state is taken for a damaged one.
const MAX_BYTES: u64 = 1 << 28;

pub fn capture(params: &HostParams) -> PluginState {
    let value = |slot| match slot {
        Slot::Bypass => ParamValue::Bool(params.travel(slot) > 0.5),
        Slot::Sound(param) if param.spec().range.is_stepped() => {
            ParamValue::I32(params.value(param) as i32)
        }
        Slot::Sound(_) => ParamValue::F32(params.travel(slot)),
    };
    PluginState {
        version: env!("CARGO_PKG_VERSION").to_owned(),
        params: (Slot::of(params.mode()).map(|slot| (slot.id().to_owned(), value(slot)))).collect(),
        fields: params.serialize_fields(),
    }
}

pub fn restore(params: &HostParams, mut state: PluginState) {
    make_safe(params.mode(), &mut state);
    for slot in Slot::of(params.mode()) {
        let travel = match (slot, state.params.get(slot.id())) {
            (_, Some(&ParamValue::F32(travel))) => travel,
            (_, Some(&ParamValue::Bool(is_on))) => f32::from(is_on),
            (Slot::Sound(param), Some(&ParamValue::I32(value))) => {
                param.spec().normalize(value as f32)
            }
            _ => continue,
        };
        params.set_travel(slot, travel);
    }
    params.deserialize_fields(&state.fields);
}

pub fn save(params: &HostParams) -> Option<Vec<u8>> {
    serde_json::to_vec(&capture(params)).ok()
}

/// Returns whether the stream held a state. If it did not, nothing has changed.
pub fn load(params: &HostParams, stream: impl Read) -> bool {
    // Some hosts pad a state or report its end as an error, so all after the JSON is ignored.
    let json = serde_json::Deserializer::from_reader(io::BufReader::new(stream.take(MAX_BYTES)));
    let state = json.into_iter().next().and_then(Result::ok);
    state.map(|state| restore(params, state)).is_some()
}

/// The bytes that a host's stream has moved, if its answer to a request for `asked` makes sense.
pub fn transferred(answer: Option<i64>, asked: usize) -> io::Result<usize> {
    let count = answer.and_then(|count| usize::try_from(count).ok());
    (count.filter(|&count| count <= asked)).ok_or_else(|| io::ErrorKind::Other.into())
}

/// Leaves exactly the mode's parameters in the state, each with a value that it can take. Those
/// that the state's format lacked get the values with which it sounds as it did.
pub fn make_safe(mode: Mode, state: &mut PluginState) {
    let stored = std::mem::take(&mut state.params);
    let is_format_1 = Saved::is_format_1(&state.fields);
    for param in mode.params() {
        let (spec, former) = (param.spec(), param.format_1_value());
        let fallback = former.filter(|_| is_format_1).unwrap_or(spec.default);
        let value = safe_value(spec, stored.get(spec.id), fallback);
        state.params.insert(spec.id.to_owned(), value);
    }
    if mode == Mode::Effect {
        let is_bypassed = matches!(stored.get(Slot::Bypass.id()), Some(ParamValue::Bool(true)));
        let value = ParamValue::Bool(is_bypassed);
        state.params.insert(Slot::Bypass.id().to_owned(), value);
    }
}

fn safe_value(spec: &Spec, stored: Option<&ParamValue>, fallback: f32) -> ParamValue {
    match (spec.range, stored) {
        (Range::Continuous { .. }, Some(&ParamValue::F32(travel))) if !travel.is_nan() => {
            ParamValue::F32(travel.clamp(0.0, 1.0))
        }
        (Range::Continuous { .. }, _) => ParamValue::F32(spec.normalize(fallback)),
        (Range::Whole { min, max, .. }, Some(&ParamValue::I32(value))) => {
            ParamValue::I32(value.clamp(min, max))
        }
        // A choice from a later release is no nearer to the last known one than to any other.
        (Range::Choice(names), Some(&ParamValue::I32(index)))
            if (0..names.len() as i32).contains(&index) =>
        {
            ParamValue::I32(index)
        }
        _ => ParamValue::I32(fallback as i32),
    }
}
