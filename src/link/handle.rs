//! One parameter in nice-plug's terms.

use std::sync::Arc;

use nice_plug::prelude::{FloatParam, FloatRange, IntParam, IntRange};

use super::normalized::value_at;
use crate::params::{AtomicParamSet, Param};

pub enum Handle {
    /// Holds the normalized value, because nice-plug's ranges have no logarithmic taper.
    Normalized(FloatParam),
    /// Holds a whole number or a choice's index.
    Stepped(IntParam),
}

/// Evaluates an expression with either kind of handle.
macro_rules! with_handle {
    ($handle:expr, $name:ident => $body:expr) => {
        match $handle {
            Handle::Normalized($name) => $body,
            Handle::Stepped($name) => $body,
        }
    };
}

pub(super) use with_handle;

impl Handle {
    pub fn new(param: Param, changes: Arc<AtomicParamSet>) -> Self {
        let spec = param.spec();
        let parse = move |text: &str| spec.parse_clamped(text).ok();
        if spec.range.is_stepped() {
            let (min, max) = spec.range.bounds();
            let (min, max) = (min as i32, max as i32);
            let handle = IntParam::new(
                spec.name,
                spec.default as i32,
                IntRange::Linear { min, max },
            )
            .with_value_to_string(Arc::new(|value| spec.format(value as f32)))
            .with_string_to_value(Arc::new(move |text| Some(parse(text)? as i32)))
            .with_callback(Arc::new(move |_| changes.insert(param)));
            Self::Stepped(if spec.is_retired {
                handle.hide()
            } else {
                handle
            })
        } else {
            let range = FloatRange::Linear { min: 0.0, max: 1.0 };
            Self::Normalized(
                FloatParam::new(spec.name, spec.normalize(spec.default), range)
                    .with_value_to_string(Arc::new(|normalized| {
                        spec.format(value_at(spec, normalized))
                    }))
                    .with_string_to_value(Arc::new(move |text| Some(spec.normalize(parse(text)?))))
                    .with_callback(Arc::new(move |_| changes.insert(param))),
            )
        }
    }
}
