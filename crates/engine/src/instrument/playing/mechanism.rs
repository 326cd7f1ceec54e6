//! What is heard as a key comes up, the hand shifts or the pedal moves, by the parameter `noises`.
//!
//! The levels are those at its top. Nothing here counts as a note or draws on the notes' chance, so the
//! parameter changes nothing but the noises.

use super::Now;
use super::hand::Shift;
use super::player::Player;
use crate::instrument::effects::{Burst, Noises, Shape, Squeak};
use crate::instrument::exciter::Stream;
use crate::instrument::voice::{USUAL_RELEASE_SPEED, Voice, has_damper};
use crate::instrument::waveguide::VoiceId;
use crate::params::{Exciter, Param};
use crate::performance::Note;
use crate::performance::channels::Channels;

/// A piano's key thuds back on its felt, and then its hammer on the rest rail.
const KEY: Shape = Shape {
    delay: 0.045,
    rise: 0.008,
    levels_db: [-14.0, -9.0, -8.0, -10.0, -14.0, -21.0, -33.0, -50.0],
    falls_db: [110.0, 330.0],
    needs_pedal: false,
};
const HAMMER: Shape = Shape {
    delay: 0.105,
    rise: 0.012,
    levels_db: [-4.0, -2.0, -4.0, -9.0, -15.0, -23.0, -35.0, -50.0],
    falls_db: [100.0, 290.0],
    needs_pedal: false,
};
/// A harpsichord's jack clacks down on its key.
const JACK: Shape = Shape {
    delay: 0.03,
    rise: 0.003,
    levels_db: [-14.0, -7.0, -4.0, -4.0, -6.0, -9.0, -15.0, -24.0],
    falls_db: [150.0, 420.0],
    needs_pedal: false,
};
/// The pedal thumps as it goes down, and its dampers leave every string ringing faintly.
const PEDAL_DOWN: Shape = Shape {
    delay: 0.0,
    rise: 0.04,
    levels_db: [-1.0, -3.0, -15.0, -22.0, -29.0, -35.0, -42.0, -52.0],
    falls_db: [45.0, 25.0],
    needs_pedal: false,
};
const FREED_STRINGS: Shape = Shape {
    delay: 0.03,
    rise: 0.1,
    levels_db: [-9.0, -9.0, -17.0, -21.0, -25.0, -29.0, -35.0, -46.0],
    falls_db: [7.0, 13.0],
    needs_pedal: true,
};
/// The dampers swish down on the strings, and then the pedal thuds against its stop.
const DAMPERS_DOWN: Shape = Shape {
    delay: 0.0,
    rise: 0.06,
    levels_db: [-22.0, -19.0, -17.0, -17.0, -19.0, -23.0, -31.0, -40.0],
    falls_db: [70.0, 170.0],
    needs_pedal: false,
};
const PEDAL_UP: Shape = Shape {
    delay: 0.11,
    rise: 0.02,
    levels_db: [-6.0, -9.0, -17.0, -24.0, -32.0, -42.0, -54.0, -66.0],
    falls_db: [65.0, 170.0],
    needs_pedal: false,
};

/// The amplitudes of a key's noise and of the pedal's. The hardest note has one of 0.14.
const KEY_AMPLITUDE: f32 = 0.0036;
const PEDAL_AMPLITUDE: f32 = 0.003;
/// The dampers leave the strings, and land on them, as the pedal passes this share of its way.
const PEDAL_BITE: f32 = 0.35;
/// A quill brushes its string with this amplitude, and a finger with this share of what still rings.
const QUILL_AMPLITUDE: f32 = 0.02;
const FINGER_SHARE: f32 = 0.5;
/// What they brush into the string is gone in these times.
const QUILL_SECONDS: f32 = 0.12;
const FINGER_SECONDS: f32 = 0.07;
/// Strings up to this key are wound. A finger squeaks on one with this amplitude in a shift of five frets,
/// unless the hand has had the time to lift.
const HIGHEST_WOUND_KEY: u8 = 55;
const SQUEAK_AMPLITUDE: f32 = 0.007;
const UNHURRIED_SECONDS: f32 = 2.0;

const MOST_WAITING: usize = 64;

/// The noises that have been caused in the present chunk.
pub struct Mechanism {
    bursts: Vec<Burst>,
    squeak: Option<Squeak>,
    /// The time of the last finger that was heard leaving its string.
    last_lift: Option<u64>,
    has_damped: bool,
}

impl Mechanism {
    pub fn new() -> Self {
        Self {
            bursts: Vec::with_capacity(MOST_WAITING),
            squeak: None,
            last_lift: None,
            has_damped: false,
        }
    }

    pub fn clear(&mut self) {
        self.bursts.clear();
        (self.squeak, self.last_lift, self.has_damped) = (None, None, false);
    }

    /// Notes that a finger leaves its string. Returns whether it is heard: a chord's fingers leave as one.
    fn lifts_hand(&mut self, time: u64, rate: f32) -> bool {
        let is_new = self
            .last_lift
            .is_none_or(|last| (time - last) as f32 > FINGER_SECONDS * rate);
        if is_new {
            self.last_lift = Some(time);
        }
        is_new
    }

