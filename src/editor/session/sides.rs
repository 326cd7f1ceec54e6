//! A and B: two sounds to compare, each with a history of its own.

use std::mem::replace;

use super::history::{Change, History};

#[derive(Default)]
pub struct Sides {
    /// The history of the side that sounds.
    history: History,
    is_on_b: bool,
    /// `None` until the user first switches. Up to then, both sides have the same sound.
    silent: Option<SilentSide>,
}

struct SilentSide {
    /// The change that makes it sound.
    sound: Change,
    history: History,
}

impl Sides {
    /// The history of the side that sounds.
    pub(super) fn history(&mut self) -> &mut History {
        &mut self.history
    }

    pub(super) fn is_on_b(&self) -> bool {
        self.is_on_b
    }

    /// `present` is all of the sound as it is now. `apply` makes a change, and returns the change
    /// that undoes it.
    pub(super) fn switch(&mut self, present: Change, apply: impl FnOnce(Change) -> Change) {
        let next = self.silent.take().unwrap_or(SilentSide {
            sound: present,
            history: History::default(),
        });
        self.silent = Some(SilentSide {
            sound: apply(next.sound),
            history: replace(&mut self.history, next.history),
        });
        self.is_on_b = !self.is_on_b;
    }

    /// Gives the silent side another sound, as a change in that side's history.
    pub(super) fn replace_silent(&mut self, sound: Change) {
        if let Some(silent) = &mut self.silent {
            for part in replace(&mut silent.sound, sound) {
                silent.history.note(part);
            }
            silent.history.close();
        }
    }
}
