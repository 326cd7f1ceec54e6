//! What the user has changed, to undo it; and a second sound, to compare with.
//!
//! A step holds only what its gesture touched, so undoing it leaves the host's automation alone.

use std::collections::VecDeque;
use std::mem::{discriminant, replace};

use crate::link::{Origin, Saved};
use crate::patch::{Drawing, Param, Steps, Tuning, Voicing};

const MOST_STEPS: usize = 200;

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

/// The parts that take a sound one step back, or forward again.
pub type Step = Vec<Part>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Back,
    Forward,
}

#[derive(Default)]
pub struct History {
    /// By [`Way`], the nearest last.
    steps: [VecDeque<Step>; 2],
    /// What the gesture in hand has replaced.
    open: Step,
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
        let (step, [back, forward]) = (std::mem::take(&mut self.open), &mut self.steps);
        if step.is_empty() {
            return false;
        }
        forward.clear();
        back.push_back(step);
        back.drain(..back.len().saturating_sub(MOST_STEPS));
        true
    }

    /// Goes on with the gesture that was closed last.
    pub fn reopen(&mut self) {
        let last = self.steps[Way::Back as usize]
            .pop_back()
            .unwrap_or_default();
        replace(&mut self.open, last)
            .into_iter()
            .for_each(|part| self.note(part));
    }

    pub fn can_go(&self, way: Way) -> bool {
        match way {
            Way::Back if !self.open.is_empty() => true,
            _ => self.open.is_empty() && !self.steps[way as usize].is_empty(),
        }
    }

    /// `apply` makes a step, and returns the step that undoes it.
    pub fn go(&mut self, way: Way, apply: impl FnOnce(Step) -> Step) {
        self.close();
        if let Some(step) = self.steps[way as usize].pop_back() {
            self.steps[1 - way as usize].push_back(apply(step));
        }
    }
}

/// Two sounds, each with a history of its own.
#[derive(Default)]
pub struct Sides {
    pub history: History,
    pub is_on_b: bool,
    /// The side that does not sound. It is a copy of the other until it is first turned to.
    pub other: Option<(Step, History)>,
}
