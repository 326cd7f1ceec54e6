//! The saved state: JSON, the same in both formats.

use std::io::{self, Read};

use nice_plug::plugin::{ParamValue, PluginState};
use nice_plug::prelude::Params;
use serde_json::Value;

use crate::link::{Fields, HostParams, Leftovers, Slot};
use crate::params::{FORMAT, Mode, Param, Range, Spec};

/// A longer state is taken for a damaged one.
const MAX_BYTES: u64 = 1 << 28;

pub fn capture(params: &HostParams) -> PluginState {
    let value = |slot| match slot {
        Slot::Bypass => ParamValue::Bool(params.normalized(slot) > 0.5),
        Slot::Sound(param) if param.spec().range.is_stepped() => {
            ParamValue::I32(params.value(param) as i32)
        }
        Slot::Sound(_) => ParamValue::F32(params.normalized(slot)),
    };
    PluginState {
        version: env!("CARGO_PKG_VERSION").to_owned(),
        params: (Slot::of(params.mode()).map(|slot| (slot.id().to_owned(), value(slot)))).collect(),
        fields: params.serialize_fields(),
    }
}

pub fn restore(params: &HostParams, mut state: PluginState) {
    make_safe(params.mode(), &mut state);
    let stored = |slot: Slot| match (slot, state.params.get(slot.id())?) {
        (_, &ParamValue::F32(normalized)) => Some((slot, normalized)),
        (_, &ParamValue::Bool(is_on)) => Some((slot, f32::from(is_on))),
        (Slot::Sound(param), &ParamValue::I32(value)) => {
            Some((slot, param.spec().normalize(value as f32)))
        }
        _ => None,
    };
    let travels = Vec::from_iter(Slot::of(params.mode()).filter_map(stored));
    let differs = |&(slot, normalized): &(Slot, f32)| {
        slot != Slot::Bypass && (params.normalized(slot) - normalized).abs() > 1e-6
    };
    params.begin_loading(travels.iter().any(differs));
    for (slot, normalized) in travels {
        params.set_normalized(slot, normalized);
    }
    params.deserialize_fields(&state.fields);
}

/// A number in a `Value` has more digits than an `f32` is written with, so it goes through its text.
fn to_json(state: &PluginState) -> Option<Value> {
    serde_json::from_slice(&serde_json::to_vec(state).ok()?).ok()
}

/// The entries of a state that have the types which this release knows.
fn from_json(json: &Value) -> Option<PluginState> {
    let entries = |section: &str| Some(json.get(section)?.as_object()?.iter());
    let param = |(id, value): (&String, &Value)| {
        Some((id.clone(), serde_json::from_value(value.clone()).ok()?))
    };
    let field = |(key, text): (&String, &Value)| Some((key.clone(), text.as_str()?.to_owned()));
    Some(PluginState {
        version: json["version"].as_str().unwrap_or_default().to_owned(),
        params: entries("params")?.filter_map(param).collect(),
        fields: entries("fields")?.filter_map(field).collect(),
    })
}

pub fn save(params: &HostParams) -> Option<Vec<u8>> {
    let mut json = to_json(&capture(params))?;
    params.leftovers.lock().put_back(&mut json);
    serde_json::to_vec(&json).ok()
}

/// Returns whether the stream held a state. If it did not, nothing has changed.
pub fn load(params: &HostParams, stream: impl Read) -> bool {
    // Some hosts pad a state or report its end as an error, so all after the JSON is ignored.
    let json = serde_json::Deserializer::from_reader(io::BufReader::new(stream.take(MAX_BYTES)));
    let Some(Ok(written)) = json.into_iter::<Value>().next() else {
        return false;
    };
    let Some(state) = from_json(&written) else {
        return false;
    };
    let is_later = Fields(&state.fields).format() > FORMAT;
    restore(params, state);
    let understood = to_json(&capture(params)).unwrap_or_default();
    *params.leftovers.lock() = Leftovers::between(&written, &understood, is_later);
    true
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
    let format = Fields(&state.fields).format();
    for &param in Param::ALL.iter().filter(|param| param.is_in(mode)) {
        let spec = param.spec();
        let fallback = param.value_for_format(format).unwrap_or(spec.default);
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
        (Range::Continuous { .. }, Some(&ParamValue::F32(normalized))) if !normalized.is_nan() => {
            ParamValue::F32(normalized.clamp(0.0, 1.0))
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
