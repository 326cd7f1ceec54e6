//! All that follows the strings: sympathy, the pickup's coil, body, resonator, pan, reverb, gain and limiter.

mod body;
mod faded_filter;
mod faders;
mod knock;
mod open_strings;
pub mod sympathy;

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_2, SQRT_2};

use fearless_simd::{Level, dispatch, prelude::*};

use self::body::Body;
use self::faded_filter::FadedFilter;
use self::faders::Faders;
pub use self::faders::MidiLevels;
pub use self::knock::Knocks;
use self::sympathy::{KEYS, Key, Setting, Sympathy};
use super::waveguide::StringParams;
use crate::dsp::dc::DcBlocker;
use crate::dsp::filter::{Svf, prewarp};
use crate::dsp::lfo::Lfo;
use crate::dsp::limiter::Limiter;
use crate::dsp::ramp::{FadeOut, Ramp};
use crate::dsp::reverb::Reverb;
use crate::dsp::{CHUNK, Chunk, Stereo, TAIL_FLOOR, exceeds};
use crate::params::{Param, Patch};
use crate::performance::{Event, Retuning, SmoothedPatch, View};
use crate::resonator::Resonator;

const DC_HERTZ: f32 = 7.0;

/// A pickup's coil and its cable are a resonant low-pass. These are a single coil's, on a few metres.
const COIL_HERTZ: f32 = 4200.0;
const COIL_Q: f32 = 1.4;

/// Below this the low cut is faded out, so that at zero it costs nothing.
const LOWEST_CUT_HERTZ: f32 = 15.0;

pub struct EffectChain {
    level: Level,
    rate: f32,
    sympathy: Sympathy,
    coil: FadedFilter,
    body: Body,
    low_cut: FadedFilter,
    dc: DcBlocker,
    resonator: Resonator,
    heard: Chunk,
    sweep: Lfo,
    pan: [Ramp; 2],
    reverb: Reverb,
    faders: Faders,
    limiter: Limiter,
    limits: bool,
    /// Whether the strings or the body have yet to fade.
    fed: bool,
    /// Fades the body's ring with the tails, or it would start them again.
    fade_out: FadeOut,
}

impl EffectChain {
    pub fn new(level: Level, string_params: StringParams) -> Self {
        let (rate, mut coil) = (string_params.rate(), FadedFilter::default());
        coil.filter = Svf::new(prewarp(COIL_HERTZ, rate), COIL_Q);
        Self {
            level,
            rate,
            sympathy: Sympathy::new(level, string_params),
            coil,
            body: Body::new(rate),
            low_cut: FadedFilter::default(),
            dc: DcBlocker::new(DC_HERTZ, rate),
            resonator: Resonator::new(level, rate),
            heard: Chunk::default(),
            sweep: Lfo::default(),
            pan: Default::default(),
            reverb: Reverb::new(rate),
            faders: Faders::new(rate),
            limiter: Limiter::new(rate),
            limits: true,
            fed: false,
            fade_out: FadeOut::new(rate),
        }
    }

    pub fn reset(&mut self) {
        self.clear_body();
        self.resonator.reset();
        self.reverb.clear();
        self.limiter.clear();
        self.sweep = Lfo::default();
    }

    fn clear_body(&mut self) {
        self.sympathy.clear();
        self.coil.clear();
        self.body.clear();
        self.dc.clear();
        self.low_cut.clear();
        self.fade_out.reset();
        (self.heard, self.fed) = Default::default();
    }

    pub fn set_string_params(&mut self, string_params: StringParams) {
        self.sympathy.set_string_params(string_params);
    }

    pub fn set_limiter(&mut self, limits: bool) {
        self.limits = limits;
    }

    /// Follows a new value of a parameter.
    pub fn follow(&mut self, param: Param) {
        self.resonator.follow(param);
    }

    pub fn retune(&mut self, retuning: Retuning) {
        self.resonator.retune(retuning);
    }

    pub fn handle(&mut self, event: Event, patch: &Patch) {
        self.resonator.handle(event, patch);
    }

    /// What the resonator heard in the last chunk.
    pub fn heard(&self) -> &Chunk {
        &self.heard
    }

    pub fn fill_view(&mut self, smoothed: &SmoothedPatch, view: &mut View) {
        for (key, level) in self.sympathy.levels() {
            view.sympathy_levels[key] = level;
        }
        self.resonator.fill_view(smoothed, view);
        view.limiting |= self.limiter.take_work().frames > 0;
    }

    /// Lets the sympathetic strings follow the keys and the pedal, if that is due in this chunk.
    #[inline]
    pub fn follow_dampers(
        &mut self,
        patch: &Patch,
        dampers: impl FnOnce() -> ([Key; KEYS], Setting),
    ) {
        let sympathy = &mut self.sympathy;
        if sympathy.is_due() && (patch[Param::Sympathy] > 0.0 || sympathy.is_sounding()) {
            let (keys, setting) = dampers();
            sympathy.follow(&keys, &setting);
        }
    }

