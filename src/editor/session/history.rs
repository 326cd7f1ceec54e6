//! What the user has changed, so that it can be undone.
//!
//! A change holds only what its gesture touched, so undoing it leaves the host's automation alone.

use std::collections::VecDeque;
use std::mem::{discriminant, replace};

use crate::link::{Origin, Saved};
use crate::patch::{Drawing, Param, Steps, Tuning, Voicing};

const MOST_CHANGES: usize = 200;

/// One piece of a sound.
#[derive(Clone, PartialEq)]
pub enum Part {
    Value(Param, f32),
    Steps(Box<Steps>),
    Drawing(Box<Drawing>),
    Tuning(Box<Tuning>),
    Voicing(Option<Voicing>),
    Origin(Origin),
}

impl Part {
    /// All of a sound but its values.
    pub fn all_of(saved: &Saved) -> [Self; 5] {
        [
            Self::Steps(saved.steps.into()),
            Self::Drawing(saved.drawing.into()),
            Self::Tuning(saved.tuning.clone().into()),
            Self::Voicing(saved.voicing.clone()),
            Self::Origin(saved.origin.clone()),
        ]
    }

    /// Puts it in its place, and returns what was there. A value has no place in `saved`.
    pub fn swap(self, saved: &mut Saved) -> Self {
        match self {
            Self::Value(..) => self,
            Self::Steps(it) => Self::Steps(replace(&mut saved.steps, *it).into()),
            Self::Drawing(it) => Self::Drawing(replace(&mut saved.drawing, *it).into()),
            Self::Tuning(it) => Self::Tuning(replace(&mut saved.tuning, *it).into()),
            Self::Voicing(it) => Self::Voicing(replace(&mut saved.voicing, it)),
            Self::Origin(it) => Self::Origin(replace(&mut saved.origin, it)),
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
