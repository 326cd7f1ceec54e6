//! The dampers: how the pedals move those of the voices, and which of the keyboard's strings they
//! leave free to ring in sympathy.

use super::Now;
use super::player::Player;
use crate::instrument::damper::{PEDAL_UP, PedalChange};
use crate::instrument::space::sympathy::{FIRST_KEY, KEYS, Key, Setting};
use crate::patch::{Param, Patch};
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
        let channels = &self.channels;
        let change = PedalChange::new(now.time, now.patch[Param::Release], self.rate);
        if before.iter().any(|it| it.sustain >= PEDAL_UP) && channels.any_sustain() < PEDAL_UP {
            self.pedal_change = Some(change);
        }
        self.voices.change(true, |voice| {
            voice.follow_pedals(channels, before[index(voice.note().channel)], change);
            reached(voice.note()) && !voice.is_held()
        });
    }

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
        let place = |key: u8| usize::from(key).wrapping_sub(FIRST_KEY);
        for press in self.keys.iter() {
            if let Some(key) = keys.get_mut(place(press.note.key)) {
                key.is_held = true;
            }
        }
        for (id, voice) in self.voices.live() {
            if let Some(key) = keys.get_mut(place(voice.note().key)) {
                key.level += self.voices.level(id);
                key.is_held |= voice.is_held() || voice.is_latched();
            }
        }
        keys
    }
}
