//! The recordings that are being matched. They and the work outlast the window.
//!
//! The page always shows the match of the sound that plays, which it knows by that sound's recipe. So it
//! follows undo, A and B, and the loading of presets and projects.

mod job;
mod listening;
mod recipe;
mod recordings;

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;

use egui::Context;

use self::job::{Job, Purpose};
pub use self::listening::{LONGEST_SECONDS, Listening};
pub use self::recipe::Reading;
use self::recipe::Recipe;
pub use self::recordings::{FoundNote, Recordings};
use super::session::Session;
use crate::matching::{self, Search, Side};

/// How often the progress is drawn.
const PROGRESS_SECONDS: f32 = 0.1;
/// So many matches are kept for undo. An older one is read again.
const KEPT_MATCHES: usize = 6;

#[derive(Default)]
pub struct MatchSession {
    /// How the recordings that are chosen next were played, if the user has said.
    pub is_bowed: Option<bool>,
    /// Whether those join the ones that are there.
    pub is_adding: bool,
    /// The index of the note that is looked at.
    pub selected: usize,
    /// The recipe of the sound that plays, as text.
    heard: String,
    /// Finished matches by their recipes, the latest first.
    known: VecDeque<(String, Recordings)>,
    /// What is shown in place of the sound's match: corrections that a job is taking in, or an attempt
    /// that gave no preset.
    draft: Option<Recordings>,
    blank: Recordings,
    job: Option<Job>,
    /// The job's recording of the track, if it began with one.
    listening: Option<Arc<Listening>>,
    /// Jobs that were cancelled. Dropping one waits for it, so each stays until it has ended.
    ending: Vec<Job>,
}

impl MatchSession {
    fn heard_match(&self) -> Option<&Recordings> {
        self.known
            .iter()
            .find(|it| it.0 == self.heard)
            .map(|it| &it.1)
    }

    pub fn recordings(&self) -> &Recordings {
        self.draft
            .as_ref()
            .or(self.heard_match())
            .unwrap_or(&self.blank)
    }

    pub fn note(&self) -> Option<&FoundNote> {
        let notes = &self.recordings().notes;
        notes.get(self.selected).or(notes.last())
    }

    /// From 0 to 1, while there is a job whose result has not been taken.
    pub fn progress(&self) -> Option<f32> {
        self.job.as_ref().map(Job::progress)
    }

    pub fn listening(&self) -> Option<&Listening> {
        self.listening
            .as_deref()
            .filter(|it| self.job.is_some() && !it.is_over())
    }

    /// Records the effect's track, and then matches it.
    pub fn listen(&mut self, session: &mut Session) {
        self.cancel();
        let file = match listening::new_file(&session.params().library.recordings()) {
            Ok(file) => file,
            Err(error) => {
                return session.warn(format!("{error}.\nListen keeps its recording there."));
            }
        };
        let (recipe, tap) = (
            Recipe::new(vec![file.path().to_owned()], self.is_bowed),
            session.tap(),
        );
        let (text, listening) = (
            recipe.to_text(),
            self.listening.insert(Arc::default()).clone(),
        );
        let work = move |watcher: &dyn matching::Watcher| {
            listening.record(
                &tap,
                &file,
                Search {
                    key: None,
                    is_bowed: recipe.is_bowed,
                },
                watcher,
            )?;
            let recordings = Recordings::find(recipe, watcher)?.matched(watcher)?;
            if recordings.preset.is_some() {
                file.keep().map_err(|error| error.to_string())?;
            }
            Ok(recordings)
        };
        self.job = Some(Job::start(session, Purpose::Begin, text, work));
    }

    /// Takes in a finished match, and follows the sound.
    pub fn begin_frame(&mut self, ctx: &Context, session: &mut Session) {
        self.ending.retain(|job| !job.has_ended());
        if let Some(job) = self.job.take_if(|job| job.has_ended()) {
            self.take(session, job);
        }
        let heard = session
            .params()
            .read_saved(|saved| saved.side.recipe.clone());
        if heard != self.heard && self.job.as_ref().is_none_or(|job| job.recipe() != heard) {
            self.cancel();
            self.heard = heard;
        }
        if self.job.is_some() {
            ctx.request_repaint_after_secs(PROGRESS_SECONDS);
        }
    }

