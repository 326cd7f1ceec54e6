//! The ways to change the sound. Each tells the host, and can be undone.

use super::Session;
use super::history::{Change, Part, Way};
use crate::link::Saved;
use crate::patch::{Param, Preset};

/// Notches of the wheel and presses of an arrow key that follow within this time are one edit.
const NUDGE_SECONDS: f64 = 0.4;
/// The first click of a double one came within this time.
const DOUBLE_CLICK_SECONDS: f64 = 0.5;

impl Session {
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

    fn edit(&mut self, param: Param, value: f32, until: f64) {
        let (old, value) = (self.patch[param], param.spec().clamp(value));
        if value == old {
            self.gestures.prolong(param, until);
        } else {
            self.sides.lock().history().note(Part::Value(param, old));
            self.patch.set(param, value);
            self.gestures.send(param, value, until);
        }
    }

    /// Changes the steps, the drawing or the tuning.
    pub fn edit_sound(&mut self, edit: impl FnOnce(&mut Saved)) {
        let before = Part::all_of(&self.saved);
        self.edit_saved(edit);
        self.note_replaced(before);
    }

    fn note_replaced(&mut self, before: [Part; 5]) {
        for (old, new) in before.into_iter().zip(Part::all_of(&self.saved)) {
            if old != new {
                self.sides.lock().history().note(old);
            }
        }
    }

    /// Makes a preset sound. Its values go to the host one by one, as edits do, so the engine
    /// glides to them and the host can undo them.
    pub fn load(&mut self, preset: &Preset) {
        self.close_change();
        self.edit_sound(|saved| saved.load(preset));
        let patch = preset.patch_over(&self.patch);
        for param in self.mode.params() {
            self.set(param, patch[param]);
        }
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
            self.sides.lock().history().reopen();
        }
    }

    pub(super) fn close_change(&mut self) {
        if self.sides.lock().history().close() {
            self.change_closed_at = Some(self.now);
        }
    }

    pub fn can_go(&self, way: Way) -> bool {
        self.sides.lock().history().can_go(way)
    }

    /// Undoes or redoes a change.
    pub fn go(&mut self, way: Way) {
        let sides = self.sides.clone();
        sides.lock().history().go(way, |change| self.apply(change));
        self.change_closed_at = None;
    }

    /// Returns the change that undoes it. The history is not told.
    fn apply(&mut self, mut change: Change) -> Change {
        self.edit_saved(|saved| change = change.drain(..).map(|part| part.swap(saved)).collect());
        for part in &mut change {
            if let Part::Value(param, value) = part
                && *value != self.patch[*param]
            {
                self.gestures.end();
                self.gestures.send(*param, *value, self.now);
                self.gestures.end();
                let old = self.patch[*param];
                self.patch.set(*param, std::mem::replace(value, old));
            }
        }
        change
    }

    /// All of the sound, without the player's set-up.
    fn whole_sound(&self) -> Change {
        let params = self.mode.params().filter(|param| !param.is_setup());
        let values = params.map(|param| Part::Value(param, self.patch[param]));
        values.chain(Part::all_of(&self.saved)).collect()
    }

    pub fn is_on_b(&self) -> bool {
        self.sides.lock().is_on_b()
    }

    /// Turns from A to B, or back.
    pub fn switch_sides(&mut self) {
        self.close_change();
        let sides = self.sides.clone();
        sides
            .lock()
            .switch(self.whole_sound(), |sound| self.apply(sound));
        self.change_closed_at = None;
    }

    /// Copies the sound to the other side, where that can be undone.
    pub fn copy_to_other_side(&mut self) {
        self.sides.lock().replace_silent(self.whole_sound());
    }
}
