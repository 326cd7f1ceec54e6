//! Presets and tunings on their way from and to the disk.

mod browser;
mod commands;
mod dialogs;
mod disk;
mod loaded;
mod picker;
mod shelf;

use std::path::PathBuf;

use egui::{Context, Rect, Ui};

pub use commands::Command;
pub use picker::FileKind;

use self::commands::Outcome;
use self::dialogs::{Dialog, Question};
use self::disk::Disk;
use self::loaded::Loaded;
use self::shelf::Shelf;
use super::session::Session;
use crate::patch::{Library, Preset};

pub struct Files {
    library: Library,
    disk: Disk<Result<Outcome, String>>,
    shelf: Shelf,
    loaded: Loaded,
    is_browsing: bool,
    dialog: Option<Dialog>,
    /// Shown in place of the dialog, which comes back if the answer is no.
    question: Option<Question>,
    /// Where a file was last looked for.
    folder: Option<PathBuf>,
}

impl Files {
    pub fn new(ctx: &Context, library: Library, session: &mut Session) -> Self {
        let mut files = Self {
            library,
            disk: Disk::new(ctx),
            shelf: Shelf::new(session.mode),
            loaded: Loaded::new(session.mode),
            is_browsing: false,
            dialog: None,
            question: None,
            folder: None,
        };
        files.list_presets(session);
        files
    }

    pub fn begin_frame(&mut self, session: &mut Session) {
        self.loaded.follow(session);
        while let Some(result) = self.disk.take_result() {
            match result {
                Ok(outcome) => self.take(session, outcome),
                Err(message) => session.notice = Some(message),
            }
        }
    }

    /// The preset that the sound came from.
    pub fn loaded(&self) -> &Preset {
        &self.loaded.preset
    }

    pub fn is_edited(&self, session: &Session) -> bool {
        self.loaded.is_edited(session)
    }

    pub fn is_busy(&self) -> bool {
        self.disk.is_busy()
    }

    pub fn is_browsing(&self) -> bool {
        self.is_browsing
    }

    pub fn show_browser(&mut self, ui: &mut Ui, session: &mut Session, rect: Rect) {
        let help = "Click one and play it. The arrow keys step through the list; Escape closes it";
        session
            .help
            .get_or_insert_with(|| ("Presets".to_owned(), help.to_owned()));
        if let Some(command) = browser::show(ui, self, session, rect) {
            self.run(session, command);
        }
    }

    /// Returns whether there is one. It shows any error itself.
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
