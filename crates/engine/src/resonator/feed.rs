//! What lies between the input and the strings: the low cut, and a fade for strings that have just been put in.

use std::ops::Range;

use crate::dsp::filter::{Svf, prewarp};
use crate::dsp::ramp::{FadeOut, Ramp, fade_step};
use crate::dsp::{ANTI_SUBNORMAL, Stereo};
use crate::params::{Param, Patch};
use crate::performance::SmoothedPatch;

/// Below this cutoff the filter stays where it is, and fades out.
const LOWEST_HERTZ: f32 = 12.0;
/// The two sections of a Butterworth filter of the fourth order. A string's gain would undo a gentler one.
const QS: [f32; 2] = [0.541_196, 1.306_563];

pub struct Feed {
    rate: f32,
    sections: [Svf; 2],
    /// For each channel, those of both sections.
    states: [[[f32; 2]; 2]; 2],
    cut: Ramp,
    entry: Ramp,
    entry_step: f32,
    /// The chunk so far. The loops read all of it again when a block has ended within it.
    output: Stereo,
}

impl Feed {
    pub fn new(rate: f32) -> Self {
        Self {
            rate,
            sections: Default::default(),
            states: Default::default(),
            cut: Ramp::default(),
            entry: Ramp::steady(1.0),
            entry_step: fade_step(FadeOut::SECONDS, rate),
            output: Stereo::default(),
        }
    }

    pub fn gain_db(patch: &Patch, hertz: f32) -> f32 {
        -10.0 * (patch[Param::ResLowCut] / hertz).powi(8).ln_1p() / std::f32::consts::LN_10
    }

    pub fn clear(&mut self) {
        self.states = Default::default();
    }

    /// Lets the input fade in from nothing, so that its start is no pluck.
    pub fn close(&mut self) {
        self.entry = Ramp::default();
    }

    #[inline]
    pub fn begin_chunk(&mut self, smoothed: &SmoothedPatch, at_once: bool) {
        let hertz = smoothed.now[Param::ResLowCut];
        if smoothed.moved([Param::ResLowCut]) {
            self.sections = QS.map(|q| Svf::new(prewarp(hertz.max(LOWEST_HERTZ), self.rate), q));
        }
        let step = if at_once { 1.0 } else { self.entry_step };
        for (ramp, wanted) in [
            (&mut self.cut, (hertz / LOWEST_HERTZ).min(1.0)),
            (&mut self.entry, 1.0),
        ] {
            ramp.follow(wanted.clamp(ramp.end() - step, ramp.end() + step), at_once);
        }
        if self.cut.stays_at(0.0) {
            self.clear();
        }
        if !self.is_idle() {
            self.output = Stereo::default();
        }
    }

    pub fn is_idle(&self) -> bool {
        self.cut.stays_at(0.0) && self.entry.stays_at(1.0)
    }

    pub fn process(&mut self, frames: Range<usize>, input: &Stereo) -> &Stereo {
        for frame in frames {
            for (channel, states) in self.states.iter_mut().enumerate() {
                let sample = input[channel][frame];
                // In silence the states stay at zero, wherever the host's blocks begin.
                let offset = if *states == [[0.0; 2]; 2] {
                    0.0
                } else {
                    ANTI_SUBNORMAL
                };
                let sections = self.sections.iter().zip(states);
                let high = sections.fold(sample, |wave, (section, state)| {
                    section.tick(state, wave + offset).high
                });
                self.output[channel][frame] =
                    self.entry.at(frame) * (sample + self.cut.at(frame) * (high - sample));
            }
        }
        &self.output
    }
}
