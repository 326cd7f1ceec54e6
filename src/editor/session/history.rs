//! What the user has changed, so that it can be undone.
//!
//! A change holds only what its gesture touched, so undoing it leaves the host's automation alone.

use std::collections::VecDeque;
use std::mem::{discriminant, replace};
use std::sync::Arc;

use parking_lot::{Mutex, MutexGuard};

use crate::link::{Origin, Sound, Tunings};
use crate::patch::{Drawing, Param, Patch, Steps, Voicing};

const MOST_CHANGES: usize = 200;

/// One piece of a sound.
#[derive(Clone, PartialEq)]
pub enum Part {
    Value(Param, f32),
    Steps(Box<Steps>),
    Drawing(Box<Drawing>),
    Tunings(Box<Tunings>),
    Voicing(Option<Voicing>),
    Origin(Origin),
}

impl Part {
    /// All of a sound but its values.
    pub fn all_of(sound: &Sound) -> [Self; 5] {
        [
            Self::Steps(sound.steps.into()),
            Self::Drawing(sound.drawing.into()),
            Self::Tunings(sound.tunings.clone().into()),
            Self::Voicing(sound.voicing.clone()),
            Self::Origin(sound.origin.clone()),
        ]
    }

    /// Puts it in its place, and returns what was there. A value has no place in `sound`.
    pub fn swap(self, sound: &mut Sound) -> Self {
        match self {
            Self::Value(..) => self,
            Self::Steps(it) => Self::Steps(replace(&mut sound.steps, *it).into()),
            Self::Drawing(it) => Self::Drawing(replace(&mut sound.drawing, *it).into()),
            Self::Tunings(it) => Self::Tunings(replace(&mut sound.tunings, *it).into()),
            Self::Voicing(it) => Self::Voicing(replace(&mut sound.voicing, it)),
            Self::Origin(it) => Self::Origin(replace(&mut sound.origin, it)),
        }
    }

    fn shares_place_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Value(one, _), Self::Value(other, _)) => one == other,
            _ => discriminant(self) == discriminant(other),
        }
    }
}

/// The parts that one undo, or one redo, puts into a sound.
pub type Change = Vec<Part>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Back,
    Forward,
}

#[derive(Default)]
pub struct History {
    /// What can be undone and what can be redone, each with the nearest change last.
    past: VecDeque<Change>,
    future: VecDeque<Change>,
    /// What the gesture in hand has replaced.
    open: Change,
}

impl History {
    /// Notes what an edit has replaced. The gesture's first note on each place stands.
    pub fn note(&mut self, old: Part) {
        if !self.open.iter().any(|it| it.shares_place_with(&old)) {
            self.open.push(old);
        }
    }

    /// Notes each part of a sound that differs from the `new` one's.
    pub fn note_replaced(&mut self, old: &Sound, new: &Sound) {
        for (old, new) in Part::all_of(old).into_iter().zip(Part::all_of(new)) {
            if old != new {
                self.note(old);
            }
        }
    }

    /// Notes, as a change of its own, that a whole sound with its values was replaced.
    pub fn note_whole(&mut self, old: (&Patch, &Sound), new: (&Patch, &Sound)) {
        self.close();
        for &param in Param::ALL
            .iter()
            .filter(|&&param| old.0[param] != new.0[param])
        {
            self.note(Part::Value(param, old.0[param]));
        }
        self.note_replaced(old.1, new.1);
        self.close();
    }

    /// Ends the gesture. Returns whether it has changed anything.
    pub fn close(&mut self) -> bool {
        let change = std::mem::take(&mut self.open);
        if change.is_empty() {
            return false;
        }
        self.future.clear();
        self.past.push_back(change);
        if self.past.len() > MOST_CHANGES {
            self.past.pop_front();
        }
        true
    }

    /// Goes on with the gesture that was closed last.
    pub fn reopen(&mut self) {
        let last = self.past.pop_back().unwrap_or_default();
        for part in replace(&mut self.open, last) {
            self.note(part);
        }
    }

    pub fn can_go(&self, way: Way) -> bool {
        match way {
            Way::Back => !self.open.is_empty() || !self.past.is_empty(),
            Way::Forward => self.open.is_empty() && !self.future.is_empty(),
        }
    }

    /// `apply` makes a change, and returns the change that undoes it.
    pub fn go(&mut self, way: Way, apply: impl FnOnce(Change) -> Change) {
        self.close();
        let (from, to) = match way {
            Way::Back => (&mut self.past, &mut self.future),
            Way::Forward => (&mut self.future, &mut self.past),
        };
        to.extend(from.pop_back().map(apply));
    }
}

/// The histories of A and of B. They outlast the window, and a match adds to them from its own thread.
#[derive(Clone, Default)]
pub struct Histories(Arc<[Mutex<History>; 2]>);

impl Histories {
    pub fn of(&self, is_b: bool) -> MutexGuard<'_, History> {
        self.0[usize::from(is_b)].lock()
    }
}