    /// Takes the place of [`EffectChain::process`] in the first chunk of a silence.
    pub fn rest(&mut self) {
        self.limiter.clear();
    }

    /// Fades out the tails.
    pub fn fade_out(&mut self) {
        self.fade_out_strings();
        self.reverb.fade_out();
    }

    /// Fades out all that rings with the old preset's strings. The room rings on, and gets no louder.
    pub fn change_preset(&mut self) {
        self.fade_out_strings();
        self.faders.hold_tail(&self.reverb);
    }

    fn fade_out_strings(&mut self) {
        self.fade_out.set_fading(self.fed);
        self.sympathy.fade_out();
        self.resonator.fade_out();
    }

    /// Follows what General MIDI sets for all channels: two levels, and a tuning in semitones.
    pub fn follow_midi(&mut self, levels: MidiLevels, semitones: f32) {
        self.faders.set(levels);
        self.resonator.transpose(semitones);
    }

    pub fn forget_doubtful_presses(&mut self) {
        self.resonator.forget_doubtful_presses();
    }

    /// Ends the body's fade at once if `has_note` finds that a new note needs the body.
    pub fn make_way(&mut self, has_note: impl FnOnce() -> bool) {
        self.fade_out
            .set_fading(self.fade_out.is_fading() && !has_note());
    }

    pub fn is_sounding(&self) -> bool {
        self.fed || self.resonator.is_sounding() || self.reverb.is_sounding()
    }

    /// Follows the controls and the LFOs. It is called for every chunk, silent or not.
    #[inline]
    pub fn advance(&mut self, smoothed: &SmoothedPatch, after_silence: bool) {
        let patch = &smoothed.now;
        self.resonator
            .begin_chunk(smoothed, patch.is_on(Param::ResOn), after_silence);
        self.sweep.advance(patch[Param::PanRate], self.rate);
        self.faders
            .advance(smoothed, &mut self.reverb, after_silence);
        if smoothed.moved([Param::LowCut]) {
            self.low_cut.filter = Svf::new(
                prewarp(patch[Param::LowCut].max(LOWEST_CUT_HERTZ), self.rate),
                FRAC_1_SQRT_2,
            );
        }
        let cut = (patch[Param::LowCut] / LOWEST_CUT_HERTZ).min(1.0);
        self.low_cut.mix.follow(cut, after_silence);
        self.coil
            .mix
            .follow(patch.fraction(Param::Pickup), after_silence);

        let mut gains = self.pan.map(|ramp| ramp.end());
        let depth = patch.fraction(Param::PanDepth);
        if depth > 0.0 || smoothed.moved([Param::Pan, Param::PanDepth]) {
            let position = patch.fraction(Param::Pan) + 0.5 * depth * self.sweep.sine();
            let position = position.clamp(0.0, 1.0);
            gains =
                [1.0 - position, position].map(|nearness| SQRT_2 * (FRAC_PI_2 * nearness).sin());
        }
        for (ramp, gain) in self.pan.iter_mut().zip(gains) {
            ramp.follow(gain, after_silence);
        }
    }

    /// Turns a chunk of the strings' mid and side into left and right. `playing` says whether any
    /// string sounded in it.
    pub fn process(
        &mut self,
        smoothed: &SmoothedPatch,
        knocks: &mut Knocks,
        bus: &mut Stereo,
        playing: bool,
        after_silence: bool,
    ) {
        self.fed |= playing || knocks.is_sounding();
        if self.fed {
            self.sympathy
                .process(bus, smoothed.now.fraction(Param::Width));
            dispatch!(self.level, simd => self.radiate(simd, smoothed, knocks, bus, after_silence));
            let fade_out = self.fade_out.advance();
            if !fade_out.stays_at(1.0) {
                bus.iter_mut().for_each(|side| fade_out.apply(side));
            }
            if !playing && fade_out.stays_at(0.0) {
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
            self.resonator.process(smoothed, 0, left, right);
        }
        dispatch!(self.level, simd => self.place(simd, bus, after_silence));
    }

    #[inline(always)]
    fn radiate<S: Simd>(
        &mut self,
        simd: S,
        smoothed: &SmoothedPatch,
        knocks: &mut Knocks,
        bus: &mut Stereo,
        after_silence: bool,
    ) {
        self.coil.process(bus, |it| it.low);
        knocks.add_to(simd, bus);
        self.body.process(
            simd,
            (smoothed.now.body(), smoothed.now.fraction(Param::BodyMix)),
            bus,
            after_silence,
        );
        self.low_cut.process(bus, |it| it.high);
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
        self.faders.gain.apply(left);
        self.faders.gain.apply(right);
        if self.limits {
            self.limiter.process(left, right);
        }
    }
}
