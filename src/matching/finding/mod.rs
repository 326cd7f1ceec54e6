//! From files to takes: single notes, each with its key and its dynamic.

mod dynamics;
mod onsets;
pub mod peaks;
mod pitch;
pub mod series;
mod sources;
pub mod sustained;

pub use dynamics::{dynamic_name, velocities};
pub use onsets::note_start;
#[cfg_attr(not(feature = "plugin"), allow(unused_imports))]
pub use sources::{is_audio, list};

use std::path::{Path, PathBuf};

use self::peaks::Peaks;
use self::series::Series;
use super::signal::{Clip, mean_power, peak};
use super::work::Watcher;
use crate::dsp::pitch::{hertz_key, key_hertz};
use crate::patch::FileError;
use crate::patch::voicing::MAX_NOTES;
use crate::patch::voicing::table::LOUDNESS_SECONDS;

/// No more of a note is looked at.
const LONGEST_SECONDS: f32 = 5.0;
const SHORTEST_SECONDS: f32 = 0.15;
const FEWEST_PERIODS: f32 = 7.0;

/// So much of what came before a note is kept, to tell what is not the note.
const BEFORE_SECONDS: f32 = 0.3;

/// A file whose peak is below this, −90 dBFS, is silent.
const SILENCE: f32 = 3e-5;

const TOO_MANY: &str = "has more notes than a voicing can hold; cut it into pieces";

/// One note of a recording.
#[derive(Clone, Debug)]
pub struct Take {
    pub path: PathBuf,
    /// Where in the file it starts.
    pub start_seconds: f32,
    /// From its start.
    pub clip: Clip,
    /// What sounded just before, at the same rate.
    pub before: Vec<f32>,
    pub key: u8,
    pub series: Series,
    pub is_bowed: bool,
}

/// What kind of notes to look for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Search {
    /// All are taken to be near this key.
    pub key: Option<u8>,
    pub is_bowed: bool,
}

impl Take {
    /// How sharp it was played.
    pub fn cents(&self) -> f32 {
        1200.0 * (self.series.hertz / key_hertz(self.key.into())).log2()
    }

    /// The same recording, taken to be of another key.
    #[cfg(feature = "plugin")]
    pub fn on_key(&self, key: u8) -> Self {
        let series = match self.is_bowed {
            true => Some(held_series(self.series.hertz, Some(key))),
            false => series_of(&self.clip, &self.before, Some(key)),
        };
        Self {
            key,
            series: series.unwrap_or(self.series),
            ..self.clone()
        }
    }

    pub fn power(&self) -> f32 {
        mean_power(self.clip.between(0.0, LOUDNESS_SECONDS))
    }
}

/// What one file holds.
pub struct Found {
    pub takes: Vec<Take>,
    pub damage: Option<FileError>,
}

/// The notes in a file, of which there is at least one.
pub fn takes_in(path: &Path, search: Search, watcher: &dyn Watcher) -> Result<Found, FileError> {
    let (clip, damage) = sources::read(path, watcher)?;
    let takes = if peak(&clip.samples) < SILENCE {
        Err("is silent")
    } else if search.is_bowed {
        bowed_takes(path, &clip, search.key, watcher)
    } else {
        struck_takes(path, &clip, search.key, watcher)
    };
    let takes = takes.map_err(|cause| FileError::new(path, cause))?;
    Ok(Found { takes, damage })
}

fn nearest_key(hertz: f32) -> u8 {
    hertz_key(hertz).round() as u8
}

/// A key that is asked for may lie whole octaves from the pitch that was found.
fn held_series(hertz: f32, key: Option<u8>) -> Series {
    let octaves = key.map_or(0.0, |key| (key_hertz(key.into()) / hertz).log2().round());
    Series {
        hertz: hertz * octaves.exp2(),
        stretch: 0.0,
    }
}

