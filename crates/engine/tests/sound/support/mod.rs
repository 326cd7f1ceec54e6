//! What the tests of the sound share.

mod actions;
mod rig;
mod smoothness;
mod sound;

use std::ops::Range;

pub use actions::*;
pub use rig::*;
pub use smoothness::*;
pub use sound::*;

#[track_caller]
pub fn assert_within(value: f64, range: Range<f64>, case: impl std::fmt::Debug) {
    assert!(
        range.contains(&value),
        "{value} is outside {range:?} for {case:?}"
    );
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The standard deviation.
pub fn deviation(values: &[f64]) -> f64 {
    let middle = mean(values);
    mean(&Vec::from_iter(
        values.iter().map(|value| (value - middle).powi(2)),
    ))
    .sqrt()
}
