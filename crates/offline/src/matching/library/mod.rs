//! A sample library as it lies on disk, sorted by its maps and its names before any audio is read.

mod layers;
mod listing;
mod maps;
mod names;
mod sample;
mod sets;
pub mod sfz;
mod words;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

pub use self::listing::is_audio;
use self::listing::{Listing, identity, is_map};
use self::names::Name;
pub use self::sample::Sample;
use self::sets::Set;
use self::sfz::Region;
use self::words::{Meaning, is_release, meaning};
use super::finding::{KeyClue, Scheme};
use crate::presets::FileError;

/// Whether a file has the ending of a recording or of a map of recordings.
pub fn is_source(path: &Path) -> bool {
    is_audio(path) || is_map(path)
}

/// A file, with all that is said of it.
struct Entry {
    path: PathBuf,
    /// Whether the user named the file itself, and not only its folder.
    is_named: bool,
    name: Name,
    regions: Vec<Region>,
}

impl Entry {
    /// A map may cut one file into many notes, and then gives it no key.
    fn key(&self) -> Option<KeyClue> {
        let mut keys = self.regions.iter().filter_map(|it| it.key);
        match keys.next() {
            Some(key) if keys.all(|it| it == key) => Some(KeyClue::new(Scheme::Map, key.into())),
            _ => self.name.key,
        }
    }

    fn is_release(&self) -> bool {
        let is_mapped_so = !self.regions.is_empty() && !self.regions.iter().any(|it| it.is_note);
        is_mapped_so || self.name.words.iter().any(|it| is_release(it))
    }

    fn is_noise(&self) -> bool {
        self.is_release()
            || self
                .name
                .words
                .iter()
                .any(|it| meaning(it) == Some(Meaning::Noise))
    }

    /// What tells its set from the others.
    fn words(&self) -> Vec<String> {
        let switch = self.regions.first().map_or("", |it| &it.switch);
        let mut words = self.name.words.clone();
        words.extend(switch.split_whitespace().map(str::to_owned));
        let mut seen = HashSet::new();
        words.retain(|word| seen.insert(word.clone()));
        words
    }
}

/// An articulation or a microphone.
#[derive(Clone, Debug, PartialEq)]
pub struct SetName {
    /// [`Library::open`] takes this to choose the set.
    pub name: String,
    pub files: usize,
}

#[derive(Debug, Default)]
pub struct Library {
    /// The files to read, which are all of one set. There is at least one.
    pub samples: Vec<Sample>,
    /// Every set, with the plainest full one first, and the index of the one that is used.
    pub sets: Vec<SetName>,
    pub chosen: usize,
    /// Releases, noises and whatever else is no note.
    pub noises: Vec<PathBuf>,
    /// The count of the set's round robins and layers that are not needed.
    pub spare_files: usize,
    /// The folders and maps that could not be read.
    pub unreadable: Vec<FileError>,
}

