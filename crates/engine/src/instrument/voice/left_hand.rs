//! The left hand: a vibrato that is never twice alike, and a pitch that is never quite still.

use std::f32::consts::TAU;

use crate::dsp::noise::Noise;
use crate::dsp::swell;
use crate::instrument::exciter::{Join, Phrasing};

/// The vibrato begins after a wait, and grows for a time. Each is drawn from between two bounds, and is
/// shorter in a note that is expected to be short.
const WAIT_SECONDS: [f32; 2] = [0.05, 0.22];
const GROWTH_SECONDS: [f32; 2] = [0.15, 0.45];
/// Each note's depth and rate are the patch's, times a factor from between these.
const DEPTHS: [f32; 2] = [0.35, 1.65];
const RATES: [f32; 2] = [0.91, 1.09];
/// Within a note the depth and the rate wander by these shares.
const DEPTH_WANDER: f32 = 0.2;
const RATE_WANDER: f32 = 0.05;
/// The hand comes to rest in this time once the note has ended.
const RESTING_SECONDS: f32 = 0.15;

/// The following are semitones at full `life`. A finger lands this far from its place, and the player
/// corrects that in `CORRECTING_SECONDS`. A fret leaves only the second deviation, and that stays.
const FINGER_ERROR: f32 = 0.09;
const FRET_ERROR: f32 = 0.005;
const CORRECTING_SECONDS: f32 = 0.22;
/// A held pitch wanders slowly, and trembles a little. Each has its deviation and its new turns in a second.
const DRIFT: (f32, f32) = (0.088, 4.6);
const TREMOR: (f32, f32) = (0.022, 21.0);
/// The force of a bow's bite flattens the string by this much, for about this time.
const BITE_FLATTENING: (f32, f32) = (0.3, 0.04);
/// A leap of at least so many semitones may be a shift along the string, which it is with this chance. The
/// last of its way is heard, up to `SHIFT_HEARD` semitones in `SHIFT_SECONDS`.
const SHORTEST_SHIFT: f32 = 3.0;
const SHIFT_CHANCE: f32 = 0.3;
const SHIFT_HEARD: f32 = 1.3;
const SHIFT_SECONDS: f32 = 0.075;
/// A bend takes the pitch over from the hand in this time.
const HANDOVER_SECONDS: f32 = 0.15;

/// What the hand follows in one span.
pub struct Cue {
    /// The seconds since the voice began.
    pub seconds: f32,
    /// The parameters `life` and `auto_vibrato`, from 0 to 1.
    pub life: f32,
    pub auto_vibrato: f32,
    /// The share of the vibrato's depth that the wheel adds to the hand's own.
    pub wheel: f32,
    /// The vibrato's full depth in semitones, and its rate.
    pub depth: f32,
    pub hertz: f32,
    /// The semitones by which the musician bends the note. Once that moves, the pitch no longer wanders.
    pub bend: f32,
    pub is_held: bool,
    pub stop: Stop,
    /// Whether a finger presses the string, and so can rock on it.
    pub can_vibrate: bool,
}

/// How the hand stops the string.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// No finger is on the string, as on a piano or on an open string.
    Open,
    /// A plucked string is pressed on a fret.
    Fret,
    /// The note is kept going, and the player has time to listen and to move.
    Finger,
}

#[derive(Clone, Copy)]
pub struct LeftHand {
    noise: Noise,
    phrasing: Phrasing,
    /// The number of the note within the voice's life, and its start in seconds since the voice began.
    note: u32,
    start: f32,
    /// The last span's seconds, and the bend as the voice began.
    last: Option<(f32, f32)>,
    turns: f32,
    /// The vibrato's share of its depth, which follows each note's growth smoothly.
    grown: f32,
    /// The share of the wandering that the musician has left to the hand.
    freedom: f32,
    /// The semitones that the hand adds, which stay once the note has ended.
    offset: f32,
}

