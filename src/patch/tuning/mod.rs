//! Microtuning from Scala scales and key maps.

mod keymap;
mod lines;
mod scale;

use std::path::Path;

use serde::{Deserialize, Serialize};

use self::keymap::KeyMap;
use self::scale::Scale;
use super::error::FileError;
use super::pitches::KeyPitches;
use super::reading::{MEBIBYTE, read_text, tidy};

const MAX_FILE_BYTES: u64 = MEBIBYTE;

/// A scale and a key map, each optional. The default is twelve-tone equal temperament.
///
/// The files' text is kept, so a project or a preset needs no other file. A method that fails
/// leaves the tuning as it was.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Sources", into = "Sources")]
pub struct Tuning {
    sources: Sources,
    scale: Scale,
    keymap: KeyMap,
}

/// The stored form of a tuning.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Sources {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    scale: Option<Source>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    keymap: Option<Source>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Source {
    name: String,
    text: String,
}

impl Source {
    fn new(name: &str, text: &str) -> Self {
        Self {
            name: name.to_owned(),
            text: tidy(text),
        }
    }
}

impl Tuning {
    /// Takes the scale from a `.scl` file.
    pub fn load_scale(&mut self, path: &Path) -> Result<(), FileError> {
        self.set_scale(&file_name(path), &read_text(path, MAX_FILE_BYTES)?)
    }

    /// Takes the key map from a `.kbm` file.
    pub fn load_keymap(&mut self, path: &Path) -> Result<(), FileError> {
        self.set_keymap(&file_name(path), &read_text(path, MAX_FILE_BYTES)?)
    }

    /// Takes the scale from the text of a `.scl` file called `name`.
    pub fn set_scale(&mut self, name: &str, text: &str) -> Result<(), FileError> {
        let source = Source::new(name, text);
        self.scale = Scale::parse(&source.text).map_err(|fault| fault.in_file(name))?;
        self.sources.scale = Some(source);
        Ok(())
    }

    /// Takes the key map from the text of a `.kbm` file called `name`.
    pub fn set_keymap(&mut self, name: &str, text: &str) -> Result<(), FileError> {
        let source = Source::new(name, text);
        self.keymap = KeyMap::parse(&source.text).map_err(|fault| fault.in_file(name))?;
        self.sources.keymap = Some(source);
        Ok(())
    }

    /// Returns to twelve equal steps.
    pub fn clear_scale(&mut self) {
        (self.sources.scale, self.scale) = Default::default();
    }

    /// Returns to one degree per key, with degree 0 on key 60 at its usual pitch.
    pub fn clear_keymap(&mut self) {
        (self.sources.keymap, self.keymap) = Default::default();
    }

    /// The name of the scale's file, if a scale is loaded.
    pub fn scale_name(&self) -> Option<&str> {
        Some(&self.sources.scale.as_ref()?.name)
    }

    /// The name of the key map's file, if a key map is loaded.
    pub fn keymap_name(&self) -> Option<&str> {
        Some(&self.sources.keymap.as_ref()?.name)
    }

    /// Whether neither a scale nor a key map is loaded.
    pub fn is_default(&self) -> bool {
        self.sources == Sources::default()
    }

    /// The kind, the name and the text of each loaded file.
    pub(super) fn sources(&self) -> impl Iterator<Item = (&str, &str, &str)> {
        let Sources { scale, keymap } = &self.sources;
        [("scale", scale), ("keymap", keymap)]
            .into_iter()
            .filter_map(|(kind, source)| source.as_ref().map(|s| (kind, &*s.name, &*s.text)))
    }

    /// The pitch of every key.
    pub fn pitches(&self) -> KeyPitches {
        self.keymap.pitches(&self.scale)
    }
}

fn file_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or(path.as_os_str());
    name.to_string_lossy().into_owned()
}

impl TryFrom<Sources> for Tuning {
    type Error = FileError;

    fn try_from(sources: Sources) -> Result<Self, FileError> {
        let mut tuning = Self::default();
        if let Some(Source { name, text }) = &sources.scale {
            tuning.set_scale(name, text)?;
        }
        if let Some(Source { name, text }) = &sources.keymap {
            tuning.set_keymap(name, text)?;
        }
        Ok(tuning)
    }
}

impl From<Tuning> for Sources {
    fn from(tuning: Tuning) -> Self {
        tuning.sources
    }
}
