//! Between frequencies and pitches. A pitch is a key number with a fraction, on which 69 is A4.

/// Wherever no other A4 is named.
pub const USUAL_A4_HERTZ: f64 = 440.0;

pub fn pitch_to_hertz(pitch: f64, a4_hertz: f64) -> f64 {
    a4_hertz * ((pitch - 69.0) / 12.0).exp2()
}

pub fn hertz_to_pitch(hertz: f64, a4_hertz: f64) -> f64 {
    69.0 + 12.0 * (hertz / a4_hertz).log2()
}

/// [`pitch_to_hertz`] for the usual A4, in single precision.
#[inline]
pub fn key_hertz(key: f32) -> f32 {
    USUAL_A4_HERTZ as f32 * ((key - 69.0) / 12.0).exp2()
}

/// The inverse of [`key_hertz`].
#[inline]
pub fn hertz_key(hertz: f32) -> f32 {
    hertz_to_pitch(hertz.into(), USUAL_A4_HERTZ) as f32
}
