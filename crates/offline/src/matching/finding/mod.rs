//! From recordings to takes: single notes, each with its key and its dynamic.

mod dynamics;
mod files;
mod held;
mod onsets;
pub mod peaks;
mod pitch;
mod recording;
pub mod series;
mod struck;
pub mod sustained;
mod take;

pub use dynamics::dynamic_name;
pub use files::{is_audio, list};
pub use onsets::note_start;
pub use recording::{Audio, Recording};
pub use take::Take;

use std::sync::atomic::{AtomicUsize, Ordering};

use super::signal::peak;
use super::work::{FOUND, Failure, Stage, Watcher};
use crate::presets::{FileError, MAX_NOTES};

/// A file whose peak is below this, −90 dBFS, is silent.
const SILENCE: f32 = 3e-5;

/// What kind of notes to look for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Search {
    /// The key that every note is given. Its pitch is looked for near this first.
    pub key: Option<u8>,
    pub is_bowed: bool,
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
    /// The files that gave no note, and why.
    pub left_out: Vec<FileError>,
    /// The files that were used in spite of a fault.
    pub damaged: Vec<FileError>,
}

/// Finds the notes in recordings, of which each core has one loaded at a time.
pub fn find(
    recordings: &[impl Recording],
    search: Search,
    watcher: &dyn Watcher,
) -> Result<Findings, Failure> {
    // Once there are too many notes, the remaining files are not read.
    let (stage, count) = (Stage::new(watcher, 0.0, FOUND), AtomicUsize::new(0));
    let results = stage.map(recordings, |recording| {
        (count.load(Ordering::Relaxed) <= MAX_NOTES).then(|| {
            let found = takes_in(recording, search, watcher)?;
            count.fetch_add(found.takes.len(), Ordering::Relaxed);
            Ok(found)
        })
    })?;
    if count.into_inner() > MAX_NOTES {
        return Err(Failure::TooManyNotes);
    }
    let (mut takes, mut findings) = (Vec::new(), Findings::default());
    for result in results.into_iter().flatten() {
        match result {
            Ok(found) => {
                takes.extend(found.takes);
                findings.damaged.extend(found.damage);
            }
            Err(error) => findings.left_out.push(error),
        }
    }
    let velocities = dynamics::velocities(&takes);
    findings.takes = takes.into_iter().zip(velocities).collect();
    Ok(findings)
}

/// What one recording holds.
struct Contents {
    takes: Vec<Take>,
    damage: Option<FileError>,
}

/// The notes in a recording, of which there is at least one.
fn takes_in(
    recording: &impl Recording,
    search: Search,
    watcher: &dyn Watcher,
) -> Result<Contents, FileError> {
    let (label, audio) = (recording.label(), recording.load(watcher)?);
    let damage = audio.damage.map(|damage| FileError::new(label, damage));
    let clip = audio
        .into_mono()
        .map_err(|cause| FileError::new(label, cause))?;
    let takes = if peak(&clip.samples) < SILENCE {
        Err("is silent")
    } else if search.is_bowed {
        held::takes(label, &clip, search.key, watcher)
    } else {
        struck::takes(label, &clip, search.key, watcher)
    };
    let takes = takes.map_err(|cause| FileError::new(label, cause))?;
    Ok(Contents { takes, damage })
}
