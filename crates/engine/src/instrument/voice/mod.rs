//! One sounding note: who holds it, where its pitch is going, and what drives it.

mod controls;
mod damper;
mod driver;
mod left_hand;
mod modulation;
mod muting;
mod onset;
mod owner;
mod pedalling;
mod pool;
mod segment;
mod smoothing;
mod tension;

use std::f32::consts::TAU;

pub use self::controls::RenderContext;
pub use self::damper::{PedalChange, PedalMove, damper_hold, damper_leak, has_damper};
use self::left_hand::LeftHand;
pub use self::modulation::{ModulationContext, NoteModulation};
use self::muting::Muting;
pub use self::onset::NoteOnset;
pub use self::owner::{Owner, Source, tracked_key};
pub use self::pedalling::USUAL_RELEASE_SPEED;
pub use self::pool::{QUICK_FADE_SECONDS, VoicePool};
pub use self::segment::Segment;
use self::smoothing::{SmoothedControls, Speeds};
use self::tension::sharpening;
use super::exciter::{Excitation, Exciter, Stream, Sustain, Technique};
use super::waveguide::{Contact, Motion, StringNow};
use crate::dsp::{CHUNK, Chunk};
use crate::params::{Param, Patch};
use crate::performance::Note;

#[derive(Clone, Copy)]
pub struct Voice {
    owner: Owner,
    onset: NoteOnset,
    serial: u64,
    /// `None` while its key is down.
    key_up: Option<u64>,
    /// Whether the key, and since then a pedal, has kept the exciter at work.
    is_sustained: bool,
    ignores_pedals: bool,
    /// The velocity and the gain of CC 2 with which a breath or the oscillators play now.
    velocity: f32,
    breath: f32,
    /// The last time that the sustain pedal came up on this string.
    pedal_change: Option<PedalChange>,
    has_octave: bool,
    is_extra: bool,
    slide: Segment,
    presence: Segment,
    /// Set once the voice is fading out. It then follows no key.
    fade: Option<Segment>,
    exciter: Exciter,
    left_hand: LeftHand,
    muting: Option<Muting>,
    /// The base-two logarithm of the factor that the speed of its key's release has on `release`.
    log2_release: f32,
    /// The semitones by which its own swing stretches the string.
    sharpening: f32,
    /// `None` before the voice has sounded.
    eased: Option<SmoothedControls>,
    speeds: Speeds,
    pub modulation: NoteModulation,
}

impl Voice {
    pub fn new(
        owner: Owner,
        slide: Segment,
        onset: NoteOnset,
        (serial, modulation): (u64, NoteModulation),
        patch: &Patch,
        span_seconds: f32,
    ) -> Self {
        let fade_in = onset.excitation.fade_in_seconds;
        let exciter = onset.exciter(patch);
        let Excitation {
            noise, phrasing, ..
        } = onset.excitation;
        Self {
            owner,
            onset,
            serial,
            key_up: None,
            is_sustained: true,
            ignores_pedals: false,
            velocity: onset.excitation.velocity,
            breath: 1.0,
            pedal_change: None,
            has_octave: f32::from(owner.note.key) < patch[Param::OctaveBelow],
            is_extra: false,
            slide,
            presence: Segment {
                from: f32::from(fade_in == 0.0),
                to: 1.0,
                start: onset.time,
                frames: fade_in * onset.excitation.rate,
            },
            fade: None,
            exciter,
            left_hand: LeftHand::new(noise.stream(Stream::LeftHand as u32), phrasing),
            muting: Muting::of(&onset.excitation.technique, onset.excitation.octaves, patch),
            log2_release: 0.0,
            sharpening: 0.0,
            eased: None,
            modulation,
            speeds: Speeds::new(onset.excitation.hertz, span_seconds),
        }
    }

    pub fn owner(&self) -> &Owner {
        &self.owner
    }

    pub fn note(&self) -> Note {
        self.owner.note
    }

