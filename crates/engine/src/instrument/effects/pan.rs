//! The whole instrument's place between the speakers, and its sweep.

use std::f32::consts::{FRAC_PI_2, SQRT_2};

use fearless_simd::{Level, prelude::*};

use super::stage::{Stage, StageContext};
use crate::dsp::lfo::Lfo;
use crate::dsp::ramp::Ramp;
use crate::instrument::bus::{Bus, speakers};
use crate::params::Param;

pub struct Pan {
    rate: f32,
    sweep: Lfo,
    gains: [Ramp; 2],
}

impl Stage for Pan {
    fn new(_: Level, rate: f32) -> Self {
        Self {
            rate,
            sweep: Lfo::default(),
            gains: Default::default(),
        }
    }

    #[inline(always)]
    fn advance(&mut self, context: &StageContext) {
        let patch = &context.smoothed.now;
        self.sweep.advance(patch[Param::PanRate], self.rate);
        let mut gains = self.gains.map(|ramp| ramp.end());
        let depth = patch.fraction(Param::PanDepth);
        if depth > 0.0 || context.smoothed.moved([Param::Pan, Param::PanDepth]) {
            let position =
                (patch.fraction(Param::Pan) + 0.5 * depth * self.sweep.sine()).clamp(0.0, 1.0);
            gains =
                [1.0 - position, position].map(|nearness| SQRT_2 * (FRAC_PI_2 * nearness).sin());
        }
        for (ramp, gain) in self.gains.iter_mut().zip(gains) {
            ramp.follow(gain, context.after_silence);
        }
    }

    #[inline(always)]
    fn process<S: Simd>(&mut self, _: S, _: &StageContext, bus: &mut Bus) {
        for (channel, gain) in speakers(bus).iter_mut().zip(&self.gains) {
            gain.apply(channel);
        }
    }

    fn clear(&mut self) {
        self.sweep = Lfo::default();
    }
}
