//! The voicing's body and hiss, which all bowed strings share.

use fearless_simd::prelude::*;

use crate::dsp::curve::{CurveFilter, Motion};
use crate::dsp::filter::{FirstOrder, Shelf};
use crate::dsp::noise::Noise;
use crate::dsp::ramp::{Ramp, fade_step};
use crate::dsp::shelves::Steps;
use crate::dsp::{ANTI_SUBNORMAL, CHUNK, decibels_to_gain, exceeds};
use crate::instrument::bus::{BUS_CHANNELS, Bus};
use crate::params::{Param, Patch};
use crate::sound::voicing::Radiation;

/// A new body comes in after the old one has gone out, each in this time.
const FADE_SECONDS: f32 = 0.03;

pub struct Radiator {
    rate: f32,
    filter: Box<CurveFilter>,
    motions: [Motion; BUS_CHANNELS],
    hiss: [FirstOrder; BUS_CHANNELS],
    /// Copies of the voicing's body and of the second one's, so that the key table may go while they fade.
    bodies: Box<[Radiation; 2]>,
    /// The share of the second, and the one that the filters have.
    blend: f32,
    filtered_blend: Option<f32>,
    /// Whether the filter has yet to take the key table's body.
    is_outdated: bool,
    /// The mix runs from the bare strings at 0 to the body alone at 1.
    mix: Ramp,
    /// Whether the last chunk passed through it.
    is_running: bool,
    frame: i32,
    /// The take that seeds the hiss.
    pub take: u32,
}

impl Radiator {
    pub fn new(rate: f32) -> Self {
        Self {
            rate,
            filter: Box::new(CurveFilter::new(rate)),
            motions: Default::default(),
            hiss: Default::default(),
            bodies: Box::default(),
            blend: 0.0,
            filtered_blend: None,
            is_outdated: false,
            mix: Ramp::default(),
            is_running: false,
            frame: 0,
            take: 1,
        }
    }

    pub fn clear(&mut self) {
        self.stop();
        self.frame = 0;
    }

    fn stop(&mut self) {
        self.hiss.iter_mut().for_each(FirstOrder::clear);
        (self.motions, self.is_running) = Default::default();
    }

    pub fn outdate(&mut self) {
        self.is_outdated = true;
    }

    pub fn is_ringing(&self) -> bool {
        self.is_running
    }

    /// Begins a chunk. With `at_once`, nothing sounded before.
    #[inline]
    pub fn follow(&mut self, radiation: Option<[&Radiation; 2]>, patch: &Patch, at_once: bool) {
        self.blend = patch.fraction(Param::Blend);
        let is_free = self.mix.end() == 0.0 || at_once || !self.is_running;
        if self.is_outdated && is_free {
            self.load(radiation);
        }
        let wanted = if self.is_outdated || radiation.is_none() {
            0.0
        } else {
            patch.fraction(Param::Voicing)
        };
        if at_once {
            self.mix = Ramp::steady(wanted);
        } else if !self.mix.stays_at(wanted) {
            self.mix
                .approach(wanted, fade_step(FADE_SECONDS, self.rate));
        }
    }

    fn load(&mut self, radiations: Option<[&Radiation; 2]>) {
        self.stop();
        (self.is_outdated, self.filtered_blend, self.mix) = (false, None, Ramp::default());
        for (body, radiation) in self.bodies.iter_mut().zip(radiations.into_iter().flatten()) {
            *body = *radiation;
        }
    }

    fn blended(&self, of: impl Fn(&Radiation) -> f32) -> f32 {
        let [first, second] = self.bodies.each_ref().map(of);
        first + self.blend * (second - first)
    }

    /// The share of the plucked and struck strings that passes the body.
    fn struck_share(&self) -> f32 {
        self.blended(|it| f32::from(it.is_whole))
    }

    fn set_filters(&mut self) {
        self.filter.set(
            &self.bodies[0]
                .weights
                .towards(&self.bodies[1].weights, self.blend),
        );
        let shelf = Shelf {
            // White noise has half the sample rate to spread its power over.
            low: decibels_to_gain(self.blended(|it| it.hiss.level_db))
                * (self.rate / 2000.0).sqrt(),
            ..Shelf::low_pass(self.blended(|it| it.hiss.hertz))
        };
        self.hiss
            .iter_mut()
            .for_each(|it| it.set(shelf.coefficients(self.rate)));
    }

    /// The shelves of a bowed pitch, and the gain with which it is as loud as without the voicing.
    pub fn tone(&self, pitch: f32, velocity: f32) -> (Steps, f32) {
        let ((steps_db, gain_db), mix) = (
            self.bodies[0].strings_towards(&self.bodies[1], self.blend, (pitch, velocity)),
            self.mix.end(),
        );
        (steps_db.map(|it| it * mix), decibels_to_gain(gain_db * mix))
    }

    /// Whether a chunk with no bowed string has to pass through it.
    #[inline]
    pub fn has_work(&self) -> bool {
        self.is_running || (!self.mix.stays_at(0.0) && self.struck_share() > 0.0)
    }

    /// Adds the bowed strings to the others, through the body.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, bowed: &Bus, bus: &mut Bus) {
        if self.mix.stays_at(0.0) {
            if self.is_running {
                self.stop();
            }
            for (sum, sample) in bus.as_flattened_mut().iter_mut().zip(bowed.as_flattened()) {
                *sum += sample;
            }
            return;
        }
        if self.filtered_blend.replace(self.blend) != Some(self.blend) {
            self.set_filters();
        }
        // Noise times the strings has their loudness and their place, and pulses with them.
        let hair = Noise::of_take(1, self.take);
        let noise: [f32; CHUNK] =
            std::array::from_fn(|it| hair.at(self.frame.wrapping_add(it as i32)));
        self.frame = self.frame.wrapping_add(CHUNK as i32);
        let struck_share = self.struck_share();
        for channel in 0..BUS_CHANNELS {
            let is_fed = exceeds(&bowed[channel], 0.0)
                || (struck_share > 0.0 && exceeds(&bus[channel], 0.0));
            if !is_fed && self.filter.is_quiet(&self.motions[channel]) {
                continue;
            }
            let (mut dry, mut input) = (bowed[channel], bowed[channel]);
            for frame in 0..CHUNK {
                let hiss = self.hiss[channel].tick(noise[frame] * dry[frame] + ANTI_SUBNORMAL);
                bus[channel][frame] += dry[frame];
                dry[frame] += struck_share * (bus[channel][frame] - dry[frame]);
                input[frame] = dry[frame] + hiss;
            }
            let wet = self
                .filter
                .process(simd, &mut self.motions[channel], &input);
            for frame in 0..CHUNK {
                bus[channel][frame] += self.mix.at(frame) * (wet[frame] - dry[frame]);
            }
        }
        self.is_running = !self.motions.iter().all(|it| self.filter.is_quiet(it));
    }
}
