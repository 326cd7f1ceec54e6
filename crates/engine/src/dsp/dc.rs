//! A first-order high-pass that keeps DC out of two channels.

use fearless_simd::prelude::*;

use super::vector::{Lanes, STEP, Vector, load, read_pair, splat, spread, write_pair};
use super::{ANTI_SUBNORMAL, CHUNK, Stereo, TAIL_FLOOR};

#[derive(Clone, Copy)]
pub struct DcBlocker {
    /// The pole to the powers 1 to 4, for each channel.
    powers: Lanes,
    /// Each channel's running mean, four times.
    mean: Lanes,
}

impl DcBlocker {
    pub fn new(hertz: f32, rate: f32) -> Self {
        let pole = (-std::f32::consts::TAU * hertz / rate).exp();
        let powers = std::array::from_fn(|lane| pole.powi(1 + (lane % STEP) as i32));
        Self {
            powers,
            mean: Lanes::default(),
        }
    }

    pub fn clear(&mut self) {
        self.mean = Lanes::default();
    }

    pub fn is_quiet(&self) -> bool {
        !super::exceeds(&self.mean, TAIL_FLOOR)
    }

    /// Four frames of both channels. The recursion is unrolled into a prefix sum.
    #[inline(always)]
    pub fn step<S: Simd>(&mut self, simd: S, pair: Vector<S>) -> Vector<S> {
        let zero = splat(simd, 0.0);
        let sum = pair.mul_add(1.0 - self.powers[0], ANTI_SUBNORMAL);
        let sum = zero
            .slide_within_blocks::<3>(sum)
            .mul_add(self.powers[0], sum);
        let sum = zero
            .slide_within_blocks::<2>(sum)
            .mul_add(self.powers[1], sum);
        let mean = load(simd, self.mean).mul_add(load(simd, self.powers), sum);
        self.mean = spread(simd, mean, STEP - 1).to_array();
        pair - mean
    }

    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, channels: &mut Stereo) {
        let mut blocker = *self;
        for frame in (0..CHUNK).step_by(STEP) {
            write_pair(
                blocker.step(simd, read_pair(simd, channels, frame)),
                channels,
                frame,
            );
        }
        *self = blocker;
    }
}