impl Library {
    /// `inputs` are recordings, maps and folders, and at least one. `only` is a set's name or a part
    /// of the paths of the files to choose from.
    pub fn open(inputs: &[PathBuf], only: Option<&str>) -> Result<Self, FileError> {
        let mut library = Self::default();
        let entries = library.entries(inputs)?;
        let only = only.map(|it| it.to_lowercase().replace('\\', "/"));
        let is_wanted = |entry: &Entry| {
            let path = entry
                .path
                .to_string_lossy()
                .to_lowercase()
                .replace('\\', "/");
            only.as_ref().is_none_or(|it| path.contains(it))
        };
        // What seems to be noise is used after all, if that is all there is or all that is asked for.
        let is_asked_for = |it: &Entry| is_wanted(it) || Some(it.words().join(" ")) == only;
        let wants_noises = entries.iter().any(is_asked_for)
            && entries
                .iter()
                .filter(|it| is_asked_for(it))
                .all(Entry::is_noise);
        let (noises, notes): (Vec<_>, _) = entries
            .into_iter()
            .partition(|it| it.is_noise() && !wants_noises);
        let has_releases = noises.iter().any(Entry::is_release);
        let (mut sets, strays) = sets::sort(notes);
        library.noises = noises.into_iter().chain(strays).map(|it| it.path).collect();
        let name = |set: &Set| SetName {
            name: set.name(),
            files: set.entries.len(),
        };
        library.sets = sets.iter().map(name).collect();

        let by_name = sets.iter().position(|it| Some(it.name()) == only);
        let by_path = || sets.iter().position(|it| it.entries.iter().any(is_wanted));
        library.chosen = by_name.or_else(by_path).ok_or_else(|| {
            let names = Vec::from_iter(sets.iter().map(Set::name)).join(", ");
            let text = only.as_deref().unwrap_or_default();
            let cause =
                format!("has no notes with \"{text}\" in their paths; its sets are: {names}");
            FileError::new(&inputs[0], cause)
        })?;
        let mut entries = sets.swap_remove(library.chosen).entries;
        entries.retain(|it| by_name.is_some() || is_wanted(it));
        let files = entries.len();
        library.samples = layers::choose(entries);
        library
            .samples
            .iter_mut()
            .for_each(|it| it.clues.has_releases = has_releases);
        library.spare_files = files - library.samples.len();
        Ok(library)
    }

    /// Every recording once. A map that is named itself brings its samples.
    fn entries(&mut self, inputs: &[PathBuf]) -> Result<Vec<Entry>, FileError> {
        let Listing {
            mut recordings,
            maps,
            unreadable,
        } = Listing::of(inputs)?;
        self.unreadable = unreadable;
        let named: HashSet<_> = inputs.iter().collect();
        let (mut finder, mut read) = (maps::Finder::default(), Vec::new());
        for path in maps {
            match (finder.read(&path), named.contains(&path)) {
                (Ok(map), true) if map.is_empty() => {
                    return Err(FileError::new(&path, "names no sample that can be found"));
                }
                (Ok(map), is_named) => {
                    recordings.extend(map.keys().filter(|_| is_named).cloned());
                    read.push(map);
                }
                (Err(error), true) => return Err(error),
                (Err(error), false) => self.unreadable.push(error),
            }
        }
        let (mut regions, mut seen) = (maps::merged(read), HashSet::new());
        recordings.retain(|path| seen.insert(identity(path)));

        let holds_all = |folder: &&Path| recordings.iter().all(|it| it.starts_with(folder));
        let root = recordings
            .first()
            .and_then(|it| it.ancestors().skip(1).find(holds_all));
        let within = recordings.iter().map(|it| {
            root.and_then(|root| it.strip_prefix(root).ok())
                .unwrap_or(it)
        });
        let names = names::read(&Vec::from_iter(within));
        let entry = |(path, name): (PathBuf, Name)| Entry {
            is_named: named.contains(&path),
            regions: regions.remove(&identity(&path)).unwrap_or_default(),
            path,
            name,
        };
        Ok(recordings.into_iter().zip(names).map(entry).collect())
    }

    /// What was passed over and why, in sentences that begin in lower case.
    pub fn remarks(&self) -> Vec<String> {
        let files = |count: usize| format!("{count} file{}", if count == 1 { "" } else { "s" });
        let mut remarks = Vec::new();
        if self.sets.len() > 1 {
            let describe = |set: &SetName| format!("\"{}\" ({})", set.name, files(set.files));
            let mut others: Vec<_> = self.sets.iter().map(describe).collect();
            let chosen = others.remove(self.chosen);
            remarks.push(format!(
                "the set {chosen} is used, and not {}",
                others.join(", ")
            ));
        }
        if let Some(first) = self.noises.first().and_then(|it| it.file_name()) {
            let count = files(self.noises.len());
            remarks.push(format!(
                "releases, noises and the like are left out: {count}, such as {}",
                first.display()
            ));
        }
        if self.spare_files > 0 {
            remarks.push(format!(
                "further takes of the same notes are not needed: {}",
                files(self.spare_files)
            ));
        }
        remarks
    }
}
