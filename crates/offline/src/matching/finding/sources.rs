//! Finding the audio files, and reading each as one clean channel.

use std::f32::consts::FRAC_1_SQRT_2;
use std::fs;
use std::path::{Path, PathBuf};

use crate::dsp::filter::{Svf, prewarp};
use crate::files::audio::Input;
use crate::matching::signal::{Clip, Interpolator};
use crate::matching::work::Watcher;
use crate::patch::FileError;

/// More than 88 keys at 16 dynamics.
const MAX_FILES: usize = 2000;
const MAX_MINUTES: u64 = 20;
/// As many as those minutes have at 96 kHz.
const MAX_FRAMES: u64 = MAX_MINUTES * 60 * 96_000;
const LOWEST_RATE: u32 = 8000;

/// A folder is searched so deep, and through so many entries.
const MAX_DEPTH: usize = 8;
const MAX_ENTRIES: usize = 50_000;

/// In a folder, the files with other endings are passed over: a library has its maps and pictures.
const ENDINGS: [&str; 14] = [
    "wav", "wave", "bwf", "rf64", "aif", "aiff", "aifc", "flac", "mp3", "ogg", "oga", "m4a", "mp4",
    "caf",
];

/// Below this there is only an offset, and the rumble of a room.
const RUMBLE_HERTZ: f32 = 16.0;

/// Whether a file has the ending of a format that can be read.
pub fn is_audio(path: &Path) -> bool {
    let ending = path.extension().unwrap_or_default();
    ENDINGS
        .iter()
        .any(|known| ending.eq_ignore_ascii_case(known))
}

/// The files that are named and those in the folders that are named, each once.
pub fn list(inputs: &[PathBuf]) -> Result<Vec<PathBuf>, FileError> {
    let (mut files, mut entries) = (Vec::new(), 0);
    for input in inputs {
        let known = files.len();
        match fs::metadata(input).map_err(|error| FileError::io(input, "read", &error))? {
            found if found.is_dir() => search(input, 0, &mut files, &mut entries)?,
            _ => files.push(input.clone()),
        }
        if files.len() == known {
            return Err(FileError::new(input, "holds no audio files"));
        }
        if files.len() > MAX_FILES || entries > MAX_ENTRIES {
            let cause = format!("brings too many files; the limit is {MAX_FILES} recordings");
            return Err(FileError::new(input, cause));
        }
    }
    let mut seen = std::collections::HashSet::new();
    files.retain(|file| seen.insert(fs::canonicalize(file).unwrap_or_else(|_| file.clone())));
    Ok(files)
}

fn search(
    folder: &Path,
    depth: usize,
    files: &mut Vec<PathBuf>,
    entries: &mut usize,
) -> Result<(), FileError> {
    let failed = |error| FileError::io(folder, "read", &error);
    let listed = fs::read_dir(folder).map_err(failed)?.take(MAX_ENTRIES + 1);
    let paths: Result<Vec<_>, _> = listed.map(|entry| entry.map(|it| it.path())).collect();
    let mut paths = paths.map_err(failed)?;
    paths.sort();
    *entries += paths.len();
    for path in paths {
        let is_hidden =
            (path.file_name()).is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        if is_hidden || files.len() > MAX_FILES || *entries > MAX_ENTRIES {
            continue;
        }
        if path.is_dir() && depth < MAX_DEPTH {
            search(&path, depth + 1, files, entries)?;
        } else if is_audio(&path) {
            files.push(path);
        }
    }
    Ok(())
}

/// The file's sound at no more than 64 kHz, and what was wrong with the file if anything was.
pub fn read(path: &Path, watcher: &dyn Watcher) -> Result<(Clip, Option<FileError>), FileError> {
    let mut input = Input::open(path)?;
    if input.rate < LOWEST_RATE {
        let cause = format!(
            "has a sample rate of {} Hz; a match needs {LOWEST_RATE} or more",
            input.rate
        );
        return Err(FileError::new(path, cause));
    }
    let rate = input.rate as f32;
    let most = MAX_FRAMES.min(MAX_MINUTES * 60 * u64::from(input.rate));
    let too_long = || {
        let minutes = most as f32 / rate / 60.0;
        FileError::new(
            path,
            format!("is longer than the limit of {minutes:.0} minutes; cut it into pieces"),
        )
    };
    if input.frames.is_some_and(|frames| frames > most) {
        return Err(too_long());
    }
    let [mut left, mut right] = [Vec::new(), Vec::new()];
    while let Some([next_left, next_right]) =
        input.next_block()?.filter(|_| !watcher.is_cancelled())
    {
        // Floating-point files can hold any number, and its square has to stay finite.
        left.extend(next_left.iter().map(|it| it.clamp(-1e5, 1e5)));
        right.extend(next_right.iter().map(|it| it.clamp(-1e5, 1e5)));
        if left.len() as u64 > most {
            return Err(too_long());
        }
    }
    remove_rumble(&mut left, rate);
    remove_rumble(&mut right, rate);
    let clip = slow_down(mix(left, &right), rate);
    Ok((
        clip,
        input.damage().map(|damage| FileError::new(path, damage)),
    ))
}

fn remove_rumble(samples: &mut [f32], rate: f32) {
    // Without this, an offset would enter the filter as a step.
    let offset = samples.iter().map(|it| f64::from(*it)).sum::<f64>() / samples.len().max(1) as f64;
    let (filter, mut state) = (
        Svf::new(prewarp(RUMBLE_HERTZ, rate), FRAC_1_SQRT_2),
        [0.0; 2],
    );
    for sample in samples {
        *sample = filter.tick(&mut state, *sample - offset as f32).high;
    }
}

/// The mix of the two sides that has the most power, so that they cannot cancel each other.
fn mix(mut left: Vec<f32>, right: &[f32]) -> Vec<f32> {
    let (mut difference, mut product) = (0.0, 0.0);
    for (left, right) in left.iter().zip(right) {
        difference += f64::from(left * left - right * right);
        product += f64::from(2.0 * left * right);
    }
    let (sin, cos) = (0.5 * product.atan2(difference) as f32).sin_cos();
    for (left, right) in left.iter_mut().zip(right) {
        *left = FRAC_1_SQRT_2 * (cos * *left + sin * right);
    }
    left
}

fn slow_down(samples: Vec<f32>, rate: f32) -> Clip {
    let factor = (rate / 44100.0).floor().max((rate / 64000.0).ceil()) as usize;
    if factor == 1 {
        return Clip { samples, rate };
    }
    let interpolator = Interpolator::new(0.95 / factor as f32);
    let frames = (0..samples.len()).step_by(factor);
    Clip {
        samples: frames
            .map(|frame| interpolator.at(&samples, frame as f64))
            .collect(),
        rate: rate / factor as f32,
    }
}
