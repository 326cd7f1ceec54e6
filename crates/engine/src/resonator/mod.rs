//! Strings that ring with whatever they hear: the whole of the effect, and one stage of the instrument. They are
//! either four `loops` a channel, or the `bank` of an instrument's modes.

mod bank;
mod chord;
mod design;
mod even;
mod feed;
mod filter;
mod follow;
mod insert;
mod loops;
mod notes;
mod pitches;
mod rendering;

use std::sync::Arc;

use fearless_simd::Level;

use bank::Bank;
pub use design::response;
use design::{Build, level_to_gain};
use feed::Feed;
use follow::Follower;
pub use insert::Insert;
use loops::Loops;
use pitches::Pitches;

use crate::dsp::limiter::Limiter;
use crate::dsp::ramp::{FadeOut, Ramp, fade_step};
use crate::dsp::{Stereo, chunks_in};
use crate::params::{Design, Param, Patch, ResFollow, ResMidi, ResStrings, ResonatorParams};
use crate::performance::{Event, ResonatorView, Retuning, SMOOTHING_SECONDS, SmoothedPatch, View};
use crate::sound::StringSet;

/// The strings are designed this often while anything moves: 25 times in the LFO's fastest cycle.
const SPAN_SECONDS: f32 = 0.001_33;

pub struct Resonator {
    level: Level,
    rate: f32,
    pitches: Pitches,
    follower: Follower,
    feed: Feed,
    loops: Loops,
    bank: Bank,
    /// Whether it is the bank that rings.
    has_instrument: bool,
    limiter: Limiter,
    build: Build,
    mono: bool,
    build_is_stale: bool,
    /// The chunks from one design to the next.
    span: u32,
    chunks_left: u32,
    /// The resonator's presence runs from 0, when it is bypassed, to 1.
    engaged: Ramp,
    fade_out: FadeOut,
    fade_step: f32,
    dry_gain: f32,
    dry: Ramp,
    wet: Ramp,
    /// The chunk so far, as the strings hear it.
    input: Stereo,
    /// Whether anything was heard in this chunk.
    fed: bool,
    awake: bool,
    /// Whether the loops have been planned for this chunk.
    planned: bool,
    /// A bit for each string, or each key, that is to be plucked.
    plucks: u128,
}

impl Resonator {
    pub fn new(level: Level, rate: f32) -> Self {
        let span = chunks_in(SPAN_SECONDS, rate);
        Self {
            level,
            rate,
            pitches: Pitches::new(rate, span),
            follower: Follower::new(rate),
            feed: Feed::new(rate),
            loops: Loops::new(rate),
            bank: Bank::new(rate),
            has_instrument: false,
            limiter: Limiter::new(rate),
            build: Build::default(),
            mono: false,
            build_is_stale: true,
            span,
            chunks_left: 0,
            engaged: Ramp::default(),
            fade_out: FadeOut::new(rate),
            fade_step: fade_step(SMOOTHING_SECONDS, rate),
            dry_gain: 1.0,
            dry: Ramp::steady(1.0),
            wet: Ramp::default(),
            input: Stereo::default(),
            fed: false,
            awake: false,
            planned: false,
            plucks: 0,
        }
    }

    pub fn reset(&mut self) {
        self.pitches.reset();
        self.follower.forget();
        self.input = Stereo::default();
        self.sleep();
        self.plucks = 0;
    }

    fn sleep(&mut self) {
        (self.awake, self.planned) = (false, false);
        self.fade_out.reset();
        self.follower.pause();
        self.feed.clear();
        self.limiter.clear();
    }

    /// Fades the tail out.
    pub fn fade_out(&mut self) {
        self.fade_out.set_fading(self.awake);
    }

    pub fn is_sounding(&self) -> bool {
        self.awake || self.plucks != 0
    }

    /// The peak of the last chunk of input.
    pub fn input_peak(&self) -> f32 {
        self.input
            .as_flattened()
            .iter()
            .fold(0.0, |peak, it| it.abs().max(peak))
    }

    pub fn set_mono(&mut self, mono: bool) {
        self.build_is_stale |= std::mem::replace(&mut self.mono, mono) != mono;
    }

    pub fn set_string_set(&mut self, set: &Option<Arc<StringSet>>) {
        self.bank.choose(set);
    }

    pub fn set_plain_strings(&mut self, set: Arc<StringSet>) {
        self.bank.set_plain(set);
    }

    /// The instrument whose strings are to ring in place of the four.
    fn instrument(&self, patch: &Patch) -> Option<&Arc<StringSet>> {
        self.bank
            .wanted()
            .filter(|_| patch.res_strings() == ResStrings::Instrument)
    }

