//! The user's own presets, in a folder per mode.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use tautline_engine::params::{Mode, same_name};
use unicode_normalization::UnicodeNormalization;

use super::naming::{declared_name, name_at_start, with_name};
use super::{MAX_FILE_BYTES, Preset, one_line};
use crate::reading::read_text;
use crate::writing::write_text;
use crate::{FileError, read_bytes};

/// Even in four-byte characters, this fits a file system's 255 bytes.
const MAX_STEM_CHARS: usize = 56;

/// A folder of presets. Every method reads or writes the disk.
#[derive(Clone, Debug)]
pub struct Library {
    root: PathBuf,
}

/// A preset and the file that holds it.
#[derive(Clone, Debug, PartialEq)]
pub struct UserPreset {
    pub preset: Preset,
    path: PathBuf,
}

/// What a folder holds. A broken file does not hide the others.
#[derive(Clone, Debug, Default)]
pub struct Listing {
    /// By family and name.
    pub presets: Vec<UserPreset>,
    pub errors: Vec<FileError>,
    /// The names that the broken files would have had, with their errors.
    broken: Vec<(String, FileError)>,
}

impl Listing {
    /// The presets with this name, in any letter case.
    pub fn named(&self, name: &str) -> impl Iterator<Item = &UserPreset> {
        (self.presets.iter()).filter(move |user| same_name(&user.preset.name, name))
    }

    /// The one preset with this name, if there is any. It is an error if several have the name.
    fn only(&self, name: &str) -> Result<Option<&UserPreset>, FileError> {
        let mut named = self.named(name);
        let first = named.next();
        let others: Vec<_> = named.map(|user| user.path.display().to_string()).collect();
        match first {
            Some(first) if !others.is_empty() => {
                let (name, others) = (&first.preset.name, others.join(" and "));
                Err(FileError::new(
                    &first.path,
                    format!("shares the name {name:?} with {others}; rename one"),
                ))
            }
            _ => Ok(first),
        }
    }

    /// The preset that a name asks for, if the user has one. It is an error if a broken file or
    /// several files have the name, since any other sound would be a guess.
    pub fn find(&self, name: &str) -> Result<Option<&UserPreset>, FileError> {
        match self
            .broken
            .iter()
            .find(|(broken, _)| same_name(broken, name))
        {
            Some((_, error)) => Err(error.clone()),
            None => self.only(name),
        }
    }
}

impl Library {
    /// The folder named by `TAUTLINE_PRESETS`, or else the one in the platform's data folder.
    pub fn user() -> Self {
        let chosen = env::var_os("TAUTLINE_PRESETS").filter(|folder| !folder.is_empty());
        Self::at(chosen.map(PathBuf::from).unwrap_or_else(|| {
            let data = directories::BaseDirs::new().map(|dirs| dirs.data_dir().to_owned());
            data.unwrap_or_default().join("Tautline").join("presets")
        }))
    }

    /// A library in any folder, which need not exist yet.
    pub fn at(root: impl Into<PathBuf>) -> Self {
        Self { root: root.into() }
    }

    /// The library within this one that hosts' own browsers read the factory's presets from.
    pub fn factory(&self) -> Self {
        Self::at(self.root.join("factory"))
    }

    /// Where the audio that the effect has listened to is kept.
    pub fn recordings(&self) -> PathBuf {
        self.root.join("recordings")
    }

    /// Where a mode's presets are.
    pub fn folder(&self, mode: Mode) -> PathBuf {
        self.root.join(mode.id())
    }

    /// Reads every preset of a mode, which takes a while in a large library.
    pub fn list(&self, mode: Mode) -> Listing {
        self.list_where(mode, |_| true)
    }

    /// A listing with all that has one of some names. Of most other files it reads only the start.
    pub fn list_named(&self, mode: Mode, names: &[impl AsRef<str>]) -> Listing {
        let is_wanted = |name: String| names.iter().any(|it| same_name(it.as_ref(), &name));
        self.list_where(mode, |path| name_at_start(path).is_none_or(is_wanted))
    }