    pub fn source(&self) -> Source {
        self.owner.source
    }

    pub fn onset(&self) -> &NoteOnset {
        &self.onset
    }

    pub fn technique(&self) -> &Technique {
        &self.onset.excitation.technique
    }

    /// The number of its onset, counted from the last reset.
    pub fn serial(&self) -> u64 {
        self.serial
    }

    /// The pitch of the key, on its way from that of the last one.
    pub fn slide(&self) -> Segment {
        self.slide
    }

    /// The pitch with its bends, as of the last span.
    pub fn pitch(&self) -> f32 {
        self.eased.map_or(self.slide.from, |eased| eased.pitch)
    }

    /// The gain that it is heading for. A hammer-on swells to it, and later blows of a hammer lower it.
    pub fn presence(&self) -> f32 {
        self.presence.to
    }

    /// The amplitude of a sine as loud as its blow.
    pub fn struck_amplitude(&self) -> f32 {
        self.exciter.amplitude()
    }

    /// What is left of that, but for the string's own decay.
    pub fn amplitude(&self) -> f32 {
        self.struck_amplitude() * self.presence()
    }

    pub fn is_on_key_of(&self, note: Note) -> bool {
        self.note().shares_key_with(note)
    }

    pub fn is_hammered(&self) -> bool {
        matches!(self.exciter, Exciter::Hammer(_))
    }

    /// The share of its amplitude at which the exciter holds the string: none after a pluck or a blow.
    pub fn kept_going(&self) -> f32 {
        self.exciter.kept_going()
    }

    /// Whether its string was plucked or hammered, and then left alone.
    pub fn is_struck(&self) -> bool {
        matches!(self.exciter, Exciter::Pluck(_) | Exciter::Hammer(_))
    }

    pub fn is_bowed(&self) -> bool {
        self.onset.kind.contact == Contact::Bow
    }

    /// Whether the second string of its course is tuned an octave up.
    pub fn has_octave(&self) -> bool {
        self.has_octave && self.onset.kind.strings > 1
    }

    /// Whether a stronger voice rings on the same key. The two are one note to the polyphony.
    pub fn is_extra(&self) -> bool {
        self.is_extra
    }

    pub fn is_live(&self) -> bool {
        self.fade.is_none()
    }

    pub fn has_sounded(&self) -> bool {
        self.eased.is_some()
    }

    /// Whether its string is in motion. A hammer-on's was so before the voice began.
    pub fn rings(&self) -> bool {
        self.has_sounded() || self.onset.is_hammer_on
    }

    /// Whether its string has yet to take in all of the blow.
    pub fn is_filling(&self, now: u64) -> bool {
        let Excitation { rate, hertz, .. } = self.onset.excitation;
        (now.saturating_sub(self.onset.time) as f32) < 2.0 * rate / hertz + CHUNK as f32
    }

    /// Replaces the blow of a voice that has not sounded yet.
    pub fn replace_onset(&mut self, onset: NoteOnset, patch: &Patch, span_seconds: f32) {
        (self.onset, self.exciter) = (onset, onset.exciter(patch));
        self.speeds = Speeds::new(onset.excitation.hertz, span_seconds);
    }

    /// Leaves out of its knock the `level` that a softer strike has already sounded.
    pub fn discount_knock(&mut self, level: f32) {
        self.onset.knock = (1.0 - level / self.onset.excitation.level()).max(0.0);
    }

    /// Turns a new voice's force round if its first partial would cancel that of a ringing string.
    pub fn fall_in_step(&mut self, ringing: &Motion) {
        let excitation = self.onset.excitation;
        self.onset.meets = Some(ringing.phase);
        let delay = TAU * excitation.hertz * excitation.offset as f32 / excitation.rate;
        if (self.exciter.phase_at(excitation.hertz) - delay - ringing.phase).cos() < 0.0 {
            self.onset.excitation.polarity = -excitation.polarity;
            self.exciter.invert();
        }
    }

