//! A fret or a curved bridge, onto which the string rolls as it swings.
//!
//! The string's free length then follows its slope at the bridge, so one side of the wave comes
//! round sooner than the other, and the wave steepens with every pass. The length is an allpass in
//! the form of a rotation. That keeps the energy exactly, however its angle moves.

use std::f32::consts::{LOG2_E, TAU};

use fearless_simd::prelude::*;

use crate::dsp::lanes::{Glide, lanewise};
use crate::dsp::vector::{LANES, Lanes, Vector, load, load_all, splat, store_all};

/// The share of its length that a string at `USUAL_HERTZ` gains and loses at full buzz. It falls
/// with the pitch, as a higher string makes more passes in the same time.
const TRAVEL: f32 = 0.0026;
const LONGEST_TRAVEL: f32 = 0.006;
const USUAL_HERTZ: f32 = 130.0;

/// The allpass's delay at rest. It disperses the top of the spectrum, which ends the wave's
/// steepening well below half the sample rate, and so keeps it from aliasing.
const REST_SECONDS: f32 = 4e-5;

/// A string cannot follow the bridge's shape more quickly than this.
const ROLLING_HERTZ: f32 = 3000.0;

/// At the least buzz the fret lies this far off, which only a hard pluck reaches.
const WIDEST_GAP: f32 = 0.1;

/// The swing beyond the gap at which the string has rolled half of the way.
const HALF_SWING: f32 = 0.02;

/// The root of the delay at rest, the signed share by which that root moves, and the gap.
const ROOT: usize = 0;
const DEPTH: usize = 1;
const GAP: usize = 2;

#[derive(Clone, Copy, Default)]
pub struct Buzz {
    pub shape: Glide<3>,
    rolling: Lanes,
    /// The slope that the string's length follows.
    slope: Lanes,
    /// What the allpass holds.
    held: Lanes,
}

lanewise!(Buzz {
    shape,
    rolling,
    slope,
    held
});

#[inline(always)]
fn travel_frames<S: Simd>(rate: f32, period: Vector<S>) -> Vector<S> {
    let root = (period * (USUAL_HERTZ / rate)).sqrt();
    (root * root.sqrt() * TRAVEL).min(LONGEST_TRAVEL) * period
}

/// The allpass's delay at DC while the string is still, in frames.
#[inline(always)]
pub fn rest_delay<S: Simd>(rate: f32, period: Vector<S>) -> Vector<S> {
    let least = (period * 0.04).min(REST_SECONDS * rate).max(1.0);
    (travel_frames(rate, period) * 1.5).max(least)
}

impl Buzz {
    /// `amounts` run up to 1 in size. Their sign is that of the side on which the obstacle lies.
    #[inline(always)]
    pub fn aim<S: Simd>(&mut self, simd: S, rate: f32, period: Vector<S>, amounts: Lanes) {
        let (amount, rest) = (load(simd, amounts), rest_delay(rate, period));
        let depth = amount.abs().sqrt().copysign(amount) * travel_frames(rate, period) / rest;
        let clear = splat(simd, 1.0) - amount.abs();
        let gap = clear * clear * clear * WIDEST_GAP;
        store_all([rest.sqrt(), depth * 0.5, gap], &mut self.shape.target);
        self.rolling = [1.0 - (-TAU * LOG2_E * ROLLING_HERTZ / rate).exp2(); LANES];
    }

    /// Passes some frames through the allpass.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, frames: &mut [Lanes]) {
        let (shape, rolling) = (load_all(simd, &self.shape.now), load(simd, self.rolling));
        let (mut slope, mut held) = (load(simd, self.slope), load(simd, self.held));
        for frame in frames {
            let input = load(simd, *frame);
            slope = rolling.mul_add(input - slope, slope);
            let beyond = slope - slope.min(shape[GAP]).max(-shape[GAP]);
            // The root of the delay is `over / under`, and the tangent of half the rotation's angle.
            let under = beyond.abs() + HALF_SWING;
            let over = (-shape[DEPTH]).mul_add(beyond, under) * shape[ROOT];
            let scale = splat(simd, 1.0) / over.mul_add(over, under * under);
            let (cos, sin) = (
                (under - over) * (under + over) * scale,
                (over + over) * under * scale,
            );
            *frame = cos.mul_add(input, sin * held).to_array();
            held = sin.mul_sub(input, cos * held);
        }
        (self.slope, self.held) = (slope.to_array(), held.to_array());
    }
}
