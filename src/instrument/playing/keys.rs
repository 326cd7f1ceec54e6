//! The keys that are down, in the order that they were pressed.

use crate::instrument::voices::Endings;
use crate::performance::{Note, NoteFilter};

/// Every key on a few channels at once. Beyond it, the oldest key is forgotten.
const MOST_KEYS: usize = 512;

#[derive(Clone, Copy, Debug)]
pub struct Key {
    pub note: Note,
    pub velocity: f32,
    /// Whether its end is reported when it comes up, because no voice will do so.
    pub unreported: bool,
}

pub struct Keys(Vec<Key>);

impl Keys {
    pub fn new() -> Self {
        Self(Vec::with_capacity(MOST_KEYS))
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn iter(&self) -> impl Iterator<Item = &Key> {
        self.0.iter()
    }

    pub fn last(&self) -> Option<Key> {
        self.0.last().copied()
    }

    pub fn find_mut(&mut self, note: Note) -> Option<&mut Key> {
        self.0.iter_mut().find(|key| key.note == note)
    }

    /// Presses a key that has no voice yet. A key is down only once.
    pub fn press(&mut self, note: Note, velocity: f32, endings: &mut Endings) {
        let same = NoteFilter {
            id: None,
            ..note.into()
        };
        self.lift(endings, |other| same.matches(other));
        if self.0.len() == MOST_KEYS {
            let oldest = self.0[0].note;
            self.lift(endings, |other| other == oldest);
        }
        self.0.push(Key {
            note,
            velocity,
            unreported: true,
        });
    }

    pub fn lift(&mut self, endings: &mut Endings, chosen: impl Fn(Note) -> bool) {
        for key in self.0.extract_if(.., |key| chosen(key.note)) {
            if key.unreported {
                endings.push(key.note);
            }
        }
    }
}
