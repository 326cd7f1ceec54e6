//! The recordings that are being matched. They and the work outlast the window.

mod job;
mod recordings;

use std::path::PathBuf;

use egui::Context;

use self::job::Job;
pub use self::recordings::{FoundNote, Recordings};
use super::session::Session;
use crate::matching::{self, Side};

/// How often the progress is drawn.
const PROGRESS_SECONDS: f32 = 0.1;

#[derive(Default)]
pub struct MatchSession {
    pub is_bowed: bool,
    /// The index of the note that is looked at.
    pub selected: usize,
    /// What the last finished job gave.
    matched: Recordings,
    /// The same with the user's corrections, while a job takes them in.
    corrected: Option<Recordings>,
    job: Option<Job>,
    /// Jobs that were cancelled. Dropping one waits for it, so each stays until it has ended.
    ending: Vec<Job>,
}

impl MatchSession {
    pub fn recordings(&self) -> &Recordings {
        self.corrected.as_ref().unwrap_or(&self.matched)
    }

    pub fn note(&self) -> Option<&FoundNote> {
        self.recordings().notes.get(self.selected)
    }

    /// From 0 to 1, while there is a job whose result has not been taken.
    pub fn progress(&self) -> Option<f32> {
        self.job.as_ref().map(Job::progress)
    }

    /// Begins to match any files that were chosen, and shows a finished match.
    pub fn begin_frame(
        &mut self,
        ctx: &Context,
        session: &mut Session,
        chosen: Option<Vec<PathBuf>>,
    ) {
        if let Some(inputs) = chosen {
            self.cancel();
            let is_bowed = self.is_bowed;
            self.job = Some(Job::start(session, move |watcher| {
                Recordings::find(&inputs, is_bowed, watcher)?.matched(watcher)
            }));
        }
        self.ending.retain(|job| !job.has_ended());
        match self.job.take_if(|job| job.has_ended()).map(Job::result) {
            Some(Some(Ok(recordings))) => self.take(session, recordings),
            Some(None) => self.corrected = None,
            Some(Some(Err(cause))) => {
                session.warn(format!("{cause}.\nThe sound is as it was."));
                self.corrected = None;
            }
            None if self.job.is_some() => ctx.request_repaint_after_secs(PROGRESS_SECONDS),
            None => {}
        }
    }

    fn take(&mut self, session: &mut Session, recordings: Recordings) {
        if self.corrected.take().is_none() {
            self.selected = recordings.notes.len() / 2;
        }
        if recordings.preset.is_none() {
            session.warn("No note is left to match.\nThe sound is as it was.");
        }
        self.matched = recordings;
    }

    /// Stops the work, and takes back the corrections that it was for.
    pub fn cancel(&mut self) {
        self.ending.extend(self.job.take().inspect(Job::cancel));
        self.corrected = None;
    }

    /// Changes the selected note, and matches again.
    pub fn correct(&mut self, session: &Session, correct: impl FnOnce(&mut FoundNote)) {
        let mut recordings = self.recordings().clone();
        recordings.notes.get_mut(self.selected).map(correct);
        self.cancel();
        self.corrected = Some(recordings.clone());
        self.job = Some(Job::start(session, move |watcher| {
            recordings.matched(watcher)
        }));
    }

    /// Plays the selected note's recording, or the model's note.
    pub fn hear(&self, session: &Session, side: Side) {
        if let (Some(note), Some(preset)) = (self.note(), &self.recordings().preset) {
            session.audition(matching::hear(
                side,
                (&note.take, note.velocity),
                preset,
                session.live().rate,
            ));
        }
    }
}
