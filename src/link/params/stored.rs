//! What the project stores beside the parameters, as the editor and the host read and change it.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering;

use parking_lot::MutexGuard;

use super::{HostParams, NO_PROGRAM};
use crate::link::programs::ProgramChange;
use crate::link::publisher::StatePublisher;
use crate::link::requests::Request;
use crate::link::saved::Saved;
use crate::link::{Favourites, Fields, ProgramList};
use crate::params::Param;

const LAST_PROGRAM: &str = "last_program";
const KEEPS_DRY_OFF: &str = "keeps_dry_off";

impl HostParams {
    /// Reads what the project stores beside the parameters. Not for the audio thread.
    pub fn read_saved<T>(&self, read: impl FnOnce(&Saved) -> T) -> T {
        read(self.publisher().saved())
    }

    /// Changes what the project stores, which sounds from the next block.
    pub fn edit_saved(&self, edit: impl FnOnce(&mut Saved)) {
        let has_changed = self.publisher().edit(edit);
        if has_changed {
            self.host.make(Request::Unsaved);
        }
    }

    /// Takes the lock, and brings what is stored up to date with the last program change.
    fn publisher(&self) -> MutexGuard<'_, StatePublisher> {
        let mut publisher = self.publisher.lock();
        publisher.catch_up(self.last_program_change());
        publisher
    }

    /// Prepares anew the presets that program changes choose from. That takes a while, so it is
    /// done outside the lock, and is dropped if another list has been chosen meanwhile.
    pub fn stock_programs(&self) {
        let choice = |saved: &Saved| (saved.programs, saved.favourites.clone());
        let chosen @ (list, _) = self.read_saved(choice);
        let read = || Favourites::of(&self.library, self.mode);
        let favourites =
            (list == ProgramList::Favourites).then(|| chosen.1.clone().unwrap_or_else(read));
        let (programs, mut publisher) = (
            list.prepare(favourites.as_ref(), self.mode),
            self.publisher(),
        );
        if choice(publisher.saved()) == chosen {
            publisher.edit(|saved| saved.favourites = favourites);
            publisher.stock(programs);
            drop(publisher);
            self.host.make(Request::Programs);
        }
    }

    pub(super) fn to_fields(&self) -> BTreeMap<String, String> {
        let mut fields = self.read_saved(Saved::clone).to_fields(self.mode);
        if let Some(number) = self.last_program() {
            fields.insert(LAST_PROGRAM.to_owned(), number.to_string());
        }
        if self.keeps_dry_off() {
            fields.insert(KEEPS_DRY_OFF.to_owned(), true.to_string());
        }
        fields
    }

    /// Replaces all that is stored, as a project opens and after its values. That leaves the project saved.
    pub(super) fn restore_fields(&self, fields: Fields) {
        self.begin_loading(false);
        let loaded = Saved::from_fields(fields, self.mode);
        let presets_dry = loaded.side.origin.preset(self.mode).patch[Param::ResDry];
        let is_off_in_preset = Param::ResDry.spec().normalize(presets_dry) == 0.0;
        self.blame_dry_on_preset(is_off_in_preset && fields.parse(KEEPS_DRY_OFF) != Some(true));
        self.publisher().edit(|saved| *saved = loaded);
        self.last_program.store(
            fields.parse(LAST_PROGRAM).unwrap_or(NO_PROGRAM),
            Ordering::Relaxed,
        );
        self.stock_programs();
        self.request_repaint();
        self.wake_host_for_sequencer();
    }

    /// The number of the last program change that chose a preset, before the project was saved too.
    pub fn last_program(&self) -> Option<u8> {
        Some(self.last_program.load(Ordering::Relaxed)).filter(|it| *it != NO_PROGRAM)
    }

    /// The name of the preset that a program change would choose. Not for the audio thread.
    pub fn program_name(&self, number: u8) -> Option<String> {
        let publisher = self.publisher();
        let program = ProgramChange(number.into()).among(publisher.programs())?;
        Some(program.preset.name.clone())
    }

    pub(in crate::link) fn last_program_change(&self) -> ProgramChange {
        ProgramChange(self.program_change.load(Ordering::Relaxed))
    }

    /// Notes a program change for the audio thread, which cannot take the lock to store the program's
    /// preset itself.
    pub(in crate::link) fn note_program_change(&self, change: ProgramChange) {
        self.program_change.store(change.0, Ordering::Relaxed);
        self.last_program.store(change.0 as u8, Ordering::Relaxed);
    }
}
