//! From recordings to takes: single notes, each with its key and its dynamic.

mod bowing;
mod chords;
mod clues;
mod contents;
mod dynamics;
mod held;
mod keys;
mod neighbours;
mod onsets;
pub mod peaks;
mod pitch;
mod prediction;
mod recording;
pub mod series;
mod struck;
pub mod sustained;
mod take;

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

pub use self::clues::{Clues, Dynamic, KeyClue, Scheme};
use self::contents::Contents;
pub use self::dynamics::{MARKS, VELOCITY_STEPS, dynamic_name, layer_velocity, nearest_step};
pub use self::neighbours::{Doubt, doubts};
pub use self::onsets::note_start;
pub use self::recording::{Listener, Recording, in_pieces};
pub use self::struck::{is_chord, is_full};
pub use self::take::Take;
use super::music;
use super::work::{FOUND, Failure, Stage, Watcher};
use crate::presets::{FileError, MAX_NOTES};

/// So many recordings are asked whether they are bowed.
const WITNESSES: usize = 7;

/// What kind of notes to look for. The sound settles what is not given.
#[derive(Clone, Copy, Debug, Default)]
pub struct Search {
    /// The key that every note is given. Its pitch is looked for near this first.
    pub key: Option<u8>,
    pub is_bowed: Option<bool>,
}

impl Take {
    /// The same recording, taken to be of another key.
    pub fn on_key(&self, key: u8) -> Self {
        let series = match self.is_bowed {
            true => Some(held::series_of(self.series.hertz, Some(key))),
            false => struck::series_of(&self.clip, &self.before, Some(key)),
        };
        Self {
            key,
            series: series.unwrap_or(self.series),
            ..self.clone()
        }
    }
}

#[derive(Default)]
pub struct Findings {
    /// Each with its velocity.
    pub takes: Vec<(Take, u8)>,
    /// The files and the takes that are no notes, and why.
    pub left_out: Vec<FileError>,
    /// The files that were used in spite of a fault.
    pub damaged: Vec<FileError>,
}

/// Finds the notes in recordings, of which each core has a piece loaded at a time.
pub fn find(
    recordings: &[impl Recording],
    search: Search,
    watcher: &dyn Watcher,
) -> Result<Findings, Failure> {
    let stage = |from: f32, to: f32| Stage::new(watcher, from * FOUND, to * FOUND);
    let is_bowed = match search.is_bowed {
        Some(is_bowed) => is_bowed,
        None => are_bowed(recordings, stage(0.0, 0.1), watcher)?,
    };
    // Once there are too many notes, the remaining files are not read.
    let count = AtomicUsize::new(0);
    let heard = stage(0.1, 0.8).map(recordings, |recording| {
        (count.load(Ordering::Relaxed) <= MAX_NOTES).then(|| {
            let found = Contents::of(recording, is_bowed, search.key, watcher)?;
            count.fetch_add(found.takes.len(), Ordering::Relaxed);
            Ok(found)
        })
    })?;
    if count.into_inner() > MAX_NOTES {
        return Err(Failure::TooManyNotes);
    }
    let mut heard: Vec<_> = heard.into_iter().flatten().collect();
    if search.key.is_none() {
        keys::settle(recordings, &mut heard, is_bowed, stage(0.8, 0.9), watcher)?;
    }

    let (mut takes, mut played, mut findings) = (Vec::new(), Vec::new(), Findings::default());
    for (recording, heard) in recordings.iter().zip(heard) {
        match heard {
            Ok(found) => {
                let kind = if found.is_music {
                    &mut played
                } else {
                    &mut takes
                };
                kind.extend(
                    found
                        .takes
                        .into_iter()
                        .map(|it| (it, recording.clues().dynamic)),
                );
                findings.damaged.extend(found.damage);
            }
            Err(error) => findings.left_out.push(error),
        }
    }
    let label = played.first().map(|it| it.0.label.clone());
    let notes = music::notes(played, stage(0.9, 1.0))?;
    if 2 * notes.iter().filter(|it| it.is_err()).count() > notes.len() {
        let cause = "has mostly notes that cannot be told apart, as chords or several instruments have; \
                     the match may sound like none of them";
        findings
            .damaged
            .extend(label.map(|it| FileError::new(&it, cause)));
    }
    for note in notes {
        match note {
            Ok(note) => takes.push(note),
            Err(error) => findings.left_out.push(error),
        }
    }
    let mut doubts = doubts(takes.iter().map(|it| &it.0)).into_iter();
    let thuds = takes.extract_if(.., |_| doubts.next() == Some(Some(Doubt::Thud)));
    findings
        .left_out
        .extend(thuds.map(|(take, _)| take.fault(Doubt::Thud.cause())));
    let velocities = dynamics::velocities(&takes);
    findings.takes = takes.into_iter().map(|it| it.0).zip(velocities).collect();
    Ok(findings)
}

/// Whether most of the recordings that can be read begin with bowed notes.
fn are_bowed(
    recordings: &[impl Recording],
    stage: Stage,
    watcher: &dyn Watcher,
) -> Result<bool, Failure> {
    let witnesses = recordings
        .iter()
        .step_by(recordings.len().div_ceil(WITNESSES).max(1));
    let votes = stage.map(&Vec::from_iter(witnesses), |recording| {
        let mut vote = None;
        let read = recording::in_pieces(*recording, watcher, |piece| {
            vote = Some(bowing::is_bowed(&piece.clip, || watcher.is_cancelled()));
            ControlFlow::Break(())
        });
        read.ok().and(vote)
    })?;
    let count = |vote: bool| votes.iter().filter(|it| **it == Some(vote)).count();
    Ok(count(true) > count(false))
}