    pub fn is_waiting(&self) -> bool {
        !self.bursts.is_empty() || self.squeak.is_some()
    }

    pub fn add(&mut self, burst: Burst) {
        if self.bursts.len() < MOST_WAITING {
            self.bursts.push(burst);
        }
    }

    /// Hands the chunk's noises to the stage that sounds them.
    #[inline]
    pub fn hand_over(&mut self, noises: &mut Noises, channels: &Channels) {
        if std::mem::take(&mut self.has_damped) {
            noises.damp();
        }
        if let Some(squeak) = self.squeak.take() {
            noises.squeak(squeak);
        }
        self.bursts.drain(..).for_each(|burst| noises.add(burst));
        // A reset or a change of zones lifts the pedal too, and it may go down and up within one chunk.
        if noises.needs_pedal() && channels.any_sustain() <= PEDAL_BITE {
            noises.damp();
        }
    }
}

impl Player {
    /// Sounds the release of a voice whose key has just come up at a `speed`.
    pub(super) fn sound_release(&mut self, id: VoiceId, speed: f32, now: Now) {
        let (patch, amount) = (now.patch, now.patch.fraction(Param::Noises));
        let Some(&voice) = self.voices.get(id).filter(|voice| {
            amount > 0.0 && voice.has_sounded() && !voice.is_extra() && voice.is_struck()
        }) else {
            return;
        };
        let chance = voice
            .onset()
            .excitation
            .noise
            .stream(Stream::Release as u32);
        let (gain, pan) = voice
            .owner()
            .placement(&self.channels, voice.slide().to, patch);
        let force = amount * (speed / USUAL_RELEASE_SPEED).sqrt() * chance.between(0, [0.7, 1.3]);
        let slowness = chance.between(1, [0.85, 1.15]) * (1.5 - speed);
        let mut burst = |shape| {
            self.mechanism.add(Burst::new(
                shape,
                KEY_AMPLITUDE * force * gain,
                pan,
                slowness,
            ))
        };
        let is_damped =
            voice.lift(&self.channels, now.time) < 0.5 && has_damper(patch, voice.note().key);
        if voice.is_hammered() {
            burst(&KEY);
            burst(&HAMMER);
        } else if patch.is_on(Param::Jack) {
            burst(&JACK);
            self.brush(&voice, QUILL_AMPLITUDE * force, (false, QUILL_SECONDS), now);
        } else if is_damped && self.mechanism.lifts_hand(now.time, self.rate) {
            let ringing = self.voices.motion(id, now.time).amplitude;
            self.brush(
                &voice,
                FINGER_SHARE * force * ringing,
                (true, FINGER_SECONDS),
                now,
            );
        }
    }

    /// Plucks a voice's string once more, faintly and under its damper, with a finger or with the patch's pick.
    fn brush(
        &mut self,
        voice: &Voice,
        amplitude: f32,
        (is_finger, seconds): (bool, f32),
        now: Now,
    ) {
        let mut brush = self.factory.brush(voice, is_finger, now);
        brush.set_amplitude(amplitude);
        brush.fade_out(now.time, seconds * self.rate);
        self.voices.start(brush);
    }

    /// Sounds the hand's shift to a note.
    pub(super) fn sound_shift(&mut self, shift: &Shift, note: Note, now: Now) {
        let amount = now.patch.fraction(Param::Noises);
        let is_wound = self
            .neck
            .open_strings()
            .get(usize::from(shift.string))
            .is_some_and(|open| *open <= HIGHEST_WOUND_KEY);
        // The notes of one chord are no shift, however far apart they lie.
        let is_heard = shift.frets > 1 && (0.06..UNHURRIED_SECONDS).contains(&shift.seconds);
        if amount > 0.0 && is_wound && is_heard && now.patch.is_struck() {
            let (common, frets) = (self.channels.common(note.channel), f32::from(shift.frets));
            let amplitude = SQUEAK_AMPLITUDE * amount * common.gain * (frets / 5.0).sqrt();
            self.mechanism.squeak = Some(Squeak::new(
                frets,
                amplitude,
                common.pan,
                self.factory.noise(now.patch),
            ));
        }
    }

    /// Sounds a move of the sustain pedal between two depths from 0 to 1. Only a piano has one that is heard.
    pub(super) fn sound_pedal(&mut self, depths: [f32; 2], now: Now) {
        let shapes = match depths.map(|depth| depth > PEDAL_BITE) {
            [false, true] => [&PEDAL_DOWN, &FREED_STRINGS],
            [true, false] => {
                self.mechanism.has_damped = true;
                [&DAMPERS_DOWN, &PEDAL_UP]
            }
            _ => return,
        };
        let amount = now.patch.fraction(Param::Noises);
        if amount > 0.0 && now.patch.is_struck() && now.patch.exciter() == Exciter::Hammer {
            let common = self.channels.common(self.channels.home());
            for shape in shapes {
                self.mechanism.add(Burst::new(
                    shape,
                    PEDAL_AMPLITUDE * amount * common.gain,
                    common.pan,
                    1.0,
                ));
            }
        }
    }
}
