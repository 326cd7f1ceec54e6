//! What the project stores beside the parameters, as the editor and the host read and change it.

use std::sync::atomic::Ordering;

use parking_lot::MutexGuard;

use super::HostParams;
use crate::link::courier::Courier;
use crate::link::programs::ProgramChange;
use crate::link::saved::Saved;
use crate::patch::Preset;

impl HostParams {
    /// Reads what the project stores beside the parameters. Not for the audio thread.
    pub fn read_saved<T>(&self, read: impl FnOnce(&Saved) -> T) -> T {
        read(self.courier().saved())
    }

    /// Changes what the project stores, which sounds from the next block.
    pub fn edit_saved(&self, edit: impl FnOnce(&mut Saved)) {
        let has_changed = self.courier().edit(edit);
        if has_changed && let Some(host) = &self.host {
            host.mark_unsaved();
        }
    }

    /// Takes the lock, and brings what is stored up to date with the last program change.
    fn courier(&self) -> MutexGuard<'_, Courier> {
        let mut courier = self.courier.lock();
        courier.catch_up(self.last_program_change());
        courier
    }

    /// Prepares anew the presets that program changes choose from. That takes a while, so it is
    /// done outside the lock, and is dropped if another list has been chosen meanwhile.
    pub fn stock_programs(&self) {
        let list = self.read_saved(|saved| saved.programs);
        let (programs, mut courier) = (list.prepare(&self.library, self.mode), self.courier());
        if courier.saved().programs == list {
            courier.stock(programs);
        }
    }

    /// Loads a preset for the host, which then has to read the values again. Not for the audio thread.
    pub fn load(&self, preset: &Preset) {
        // The voicing takes longest, and the new values should not sound without it.
        self.edit_saved(|saved| saved.load(preset));
        self.take_values(preset, |_, _| {});
        self.request_repaint();
        self.wake_host_for_sequencer();
    }

    /// Replaces all that is stored, as a project opens. That leaves the project saved.
    pub(super) fn restore_saved(&self, loaded: Saved) {
        self.courier().edit(|saved| *saved = loaded);
        self.stock_programs();
        self.request_repaint();
        self.wake_host_for_sequencer();
    }

    pub(in crate::link) fn last_program_change(&self) -> ProgramChange {
        ProgramChange(self.program_change.load(Ordering::Relaxed))
    }

    /// For the audio thread, which cannot take the lock to store the program's preset itself.
    pub(in crate::link) fn note_program_change(&self, change: ProgramChange) {
        self.program_change.store(change.0, Ordering::Relaxed);
    }
}
