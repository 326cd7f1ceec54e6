//! One sounding note: who holds it, where its pitch is going, and what drives it.

use super::bank::{Bowing, Change, Kind, Pickup, Pose, Trim};
use super::damper::PedalChange;
use super::exciter::{Arm, Exciter, Strike};
use super::gesture::{Gesture, Speeds};
use super::segment::Segment;
use crate::dsp::CHUNK;
use crate::dsp::lfo::Lfo;
use crate::dsp::pitch::key_hertz;
use crate::patch::{Param, Patch};
use crate::performance::channels::{Channels, Touch};
use crate::performance::{Expressions, Note};

/// At full `spread`, a key this far from middle C is wholly to one side: the piano's lowest.
const SPREAD_KEYS: f32 = 39.0;

/// Full pressure speeds a bow up by this share, which is 10 dB.
const PRESSURE_SWELL: f32 = 2.2;

/// Who played a note.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Keys,
    Sequencer,
}

/// The note that a voice sounds for, with its own controls.
#[derive(Clone, Copy)]
pub struct Owner {
    pub note: Note,
    pub source: Source,
    /// What an MPE channel gives this note alone. It is no longer updated once the key is up,
    /// because the channel then serves another note.
    pub touch: Touch,
    pub expressions: Expressions,
}

impl Owner {
    /// A key's pitch with all that bends this note.
    pub fn bent(&self, pitch: f32, channels: &Channels) -> f32 {
        self.bent_with(pitch, &channels.common(self.note.channel))
    }

    fn bent_with(&self, pitch: f32, common: &Touch) -> f32 {
        pitch + common.semitones + self.touch.semitones + self.expressions.tuning
    }

    /// The note's gain, and its pan from −1 to 1, when it is on a key.
    pub fn placement(&self, channels: &Channels, key: f32, patch: &Patch) -> (f32, f32) {
        self.placement_with(&channels.common(self.note.channel), key, patch)
    }

    fn placement_with(&self, common: &Touch, key: f32, patch: &Patch) -> (f32, f32) {
        let spread = patch.fraction(Param::Spread) * ((key - 60.0) / SPREAD_KEYS).clamp(-1.0, 1.0);
        (
            common.gain * self.touch.gain * self.expressions.volume,
            (common.pan + self.touch.pan + self.expressions.pan + spread).clamp(-1.0, 1.0),
        )
    }
}

/// How a voice was set going.
#[derive(Clone, Copy)]
pub struct Blow {
    pub strike: Strike,
    pub kind: Kind,
    /// In frames since the last reset.
    pub time: u64,
    /// As it was played, before the patch's sensitivity and the soft pedal.
    pub velocity: f32,
    pub is_hammer_on: bool,
    /// The share of the patch's knock and click that it makes.
    pub knock: f32,
    /// The phase of the first partial of a vibration that it must not cancel, if it meets one.
    pub meets: Option<f32>,
}

impl Blow {
    pub fn exciter(&self, patch: &Patch) -> Exciter {
        if self.is_hammer_on {
            Exciter::finger(patch, &self.strike)
        } else {
            Exciter::new(patch, &self.strike)
        }
    }
}

/// What all voices' poses depend on, one span from now.
pub struct Moment<'a> {
    pub time: u64,
    pub channels: &'a Channels,
    /// From the `tune` parameter, in semitones.
    pub transposition: f32,
    pub vibrato: Lfo,
    pub patch: &'a Patch,
}

#[derive(Clone, Copy)]
pub struct Voice {
    pub owner: Owner,
    pub blow: Blow,
    pub serial: u64,
    held: bool,
    /// Caught by the sostenuto pedal.
    pub latched: bool,
    /// The last time that the sustain pedal came up on this string.
    pub pedal_change: Option<PedalChange>,
    pub octave: bool,
    /// Whether a stronger voice rings on the same key. The two are one note to the polyphony.
    pub is_extra: bool,
    /// The pitch of the key, on its way from that of the last one.
    pub slide: Segment,
    /// A gain that swells with a hammer-on, and that later blows of a hammer lower.
    pub presence: Segment,
    /// Set once the voice is fading out. It then follows no key.
    pub fade: Option<Segment>,
    pub exciter: Exciter,
    /// The semitones by which its own swing stretches the string.
    pub sharpening: f32,
    /// `None` before the voice has sounded.
    gesture: Option<Gesture>,
    speeds: Speeds,
}

impl Voice {
    pub fn new(
        owner: Owner,
        slide: Segment,
        blow: Blow,
        exciter: Exciter,
        span_seconds: f32,
    ) -> Self {
        Self {
            owner,
            blow,
            serial: 0,
            held: true,
            latched: false,
            pedal_change: None,
            octave: false,
            is_extra: false,
            slide,
            presence: Segment::steady(1.0),
            fade: None,
            exciter,
            sharpening: 0.0,
            gesture: None,
            speeds: Speeds::new(blow.strike.hertz, span_seconds),
        }
    }

    /// Replaces the blow of a voice that has not sounded yet.
    pub fn strike_instead(&mut self, blow: Blow, exciter: Exciter, span_seconds: f32) {
        (self.blow, self.exciter) = (blow, exciter);
        self.speeds = Speeds::new(blow.strike.hertz, span_seconds);
    }

    /// Lets a note whose key is down take over the ringing string.
    pub fn pass_to(&mut self, owner: Owner) {
        (self.owner, self.held, self.pedal_change) = (owner, true, None);
    }

    /// Lifts the key. Returns whether it was down.
    pub fn let_go(&mut self, time: u64) -> bool {
        if self.held {
            self.pedal_change
                .take_if(|change| !change.includes_key_up_at(time));
        }
        std::mem::take(&mut self.held)
    }

