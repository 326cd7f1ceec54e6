//! The recordings and `.sfz` maps in the folders that a user names.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::presets::FileError;

/// A folder is searched so deep, and through so many entries, which stops a search of a whole disk.
const MAX_DEPTH: usize = 8;
const MAX_ENTRIES: usize = 100_000;

/// In a folder, the files with other endings are passed over: a library has its pictures and texts.
const ENDINGS: [&str; 14] = [
    "wav", "wave", "bwf", "rf64", "aif", "aiff", "aifc", "flac", "mp3", "ogg", "oga", "m4a", "mp4",
    "caf",
];

fn ends_in(path: &Path, ending: &str) -> bool {
    path.extension()
        .is_some_and(|it| it.eq_ignore_ascii_case(ending))
}

pub fn is_audio(path: &Path) -> bool {
    ENDINGS.iter().any(|ending| ends_in(path, ending))
}

pub fn is_map(path: &Path) -> bool {
    ends_in(path, "sfz")
}

/// The one path by which a file is known, whichever link leads to it.
pub fn identity(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

#[derive(Default)]
pub struct Listing {
    pub recordings: Vec<PathBuf>,
    pub maps: Vec<PathBuf>,
    /// The folders that could not be read.
    pub unreadable: Vec<FileError>,
}

impl Listing {
    /// The files that are named and those in the folders that are named. A folder is entered once.
    pub fn of(inputs: &[PathBuf]) -> Result<Self, FileError> {
        let mut listing = Self::default();
        for input in inputs {
            let known = listing.recordings.len();
            listing.search(input)?;
            if listing.recordings.len() == known && !is_map(input) {
                return Err(FileError::new(input, "holds no audio files"));
            }
        }
        Ok(listing)
    }

    fn search(&mut self, input: &Path) -> Result<(), FileError> {
        // A link to a folder above would bring in all that lies beside the input.
        let mut entered: HashSet<_> = identity(input).ancestors().map(Path::to_owned).collect();
        let walk = WalkDir::new(input)
            .follow_links(true)
            .max_depth(MAX_DEPTH + 1);
        // Folders come before the links to them, so that files are shown by their own paths.
        let walk = walk.sort_by_key(|it| (it.path_is_symlink(), it.file_name().to_owned()));
        let entries = walk.into_iter().filter_entry(|entry| {
            let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
            entry.depth() == 0
                || !is_hidden
                    && (!entry.file_type().is_dir() || entered.insert(identity(entry.path())))
        });
        for (count, entry) in entries.enumerate() {
            if count > MAX_ENTRIES {
                let cause =
                    format!("holds more than {MAX_ENTRIES} files; name one instrument's folder");
                return Err(FileError::new(input, cause));
            }
            match entry {
                Ok(entry) if entry.file_type().is_dir() => {}
                Ok(entry) if is_map(entry.path()) => self.maps.push(entry.into_path()),
                Ok(entry) if entry.depth() == 0 || is_audio(entry.path()) => {
                    self.recordings.push(entry.into_path())
                }
                Ok(_) => {}
                Err(error) => match (error.path().unwrap_or(input), error.io_error()) {
                    (path, Some(cause)) if path == input => {
                        return Err(FileError::io(path, "read", cause));
                    }
                    (path, Some(cause)) if path.is_dir() => {
                        self.unreadable.push(FileError::io(path, "read", cause))
                    }
                    // A broken link to a recording is named when it is read.
                    (path, _) => self
                        .recordings
                        .extend(is_audio(path).then(|| path.to_owned())),
                },
            }
        }
        Ok(())
    }
}
