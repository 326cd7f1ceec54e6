//! A filter on both channels that is faded in and out, and costs nothing while it is out.

use crate::dsp::filter::{Svf, SvfOutput};
use crate::dsp::ramp::Ramp;
use crate::dsp::{ANTI_SUBNORMAL, CHUNK, Stereo};

#[derive(Default)]
pub struct FadedFilter {
    pub filter: Svf,
    pub mix: Ramp,
    states: [[f32; 2]; 2],
}

impl FadedFilter {
    pub fn clear(&mut self) {
        self.states = Default::default();
    }

    /// `output` picks the filter's kind.
    #[inline(always)]
    pub fn process(&mut self, bus: &mut Stereo, output: impl Fn(SvfOutput) -> f32) {
        if self.mix.stays_at(0.0) {
            return self.clear();
        }
        let mut states = self.states;
        for frame in 0..CHUNK {
            for (channel, state) in bus.iter_mut().zip(&mut states) {
                let filtered = output(self.filter.tick(state, channel[frame] + ANTI_SUBNORMAL));
                channel[frame] += self.mix.at(frame) * (filtered - channel[frame]);
            }
        }
        self.states = states;
    }
}
