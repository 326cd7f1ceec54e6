//! What the user has changed, so that it can be undone.
//!
//! A change holds only what its gesture touched, so undoing it leaves the host's automation alone.

use std::collections::VecDeque;
use std::mem::replace;
use std::sync::Arc;

use parking_lot::{Mutex, MutexGuard};

use crate::link::Side;
use crate::params::{Param, Patch};

const MOST_CHANGES: usize = 200;

/// One piece of a sound.
#[derive(Clone, PartialEq)]
pub enum Part {
    Value(Param, f32),
    /// All that differs between these two, which are the side to go back to and the side as the edit left it.
    Side(Box<[Side; 2]>),
}

impl Part {
    /// Puts the part in its place, and returns the part that undoes that. A value has no place in `side`.
    pub fn swap(self, side: &mut Side) -> Self {
        let Self::Side(sides) = self else { return self };
        let (before, [wanted, replaced]) = (side.clone(), *sides);
        side.take_changes(&replaced, &wanted);
        Self::Side(Box::new([before, side.clone()]))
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
        for noted in &mut self.open {
            match (noted, &old) {
                (Part::Value(noted, _), Part::Value(param, _)) if noted == param => return,
                (Part::Side(noted), Part::Side(sides)) => return noted[1] = sides[1].clone(),
                _ => {}
            }
        }
        self.open.push(old);
    }

    /// Notes that a side was edited, if it differs from what it was.
    pub fn note_replaced(&mut self, old: &Side, new: &Side) {
        if old != new {
            self.note(Part::Side(Box::new([old.clone(), new.clone()])));
        }
    }

    /// Notes, as a change of its own, that a whole sound with its values was replaced.
    pub fn note_whole(&mut self, old: (&Patch, &Side), new: (&Patch, &Side)) {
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
