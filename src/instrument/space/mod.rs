//! All that follows the strings: sympathy, the pickup's coil, body, resonator, pan, reverb, gain and limiter.

mod body;
mod coil;
mod knock;
mod open_strings;
pub mod sympathy;

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_2, SQRT_2};
use std::f64::consts::TAU;

use fearless_simd::{Level, dispatch, prelude::*};

use self::body::Body;
use self::coil::Coil;
pub use self::knock::Knocks;
use self::sympathy::Sympathy;
use super::bank::Material;
use crate::dsp::dc::DcBlocker;
use crate::dsp::filter::{Svf, prewarp};
use crate::dsp::limiter::Limiter;
use crate::dsp::ramp::{Ramp, fade_step};
use crate::dsp::reverb::{Reverb, Room};
use crate::dsp::{
    ANTI_SUBNORMAL, CHUNK, Chunk, HUSH_SECONDS, Stereo, TAIL_FLOOR, decibels_to_gain, exceeds,
};
use crate::patch::Param;
use crate::performance::{Controls, ParamSet};
use crate::resonator::Resonator;

const DC_HERTZ: f32 = 7.0;

/// Below this the low cut is faded out, so that at zero it costs nothing.
const LOWEST_CUT_HERTZ: f32 = 15.0;

pub struct Space {
    level: Level,
    rate: f32,
    pub sympathy: Sympathy,
    coil: Coil,
    body: Body,
    low_cut: Svf,
    low_cut_states: [[f32; 2]; 2],
    low_cut_mix: Ramp,
    dc: DcBlocker,
    pub resonator: Resonator,
    /// What the resonator heard in the last chunk.
    pub heard: Chunk,
    /// In turns.
    pan_phase: f64,
    pan: [Ramp; 2],
    reverb: Reverb,
    gain: Ramp,
    pub limiter: Limiter,
    pub limits: bool,
    /// Whether the strings or the body have yet to fade.
    fed: bool,
    /// Fades the body's ring with the tails, or it would start them again.
    hush: Ramp,
    is_hushed: bool,
}

impl Space {
    pub fn new(level: Level, material: Material) -> Self {
        let rate = material.rate();
        Self {
            level,
            rate,
            sympathy: Sympathy::new(level, material),
            coil: Coil::new(rate),
            body: Body::new(rate),
            low_cut: Svf::default(),
            low_cut_states: Default::default(),
            low_cut_mix: Ramp::default(),
            dc: DcBlocker::new(DC_HERTZ, rate),
            resonator: Resonator::new(level, rate),
            heard: Chunk::default(),
            pan_phase: 0.0,
            pan: Default::default(),
            reverb: Reverb::new(rate),
            gain: Ramp::default(),
            limiter: Limiter::new(rate),
            limits: true,
            fed: false,
            hush: Ramp::steady(1.0),
            is_hushed: false,
        }
    }

    pub fn reset(&mut self) {
        self.clear_body();
        self.resonator.reset();
        self.reverb.clear();
        self.limiter.clear();
        self.pan_phase = 0.0;
    }

    fn clear_body(&mut self) {
        self.sympathy.clear();
        self.coil.clear();
        self.body.clear();
        self.dc.clear();
        (self.low_cut_states, self.heard, self.fed) = Default::default();
        (self.hush, self.is_hushed) = (Ramp::steady(1.0), false);
    }

    /// Fades out the tails.
    pub fn hush(&mut self) {
        self.is_hushed = self.fed;
        self.sympathy.hush();
        self.resonator.hush();
        self.reverb.hush();
    }

    /// Ends the body's fade at once if `has_note` finds that a new note needs the body.
    pub fn make_way(&mut self, has_note: impl FnOnce() -> bool) {
        self.is_hushed = self.is_hushed && !has_note();
    }

    pub fn is_sounding(&self) -> bool {
        self.fed || self.resonator.is_sounding() || self.reverb.is_sounding()
    }

