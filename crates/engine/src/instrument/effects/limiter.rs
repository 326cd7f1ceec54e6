//! The limiter at the instrument's output.

use fearless_simd::{Level, prelude::*};

use super::stage::{Stage, StageContext};
use crate::dsp::limiter::Limiter;
use crate::instrument::bus::{Bus, speakers};

pub struct LimiterStage {
    pub limiter: Limiter,
    /// A caller that mixes several instruments switches this off, and limits their sum.
    pub is_on: bool,
}

impl Stage for LimiterStage {
    fn new(_: Level, rate: f32) -> Self {
        Self {
            limiter: Limiter::new(rate),
            is_on: true,
        }
    }

    #[inline(always)]
    fn process<S: Simd>(&mut self, _: S, _: &StageContext, bus: &mut Bus) {
        if self.is_on {
            let [left, right] = speakers(bus);
            self.limiter.process(left, right);
        }
    }

    fn clear(&mut self) {
        self.limiter.clear();
    }
}