    /// Whether other strings ring than the patch asks for.
    fn has_other_strings(&self, patch: &Patch) -> bool {
        self.awake
            && (self.has_instrument != self.instrument(patch).is_some()
                || self.has_instrument && self.bank.is_outdated())
    }

    pub fn retune(&mut self, retuning: Retuning) {
        self.pitches.retune(retuning);
    }

    /// Follows a new value of a parameter. The latest word holds, so it may overrule the keys.
    pub fn follow(&mut self, param: Param) {
        if matches!(param, Param::ResMidi | Param::ResNote) {
            self.pitches.notes().forget_keys();
        } else if let Some(string) = ResonatorParams::STRINGS
            .iter()
            .position(|params| params.offset == param)
        {
            self.pitches.notes().forget_key_of(string);
        }
    }

    pub fn handle(&mut self, event: Event, patch: &Patch) {
        match event {
            Event::NoteOn { note, .. } => self.pitches.notes().press(note, patch),
            Event::Reset => self.pitches.notes().forget_keys(),
            Event::PluckResonator(string) => self.plucks |= 1 << (string % 128),
            _ if patch.res_midi() != ResMidi::Off => {
                let wait = chunks_in(chord::RELEASE_SECONDS, self.rate);
                self.pitches.notes().held.release(event, wait);
            }
            _ => {}
        }
    }

    /// Lifts the presses whose note-offs may have been lost.
    pub fn forget_doubtful_presses(&mut self) {
        self.pitches.notes().held.forget_doubtful();
    }

    /// Moves all strings by the semitones of MIDI's tunings.
    pub fn transpose(&mut self, semitones: f32) {
        self.pitches.transpose(semitones);
    }

    pub fn fill_view(&mut self, smoothed: &SmoothedPatch, view: &mut View) {
        let levels = if self.awake && !self.has_instrument {
            self.loops.levels()
        } else {
            Default::default()
        };
        let hertz = self.pitches.hertz(&smoothed.target);
        view.resonator = std::array::from_fn(|string| ResonatorView {
            hertz: hertz[string],
            level: levels[string].max(levels[string + 4]),
        });
        view.open_keys = self
            .instrument(&smoothed.target)
            .map_or(0, |set| self.pitches.open_keys(&smoothed.target, set));
        view.ringing_levels = [0.0; 128];
        for (key, level) in self
            .bank
            .levels()
            .filter(|_| self.awake && self.has_instrument)
        {
            view.ringing_levels[usize::from(key)] = level;
        }
        view.absolute_pitches = self.pitches.absolute();
        view.followed = self.pitches.followed(&smoothed.target);
        view.limiting = self.limiter.take_work().frames > 0;
    }

    /// Follows the controls and the LFO. It is called at the start of every chunk, silent or not.
    #[inline]
    pub fn begin_chunk(&mut self, smoothed: &SmoothedPatch, engaged: bool, at_once: bool) {
        if smoothed.is_stale(Design::Resonator) {
            self.build_is_stale = true;
            self.dry_gain = level_to_gain(&smoothed.now, Param::ResDry);
            self.pitches.invalidate();
            if smoothed.now.res_follow() == ResFollow::Off {
                self.follower.forget();
                self.pitches.notes().forget_harmony();
            }
        }
        self.pitches.begin_chunk(&smoothed.now);
        self.feed.begin_chunk(smoothed, at_once);
        if !engaged && self.engaged.stays_at(0.0) && self.is_bypassed() && !self.is_sounding() {
            return;
        }
        let is_changing_strings = self.has_other_strings(&smoothed.now);
        if is_changing_strings {
            self.fade_out();
        }
        self.engaged.approach(
            f32::from(engaged),
            if at_once { 1.0 } else { self.fade_step },
        );
        let engaged = self.engaged.end();
        let fade_out = self.fade_out.advance().end();
        let dry = if engaged == 1.0 {
            self.dry_gain
        } else {
            1.0 + (self.dry_gain - 1.0) * engaged
        };
        if at_once {
            (self.dry, self.wet) = (Ramp::steady(dry), Ramp::steady(engaged));
        }
        self.dry.next(dry);
        self.wet.next(engaged * fade_out);
        if self.wet.stays_at(0.0) {
            if is_changing_strings {
                self.feed.close();
            }
            self.sleep();
            self.plucks = 0;
        }
    }

    /// Whether this chunk passes unchanged.
    pub fn is_bypassed(&self) -> bool {
        self.wet.stays_at(0.0) && self.dry.stays_at(1.0)
    }
}