    fn take(&mut self, session: &mut Session, job: Job) {
        let (recipe, is_recall) = (job.recipe().to_owned(), job.is_recall());
        let was_correction = self.draft.take().is_some();
        let recordings = match job.result() {
            Some(Ok(recordings)) => recordings,
            Some(Err(cause)) if is_recall => Recordings {
                faults: vec![cause],
                ..Recordings::default()
            },
            Some(Err(cause)) => return session.warn(format!("{cause}.\nThe sound is as it was.")),
            None => return,
        };
        if !was_correction {
            self.selected = recordings.notes.len() / 2;
        }
        if recordings.preset.is_some() || is_recall {
            self.known.retain(|it| it.0 != recipe);
            self.known.push_front((recipe, recordings));
            self.known.truncate(KEPT_MATCHES);
        } else {
            session.warn("No note is left to match.\nThe sound is as it was.");
            self.draft = Some(recordings);
        }
    }

    /// Reads the sound's recordings again, if they are not at hand. It is called while the page shows,
    /// so that opening a project reads no files.
    pub fn recall(&mut self, session: &Session) {
        if self.job.is_none()
            && self.draft.is_none()
            && self.heard_match().is_none()
            && let Some(recipe) = Recipe::from_text(&self.heard)
        {
            let work = move |watcher: &dyn matching::Watcher| {
                Recordings::find(recipe, watcher)?.matched(watcher)
            };
            self.job = Some(Job::start(
                session,
                Purpose::Recall,
                self.heard.clone(),
                work,
            ));
        }
    }

    /// Whether the work is only to show a match that has been made.
    pub fn is_recalling(&self) -> bool {
        self.job.as_ref().is_some_and(Job::is_recall)
    }

    /// A changed recipe revises the sound's match, if there is one.
    fn revision(&self) -> Purpose {
        match Recipe::from_text(&self.heard) {
            Some(_) => Purpose::Revise(self.heard_match().and_then(|it| it.preset.clone())),
            None => Purpose::Begin,
        }
    }

    fn follow(&mut self, session: &Session, purpose: Purpose, recipe: Recipe) {
        self.cancel();
        let text = recipe.to_text();
        let work = move |watcher: &dyn matching::Watcher| {
            Recordings::find(recipe, watcher)?.matched(watcher)
        };
        self.job = Some(Job::start(session, purpose, text, work));
    }

    /// Matches files and folders. Those that were dropped always join the ones that are there.
    pub fn take_inputs(&mut self, session: &Session, inputs: Vec<PathBuf>, were_dropped: bool) {
        let known = self.heard_match().map(|it| it.recipe.clone());
        let recipe = known.or_else(|| Recipe::from_text(&self.heard));
        match recipe.filter(|_| were_dropped || self.is_adding) {
            Some(mut recipe) => {
                recipe.inputs.retain(|it| !inputs.contains(it));
                recipe.inputs.extend(inputs);
                self.follow(session, self.revision(), recipe);
            }
            None => self.follow(session, Purpose::Begin, Recipe::new(inputs, self.is_bowed)),
        }
    }

    pub fn choose_set(&mut self, session: &Session, name: String) {
        let mut recipe = self.recordings().recipe.clone();
        recipe.set = Some(name);
        self.follow(session, self.revision(), recipe);
    }

    /// Stops the work, and takes back the corrections that it was for.
    pub fn cancel(&mut self) {
        self.ending.extend(self.job.take().inspect(Job::cancel));
        (self.draft, self.listening) = (None, None);
    }

    /// Changes the selected note, and matches again.
    pub fn correct(&mut self, session: &Session, reading: Reading) {
        let mut recordings = self.recordings().clone();
        self.selected = self.selected.min(recordings.notes.len().saturating_sub(1));
        recordings.correct(self.selected, reading);
        self.cancel();
        self.draft = Some(recordings.clone());
        let text = recordings.recipe.to_text();
        self.job = Some(Job::start(session, self.revision(), text, |watcher| {
            recordings.matched(watcher)
        }));
    }

    /// Plays the selected note's recording, or the model's note.
    pub fn hear(&self, session: &Session, side: Side) {
        if let (Some(note), Some(preset)) = (self.note(), &self.recordings().preset) {
            let take = (&*note.take, note.reading.velocity);
            session.audition(matching::hear(side, take, preset, session.live().rate));
        }
    }
}
