//! The presses that await their note-offs, in the order that they came.
//!
//! Where notes of one key overlap, the key has several presses and is down until the last is
//! answered. Without ids, an overlap looks just like a note-off that was lost, so a press that
//! remains after a note-off holds its key only for a limited time.

use crate::performance::channels::{CHANNELS, index};
use crate::performance::{Expression, Expressions, Note, NoteFilter};

/// Every key on a few channels at once. Beyond it, the oldest press is forgotten.
const MOST_PRESSES: usize = 512;

/// A press that is left over holds its key until it is this old.
const LONGEST_LEFT_OVER_SECONDS: f32 = 8.0;

/// A press that is older than that may be a very long note, or may have lost its note-off. If a
/// note-off comes this soon after the key's next press, it is the end of a long note that overlaps
/// its repeat. A later one belongs to the new press.
const LONGEST_OVERLAP_SECONDS: f32 = 0.1;

/// That time for a press which has already lapsed. It is shorter than any played note, or a run of
/// short notes could keep a key hanging for good.
const LONGEST_LAPSED_OVERLAP_SECONDS: f32 = 0.02;

#[derive(Clone, Copy, Debug)]
pub struct Press {
    pub note: Note,
    pub velocity: f32,
    /// They are kept here too, for the note may lose its voice and get it back.
    pub expressions: Expressions,
    /// In frames since the last reset.
    time: u64,
    /// Whether it has remained after a note-off for its note, and so will lapse.
    is_left_over: bool,
}

impl Press {
    pub fn new(note: Note, velocity: f32, time: u64) -> Self {
        Self {
            note,
            velocity,
            expressions: Expressions::NEUTRAL,
            time,
            is_left_over: false,
        }
    }
}

pub struct Keys {
    rate: f32,
    presses: Vec<Press>,
    /// When the first press that is left over lapses.
    next_lapse: Option<u64>,
    /// For each channel and key, whether a press has lapsed whose note-off may yet come.
    lapsed: [[bool; 128]; CHANNELS],
}

impl Keys {
    pub fn new(rate: f32) -> Self {
        Self {
            rate,
            presses: Vec::with_capacity(MOST_PRESSES),
            next_lapse: None,
            lapsed: [[false; 128]; CHANNELS],
        }
    }

    pub fn clear(&mut self) {
        self.presses.clear();
        (self.next_lapse, self.lapsed) = (None, [[false; 128]; CHANNELS]);
    }

    fn frames(&self, seconds: f32) -> u64 {
        (seconds * self.rate) as u64
    }

    fn lapsed_mut(&mut self, note: Note) -> &mut bool {
        &mut self.lapsed[index(note.channel)][usize::from(note.key) % 128]
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Press> {
        self.presses.iter()
    }

    pub fn holds(&self, note: Note) -> bool {
        self.iter().any(|press| press.note == note)
    }

    /// The caller makes room first, by forgetting the [surplus](Keys::surplus), so this never allocates.
    pub fn press(&mut self, press: Press) {
        self.presses.push(press);
    }

    /// The note to forget before another can be pressed, if there is no room.
    pub fn surplus(&self) -> Option<Note> {
        (self.presses.len() >= MOST_PRESSES).then(|| self.presses[0].note)
    }

    pub fn express(&mut self, chosen: impl Fn(Note) -> bool, expression: Expression) {
        for press in self.presses.iter_mut().filter(|press| chosen(press.note)) {
            press.expressions.set(expression);
        }
    }

    /// Forgets all presses of the chosen notes, and those that have lapsed on their keys. `lifted`
    /// is told of each press that goes.
    pub fn forget(&mut self, chosen: impl Fn(Note) -> bool, mut lifted: impl FnMut(Note)) {
        for press in self.presses.extract_if(.., |press| chosen(press.note)) {
            lifted(press.note);
        }
        for (keys, channel) in self.lapsed.iter_mut().zip(0..) {
            if keys.contains(&true) {
                for (lapsed, key) in keys.iter_mut().zip(0..) {
                    let id = None;
                    *lapsed &= !chosen(Note { channel, key, id });
                }
            }
        }
        self.plan_lapse();
    }

    /// Follows a note-off. One that names a note answers one press of it, and one with a wildcard
    /// answers all that it matches. `lifted` is told of each press that goes.
    pub fn answer(&mut self, filter: NoteFilter, time: u64, mut lifted: impl FnMut(Note)) {
        let matching = || {
            let notes = self.iter().map(|press| press.note);
            notes.filter(|note| filter.matches(*note))
        };
        let named = matching()
            .find(|note| note.id == filter.id)
            .or_else(|| matching().find(|note| note.id.is_none()));
        let Some(note) = named.filter(|_| filter.names_a_note()) else {
            return self.forget(|note| filter.matches(note), lifted);
        };
        let ages = || {
            let presses = self.iter().enumerate();
            let own = presses.filter(|(_, press)| press.note == note);
            own.map(|(place, press)| (place, time - press.time))
        };
        let newest_age = ages().last().map_or(0, |(_, age)| age);
        let overlaps = |seconds| newest_age <= self.frames(seconds);
        let is_credible = |(_, age): &(usize, u64)| {
            overlaps(LONGEST_OVERLAP_SECONDS) || *age < self.frames(LONGEST_LEFT_OVER_SECONDS)
        };
        // Taking the oldest keeps a chain of overlapping repeats young, however long it goes on.
        let answered = ages().find(is_credible).or_else(|| ages().next());
        let may_be_late = overlaps(LONGEST_LAPSED_OVERLAP_SECONDS);
        let is_for_lapsed = std::mem::take(self.lapsed_mut(note)) && may_be_late;
        if let Some((place, _)) = answered.filter(|_| !is_for_lapsed) {
            self.presses.remove(place);
            lifted(note);
        }
        for press in &mut self.presses {
            press.is_left_over |= press.note == note;
        }
        self.plan_lapse();
    }

    fn plan_lapse(&mut self) {
        let first = self.iter().find(|press| press.is_left_over);
        self.next_lapse = first.map(|press| press.time + self.frames(LONGEST_LEFT_OVER_SECONDS));
    }

    /// Whether a press will lapse without any further event.
    pub fn awaits_a_lapse(&self) -> bool {
        self.next_lapse.is_some()
    }

    /// Takes one of the presses that have been left over for too long.
    #[inline]
    pub fn pop_lapsed(&mut self, time: u64) -> Option<Note> {
        self.next_lapse.filter(|lapse| *lapse <= time)?;
        let place = self.presses.iter().position(|press| press.is_left_over)?;
        let note = self.presses.remove(place).note;
        *self.lapsed_mut(note) = true;
        self.plan_lapse();
        Some(note)
    }
}
