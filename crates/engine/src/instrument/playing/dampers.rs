//! The dampers: how the pedals move those of the voices, and which of the keyboard's strings they
//! leave free to ring in sympathy.

use super::Now;
use super::player::Player;
use crate::instrument::effects::sympathy::{FIRST_KEY, KEYS, Key, Setting};
use crate::instrument::voice::{PedalMove, Source, has_damper};
use crate::params::{Param, Patch};
use crate::performance::Note;
use crate::performance::channels::{CHANNELS, Pedals, index};

/// A pedal that is up for less than this time is only being changed.
const PEDAL_CHANGE_SECONDS: f32 = 0.3;

/// The keyboard's strings at rest.
pub struct Keyboard {
    keys: [Key; KEYS],
    /// The transposition and the last damper that they were made for. It is `None` once a pitch has changed.
    pub made_for: Option<[f32; 2]>,
    /// The last time at which the pedal was seen to hold all dampers off.
    pub pedalled: Option<u64>,
}

impl Keyboard {
    pub fn new() -> Self {
        Self {
            keys: [Key::default(); KEYS],
            made_for: None,
            pedalled: None,
        }
    }
}

impl Player {
    /// Follows the pedals. `before` has them as they were.
    pub(super) fn move_dampers(
        &mut self,
        before: &[Pedals; CHANNELS],
        now: Now,
        reached: impl Fn(Note) -> bool,
    ) {
        for (channel, pedals) in (0..).zip(before) {
            if !pedals.sostenuto && self.channels.sostenuto(channel) {
                self.channels.catch(channel, self.keys_down(channel));
            }
        }
        let (channels, rate) = (&self.channels, self.rate);
        let pedal = |sustains: [f32; 2], channel: u8| PedalMove {
            sustains,
            time: now.time,
            release_seconds: now.patch[Param::Release]
                * channels.sound(channel).log2_release().exp2(),
            rate,
        };
        let furthest = before.iter().fold(0.0, |most, it| it.sustain.max(most));
        pedal([furthest, channels.any_sustain()], channels.home()).moves(&mut self.pedal_change);
        self.voices.change(true, |voice| {
            let channel = voice.note().channel;
            let sustains = [before[index(channel)].sustain, channels.sustain(channel)];
            voice.follow_pedal(channels, pedal(sustains, channel), now.patch);
            reached(voice.note()) && !voice.is_held()
        });
        self.sound_pedal([furthest, self.channels.any_sustain()], now);
    }

    /// A bit for each key of a channel that is down, also if its note still waits in a strum.
    fn keys_down(&self, channel: u8) -> u128 {
        let sequenced = (self.voices.live().map(|(_, voice)| voice))
            .filter(|voice| voice.is_held() && voice.source() == Source::Pattern);
        let pressed = self.keys.iter().map(|press| press.note);
        (pressed.filter(|note| !self.strum.holds_late(*note)))
            .chain(self.strum.keys_down())
            .chain(sequenced.map(|voice| voice.note()))
            .filter(|note| index(note.channel) == index(channel))
            .fold(0, |keys, note| keys | note.key_bit())
    }

    /// `is_played` says whether any string has sounded in this chunk.
    pub fn dampers(&mut self, patch: &Patch, time: u64, is_played: bool) -> ([Key; KEYS], Setting) {
        if self.pedal(time) == 1.0 {
            self.keyboard.pedalled = Some(time);
        }
        let setting = Setting {
            amount: patch.fraction(Param::Sympathy),
            // On a neck the pedal only lets the played notes ring.
            pedal: if patch.is_on(Param::Neck) {
                0.0
            } else {
                self.pedal(time)
            },
            release_seconds: patch[Param::Release],
            is_played,
            is_pedalled: self
                .keyboard
                .pedalled
                .is_some_and(|then| ((time - then) as f32) < PEDAL_CHANGE_SECONDS * self.rate),
            is_retuned: self.restring(patch),
        };
        (self.keys_now(patch, time), setting)
    }

    /// How far the sustain pedal holds all dampers off, from 0 to 1.
    fn pedal(&self, time: u64) -> f32 {
        let is_damped = self.pedal_change.is_some_and(|it| it.damps_at(time));
        if is_damped {
            0.0
        } else {
            self.channels.any_sustain()
        }
    }

    /// Brings the keyboard's strings up to date with the tuning and the dampers. Returns whether they have changed.
    fn restring(&mut self, patch: &Patch) -> bool {
        let (shift, last_damper) = (
            self.transposition + self.channels.tuning(),
            patch[Param::UndampedAbove],
        );
        if self.keyboard.made_for.replace([shift, last_damper]) == Some([shift, last_damper]) {
            return false;
        }
        for (number, key) in (FIRST_KEY..).zip(&mut self.keyboard.keys) {
            key.pitch = self
                .intonation
                .pitches()
                .get(number as u8)
                .map(|pitch| pitch as f32 + shift);
            // A loop's partials are harmonic, and it is mostly its second that answers.
            key.stretch = self.stretch[number + 12 * usize::from(has_damper(patch, number as u8))];
            // The lowest octave of the strings without dampers stands for them all.
            key.is_undamped = (1.0..=12.0).contains(&(number as f32 - last_damper));
        }
        true
    }

    /// The keyboard's strings as they are held and played now.
    fn keys_now(&self, patch: &Patch, time: u64) -> [Key; KEYS] {
        let mut keys = self.keyboard.keys;
        let place = |key: u8| usize::from(key).wrapping_sub(FIRST_KEY);
        for press in self.keys.iter() {
            if let Some(key) = keys.get_mut(place(press.note.key)) {
                key.is_held = true;
            }
        }
        for (id, voice) in self.voices.live() {
            if let Some(key) = keys.get_mut(place(voice.note().key)) {
                key.level += self.voices.level(id);
                key.is_held |= voice.is_held() || self.channels.is_caught(voice.note());
            }
        }
        if patch.is_on(Param::Neck) {
            let open = self.free_open_strings(patch, time);
            for (number, key) in (FIRST_KEY..).zip(&mut keys) {
                key.is_held = open >> number & 1 == 1;
            }
        }
        keys
    }
}