    pub fn is_held(&self) -> bool {
        self.held
    }

    pub fn is_live(&self) -> bool {
        self.fade.is_none()
    }

    pub fn has_sounded(&self) -> bool {
        self.gesture.is_some()
    }

    /// Whether its string is in motion. A hammer-on's was so before the voice began.
    pub fn rings(&self) -> bool {
        self.has_sounded() || self.blow.is_hammer_on
    }

    /// Whether its string has yet to take in all of the blow.
    pub fn is_filling(&self, now: u64) -> bool {
        let Strike { rate, hertz, .. } = self.blow.strike;
        (now.saturating_sub(self.blow.time) as f32) < 2.0 * rate / hertz + CHUNK as f32
    }

    /// The amplitude of a sine as loud as what is left of its blow, but for the string's own decay.
    pub fn amplitude(&self) -> f32 {
        self.exciter.amplitude() * self.presence.to
    }

    /// The pitch with its bends, as of the last pose.
    pub fn pitch(&self) -> f32 {
        self.gesture
            .map_or(self.slide.from, |gesture| gesture.pitch)
    }

    /// How far the damper is from the string, from 0 to 1.
    pub fn lift(&self, channels: &Channels, time: u64) -> f32 {
        if self.held || self.latched {
            1.0
        } else if self.pedal_change.is_some_and(|it| it.damps_at(time)) {
            0.0
        } else {
            channels.sustain(self.owner.note.channel)
        }
    }

    #[inline]
    fn wanted(&self, moment: &Moment, key: f32) -> Gesture {
        let Moment {
            time,
            channels,
            patch,
            ..
        } = *moment;
        let Owner { note, touch, .. } = &self.owner;
        let (common, own) = (channels.common(note.channel), &self.owner.expressions);
        let is_bowed = matches!(self.exciter, Exciter::Bow(_));
        let pressure = if channels.is_mpe(note.channel) && !is_bowed {
            own.pressure + common.pressure + touch.pressure
        } else {
            0.0
        };
        let mut placement = self.owner.placement_with(&common, key, patch);
        if is_bowed {
            placement.0 = common.volume * touch.volume * own.volume;
        }
        let (gain, pan) = match (placement, self.gesture) {
            // A reset turns every channel up, which must not bring out a muted note as it fades.
            ((gain, _), Some(last)) if !self.is_live() => (gain.min(last.gain), last.pan),
            (placement, _) => placement,
        };
        Gesture {
            pitch: self.owner.bent_with(key, &common),
            sharpening: self.sharpening,
            key,
            brightness: common.brightness + touch.brightness + own.brightness,
            lift: self.lift(channels, time),
            gain,
            pan,
            vibrato: (channels.wheel(note.channel) + own.vibrato + pressure).min(1.0),
        }
    }

    /// The bow's stroke for the pose that was just taken, whose gain it changes, and the velocity
    /// that it stands for. A pedal that holds the damper off keeps the bow going too.
    pub fn draw_bow(&mut self, moment: &Moment, pose: &mut Pose) -> (Bowing, f32) {
        let (channels, channel) = (moment.channels, self.owner.note.channel);
        let is_pedalled = self.lift(channels, moment.time) > 0.5;
        let Exciter::Bow(bow) = &mut self.exciter else {
            return Default::default();
        };
        let pressure = (self.owner.expressions.pressure + channels.pressure(channel)).min(1.0);
        let arm = Arm {
            age: moment.time.saturating_sub(self.blow.time),
            swell: channels.bow_swell(channel) * (1.0 + PRESSURE_SWELL * pressure),
            brightness: pose.brightness,
            hertz: key_hertz(pose.pitch),
            is_down: self.held || (is_pedalled && bow.is_down()),
        };
        let (stroke, gain) = bow.draw(moment.patch, &arm);
        pose.gain *= gain;
        (stroke, bow.effort())
    }

    /// Moves a span on; `swing` is the vibrato at full depth. Returns the pose, and how the
    /// next will differ.
    #[inline]
    pub fn pose(&mut self, moment: &Moment, swing: f32) -> (Pose, Change) {
        let Moment { time, channels, .. } = *moment;
        // A glide and a swell start from where the note is struck.
        let (key, presence) = if self.has_sounded() {
            (self.slide.at(time), self.presence.at(time))
        } else {
            (self.slide.from, self.presence.from)
        };
        let wanted = self.wanted(moment, key);
        let gesture = self.gesture.get_or_insert(wanted);
        if *gesture != wanted {
            gesture.approach(&wanted, self.speeds);
        }
        let pose = Pose {
            pitch: gesture.pitch
                + moment.transposition
                + gesture.vibrato * swing
                + gesture.sharpening,
            vibrato: gesture.vibrato,
            key: gesture.key,
            brightness: gesture.brightness,
            lift: gesture.lift,
            octave: self.octave,
            gain: gesture.gain * presence,
            pan: gesture.pan,
            // Squared, so that the fade lands softly.
            fade: self.fade.map_or(1.0, |fade| fade.at(time).powi(2)),
            trim: Trim::default(),
            buzz: moment.patch.fraction(Param::Buzz) * self.blow.strike.polarity,
            pickup: Pickup::of(moment.patch),
        };
        // A damper that is down against the pedal will rise by itself.
        let will_rise = wanted.lift < channels.sustain(self.owner.note.channel);
        let is_on_its_way =
            *gesture != wanted || key != self.slide.to || presence != self.presence.to;
        let change = if is_on_its_way || will_rise || self.fade.is_some() {
            Change::Anything
        } else if gesture.vibrato > 0.0 {
            Change::Pitch
        } else {
            Change::Nothing
        };
        (pose, change)
    }
}