impl LeftHand {
    pub fn new(noise: Noise, phrasing: Phrasing) -> Self {
        let turns = if noise.at(0) > 0.0 { 0.0 } else { 0.5 };
        Self {
            noise,
            phrasing,
            note: 0,
            start: 0.0,
            last: None,
            turns,
            grown: 0.0,
            freedom: 1.0,
            offset: 0.0,
        }
    }

    /// Goes on to another note on the same string.
    pub fn slur(&mut self, phrasing: Phrasing) {
        (self.note, self.start) = (self.note + 1, self.last.map_or(0.0, |last| last.0));
        self.phrasing = Phrasing {
            interval: 0.0,
            ..phrasing
        };
    }

    /// Returns the semitones that the hand adds to the pitch, and whether they will move further.
    pub fn moves(&mut self, cue: &Cue) -> (f32, bool) {
        let (last_seconds, first_bend) = self.last.unwrap_or((cue.seconds, cue.bend));
        self.last = Some((cue.seconds, first_bend));
        // A voice at rest is not asked for its controls, so the last span may be long ago.
        let step = (cue.seconds - last_seconds).clamp(0.0, 0.02);
        if cue.bend != first_bend || self.freedom < 1.0 {
            self.freedom = (self.freedom - step / HANDOVER_SECONDS).max(0.0);
        }
        let (age, chance) = (cue.seconds - self.start, self.noise.stream(self.note));
        if cue.is_held {
            self.offset = cue.life * self.freedom * self.straying(cue, age, chance);
        }
        let wanders = cue.is_held && cue.life > 0.0 && cue.stop == Stop::Finger;
        if cue.auto_vibrato == 0.0 {
            return (self.offset, wanders);
        }

        let haste = self.phrasing.expected_seconds.clamp(0.5, 1.0);
        let growth = swell(
            (age / haste - chance.between(0, WAIT_SECONDS)) / chance.between(1, GROWTH_SECONDS),
        );
        let wanted = f32::from(cue.is_held && cue.can_vibrate) * growth * chance.between(2, DEPTHS);
        self.grown +=
            (wanted - self.grown).clamp(-step / RESTING_SECONDS, 2.0 * step / RESTING_SECONDS);
        let [depth, rate] = [(!0, DEPTH_WANDER), (!1, RATE_WANDER)].map(|(stream, share)| {
            1.0 + share * self.noise.stream(stream).wander(2.2 * cue.seconds)
        });
        self.turns = (self.turns + step * cue.hertz * rate * chance.between(3, RATES)).fract();
        let share = cue.auto_vibrato * self.grown * depth + cue.wheel;
        (
            self.offset + cue.depth * share * (TAU * self.turns).sin(),
            cue.is_held || share > 0.0,
        )
    }

    /// The semitones by which the note is off its pitch at full `life`.
    fn straying(&self, cue: &Cue, age: f32, chance: Noise) -> f32 {
        match cue.stop {
            Stop::Open => 0.0,
            Stop::Fret => FRET_ERROR * self.noise.at(1),
            Stop::Finger => {
                let [drift, tremor] =
                    [(!2, DRIFT), (!3, TREMOR)].map(|(stream, (deviation, pace))| {
                        deviation * self.noise.stream(stream).wander(pace * cue.seconds)
                    });
                let landing = FINGER_ERROR * chance.at(4) * (-age / CORRECTING_SECONDS).exp();
                let bite = f32::from(self.phrasing.join != Join::SameBow)
                    * BITE_FLATTENING.0
                    * (-age / BITE_FLATTENING.1).exp();
                let interval = self.phrasing.interval;
                let is_shift = interval.abs() >= SHORTEST_SHIFT
                    && chance.between(5, [0.0, 1.0]) < SHIFT_CHANCE * self.phrasing.leisure();
                let shift = f32::from(is_shift)
                    * SHIFT_HEARD.copysign(interval)
                    * (1.0 - swell(age / SHIFT_SECONDS));
                drift + tremor + landing - bite + shift
            }
        }
    }
}
