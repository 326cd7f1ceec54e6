//! The level of a block of samples.

/// The largest magnitude. Samples that are no numbers do not count.
pub fn peak(samples: &[f32]) -> f32 {
    // The bits of magnitudes sort as the floats do, and unlike those can be compared in vectors.
    let bits = |sample: &f32| {
        if sample.is_nan() {
            0
        } else {
            sample.abs().to_bits() as i32
        }
    };
    f32::from_bits(samples.iter().map(bits).fold(0, i32::max) as u32)
}
