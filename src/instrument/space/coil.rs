//! A magnetic pickup's coil, which with its cable is a resonant low-pass.

use crate::dsp::filter::{Svf, prewarp};
use crate::dsp::ramp::Ramp;
use crate::dsp::{ANTI_SUBNORMAL, CHUNK, Stereo};

/// Those of a single coil on a few metres of cable.
const HERTZ: f32 = 4200.0;
const Q: f32 = 1.4;

pub struct Coil {
    filter: Svf,
    states: [[f32; 2]; 2],
    pub mix: Ramp,
}

impl Coil {
    pub fn new(rate: f32) -> Self {
        Self {
            filter: Svf::new(prewarp(HERTZ, rate), Q),
            states: Default::default(),
            mix: Ramp::default(),
        }
    }

    pub fn clear(&mut self) {
        self.states = Default::default();
    }

    #[inline(always)]
    pub fn process(&mut self, bus: &mut Stereo) {
        if self.mix.stays_at(0.0) {
            return self.clear();
        }
        let mut states = self.states;
        for frame in 0..CHUNK {
            for (channel, state) in bus.iter_mut().zip(&mut states) {
                let low = self.filter.tick(state, channel[frame] + ANTI_SUBNORMAL).low;
                channel[frame] += self.mix.at(frame) * (low - channel[frame]);
            }
        }
        self.states = states;
    }
}
