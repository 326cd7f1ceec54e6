//! What the user can ask to be done with presets and files, and what comes of it.

use std::path::{Path, PathBuf};

use super::Files;
use super::dialogs::{Dialog, Question};
use super::picker::{FileKind, Folder, Picker};
use super::shelf::{Section, position};
use crate::editor::session::Session;
use crate::patch::{FileError, Listing, Mode, Preset, Tuning, UserPreset};

#[derive(Clone)]
pub enum Command {
    Browse(bool),
    /// To the next preset in the browser's list, or the previous one.
    Step(isize),
    /// Asks first if that would lose edits.
    Choose(Box<Preset>),
    Load(Box<Preset>),
    AskName,
    /// Asks first if the name is taken.
    Save(Box<Preset>),
    Replace(Box<Preset>),
    AskNewName(Box<UserPreset>),
    Rename(Box<UserPreset>, String),
    AskDelete(Box<UserPreset>),
    Delete(Box<UserPreset>),
    Pick(FileKind),
    /// A folder to look into, or a file to load.
    Open(FileKind, PathBuf),
    Cancel,
}

pub enum Outcome {
    Listed(Listing),
    NameTaken(Box<Preset>),
    Saved(Box<Preset>),
    Renamed(Box<Preset>, String),
    Deleted,
    Folder(Folder),
    Preset(Box<Preset>),
    Tuning(Box<Tuning>),
}

impl Files {
    pub fn run(&mut self, session: &mut Session, command: Command) {
        session.notice = None;
        let (library, mode) = (self.library.clone(), session.mode);
        if self.question.take().is_some() && matches!(command, Command::Cancel) {
            return;
        }
        match command {
            Command::Browse(is_browsing) => {
                self.is_browsing = is_browsing;
                self.shelf.search.clear();
                if is_browsing {
                    self.list_presets(session);
                }
            }
            Command::Step(step) => self.step(session, step),
            Command::Choose(preset) if self.loaded.would_lose_edits(session, &preset) => {
                self.question = Some(Question::discard(self.loaded(), preset));
            }
            Command::Choose(preset) | Command::Load(preset) => self.loaded.load(session, *preset),
            Command::AskName => {
                let mut draft = self.loaded().clone();
                if self.shelf.user.find(&draft.name).is_none() {
                    // It describes a built-in preset, and not what has been made of it.
                    draft.description.clear();
                }
                self.dialog = Some(Dialog::Save(Box::new(draft)));
            }
            Command::Save(preset) => self.start(session, SAVE_ADVICE, move || {
                Ok(match library.list(mode).find(&preset.name) {
                    Some(_) => Outcome::NameTaken(preset),
                    None => Outcome::Saved(library.save(&preset)?.preset.into()),
                })
            }),
            Command::Replace(preset) => self.start(session, SAVE_ADVICE, move || {
                Ok(Outcome::Saved(library.save(&preset)?.preset.into()))
            }),
            Command::AskNewName(file) => {
                let name = file.preset.name.clone();
                self.dialog = Some(Dialog::Rename(file, name));
            }
            Command::Rename(file, name) => {
                self.start(session, "The preset keeps its name", move || {
                    let name = library.rename(&file, &name)?.preset.name;
                    Ok(Outcome::Renamed(file.preset.into(), name))
                });
            }
            Command::AskDelete(file) => self.question = Some(Question::delete(file)),
            Command::Delete(file) => {
                let advice = "Check that the folder can be written to";
                self.start(session, advice, move || {
                    library.delete(&file).map(|()| Outcome::Deleted)
                });
            }
            Command::Pick(kind) => {
                self.dialog = Some(Dialog::Pick(Picker::new(kind)));
                let folder = self.folder.clone().unwrap_or_else(Picker::home);
                self.run(session, Command::Open(kind, folder));
            }
            Command::Open(kind, path) => {
                let tuning = session.tuning.clone();
                let advice = "The sound is as it was. Mend the file, or choose another";
                self.start(session, advice, move || open(kind, &path, mode, tuning));
            }
            Command::Cancel => self.dialog = None,
        }
    }

    pub(super) fn take(&mut self, session: &mut Session, outcome: Outcome) {
        match outcome {
            Outcome::Listed(listing) => {
                if listing.errors.is_empty() && self.shelf.section == Section::Broken {
                    self.shelf.section = Section::All;
                }
                self.shelf.user = listing;
            }
            Outcome::NameTaken(preset) => self.question = Some(Question::replace(preset)),
            Outcome::Saved(preset) => {
                self.dialog = None;
                self.loaded.remember(session, *preset);
                self.list_presets(session);
            }
            Outcome::Renamed(old, name) => {
                self.dialog = None;
                if self.loaded().name == old.name {
                    let renamed = Preset {
                        name,
                        ..self.loaded().clone()
                    };
                    self.loaded.remember(session, renamed);
                }
                self.list_presets(session);
            }
            Outcome::Deleted => self.list_presets(session),
            Outcome::Folder(folder) => {
                if let Some(Dialog::Pick(picker)) = &mut self.dialog {
                    self.folder = Some(folder.path.clone());
                    picker.enter(folder);
                }
            }
            // A file that arrives after its dialog was cancelled is no longer wanted.
            Outcome::Preset(_) | Outcome::Tuning(_) if self.dialog.take().is_none() => {}
            Outcome::Preset(preset) => self.run(session, Command::Choose(preset)),
            Outcome::Tuning(tuning) => session.set_tuning(*tuning),
        }
    }

    pub(super) fn list_presets(&mut self, session: &mut Session) {
        let (library, mode) = (self.library.clone(), session.mode);
        self.start(session, "", move || Ok(Outcome::Listed(library.list(mode))));
    }

    /// `advice` follows the error, if there is one.
    fn start(
        &mut self,
        session: &mut Session,
        advice: &'static str,
        job: impl FnOnce() -> Result<Outcome, FileError> + Send + 'static,
    ) {
        let advise = move |error| format!("{error}.\n{advice}.");
        if !self.disk.start(move || job().map_err(advise)) {
            let text = "Files cannot be reached. Close this window and open it again.";
            session.notice = Some(text.to_owned());
        }
    }

    fn step(&mut self, session: &mut Session, step: isize) {
        let mut entries = self.shelf.listed();
        if entries.is_empty() || !self.is_browsing {
            entries = self.shelf.all();
        }
        let next = match position(&entries, self.loaded()) {
            Some(now) => now as isize + step,
            None => step.min(0),
        };
        let next = entries[next.rem_euclid(entries.len() as isize) as usize].preset;
        self.run(session, Command::Choose(Box::new(next.clone())));
    }
}

const SAVE_ADVICE: &str = "Nothing was saved. Check that the folder can be written to and has room";

fn open(kind: FileKind, path: &Path, mode: Mode, mut tuning: Tuning) -> Result<Outcome, FileError> {
    if path.is_dir() {
        return Folder::read(path, kind).map(Outcome::Folder);
    }
    match kind {
        FileKind::Preset => return Ok(Outcome::Preset(Preset::load(path, mode)?.into())),
        FileKind::Scale => tuning.load_scale(path)?,
        FileKind::KeyMap => tuning.load_keymap(path)?,
    }
    Ok(Outcome::Tuning(tuning.into()))
}
