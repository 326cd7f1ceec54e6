//! The functions that filter design needs, on vectors, each good to about one part in a million
//! over the range that it states.

use fearless_simd::{i32x8, prelude::*};

use super::vector::Vector;

/// Adding 1.5 · 2^23 rounds to a whole number, which is then the low bits of the sum.
pub const ROUNDER: f32 = 12_582_912.0;

/// 2^x, for x up to 126.
#[inline(always)]
pub fn exp2<S: Simd>(x: Vector<S>) -> Vector<S> {
    let x = x.max(-126.0);
    let shifted = x + ROUNDER;
    let y = (x - (shifted - ROUNDER)) * std::f32::consts::LN_2;
    let square = y * y;
    // The Taylor series of e^y: exact at zero, where loop gains need all their precision.
    let high = square.mul_add(1.0 / 720.0, y.mul_add(1.0 / 120.0, 1.0 / 24.0));
    let series = square.mul_add(square.mul_add(high, y.mul_add(1.0 / 6.0, 0.5)), y) + 1.0;
    let exponent: i32x8<S> = shifted.bitcast();
    let power: Vector<S> = ((exponent + 127) << 23).bitcast();
    series * power
}

/// The sine and the cosine of an angle in turns, for up to a million of them.
#[inline(always)]
pub fn sin_cos<S: Simd>(turns: Vector<S>) -> (Vector<S>, Vector<S>) {
    // The Taylor series of half the angle, which is within a quarter turn.
    let half = (turns - ((turns + ROUNDER) - ROUNDER)) * std::f32::consts::PI;
    let square = half * half;
    let mut sin = square.mul_add(-1.0 / 39_916_800.0, 1.0 / 362_880.0);
    for term in [-1.0 / 5040.0, 1.0 / 120.0, -1.0 / 6.0, 1.0] {
        sin = sin.mul_add(square, term);
    }
    let mut cos = square.mul_add(1.0 / 479_001_600.0, -1.0 / 3_628_800.0);
    for term in [1.0 / 40320.0, -1.0 / 720.0, 1.0 / 24.0, -0.5, 1.0] {
        cos = cos.mul_add(square, term);
    }
    let sin = sin * half;
    (sin * cos * 2.0, (sin * sin).mul_add(-2.0, 1.0))
}

/// The numerator and the denominator of tan x, for x within ±1.2 (Padé, order 5 over 4).
#[inline(always)]
pub fn tan_fraction<S: Simd>(x: Vector<S>) -> (Vector<S>, Vector<S>) {
    let square = x * x;
    (
        x * square.mul_add(square - 105.0, 945.0),
        square.mul_add(square.mul_add(15.0, -420.0), 945.0),
    )
}

/// For x within ±1.2.
#[inline(always)]
pub fn tan<S: Simd>(x: Vector<S>) -> Vector<S> {
    let (numerator, denominator) = tan_fraction(x);
    numerator / denominator
}

/// For x within ±0.6 (Padé, order 5 over 4).
#[inline(always)]
pub fn atan<S: Simd>(x: Vector<S>) -> Vector<S> {
    let square = x * x;
    x * square.mul_add(square.mul_add(64.0, 735.0), 945.0)
        / square.mul_add(square.mul_add(225.0, 1050.0), 945.0)
}

/// The frequency of a key number, with A4 at 440 Hz.
#[inline(always)]
pub fn pitch_to_hertz<S: Simd>(pitch: Vector<S>) -> Vector<S> {
    exp2((pitch - 69.0) * (1.0 / 12.0)) * 440.0
}

/// Like [`swell`](super::swell), for shares from 0 to 1.
#[inline(always)]
pub fn swell<S: Simd>(share: Vector<S>) -> Vector<S> {
    share * share * share.mul_add(-2.0, 3.0)
}

/// What a loop's peak follower keeps in a chunk. It falls by 6 dB a period, which bridges the gaps
/// in any waveform. `half_angle` is half the first partial's radians a frame.
#[inline(always)]
pub fn peak_fall<S: Simd>(half_angle: Vector<S>) -> Vector<S> {
    exp2(half_angle * (-(super::CHUNK as f32) / std::f32::consts::PI))
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;
    use crate::dsp::vector::{levels, splat};

    #[test]
    fn approximations_match_the_library_on_every_instruction_set() {
        for (name, level) in levels() {
            for index in (-100..=100).filter(|index| *index != 0) {
                let x = index as f32 / 100.0;
                let found = dispatch!(level, simd => [
                    exp2(splat(simd, 20.3 * x))[0],
                    tan(splat(simd, 1.2 * x))[0],
                    atan(splat(simd, 0.6 * x))[0],
                ]);
                let exact = [(20.3 * x).exp2(), (1.2 * x).tan(), (0.6 * x).atan()];
                for (found, exact) in found.into_iter().zip(exact) {
                    assert!(
                        (found / exact - 1.0).abs() < 5e-6,
                        "{name} at {x}: {found}, {exact}"
                    );
                }
            }
        }
    }
}
