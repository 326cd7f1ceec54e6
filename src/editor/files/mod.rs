//! Presets, tunings and recordings on their way from and to the disk.

mod browser;
mod command;
mod dialogs;
mod disk;
mod dropping;
mod file_tasks;
mod filters;
mod picker;
mod places;
mod preset_list;
mod vary;

use std::path::PathBuf;

use egui::{Context, Rect, Ui};

pub use command::{Command, FileKind};
pub use dropping::WANTED as WANTED_IN_DROP;
#[cfg(test)]
pub use vary::vary;

use rand::prelude::*;

use self::dialogs::{Dialog, Question};
use self::disk::Disk;
use self::file_tasks::Outcome;
use self::preset_list::PresetList;
use super::session::Session;
use crate::params::Mode;
use crate::presets::Preset;

/// Files and folders of recordings.
pub struct Chosen {
    pub paths: Vec<PathBuf>,
    pub were_dropped: bool,
}

pub struct Files {
    disk: Disk<Result<Outcome, String>>,
    preset_list: PresetList,
    /// The instrument's presets, once another sound has asked to choose among them.
    instruments: Option<PresetList>,
    is_browsing: bool,
    had_pointer: bool,
    dialog: Option<Dialog>,
    /// Shown in place of the dialog, which comes back if the answer is no.
    question: Option<Question>,
    /// Where a file was last looked for.
    folder: Option<PathBuf>,
    /// The files that were chosen for a match, until the match session takes them.
    recordings: Option<Chosen>,
    chance: SmallRng,
}

impl Files {
    pub fn new(ctx: &Context, session: &mut Session) -> Self {
        let mut files = Self {
            disk: Disk::new(ctx),
            preset_list: PresetList::new(session.mode()),
            instruments: None,
            is_browsing: false,
            had_pointer: true,
            dialog: None,
            question: None,
            folder: None,
            recordings: None,
            chance: rand::make_rng::<SmallRng>(),
        };
        files.list_presets(session);
        files
    }

    pub fn begin_frame(&mut self, ctx: &Context, session: &mut Session) {
        let dropped = ctx.input_mut(|input| std::mem::take(&mut input.raw.dropped_files));
        if !dropped.is_empty() {
            let paths = dropped.iter().map(|file| file.path().to_owned());
            self.run(session, Command::Drop(paths.collect()));
        }
        // The user comes back from another window, which may have saved a preset.
        let has_pointer = ctx.input(|input| input.pointer.has_pointer());
        if !std::mem::replace(&mut self.had_pointer, has_pointer) && has_pointer && self.is_browsing
        {
            self.list_presets(session);
        }
        while let Some(result) = self.disk.take_result() {
            match result {
                Ok(outcome) => self.take(session, outcome),
                Err(message) => session.warn(message),
            }
        }
    }

    /// The instrument's presets, by family and name. The user's are read again if the list `is_opening`.
    pub fn instruments(&mut self, session: &mut Session, is_opening: bool) -> Vec<&Preset> {
        if is_opening {
            self.list_instruments(session);
        }
        let list = self
            .instruments
            .get_or_insert_with(|| PresetList::new(Mode::Instrument));
        list.all().into_iter().map(|it| it.preset).collect()
    }

    pub fn take_recordings(&mut self) -> Option<Chosen> {
        self.recordings.take()
    }

    pub fn is_busy(&self) -> bool {
        self.disk.is_busy()
    }

    pub fn is_browsing(&self) -> bool {
        self.is_browsing
    }

    pub fn show_browser(&mut self, ui: &mut Ui, session: &mut Session, rect: Rect) {
        let help = "Click one and play it. The arrow keys step through the list; Escape closes it";
        session.offer_help("Presets", help);
        let has_dialog = self.dialog.is_some() || self.question.is_some();
        if let Some(command) = browser::show(ui, &mut self.preset_list, session, rect, has_dialog) {
            self.run(session, command);
        }
    }

    /// Returns whether a dialog is open. A dialog shows any error itself, in place of the banner.
    pub fn show_dialog(&mut self, ctx: &Context, session: &mut Session) -> bool {
        let command = match (&self.question, &mut self.dialog) {
            (Some(question), _) => question.show(ctx, session),
            (None, Some(dialog)) => dialog.show(ctx, session),
            (None, None) => return false,
        };
        if let Some(command) = command {
            self.run(session, command);
        }
        true
    }
}
