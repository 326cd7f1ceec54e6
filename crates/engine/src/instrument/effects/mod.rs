//! The effects that follow the strings. A new one is a file with a [`Stage`], and a line in one of the two chains.

mod amplifier;
mod body;
mod ensemble;
mod filters;
mod knock;
mod limiter;
mod noises;
mod open_strings;
mod pan;
mod resonator;
mod room;
mod squeak;
mod stage;
mod sway;
pub mod sympathy;
mod width;

use fearless_simd::{Level, dispatch, prelude::*};

pub use self::body::body_response;
pub use self::knock::Knocks;
pub use self::noises::{Burst, Noises, Shape};
pub use self::squeak::Squeak;
pub use self::stage::{MidiLevels, StageContext};
use self::stage::{Stage, chain};
use self::sympathy::{KEYS, Key, Setting};
use super::bus::{Bus, speakers};
use super::waveguide::StringParams;
use crate::dsp::dc::DcBlocker;
use crate::dsp::ramp::FadeOut;
use crate::dsp::{Chunk, TAIL_FLOOR, exceeds};
use crate::params::{Param, Patch};
use crate::performance::{SmoothedPatch, View};
use crate::resonator::Resonator;

chain! {
    /// The instrument itself, as microphones hear it. These stages sleep together once the strings and all
    /// of them are quiet. Those before the width get the whole bus, and the later ones only the speakers.
    Source {
        sympathy: sympathy::Sympathy,
        coil: filters::Coil,
        knocks: Knocks,
        noises: Noises,
        body: body::Body,
        low_cut: filters::LowCut,
        amplifier: amplifier::Amplifier,
        tone: filters::Tone,
        sway: sway::Sway,
        ensemble: ensemble::Ensemble,
        width: width::Width,
        dc: DcBlocker,
    }
}

chain! {
    /// What a mixing desk would add. These stages ring on after the instrument has gone to sleep.
    Desk {
        resonator: resonator::ResonatorStage,
        pan: pan::Pan,
        room: room::RoomAndGain,
        limiter: limiter::LimiterStage,
    }
}

/// Turns the bus of all notes into the instrument's left and right output.
pub struct EffectChain {
    level: Level,
    source: Source,
    desk: Desk,
    is_source_awake: bool,
    /// The source fades out together with the desk's tails, or its ring would start them again.
    fade_out: FadeOut,
}

impl EffectChain {
    pub fn new(level: Level, rate: f32) -> Self {
        Self {
            level,
            source: Source::new(level, rate),
            desk: Desk::new(level, rate),
            is_source_awake: false,
            fade_out: FadeOut::new(rate),
        }
    }

    pub fn reset(&mut self) {
        self.clear_source();
        self.desk.clear();
    }

    fn clear_source(&mut self) {
        self.source.clear();
        self.fade_out.reset();
        self.is_source_awake = false;
    }

    pub fn set_string_params(&mut self, string_params: StringParams) {
        self.source.sympathy.set_string_params(string_params);
    }

    pub fn set_limiter(&mut self, is_on: bool) {
        self.desk.limiter.is_on = is_on;
    }

    /// The two stages that make sound of their own.
    pub fn knocks_and_noises(&mut self) -> (&mut Knocks, &mut Noises) {
        (&mut self.source.knocks, &mut self.source.noises)
    }

    fn has_own_sound(&self) -> bool {
        self.source.knocks.is_sounding() || self.source.noises.is_sounding()
    }

    /// The resonator is played too, so it has to be told of notes and tunings.
    pub fn resonator(&mut self) -> &mut Resonator {
        &mut self.desk.resonator.strings
    }

    /// What the resonator heard in the last chunk.
    pub fn heard(&self) -> &Chunk {
        &self.desk.resonator.heard
    }

    pub fn fill_view(&mut self, smoothed: &SmoothedPatch, view: &mut View) {
        for (key, level) in self.source.sympathy.levels() {
            view.sympathy_levels[key] = level;
        }
        self.resonator().fill_view(smoothed, view);
        view.limiting |= self.desk.limiter.limiter.take_work().frames > 0;
    }

    /// Lets the sympathetic strings follow the keys and the pedal, if that is due in this chunk.
    #[inline]
    pub fn follow_dampers(
        &mut self,
        patch: &Patch,
        dampers: impl FnOnce() -> ([Key; KEYS], Setting),
    ) {
        let sympathy = &mut self.source.sympathy;
        if sympathy.is_due() && (patch[Param::Sympathy] > 0.0 || sympathy.is_sounding()) {
            let (keys, setting) = dampers();
            sympathy.follow(&keys, &setting);
        }
    }

    /// Takes the place of [`EffectChain::process`] in the first chunk of a silence.
    pub fn rest(&mut self) {
        self.desk.limiter.clear();
        self.desk.resonator.heard = Chunk::default();
    }

    /// Fades out all tails.
    pub fn fade_out(&mut self) {
        self.fade_out_strings();
        self.desk.room.fade_out();
    }

    /// Fades out all that rings with the old preset's strings. The room rings on, and gets no louder.
    pub fn change_preset(&mut self) {
        self.fade_out_strings();
        self.desk.room.hold_tail();
    }

    fn fade_out_strings(&mut self) {
        self.fade_out.set_fading(self.is_source_awake);
        self.source.sympathy.fade_out();
        self.resonator().fade_out();
    }

    /// Ends the source's fade at once if `has_note` finds that a new note needs it.
    pub fn make_way(&mut self, has_note: impl FnOnce() -> bool) {
        self.fade_out
            .set_fading(self.fade_out.is_fading() && !has_note());
    }

    pub fn is_sounding(&self) -> bool {
        self.is_source_awake || self.has_own_sound() || self.desk.is_sounding()
    }

    /// Follows the controls and the LFOs. This is called for every chunk, silent or not.
    #[inline]
    pub fn advance(&mut self, context: &StageContext) {
        self.source.advance(context);
        self.desk.advance(context);
    }

    /// Leaves the output in the bus's left and right channel. `playing` says whether any string sounded in this chunk.
    pub fn process(&mut self, context: &StageContext, bus: &mut Bus, playing: bool) {
        self.is_source_awake |= playing || self.has_own_sound();
        if self.is_source_awake {
            dispatch!(self.level, simd => self.source.process(simd, context, bus));
            let (fade, speakers) = (self.fade_out.advance(), speakers(bus));
            if !fade.stays_at(1.0) {
                speakers.iter_mut().for_each(|channel| fade.apply(channel));
            }
            let rings =
                || self.source.is_sounding() || exceeds(speakers.as_flattened(), TAIL_FLOOR);
            if !playing && (fade.stays_at(0.0) || !rings()) {
                self.clear_source();
            }
        }
        dispatch!(self.level, simd => self.desk.process(simd, context, bus));
    }
}
