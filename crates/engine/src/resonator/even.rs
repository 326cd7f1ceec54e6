//! Holds each string's level to that of the input.
//!
//! A partial that meets a string pushes it in step on every pass, and would build up to ten times
//! its own amplitude and more. Once the string is as loud as the input, it is damped by just what
//! that push adds. Nothing turns the output or the input down, so nothing pumps: a drum is not in
//! step and enters whole, and with no input there is no push and the tail rings freely.

use std::f32::consts::PI;

use fearless_simd::prelude::*;

use crate::dsp::CHUNK;
use crate::dsp::vector::{LANES, Lanes, Vector, load, load_all, splat, store_all};

/// The time constant of the input's power. The string's is shorter, so that it does not overshoot.
const INPUT_SECONDS: f32 = 0.04;

/// The time constant of the string's power and of the push: this long, or so many periods if longer.
const STRING_SECONDS: f32 = 0.01;
const STRING_PERIODS: f32 = 1.5;

/// The loops add up one frame in so many.
pub const STRIDE: usize = 2;

/// For each loop, the sums over a chunk of the input's square, of the square of the returning wave,
/// and of their product.
pub type Sums = [Lanes; 3];

#[derive(Clone, Copy)]
pub struct Evenness {
    rate: f32,
    /// The running means of the [`Sums`].
    means: Sums,
    /// The share of the returning wave that is kept at the end of this chunk, and its change per frame.
    pub kept: Lanes,
    pub slope: Lanes,
}

impl Evenness {
    pub fn new(rate: f32) -> Self {
        Self {
            rate,
            means: Sums::default(),
            kept: [1.0; LANES],
            slope: Lanes::default(),
        }
    }

    pub fn clear(&mut self) {
        *self = Self::new(self.rate);
    }

    /// The most power that a string may have, over the input's, at an `amount` from 0 to 1. Each
    /// halving of the amount allows 12 dB more.
    pub fn ceiling(amount: f32) -> f32 {
        1.0 / amount.max(1e-4).powi(4)
    }

    /// The gain at which a steady partial is held, in a loop of this `gain` that the input enters at
    /// `input_gain`. It is where [`Evenness::advance`] comes to rest.
    pub fn held_gain(amount: f32, gain: f32, input_gain: f32) -> f32 {
        let spare = input_gain * (1.0 - gain);
        let room = (Self::ceiling(amount) - input_gain.powi(2)).max(0.0);
        gain * (spare + (spare * spare + room).sqrt())
    }

    /// Plans a chunk from the sums of the last. `input_gain` and `half_angle` are the loops' rows.
    #[inline(always)]
    pub fn advance<S: Simd>(
        &mut self,
        sums: &Sums,
        input_gain: Vector<S>,
        half_angle: Vector<S>,
        amount: f32,
    ) {
        let simd = half_angle.simd;
        let share = |seconds: f32| (CHUNK as f32 / (seconds * self.rate)).min(1.0);
        let string_share =
            (half_angle * (CHUNK as f32 / (PI * STRING_PERIODS))).min(share(STRING_SECONDS));
        let shares = [
            splat(simd, share(INPUT_SECONDS)),
            string_share,
            string_share,
        ];
        let (mut means, sums) = (load_all(simd, &self.means), load_all(simd, sums));
        for ((mean, sum), share) in means.iter_mut().zip(sums).zip(shares) {
            // The constant keeps the means from becoming subnormal, and the division below finite.
            *mean = (sum - *mean).mul_add(share, *mean) + 1e-30;
        }
        store_all(means, &mut self.means);

        let [input, string, product] = means;
        let push = (product * input_gain * 2.0).max(0.0);
        let excess = input
            .mul_add(-Self::ceiling(amount), string + push)
            .max(0.0)
            .min(push);
        let kept = (splat(simd, 1.0) - excess / string).max(0.0).sqrt();
        self.slope = ((kept - load(simd, self.kept)) * (1.0 / CHUNK as f32)).to_array();
        self.kept = kept.to_array();
    }
}