    /// Follows the controls and the LFOs. It is called for every chunk, silent or not.
    #[inline]
    pub fn advance(&mut self, controls: &Controls, after_silence: bool) {
        let patch = &controls.now;
        self.resonator
            .begin_chunk(controls, patch.is_on(Param::ResOn), after_silence);
        self.pan_phase += f64::from(patch[Param::PanRate] * CHUNK as f32 / self.rate);
        self.pan_phase -= f64::from(self.pan_phase >= 1.0);
        if controls.moved(ParamSet::span(Param::ReverbMix, Param::ReverbDamping)) {
            self.reverb.set_room(Room {
                mix: patch.fraction(Param::ReverbMix),
                t60_seconds: patch[Param::ReverbDecay],
                predelay_seconds: controls.target[Param::ReverbPredelay] / 1000.0,
                damping_hertz: patch[Param::ReverbDamping],
            });
        }
        if controls.moved(ParamSet::of(&[Param::LowCut])) {
            self.low_cut = Svf::new(
                prewarp(patch[Param::LowCut].max(LOWEST_CUT_HERTZ), self.rate),
                FRAC_1_SQRT_2,
            );
        }
        let follow = |ramp: &mut Ramp, value| {
            if after_silence {
                *ramp = Ramp::steady(value)
            } else {
                ramp.next(value)
            }
        };
        follow(
            &mut self.low_cut_mix,
            (patch[Param::LowCut] / LOWEST_CUT_HERTZ).min(1.0),
        );
        follow(&mut self.coil.mix, patch.fraction(Param::Pickup));
        let moved = controls.moved(ParamSet::of(&[Param::Gain]));
        let gain = if moved {
            decibels_to_gain(patch[Param::Gain])
        } else {
            self.gain.end()
        };
        follow(&mut self.gain, gain);

        let mut gains = self.pan.map(|ramp| ramp.end());
        let depth = patch.fraction(Param::PanDepth);
        if depth > 0.0 || controls.moved(ParamSet::span(Param::Pan, Param::PanDepth)) {
            let position =
                patch.fraction(Param::Pan) + 0.5 * depth * ((TAU * self.pan_phase) as f32).sin();
            let position = position.clamp(0.0, 1.0);
            gains =
                [1.0 - position, position].map(|nearness| SQRT_2 * (FRAC_PI_2 * nearness).sin());
        }
        self.pan
            .iter_mut()
            .zip(gains)
            .for_each(|(ramp, gain)| follow(ramp, gain));
    }

    /// Turns a chunk of the strings' mid and side into left and right. `playing` says whether any
    /// string sounded in it.
    pub fn process(
        &mut self,
        controls: &Controls,
        knocks: &mut Knocks,
        bus: &mut Stereo,
        playing: bool,
        after_silence: bool,
    ) {
        self.fed |= playing || knocks.is_sounding();
        if self.fed {
            self.sympathy
                .process(bus, controls.now.fraction(Param::Width));
            dispatch!(self.level, simd => self.radiate(simd, controls, knocks, bus, after_silence));
            self.fade_body(bus);
            if !playing && self.hush.stays_at(0.0) {
                knocks.clear();
                self.clear_body();
            } else if !playing
                && !knocks.is_sounding()
                && !self.sympathy.is_sounding()
                && self.body.is_quiet()
                && self.dc.is_quiet()
                && !exceeds(bus.as_flattened(), TAIL_FLOOR)
            {
                self.clear_body();
            }
        }
        if !self.resonator.is_bypassed() {
            let [left, right] = bus;
            self.resonator.process(controls, 0, left, right);
        }
        dispatch!(self.level, simd => self.place(simd, bus, after_silence));
    }

    fn fade_body(&mut self, bus: &mut Stereo) {
        if self.is_hushed {
            (self.hush).approach(0.0, fade_step(HUSH_SECONDS, self.rate));
        } else {
            self.hush.next(1.0);
        }
        if !self.hush.stays_at(1.0) {
            bus.iter_mut().for_each(|side| self.hush.apply(side));
        }
    }

    #[inline(always)]
    fn radiate<S: Simd>(
        &mut self,
        simd: S,
        controls: &Controls,
        knocks: &mut Knocks,
        bus: &mut Stereo,
        after_silence: bool,
    ) {
        self.coil.process(bus);
        knocks.add_to(simd, bus);
        self.body.process(
            simd,
            (controls.now.body(), controls.now.fraction(Param::BodyMix)),
            bus,
            after_silence,
        );
        if self.low_cut_mix.stays_at(0.0) {
            self.low_cut_states = Default::default();
        } else {
            let mut states = self.low_cut_states;
            for frame in 0..CHUNK {
                for (channel, state) in bus.iter_mut().zip(&mut states) {
                    let high = self
                        .low_cut
                        .tick(state, channel[frame] + ANTI_SUBNORMAL)
                        .high;
                    channel[frame] += self.low_cut_mix.at(frame) * (high - channel[frame]);
                }
            }
            self.low_cut_states = states;
        }
        self.dc.process(simd, bus);
        let [mid, side] = *bus;
        for frame in 0..CHUNK {
            (bus[0][frame], bus[1][frame]) = (mid[frame] + side[frame], mid[frame] - side[frame]);
        }
        self.heard = mid;
    }

    #[inline(always)]
    fn place<S: Simd>(&mut self, simd: S, bus: &mut Stereo, after_silence: bool) {
        for (channel, gain) in bus.iter_mut().zip(&self.pan) {
            gain.apply(channel);
        }
        self.reverb.process(simd, bus, after_silence);
        let [left, right] = bus;
        self.gain.apply(left);
        self.gain.apply(right);
        if self.limits {
            self.limiter.process(left, right);
        }
    }
}
