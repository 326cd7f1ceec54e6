//! The resonator's four strings, as a stage of the instrument.

use fearless_simd::{Level, prelude::*};

use super::stage::{Stage, StageContext};
use crate::dsp::Chunk;
use crate::instrument::bus::{Bus, speakers};
use crate::params::Param;
use crate::resonator::Resonator;

pub struct ResonatorStage {
    pub strings: Resonator,
    /// The last chunk of the strings' input in mono, which the editor shows.
    pub heard: Chunk,
}

impl Stage for ResonatorStage {
    fn new(level: Level, rate: f32) -> Self {
        Self {
            strings: Resonator::new(level, rate),
            heard: Chunk::default(),
        }
    }

    #[inline(always)]
    fn advance(&mut self, context: &StageContext) {
        let is_on = context.smoothed.now.is_on(Param::ResOn);
        self.strings
            .begin_chunk(context.smoothed, is_on, context.after_silence);
    }

    #[inline(always)]
    fn process<S: Simd>(&mut self, _: S, context: &StageContext, bus: &mut Bus) {
        let [left, right] = speakers(bus);
        for (frame, heard) in self.heard.iter_mut().enumerate() {
            *heard = 0.5 * (left[frame] + right[frame]);
        }
        if !self.strings.is_bypassed() {
            self.strings.process(context.smoothed, 0, left, right);
        }
    }

    fn is_sounding(&self) -> bool {
        self.strings.is_sounding()
    }

    fn clear(&mut self) {
        self.strings.reset();
        self.heard = Chunk::default();
    }
}