    /// Gives a new voice an amplitude from its start.
    pub fn set_amplitude(&mut self, amplitude: f32) {
        self.swell_to(amplitude, 0.0);
        self.presence.from = self.presence.to;
    }

    /// Lets a new voice rise from silence to an amplitude, in so many frames from its blow.
    pub fn swell_to(&mut self, amplitude: f32, frames: f32) {
        self.presence = Segment {
            from: 0.0,
            to: amplitude / self.amplitude(),
            start: self.onset.time,
            frames,
        };
    }

    /// Goes on ringing as part of the `new` voice's note, which takes all but the share `kept`
    /// from it in so many frames. With `leads`, it stays the stronger of the two.
    pub fn ring_beside(&mut self, new: &mut Self, kept: f32, frames: f32, leads: bool) {
        let time = new.onset.time;
        self.pass_to(new.owner);
        (self.slide, self.is_extra) = (new.slide, !leads);
        new.is_extra |= leads;
        self.presence = Segment {
            from: self.presence.at(time),
            to: self.presence.to * kept,
            start: time,
            frames,
        };
    }

    /// Slides to another note without a new blow. An exciter that keeps the string going plays on as
    /// loudly as that note's `excitation` would have, and gets there in so many frames.
    pub fn slur_to(
        &mut self,
        owner: Owner,
        slide: Segment,
        excitation: &Excitation,
        frames: f32,
        patch: &Patch,
    ) {
        self.pass_to(owner);
        self.slide = slide;
        self.onset.excitation.technique = excitation.technique;
        self.muting = Muting::of(&excitation.technique, excitation.octaves, patch);
        self.left_hand.slur(excitation.phrasing);
        if let Exciter::Bow(bow) = &mut self.exciter {
            bow.slur(excitation);
        } else if self.kept_going() > 0.0 {
            self.velocity = excitation.velocity;
            self.presence = Segment {
                from: self.presence.at(slide.start),
                to: excitation.level() / self.onset.excitation.level(),
                start: slide.start,
                frames,
            };
        }
    }

    /// Gives its key another pitch. Returns whether that is a new one.
    pub fn retune(&mut self, pitch: f32) -> bool {
        let pitch = pitch + self.technique().semitones();
        if self.slide.frames == 0.0 {
            self.slide.from = pitch;
        }
        std::mem::replace(&mut self.slide.to, pitch) != pitch
    }

    /// Makes the string as sharp as a swing with this share of its blow's amplitude does. Returns
    /// whether its pitch moves.
    pub fn stretch(&mut self, twang: f32, share: f32) -> bool {
        let wanted = sharpening(twang, share * self.presence(), &self.onset.excitation);
        std::mem::replace(&mut self.sharpening, wanted) != wanted
    }

    /// Ends its sound in so many frames, unless it is already to end sooner.
    pub fn fade_out(&mut self, now: u64, frames: f32) {
        let ends_later = |fade: Segment| (now - fade.start) as f32 + frames < fade.frames;
        if self.fade.is_none_or(ends_later) {
            self.fade = Some(Segment {
                from: self.fade.map_or(1.0, |fade| fade.at(now)),
                to: 0.0,
                start: now,
                frames,
            });
        }
    }

    /// Renders a chunk of the force on each string. Returns whether more is to come.
    pub fn drive(
        &mut self,
        context: &RenderContext,
        strings: &[StringNow],
        force: &mut [Chunk],
    ) -> bool {
        let sustain = || Sustain {
            is_on: self.is_sustained && self.fade.is_none(),
            effort: Excitation::effort(self.velocity, self.breath * self.owner.expressions.swell),
            controllers: context.channels.sound(self.owner.note.channel),
        };
        let own = self.own_patch_at(context.patch, context.time);
        self.exciter.render(
            own.as_ref().unwrap_or(context.patch),
            sustain,
            strings,
            force,
        )
    }
}
