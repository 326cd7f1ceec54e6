//! Audio files as recordings: finding them in folders, and reading them.

use std::fs;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::recording::{Audio, Recording};
use crate::files::audio::Input;
use crate::matching::work::Watcher;
use crate::presets::FileError;

/// More than 88 keys at 16 dynamics.
const MAX_FILES: usize = 2000;
const MAX_MINUTES: u64 = 20;
/// As many as those minutes have at 96 kHz.
const MAX_FRAMES: u64 = MAX_MINUTES * 60 * 96_000;

/// A folder is searched so deep, and through so many entries.
const MAX_DEPTH: usize = 8;
const MAX_ENTRIES: usize = 50_000;

/// In a folder, the files with other endings are passed over: a library has its maps and pictures.
const ENDINGS: [&str; 14] = [
    "wav", "wave", "bwf", "rf64", "aif", "aiff", "aifc", "flac", "mp3", "ogg", "oga", "m4a", "mp4",
    "caf",
];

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
        let is_shown = |entry: &DirEntry| {
            entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
        };
        let walk = WalkDir::new(input)
            .follow_links(true)
            .max_depth(MAX_DEPTH + 1)
            .sort_by_file_name();
        for entry in walk.into_iter().filter_entry(is_shown) {
            match entry {
                Ok(entry) if entry.file_type().is_dir() => {}
                Ok(entry) if entry.depth() == 0 || is_audio(entry.path()) => {
                    files.push(entry.into_path())
                }
                Ok(_) => {}
                Err(error) => match (error.path().unwrap_or(input), error.io_error()) {
                    (path, Some(cause)) if error.depth() == 0 || path.is_dir() => {
                        return Err(FileError::io(path, "read", cause));
                    }
                    // A broken link to a recording is named when it is read. A link in a circle brings nothing new.
                    (path, _) => files.extend(is_audio(path).then(|| path.to_owned())),
                },
            }
            entries += 1;
            if files.len() > MAX_FILES || entries > MAX_ENTRIES {
                let cause = format!("brings too many files; the limit is {MAX_FILES} recordings");
                return Err(FileError::new(input, cause));
            }
        }
        if files.len() == known {
            return Err(FileError::new(input, "holds no audio files"));
        }
    }
    let mut seen = std::collections::HashSet::new();
    files.retain(|file| seen.insert(fs::canonicalize(file).unwrap_or_else(|_| file.clone())));
    Ok(files)
}

impl Recording for PathBuf {
    fn label(&self) -> &Path {
        self
    }

    fn load(&self, watcher: &dyn Watcher) -> Result<Audio, FileError> {
        let (path, mut input) = (self, Input::open(self)?);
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
            left.extend_from_slice(next_left);
            right.extend_from_slice(next_right);
            if left.len() as u64 > most {
                return Err(too_long());
            }
        }
        Ok(Audio {
            sides: [left, right],
            rate: input.rate,
            damage: input.damage(),
        })
    }
}
