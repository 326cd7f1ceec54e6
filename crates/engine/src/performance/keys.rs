//! The presses that await their note-offs, in the order that they came.
//!
//! Where notes of one key overlap, the key has several presses and is down until the last is
//! answered, however long that takes.

use super::{Expression, Expressions, Note, NoteFilter};

/// The keys of a set that has a [bit](Note::key_bit) for each, from the lowest on.
pub fn keys_in(set: u128) -> impl DoubleEndedIterator<Item = u8> {
    (0..128).filter(move |key| set >> key & 1 == 1)
}

/// Every key on a few channels at once. Beyond it, the oldest press is forgotten.
const MOST_PRESSES: usize = 512;

#[derive(Clone, Copy, Debug)]
pub struct Press {
    pub note: Note,
    pub velocity: f32,
    /// A press keeps its own expressions, because the note may lose its voice and get it back.
    pub expressions: Expressions,
    /// Whether it has remained after a note-off for its key. Then either two notes overlap, or a
    /// note-off was lost.
    is_left_over: bool,
}

impl Press {
    pub fn new(note: Note, velocity: f32) -> Self {
        Self {
            note,
            velocity,
            expressions: Expressions::NEUTRAL,
            is_left_over: false,
        }
    }
}

pub struct Keys {
    presses: Vec<Press>,
}

impl Default for Keys {
    fn default() -> Self {
        Self {
            presses: Vec::with_capacity(MOST_PRESSES),
        }
    }
}

impl Keys {
    pub fn clear(&mut self) {
        self.presses.clear();
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Press> {
        self.presses.iter()
    }

    pub fn holds(&self, note: Note) -> bool {
        self.iter().any(|press| press.note == note)
    }

    /// Adds a press. If there was no room, it returns the note of the oldest, which it has forgotten.
    pub fn press(&mut self, press: Press) -> Option<Note> {
        let oldest = (self.presses.len() == MOST_PRESSES).then(|| self.presses.remove(0).note);
        self.presses.push(press);
        oldest
    }

    pub fn express(&mut self, chosen: impl Fn(Note) -> bool, expression: Expression) {
        for press in self.presses.iter_mut().filter(|press| chosen(press.note)) {
            press.expressions.set(expression);
        }
    }

    /// Forgets all presses of the chosen notes. `lifted` is told of each press that goes.
    pub fn forget(&mut self, chosen: impl Fn(Note) -> bool, mut lifted: impl FnMut(Note)) {
        for press in self.presses.extract_if(.., |press| chosen(press.note)) {
            lifted(press.note);
        }
    }

    /// Forgets the presses whose note-offs may have been lost: those that are left over, and all
    /// but the last of a note. A key that a player simply holds stays down.
    pub fn forget_doubtful(&mut self, mut lifted: impl FnMut(Note)) {
        for place in (0..self.presses.len()).rev() {
            let press = self.presses[place];
            let is_repeated = (self.presses[place + 1..].iter()).any(|it| it.note == press.note);
            if press.is_left_over || is_repeated {
                lifted(self.presses.remove(place).note);
            }
        }
    }

    /// Follows a note-off. One that names a note answers the oldest press of it, and one with a
    /// wildcard answers all that it matches. `lifted` is told of each press that goes.
    pub fn answer(&mut self, filter: NoteFilter, mut lifted: impl FnMut(Note)) {
        let oldest_with = |id| {
            let is_meant = |press: &Press| filter.matches(press.note) && press.note.id == id;
            self.presses.iter().position(is_meant)
        };
        let named = oldest_with(filter.id).or_else(|| oldest_with(None));
        let Some(place) = named.filter(|_| filter.names_a_note()) else {
            return self.forget(|note| filter.matches(note), lifted);
        };
        let note = self.presses.remove(place).note;
        lifted(note);
        for press in &mut self.presses {
            press.is_left_over |= press.note.shares_key_with(note);
        }
    }
}
