//! The dampers: how the pedals move those of the voices, and which of the keyboard's strings they
//! leave free to ring in sympathy.

use super::Now;
use super::player::Player;
use crate::instrument::effects::sympathy::{FIRST_KEY, KEYS, Key, Setting};
use crate::instrument::voice::{PedalMove, Source, has_damper};
use crate::params::{Param, Patch};
use crate::performance::Note;
use crate::performance::channels::{CHANNELS, Pedals, index};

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
            voice.follow_pedal(channels, pedal(sustains, channel));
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
    pub fn dampers(&self, patch: &Patch, time: u64, is_played: bool) -> ([Key; KEYS], Setting) {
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
        };
        (self.keyboard(patch, time), setting)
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

    fn keyboard(&self, patch: &Patch, time: u64) -> [Key; KEYS] {
        let (pitches, shift) = (
            self.intonation.pitches(),
            self.transposition + self.channels.tuning(),
        );
        let mut keys: [Key; KEYS] = std::array::from_fn(|index| Key {
            pitch: (pitches.get((FIRST_KEY + index) as u8)).map(|it| it as f32 + shift),
            // A loop's partials are harmonic, and it is mostly its second that answers.
            stretch: self.stretch[FIRST_KEY
                + index
                + if has_damper(patch, (FIRST_KEY + index) as u8) {
                    12
                } else {
                    0
                }],
            // The lowest octave of the strings without dampers stands for them all.
            is_undamped: (1.0..=12.0)
                .contains(&((FIRST_KEY + index) as f32 - patch[Param::UndampedAbove])),
            ..Key::default()
        });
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
