//! Match: recordings of single notes in, a preset with a voicing out.
//!
//! [`find`] turns files into takes, and [`build`] turns takes into a preset. In between, a caller
//! may correct a take's dynamic or leave it out. Neither prints anything or writes a file.

mod bowed;
mod controls;
mod finding;
#[cfg(feature = "plugin")]
mod hearing;
mod likeness;
mod measuring;
mod picture;
mod report;
mod signal;
#[cfg(test)]
mod tests;
mod work;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

#[cfg(feature = "plugin")]
pub use finding::is_audio;
pub use finding::{Search, Take, dynamic_name, list};
#[cfg(feature = "plugin")]
pub use hearing::{Side, hear};
pub use likeness::Likeness;
#[cfg(feature = "plugin")]
pub use picture::Picture;
pub use work::Watcher;

use self::work::{Cancelled, Stage};
use crate::patch::voicing::MAX_NOTES;
use crate::patch::voicing::table::Table;
use crate::patch::{FileError, Mode, Patch, Preset, Voicing, note_name};

/// The shares of the progress at which finding and measuring end. Comparing takes the rest.
const FOUND: f32 = 0.2;
const MEASURED: f32 = 0.9;

#[derive(Debug, thiserror::Error, PartialEq, Eq)]
pub enum Failure {
    #[error("the match was cancelled")]
    Cancelled,
    #[error("the recordings hold more than {MAX_NOTES} notes, which is the limit")]
    TooManyNotes,
    #[error("no note is left to match")]
    NoNotes,
}

impl From<Cancelled> for Failure {
    fn from(Cancelled: Cancelled) -> Self {
        Self::Cancelled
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

pub struct MatchedNote {
    pub take: Take,
    pub velocity: u8,
    pub likeness: Likeness,
}

pub struct Matched {
    pub preset: Preset,
    /// By key, and then by velocity.
    pub notes: Vec<MatchedNote>,
    /// The takes that were not used, and why.
    pub left_out: Vec<FileError>,
}

impl Matched {
    pub fn distance_db(&self) -> f32 {
        let distances = self.notes.iter().map(|note| note.likeness.distance_db);
        distances.sum::<f32>() / self.notes.len() as f32
    }
}

/// Finds the notes in files.
pub fn find(files: &[PathBuf], search: Search, watcher: &dyn Watcher) -> Result<Findings, Failure> {
    let (stage, count) = (
        Stage {
            watcher,
            from: 0.0,
            to: FOUND,
        },
        AtomicUsize::new(0),
    );
    let results = stage.map(files, |path| {
        (count.load(Ordering::Relaxed) <= MAX_NOTES).then(|| {
            let found = finding::takes_in(path, search, watcher)?;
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
    let velocities = finding::velocities(&takes);
    findings.takes = takes.into_iter().zip(velocities).collect();
    Ok(findings)
}

fn left_out(take: &Take, cause: &str) -> FileError {
    let (name, seconds) = (note_name(take.key.into()), take.start_seconds);
    FileError::new(&take.path, format!("the {name} at {seconds:.1} s {cause}"))
}

/// Of several takes of one key at one velocity, the longest is used.
fn choose(takes: Vec<(Take, u8)>, spare: &mut Vec<FileError>) -> Vec<(Take, u8)> {
    let mut chosen = BTreeMap::<_, Take>::new();
    for (mut take, velocity) in takes {
        if let Some(other) = chosen.get_mut(&(take.key, velocity)) {
            if take.clip.seconds() > other.clip.seconds() {
                std::mem::swap(&mut take, other);
            }
            spare.push(left_out(
                &take,
                "is not needed, as another take has its key and dynamic",
            ));
        } else {
            chosen.insert((take.key, velocity), take);
        }
    }
    chosen
        .into_iter()
        .map(|((_, velocity), take)| (take, velocity))
        .collect()
}

/// Measures each take, and moves those that cannot be measured to `unused`.
fn measure<T: Send>(
    takes: &mut Vec<(Take, u8)>,
    (stage, unused): (Stage, &mut Vec<FileError>),
    measure: fn(&Take, u8) -> Option<T>,
) -> Result<Vec<T>, Failure> {
    let measured = stage.map(takes, |(take, velocity)| measure(take, *velocity))?;
    let mut results = measured.iter();
    takes.retain(|(take, _)| {
        let is_measured = results.next().is_some_and(Option::is_some);
        if !is_measured {
            unused.push(left_out(take, "does not ring long enough to be measured"));
        }
        is_measured
    });
    if takes.is_empty() {
        return Err(Failure::NoNotes);
    }
    Ok(measured.into_iter().flatten().collect())
}

/// The controls and the figures of takes that are all struck, or all bowed.
fn figures(
    takes: &mut Vec<(Take, u8)>,
    work: (Stage, &mut Vec<FileError>),
) -> Result<(Patch, Table), Failure> {
    if takes.iter().any(|(take, _)| take.is_bowed) {
        let bowed = Some(bowed::body(&measure(takes, work, bowed::measure)?));
        Ok((
            bowed::controls(),
            Table {
                notes: Vec::new(),
                bowed,
            },
        ))
    } else {
        let notes = measure(takes, work, measuring::measure)?;
        Ok((controls::fit(&notes), Table { notes, bowed: None }))
    }
}

/// Makes a preset from takes, each with its velocity, and compares its notes with them.
pub fn build(
    takes: Vec<(Take, u8)>,
    name: &str,
    watcher: &dyn Watcher,
) -> Result<Matched, Failure> {
    let mut unused = Vec::new();
    let mut used = choose(takes, &mut unused);
    let stage = Stage {
        watcher,
        from: FOUND,
        to: MEASURED,
    };
    let (patch, table) = figures(&mut used, (stage, &mut unused))?;
    let (lowest, highest) = (&used[0].0, &used[used.len() - 1].0);

    let mut preset = Preset::new(Mode::Instrument, name);
    preset.category = "Matched".to_owned();
    preset.description = match (
        used.len(),
        note_name(lowest.key.into()),
        note_name(highest.key.into()),
    ) {
        (1, key, _) => format!("Matched to one recorded note, {key}"),
        (count, lowest, highest) => {
            format!("Matched to {count} recorded notes, {lowest} to {highest}")
        }
    };
    preset.patch = patch;
    // Writing moves every figure into its range, so only the count of velocities can be refused.
    let voicing = Voicing::new(name, &preset.patch, &table).map_err(|_| Failure::TooManyNotes)?;
    preset.voicing = Some(voicing);

    let stage = Stage {
        watcher,
        from: MEASURED,
        to: 1.0,
    };
    let likenesses = stage.map(&used, |(take, velocity)| {
        Likeness::of(&preset, take, *velocity)
    })?;
    let note = |((take, velocity), likeness)| MatchedNote {
        take,
        velocity,
        likeness,
    };
    Ok(Matched {
        notes: used.into_iter().zip(likenesses).map(note).collect(),
        preset,
        left_out: unused,
    })
}
