//! Carries out commands, on the disk where they need it, and takes in what comes of them.

use std::path::{Path, PathBuf};

use super::command::{Command, FileKind};
use super::dialogs::{Dialog, Question};
use super::dropping::Dropped;
use super::picker::{Folder, Picker};
use super::preset_list::position;
use super::vary::vary;
use super::{Chosen, Files, places};
use crate::editor::session::Session;
use crate::link::{Favourites, Origin};
use crate::matching;
use crate::params::Mode;
use crate::presets::{FileError, Listing, Preset, Tuning};

pub enum Outcome {
    /// With the favourites' names.
    Listed(Listing, Vec<String>),
    Instruments(Listing),
    NameTaken(Box<Preset>),
    Saved(Box<Preset>),
    /// The preset, and the name that it had.
    Renamed(Box<Preset>, String),
    /// With the preset, if it has become a favourite.
    Starred(String, Option<Box<Preset>>),
    Deleted,
    Folder(Folder),
    Preset(Box<Preset>),
    Tuning(Box<Tuning>),
    Recording(PathBuf),
    Preview(Vec<f32>),
    Phrase(Vec<[f32; 2]>),
    Places(Vec<PathBuf>),
    Dropped(Box<Dropped>),
}

impl Files {
    pub fn run(&mut self, session: &mut Session, command: Command) {
        session.dismiss_notice();
        let (library, mode) = (session.params().library.clone(), session.mode());
        if self.question.take().is_some() && matches!(command, Command::Cancel) {
            return;
        }
        match command {
            Command::Browse(is_browsing) => {
                self.is_browsing = is_browsing;
                self.preset_list.search.clear();
                self.preset_list.tags.clear();
                if is_browsing {
                    self.list_presets(session);
                }
            }
            Command::Step(step) => self.step(session, step),
            Command::Load(preset) => session.load(&preset),
            Command::Audition(preset) => {
                let (preset, rate) = (session.under_locks(&preset), session.live().rate);
                self.start(session, "", move || {
                    Ok(Outcome::Phrase(preset.phrase(rate)))
                });
            }
            Command::Vary => {
                let varied = vary(
                    &session.as_preset(session.origin()),
                    &session.origin().patch,
                    &mut self.chance,
                );
                mode.params()
                    .for_each(|param| session.set_alone(param, varied[param]));
            }
            Command::Star(name, is_favourite) => self.start(session, FOLDER_ADVICE, move || {
                library.star(mode, &name, is_favourite)?;
                let preset =
                    is_favourite.then(|| library.list_named(mode, &[&name]).favourite(mode, &name));
                Ok(Outcome::Starred(name, preset.flatten().map(Box::new)))
            }),
            Command::AskName => {
                let mut draft = session.origin().clone();
                if !self.preset_list.has_own(&draft.name) && !session.saved().side.origin.is_unsaved
                {
                    // It describes a built-in preset, and not what has been made of it.
                    draft.description.clear();
                }
                draft.family = session.family();
                let tags = draft.tags_text();
                self.dialog = Some(Dialog::Save(Box::new(draft), tags));
            }
            Command::Save(preset) => self.start(session, SAVE_ADVICE, move || {
                if library
                    .list_named(mode, &[&preset.name])
                    .named(&preset.name)
                    .next()
                    .is_some()
                {
                    return Ok(Outcome::NameTaken(preset));
                }
                Ok(Outcome::Saved(library.save(&preset)?.preset.into()))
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
                    let renamed = library.rename(&file, &name)?.preset;
                    // The preset has its new name, even if the list of favourites cannot follow.
                    library
                        .rename_favourite(mode, &file.preset.name, &renamed.name)
                        .ok();
                    Ok(Outcome::Renamed(renamed.into(), file.preset.name))
                });
            }
            Command::AskDelete(file) => self.question = Some(Question::delete(file)),
            Command::Delete(file) => self.start(session, FOLDER_ADVICE, move || {
                library.delete(&file).map(|()| Outcome::Deleted)
            }),
            Command::Pick(kind) => {
                self.dialog = Some(Dialog::Pick(Picker::new(kind)));
                let folder = self.folder.clone().unwrap_or_else(Picker::home);
                self.run(session, Command::Open(kind, folder));
                self.list_places(session, None);
            }
            Command::Open(kind, path) => {
                let tuning = session.saved().side.sound.tuning.clone();
                self.start(session, OPEN_ADVICE, move || {
                    open(kind, &path, mode, tuning)
                });
            }
            Command::Drop(paths) => {
                let heard = session.saved().side.sound.tuning.clone();
                self.dialog.take_if(|it| matches!(it, Dialog::Pick(_)));
                self.start(session, OPEN_ADVICE, move || {
                    Ok(Outcome::Dropped(Dropped::read(paths, mode, &heard)?.into()))
                });
            }
            Command::Match(paths) => {
                self.close_picker(session);
                self.recordings = Some(Chosen {
                    paths,
                    were_dropped: false,
                });
            }
            Command::Hear(path) => {
                let rate = session.live().rate;
                self.start(session, "It cannot be played", move || {
                    matching::preview(&path, rate).map(Outcome::Preview)
                });
            }
            Command::Cancel => self.dialog = None,
        }
    }

    pub(super) fn take(&mut self, session: &mut Session, outcome: Outcome) {
        match outcome {
            Outcome::Listed(listing, favourites) => self.preset_list.stock(listing, favourites),
            Outcome::Instruments(listing) => {
                _ = self
                    .instruments
                    .as_mut()
                    .map(|it| it.stock(listing, Vec::new()))
            }
            Outcome::NameTaken(preset) => self.question = Some(Question::replace(preset)),
            Outcome::Saved(preset) => {
                self.dialog = None;
                session.edit_saved(|saved| saved.side.origin = Origin::of(&preset));
                edit_favourites(session, |it| it.replace(&preset.name, &preset));
                self.list_presets(session);
            }
            Outcome::Renamed(preset, old_name) => {
                self.dialog = None;
                if session.origin().name == old_name {
                    session.edit_saved(|saved| saved.side.origin.name = preset.name.clone());
                }
                edit_favourites(session, |it| it.replace(&old_name, &preset));
                self.list_presets(session);
            }
            Outcome::Starred(name, preset) => {
                edit_favourites(session, |favourites| match preset {
                    Some(preset) => favourites.add(*preset),
                    None => favourites.remove(&name),
                });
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
            Outcome::Preset(_) | Outcome::Tuning(_) | Outcome::Recording(_)
                if !self.close_picker(session) => {}
            Outcome::Preset(preset) => session.load(&preset),
            Outcome::Tuning(tuning) => session.edit_side(|side| side.choose_tuning(*tuning)),
            Outcome::Recording(path) => {
                self.recordings = Some(Chosen {
                    paths: vec![path],
                    were_dropped: false,
                })
            }
            Outcome::Preview(clip) => session.audition(clip),
            Outcome::Phrase(clip) => session.audition_stereo(clip),
            Outcome::Places(places) => {
                if let Some(Dialog::Pick(picker)) = &mut self.dialog {
                    picker.places = places;
                }
            }
            Outcome::Dropped(dropped) => {
                if let Some(preset) = &dropped.preset {
                    session.load(preset);
                }
                if let Some(tuning) = dropped.tuning {
                    session.edit_side(|side| side.choose_tuning(tuning));
                }
                let paths = Some(dropped.recordings).filter(|it| !it.is_empty());
                self.recordings = paths.map(|paths| Chosen {
                    paths,
                    were_dropped: true,
                });
                if let Some(refusal) = dropped.refusal {
                    session.warn(refusal);
                }
            }
        }
    }

    /// Closes the dialog in which a file was chosen, and remembers its folder. Returns whether one was open.
    fn close_picker(&mut self, session: &mut Session) -> bool {
        let was_open = self.dialog.take().is_some();
        if was_open {
            self.list_places(session, self.folder.clone());
        }
        was_open
    }

    /// `used` becomes the latest of the recent folders.
    fn list_places(&mut self, session: &mut Session, used: Option<PathBuf>) {
        let presets = session.params().library.folder(session.mode());
        let list = presets.with_file_name("recent-folders.txt");
        self.start(session, "", move || {
            used.iter()
                .for_each(|folder| places::remember(&list, folder));
            Ok(Outcome::Places(places::read(&list)))
        });
    }

    /// Reads the user's folder again for the browser, and readies the presets for program changes.
    pub fn list_presets(&mut self, session: &mut Session) {
        let (params, mode) = (session.params().clone(), session.mode());
        self.start(session, "", move || {
            let mut listing = params.library.list(mode);
            let favourites = params.library.favourites(mode).unwrap_or_else(|error| {
                listing.errors.push(error);
                Vec::new()
            });
            params.stock_programs();
            Ok(Outcome::Listed(listing, favourites))
        });
    }

    pub(super) fn list_instruments(&mut self, session: &mut Session) {
        let library = session.params().library.clone();
        self.start(session, "", move || {
            Ok(Outcome::Instruments(library.list(Mode::Instrument)))
        });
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
            session.warn("Files cannot be reached. Close this window and open it again.");
        }
    }

    fn step(&mut self, session: &mut Session, step: isize) {
        let mut entries = self.preset_list.listed();
        if entries.is_empty() || !self.is_browsing {
            entries = self.preset_list.all();
        }
        let next = match position(&entries, session.origin()) {
            Some(now) => now as isize + step,
            None => step.min(0),
        };
        let next = entries[next.rem_euclid(entries.len() as isize) as usize].preset;
        session.load(next);
    }
}

/// Changes the project's copy of the favourites, if its program changes choose from them.
fn edit_favourites(session: &mut Session, edit: impl FnOnce(&mut Favourites)) {
    session.edit_saved(|saved| _ = saved.favourites.as_mut().map(edit));
}

const OPEN_ADVICE: &str = "The sound is as it was. Mend the file, or choose another";
const FOLDER_ADVICE: &str = "Check that the folder can be written to";
const SAVE_ADVICE: &str = "Nothing was saved. Check that the folder can be written to and has room";

fn open(kind: FileKind, path: &Path, mode: Mode, mut tuning: Tuning) -> Result<Outcome, FileError> {
    if path.is_dir() {
        return Folder::read(path, kind).map(Outcome::Folder);
    }
    match kind {
        FileKind::Preset => return Ok(Outcome::Preset(Preset::load(path, mode)?.into())),
        FileKind::Recording => return Ok(Outcome::Recording(path.to_owned())),
        FileKind::Scale => tuning.load_scale(path)?,
        FileKind::KeyMap => tuning.load_keymap(path)?,
    }
    Ok(Outcome::Tuning(tuning.into()))
}
