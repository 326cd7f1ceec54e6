//! Which of the keyboard's strings are free to ring in sympathy.

use super::player::Player;
use crate::instrument::space::sympathy::{FIRST_KEY, KEYS, Key};

impl Player {
    /// How far the sustain pedal holds all dampers off, from 0 to 1.
    pub fn pedal(&self, time: u64) -> f32 {
        let is_damped = self.pedal_change.is_some_and(|it| it.damps_at(time));
        if is_damped {
            0.0
        } else {
            self.channels.any_sustain()
        }
    }

    /// `transposition` is from the `tune` parameter, in semitones.
    pub fn keyboard(&self, transposition: f32) -> [Key; KEYS] {
        let (pitches, shift) = (
            self.intonation.pitches(),
            transposition + self.channels.tuning(),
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
                key.level += self.voices.bank.level(id);
                key.is_held |= voice.is_held() || voice.latched;
            }
        }
        keys
    }
}
