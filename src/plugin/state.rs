//! Makes a saved state safe to load: nice-plug takes any value, and keeps what a state omits.

use nice_plug::plugin::{ParamValue, PluginState};

use crate::link::BYPASS_ID;
use crate::patch::{Mode, Range, Spec};

/// Leaves exactly the mode's parameters in the state, each with a value that it can take.
pub fn make_safe(mode: Mode, state: &mut PluginState) {
    let stored = std::mem::take(&mut state.params);
    for spec in mode.params().map(|param| param.spec()) {
        let value = safe_value(spec, stored.get(spec.id));
        state.params.insert(spec.id.to_owned(), value);
    }
    if mode == Mode::Effect {
        let is_bypassed = matches!(stored.get(BYPASS_ID), Some(ParamValue::Bool(true)));
        let value = ParamValue::Bool(is_bypassed);
        state.params.insert(BYPASS_ID.to_owned(), value);
    }
}

fn safe_value(spec: &Spec, stored: Option<&ParamValue>) -> ParamValue {
    match (spec.range, stored) {
        (Range::Continuous { .. }, Some(&ParamValue::F32(travel))) if !travel.is_nan() => {
            ParamValue::F32(travel.clamp(0.0, 1.0))
        }
        (Range::Continuous { .. }, _) => ParamValue::F32(spec.normalize(spec.default)),
        (Range::Whole { min, max, .. }, Some(&ParamValue::I32(value))) => {
            ParamValue::I32(value.clamp(min, max))
        }
        // A choice from a later release is no nearer to the last known one than to any other.
        (Range::Choice(names), Some(&ParamValue::I32(index)))
            if (0..names.len() as i32).contains(&index) =>
        {
            ParamValue::I32(index)
        }
        _ => ParamValue::I32(spec.default as i32),
    }
}
