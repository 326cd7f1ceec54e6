//! A library's `.sfz` files, and the samples on disk that they mean.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::path::{Path, PathBuf};

use super::listing::{identity, is_audio};
use super::sfz::{self, Region};
use crate::presets::{FileError, decode};

/// No `.sfz` file is as large as this.
const MAX_BYTES: u64 = 16 << 20;

/// One `.sfz` file: each sample that was found, with its regions.
pub type Map = BTreeMap<PathBuf, Vec<Region>>;

/// Finds files by the paths that maps have for them. Those were often written where case does not
/// count, or before the samples were converted to another format.
#[derive(Default)]
pub struct Finder {
    /// The entries of each folder that was looked into, by their names in lower case. A recording
    /// is there by its stem too.
    folders: HashMap<PathBuf, HashMap<String, PathBuf>>,
}

fn entries(folder: &Path) -> HashMap<String, PathBuf> {
    let entries = fs::read_dir(folder.join("."))
        .into_iter()
        .flatten()
        .flatten();
    let mut names: Vec<_> = entries.map(|it| it.file_name()).collect();
    names.sort();
    let entry = |name: &Path| (name.to_string_lossy().to_lowercase(), folder.join(name));
    let entries = names.iter().map(Path::new).map(entry);
    let by_stem = |(name, path): (String, PathBuf)| is_audio(&path).then(|| (stem(&name), path));
    entries.clone().filter_map(by_stem).chain(entries).collect()
}

/// A name up to its last dot and with it, which is no file's whole name.
fn stem(name: &str) -> String {
    name.trim_end_matches(|it| it != '.').to_owned()
}

impl Finder {
    fn find(&mut self, folder: &Path, path: &str) -> Option<PathBuf> {
        let step = |folder: PathBuf, name: &str| {
            if folder.join(name).exists() {
                return Some(folder.join(name));
            }
            let entries = self
                .folders
                .entry(folder)
                .or_insert_with_key(|it| entries(it));
            let name = name.to_lowercase();
            entries
                .get(&name)
                .or_else(|| entries.get(&stem(&name)))
                .cloned()
        };
        let found = path.split('/').try_fold(folder.to_owned(), step);
        found.filter(|it| it.is_file())
    }

    pub fn read(&mut self, path: &Path) -> Result<Map, FileError> {
        let folder = path.parent().unwrap_or(Path::new(""));
        let mut include = |name: &str| text_of(&self.find(folder, name)?).ok();
        let mut map = Map::new();
        for region in sfz::regions(&text_of(path)?, &mut include) {
            if let Some(sample) = self.find(folder, &region.sample) {
                map.entry(sample).or_default().push(region);
            }
        }
        Ok(map)
    }
}

fn text_of(path: &Path) -> Result<String, FileError> {
    if fs::metadata(path).is_ok_and(|it| it.len() > MAX_BYTES) {
        return Err(FileError::new(path, "is too large for an .sfz file"));
    }
    let bytes = fs::read(path).map_err(|error| FileError::io(path, "read", &error))?;
    Ok(decode(&bytes).to_string())
}

/// The regions of each sample, by its [`identity`]. A sample that is in several maps has those of the
/// fullest, as the others are its parts and variants.
pub fn merged(mut maps: Vec<Map>) -> HashMap<PathBuf, Vec<Region>> {
    maps.sort_by_key(|map| Reverse(map.len()));
    let samples = maps.into_iter().rev().flatten();
    samples
        .map(|(path, regions)| (identity(&path), regions))
        .collect()
}
