//! Which of the keyboard's strings are free to ring in sympathy.

use super::player::Player;
use crate::instrument::space::sympathy::{FIRST_KEY, KEYS, Key, Setting};
use crate::patch::{Param, Patch};

impl Player {
    /// `is_played` says whether any string has sounded in this chunk.
    pub fn dampers(&self, patch: &Patch, time: u64, is_played: bool) -> ([Key; KEYS], Setting) {
        let setting = Setting {
            amount: patch.fraction(Param::Sympathy),
            pedal: self.pedal(time),
            release_seconds: patch[Param::Release],
            is_played,
        };
        (self.keyboard(), setting)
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

    fn keyboard(&self) -> [Key; KEYS] {
        let (pitches, shift) = (
            self.intonation.pitches(),
            self.transposition + self.channels.tuning(),
        );
        let mut keys: [Key; KEYS] = std::array::from_fn(|index| Key {
            pitch: (pitches.get((FIRST_KEY + index) as u8)).map(|it| it as f32 + shift),
            ..Key::default()
        });
        let index = |key: u8| usize::from(key).wrapping_sub(FIRST_KEY);
        for press in self.keys.iter() {
            if let Some(key) = keys.get_mut(index(press.note.key)) {
                key.is_held = true;
            }
        }
        for (id, voice) in self.voices.live() {
            if let Some(key) = keys.get_mut(index(voice.owner.note.key)) {
                key.level += self.voices.level(id);
                key.is_held |= voice.is_held() || voice.latched;
            }
        }
        keys
    }
}
