//! From the host's normalized value back to the number that the user typed.

use crate::params::{Range, Spec, Taper};

/// The decimal digits that survive a trip through an `f32` that is normalized, on every taper.
const DIGITS: i32 = 6;

/// The value at a normalized value, without the normalized value's rounding error: 0 dB is exactly 0, and a
/// preset gives a host the very numbers that it gives the command line.
pub fn value_at(spec: &Spec, normalized: f32) -> f32 {
    let value = spec.denormalize(normalized);
    let magnitude = match spec.range {
        Range::Continuous {
            taper: Taper::Logarithmic,
            ..
        } => value,
        Range::Continuous { min, max, .. } => max - min,
        _ => return value,
    };
    let scale = 10f64.powi(DIGITS - 1 - magnitude.log10().floor() as i32);
    // Adding zero turns −0 into 0.
    spec.clamp(((f64::from(value) * scale).round() / scale) as f32 + 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::params::Param;

    #[test]
    fn defaults_ends_and_two_decimals_arrive_exactly() {
        for spec in Param::ALL.iter().map(|param| param.spec()) {
            let (min, max) = spec.range.bounds();
            let typed = (0..=500).map(|step| {
                let value = f64::from(spec.denormalize(step as f32 / 500.0));
                let scale = if value < 1e4 { 100.0 } else { 1.0 };
                spec.clamp(((value * scale).round() / scale) as f32)
            });
            for value in typed.chain([min, max, spec.default]) {
                assert_eq!(value_at(spec, spec.normalize(value)), value, "{}", spec.id);
            }
        }
    }
}