fn bowed_takes(
    path: &Path,
    clip: &Clip,
    key: Option<u8>,
    watcher: &dyn Watcher,
) -> Result<Vec<Take>, &'static str> {
    let held = sustained::find(clip, || watcher.is_cancelled());
    if held.len() > MAX_NOTES {
        return Err(TOO_MANY);
    }
    let cause = if held.is_empty() {
        "has no pitch that is held for half a second; it may be noise, a drum or a chord"
    } else {
        "has only notes that fade as a plucked or struck string does, and none that is bowed"
    };
    let take = |sustained::Held { frames, hertz }| {
        let samples = &clip.samples[frames.clone()];
        Take {
            path: path.to_owned(),
            start_seconds: frames.start as f32 / clip.rate,
            clip: Clip {
                samples: samples[..samples.len().min((LONGEST_SECONDS * clip.rate) as usize)]
                    .to_vec(),
                rate: clip.rate,
            },
            before: Vec::new(),
            key: key.unwrap_or(nearest_key(hertz)),
            series: held_series(hertz, key),
            is_bowed: true,
        }
    };
    let takes: Vec<_> = held
        .into_iter()
        .map(take)
        .filter(|it| !only_fades(&it.clip))
        .collect();
    if takes.is_empty() {
        Err(cause)
    } else {
        Ok(takes)
    }
}

/// Whether each third of a second is clearly weaker than the one before, as no bow leaves it.
fn only_fades(note: &Clip) -> bool {
    let third = note.between(0.0, 1.0).len() / 3;
    let [first, middle, last] =
        [0, 1, 2].map(|it| mean_power(&note.samples[it * third..][..third]));
    middle < 0.6 * first && last < 0.8 * middle
}

fn struck_takes(
    path: &Path,
    clip: &Clip,
    key: Option<u8>,
    watcher: &dyn Watcher,
) -> Result<Vec<Take>, &'static str> {
    let loudest = peak(&clip.samples);
    let starts = onsets::find(clip);
    if starts.len() > MAX_NOTES {
        return Err(TOO_MANY);
    }
    let ends = starts.iter().skip(1).copied().chain([clip.samples.len()]);
    let (mut takes, mut cause) = (Vec::<Take>::new(), "is too short to hold a note");
    for (&start, end) in starts
        .iter()
        .zip(ends)
        .take_while(|_| !watcher.is_cancelled())
    {
        let frames = |seconds: f32| (seconds * clip.rate) as usize;
        let note = Clip {
            samples: clip.samples[start..end.min(start + frames(LONGEST_SECONDS))].to_vec(),
            rate: clip.rate,
        };
        if note.seconds() < SHORTEST_SECONDS {
            continue;
        }
        if is_steady(&note, loudest) {
            cause = "has no note that fades as a plucked or struck string does; it may be hum, or bowed";
            continue;
        }
        let before = &clip.samples[start.saturating_sub(frames(BEFORE_SECONDS))..start];
        let Some(series) = series_of(&note, before, key) else {
            cause = "has no pitched note; it may be noise, a drum or a chord";
            continue;
        };
        let take = Take {
            path: path.to_owned(),
            start_seconds: start as f32 / clip.rate,
            key: key.unwrap_or(nearest_key(series.hertz)),
            clip: note,
            before: before.to_vec(),
            series,
            is_bowed: false,
        };
        // The noise of a key's release can pass for a new start of the string that it damps.
        let is_echo = takes.last().is_some_and(|last| last.key == take.key)
            && take.power() < mean_power(before);
        if !is_echo && take.clip.seconds() * series.hertz >= FEWEST_PERIODS {
            takes.push(take);
        }
    }
    if takes.is_empty() {
        Err(cause)
    } else {
        Ok(takes)
    }
}

/// Whether a sound is the room's and no string's. A short span of a low string hardly fades either,
/// so that counts only if it is also 20 dB under the file's peak.
fn is_steady(sound: &Clip, loudest: f32) -> bool {
    let third = sound.samples.len() / 3;
    let [first, last] = [0, 2].map(|it| mean_power(&sound.samples[it * third..][..third]));
    let is_telling = sound.seconds() > 1.5 || peak(&sound.samples) < 0.1 * loudest;
    is_telling && last > 0.8 * first
}

fn series_of(note: &Clip, before: &[f32], key: Option<u8>) -> Option<Series> {
    let peaks = Peaks::of(note, before, 0.55);
    // A note that is nowhere near the key which is asked for is moved there.
    let guess =
        pitch::detect(&peaks, key).or_else(|| key.and_then(|_| pitch::detect(&peaks, None)))?;
    Some(Series::find(note, guess))
}
