//! The ways to change the sound. Each tells the host, and can be undone.

use parking_lot::MutexGuard;

use super::Session;
use super::history::{Change, Histories, History, Part, Way};
use crate::link::{Side, SilentSide};
use crate::params::{Mode, Param};
use crate::presets::{Preset, RingingInstrument};

/// Notches of the wheel and presses of an arrow key that follow within this time are one edit.
const NUDGE_SECONDS: f64 = 0.4;
/// The first click of a double one came within this time.
const DOUBLE_CLICK_SECONDS: f64 = 0.5;

impl Session {
    /// The history of the side that sounds.
    fn history(&self) -> MutexGuard<'_, History> {
        self.histories.of(self.saved.is_on_b)
    }

    pub fn histories(&self) -> &Histories {
        &self.histories
    }

    /// One move of an edit that lasts for as long as this is called in every frame.
    pub fn drag(&mut self, param: Param, value: f32) {
        self.edit(param, value, self.now);
    }

    /// One move of an edit that ends after a pause.
    pub fn nudge(&mut self, param: Param, value: f32) {
        if !self.gestures.holds(param) {
            self.close_change();
        }
        self.prolong_change();
        self.edit(param, value, self.now + NUDGE_SECONDS);
    }

    /// A whole edit.
    pub fn set(&mut self, param: Param, value: f32) {
        self.gestures.end();
        self.drag(param, value);
        self.gestures.end();
    }

    /// An exciter that the user chooses is to be heard, so it takes the bow off the string.
    fn edit(&mut self, param: Param, value: f32, until: f64) {
        if param == Param::Exciter && self.patch.is_on(Param::Bow) {
            self.set(Param::Bow, 0.0);
        }
        self.edit_alone(param, value, until);
    }

    /// A whole edit that touches no other parameter.
    pub fn set_alone(&mut self, param: Param, value: f32) {
        self.gestures.end();
        self.edit_alone(param, value, self.now);
        self.gestures.end();
    }

    fn edit_alone(&mut self, param: Param, value: f32, until: f64) {
        let (old, value) = (self.patch[param], param.spec().clamp(value));
        if value == old {
            self.gestures.prolong(param, until);
        } else {
            self.history().note(Part::Value(param, old));
            self.patch.set(param, value);
            self.gestures.send(param, value, until);
        }
    }

    /// Changes the steps, the drawing or the tuning.
    pub fn edit_side(&mut self, edit: impl FnOnce(&mut Side)) {
        let before = self.saved.side.clone();
        self.edit_saved(|saved| edit(&mut saved.side));
        self.history().note_replaced(&before, &self.saved.side);
    }

    /// Lets the resonator ring with an instrument. In the effect, the recipe was that of the last one.
    pub fn ring_with(&mut self, preset: &Preset) {
        let is_effect = self.mode == Mode::Effect;
        self.edit_side(|side| {
            side.sound.instrument = Some(RingingInstrument::new(preset.clone()));
            if is_effect {
                side.recipe.clear();
            }
        });
    }

    /// Gives a parameter the value that it has in the sound's preset.
    pub fn restore(&mut self, param: Param) {
        self.set(param, self.origin.patch[param]);
    }

    /// A preset as it would sound if it were loaded.
    pub fn under_locks(&self, preset: &Preset) -> Preset {
        let mut preset = preset.clone();
        self.saved
            .locks
            .iter()
            .for_each(|it| it.keep((&self.patch, &self.saved.side.sound), &mut preset));
        preset
    }

    /// Makes a preset sound. Its values go to the host one by one, as edits do, so the host can undo them.
    pub fn load(&mut self, preset: &Preset) {
        self.close_change();
        let locked = self.under_locks(preset);
        self.edit_side(|side| {
            side.load(preset);
            (side.sound.steps, side.sound.instrument) =
                (locked.sound.steps, locked.sound.instrument.clone());
        });
        let (params, present) = (self.params.clone(), self.patch.clone());
        params.load_values(&locked, &present, |param, value| {
            self.set_alone(param, value)
        });
    }

    /// Lets the edits that follow within a moment be undone together with this one.
    pub fn prolong_change(&mut self) {
        self.change_until = self.now + NUDGE_SECONDS;
    }

    /// Joins the next edit to the last change, because the first click of a double one may have
    /// been an edit of its own.
    pub fn continue_last_change(&mut self) {
        if self
            .change_closed_at
            .take()
            .is_some_and(|at| self.now - at < DOUBLE_CLICK_SECONDS)
        {
            self.history().reopen();
        }
    }

    pub(super) fn close_change(&mut self) {
        if self.history().close() {
            self.change_closed_at = Some(self.now);
        }
    }

    pub fn can_go(&self, way: Way) -> bool {
        self.history().can_go(way)
    }

    /// Undoes or redoes a change.
    pub fn go(&mut self, way: Way) {
        let (histories, is_on_b) = (self.histories.clone(), self.is_on_b());
        histories.of(is_on_b).go(way, |change| self.apply(change));
        self.change_closed_at = None;
    }

    /// Returns the change that undoes it. The history is not told.
    fn apply(&mut self, mut change: Change) -> Change {
        let before = self.saved.side.origin.clone();
        self.edit_saved(|saved| {
            change = change
                .drain(..)
                .map(|part| part.swap(&mut saved.side))
                .collect()
        });
        let is_other_preset = self.saved.side.origin != before;
        if is_other_preset {
            self.params.announce_other_sound();
        }
        for part in &mut change {
            if let Part::Value(param, value) = part
                && *value != self.patch[*param]
            {
                self.gestures.end();
                self.gestures.send(*param, *value, self.now);
                self.gestures.end();
                let old = self.patch[*param];
                self.patch.set(*param, std::mem::replace(value, old));
                if *param == Param::ResDry {
                    self.params.blame_dry_on_preset(
                        is_other_preset && self.origin.patch[*param] == self.patch[*param],
                    );
                }
            }
        }
        change
    }

    fn sounding_side(&self) -> SilentSide {
        SilentSide {
            patch: self.patch.clone(),
            side: self.saved.side.clone(),
        }
    }

    pub fn is_on_b(&self) -> bool {
        self.saved.is_on_b
    }

    /// Turns from A to B, or back.
    pub fn switch_sides(&mut self) {
        self.close_change();
        let present = self.sounding_side();
        if let Some(next) = self.saved.silent_side.clone() {
            let values =
                SilentSide::params(self.mode).map(|param| Part::Value(param, next.patch[param]));
            self.apply(
                values
                    .chain([Part::Side(Box::new([
                        next.side.clone(),
                        present.side.clone(),
                    ]))])
                    .collect(),
            );
        }
        self.edit_saved(|saved| {
            (saved.silent_side, saved.is_on_b) = (Some(present), !saved.is_on_b)
        });
        self.change_closed_at = None;
    }

    /// Copies the sound to the other side, where that can be undone.
    pub fn copy_to_other_side(&mut self) {
        let (Some(mut old), new) = (self.saved.silent_side.clone(), self.sounding_side()) else {
            return;
        };
        for param in Param::ALL
            .iter()
            .filter(|param| param.spec().is_setup || !param.is_in(self.mode))
        {
            old.patch.set(*param, new.patch[*param]);
        }
        (self.histories.of(!self.is_on_b()))
            .note_whole((&old.patch, &old.side), (&new.patch, &new.side));
        self.edit_saved(|saved| saved.silent_side = Some(new));
    }
}