    fn list_where(&self, mode: Mode, is_wanted: impl Fn(&Path) -> bool) -> Listing {
        let (folder, mut listing) = (self.folder(mode), Listing::default());
        let paths = match preset_files(&folder) {
            Ok(paths) => paths,
            Err(error) if error.kind() == io::ErrorKind::NotFound => return listing,
            Err(error) => {
                listing.errors.push(FileError::io(&folder, "read", &error));
                return listing;
            }
        };
        for path in paths.into_iter().filter(|path| is_wanted(path)) {
            match Preset::load(&path, mode) {
                Ok(preset) => listing.presets.push(UserPreset { preset, path }),
                Err(error) => {
                    let declared = read_text(&path, MAX_FILE_BYTES)
                        .ok()
                        .and_then(|it| declared_name(&it));
                    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
                    listing
                        .broken
                        .push((declared.unwrap_or(stem.into()), error.clone()));
                    listing.errors.push(error);
                }
            }
        }
        listing
            .presets
            .sort_by_cached_key(|user| user.preset.sort_key());
        listing
    }

    /// Saves a preset, in place of one with the same name if there is one.
    pub fn save(&self, preset: &Preset) -> Result<UserPreset, FileError> {
        let preset = self.named(preset, &preset.name)?;
        let path = match self
            .list_named(preset.mode, &[&preset.name])
            .only(&preset.name)?
        {
            Some(old) => old.path.clone(),
            None => self.unused_path(&preset),
        };
        write_text(&path, &preset.to_toml())?;
        Ok(UserPreset { preset, path })
    }

    /// Gives a preset a name that no other has. Nothing else in its file changes.
    pub fn rename(&self, old: &UserPreset, name: &str) -> Result<UserPreset, FileError> {
        // Read again, so that an edit made since it was listed is not lost.
        let preset = self.named(&Preset::load(&old.path, old.preset.mode)?, name)?;
        let listing = self.list_named(preset.mode, &[&preset.name]);
        if let Some(other) = listing
            .named(&preset.name)
            .find(|other| other.path != old.path)
        {
            let cause = format!("is already called {:?}; choose another name", preset.name);
            return Err(FileError::new(&other.path, cause));
        }
        let bytes = read_bytes(&old.path, MAX_FILE_BYTES)?;
        let (text, _, has_lost_accents) = encoding_rs::UTF_8.decode(&bytes);
        if has_lost_accents {
            return Err(FileError::new(
                &old.path,
                "would lose its accents; save it as UTF-8 first",
            ));
        }
        let text = with_name(&text, &preset.name)
            .ok_or_else(|| FileError::new(&old.path, "has changed meanwhile; try again"))?;
        write_text(&old.path, &text)?;
        let mut renamed = UserPreset {
            preset,
            path: old.path.clone(),
        };
        // The name that counts is the one inside; the file's follows it where it can.
        let path = self.unused_path(&renamed.preset);
        if !same_name(&old.preset.name, name) && fs::rename(&old.path, &path).is_ok() {
            renamed.path = path;
        }
        Ok(renamed)
    }

    pub fn delete(&self, user: &UserPreset) -> Result<(), FileError> {
        fs::remove_file(&user.path).map_err(|error| FileError::io(&user.path, "deleted", &error))
    }

    fn named(&self, preset: &Preset, name: &str) -> Result<Preset, FileError> {
        let name = one_line(name);
        if name.is_empty() {
            return Err(FileError::new(
                &self.folder(preset.mode),
                "a preset needs a name",
            ));
        }
        Ok(Preset {
            name,
            description: one_line(&preset.description),
            ..preset.clone()
        })
    }

    fn unused_path(&self, preset: &Preset) -> PathBuf {
        let (folder, stem) = (self.folder(preset.mode), file_stem(&preset.name));
        let mut path = folder.join(format!("{stem}.toml"));
        for number in 2.. {
            if path.symlink_metadata().is_err() {
                break;
            }
            path = folder.join(format!("{stem} {number}.toml"));
        }
        path
    }
}

/// The `.toml` files of a folder, without hidden ones such as those macOS leaves on other disks.
fn preset_files(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().to_lowercase();
        if name.ends_with(".toml") && !name.starts_with('.') {
            paths.push(entry.path());
        }
    }
    paths.sort();
    Ok(paths)
}

/// A name made harmless on every system: no separators, no dots, and none of Windows' devices.
fn file_stem(name: &str) -> String {
    let harmless = |c: char| {
        if c.is_alphanumeric() || " -()".contains(c) {
            c
        } else {
            '_'
        }
    };
    let stem: String = name.nfc().map(harmless).take(MAX_STEM_CHARS).collect();
    let stem = stem.trim();
    let letters = stem.trim_end_matches(char::is_numeric).to_lowercase();
    match letters.as_str() {
        "con" | "prn" | "aux" | "nul" | "com" | "lpt" => format!("{stem}_"),
        _ => stem.to_owned(),
    }
}
