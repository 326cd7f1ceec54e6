//! Microtuning from Scala scales and key maps, Ableton scales and AnaMark tunings.

mod ableton;
mod anamark;
mod keymap;
mod lines;
mod scale;

use std::path::Path;

use serde::{Deserialize, Serialize};
use tautline_engine::sound::KeyPitches;

use self::keymap::KeyMap;
use self::scale::Scale;
use crate::error::Fault;
use crate::reading::{read_text, tidy};
use crate::{FileError, MEBIBYTE};

const MAX_FILE_BYTES: u64 = MEBIBYTE;
const MIDDLE_C: f64 = 60.0;

/// A scale and a key map, each optional. The default is twelve-tone equal temperament.
///
/// The files' text is kept, so a project or a preset needs no other file. A method that fails
/// leaves the tuning as it was.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tuning {
    sources: TuningFiles,
    scale: Intervals,
    keymap: Option<KeyMap>,
}

/// What a scale's file holds.
#[derive(Clone, Debug, PartialEq)]
enum Intervals {
    /// Degrees to be laid on the keys, and the pitch of degree 0 where no key map sets another.
    Degrees(Scale, f64),
    /// The pitch of every key, which leaves nothing for a key map to say.
    Keys(Box<KeyPitches>),
}

impl Default for Intervals {
    fn default() -> Self {
        Self::Degrees(Scale::default(), MIDDLE_C)
    }
}

impl Intervals {
    /// Scala's format is tried first, since its description may be any text.
    fn parse(text: &str) -> Result<Self, Fault> {
        match Scale::parse(text) {
            Ok(scale) => {
                let middle_pitch = ableton::middle_pitch(text, &scale)?;
                Ok(Self::Degrees(scale, middle_pitch.unwrap_or(MIDDLE_C)))
            }
            Err(_) if anamark::is_anamark(text) => Ok(Self::Keys(anamark::parse(text)?.into())),
            Err(fault) => Err(fault),
        }
    }
}

/// The stored form of a tuning.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct TuningFiles {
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
    /// Takes the scale from a `.scl`, `.ascl` or `.tun` file. Its contents say which it is.
    pub fn load_scale(&mut self, path: &Path) -> Result<(), FileError> {
        self.set_scale(&file_name(path), &read_text(path, MAX_FILE_BYTES)?)
    }

    /// Takes the key map from a `.kbm` file.
    pub fn load_keymap(&mut self, path: &Path) -> Result<(), FileError> {
        self.set_keymap(&file_name(path), &read_text(path, MAX_FILE_BYTES)?)
    }

    /// Takes the scale from the stored text of a file called `name`.
    pub fn set_scale(&mut self, name: &str, text: &str) -> Result<(), FileError> {
        let source = Source::new(name, text);
        self.scale = Intervals::parse(&source.text).map_err(|fault| fault.in_file(name))?;
        self.sources.scale = Some(source);
        Ok(())
    }

    /// Takes a stored scale from a format in which an Ableton scale's reference pitch was ignored.
    pub(crate) fn set_former_scale(&mut self, name: &str, text: &str) -> Result<(), FileError> {
        self.set_scale(name, &ableton::without_unmarked_reference(tidy(text)))
    }

    /// The tuning that a project of some format has stored.
    pub fn from_files(files: &TuningFiles, format: u32) -> Result<Self, FileError> {
        let mut tuning = Self::default();
        match &files.scale {
            Some(Source { name, text }) if format < 3 => tuning.set_former_scale(name, text)?,
            Some(Source { name, text }) => tuning.set_scale(name, text)?,
            None => {}
        }
        if let Some(Source { name, text }) = &files.keymap {
            tuning.set_keymap(name, text)?;
        }
        Ok(tuning)
    }

    pub fn files(&self) -> &TuningFiles {
        &self.sources
    }

    /// Takes the key map from the text of a `.kbm` file called `name`.
    pub fn set_keymap(&mut self, name: &str, text: &str) -> Result<(), FileError> {
        let source = Source::new(name, text);
        self.keymap = Some(KeyMap::parse(&source.text).map_err(|fault| fault.in_file(name))?);
        self.sources.keymap = Some(source);
        Ok(())
    }

    /// Returns to twelve equal steps.
    pub fn clear_scale(&mut self) {
        (self.sources.scale, self.scale) = Default::default();
    }

    /// Returns to one degree per key, with degree 0 on key 60.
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

    /// Whether a key map is loaded in vain, since the scale's file gives every key its pitch.
    pub fn ignores_keymap(&self) -> bool {
        self.keymap.is_some() && matches!(self.scale, Intervals::Keys(_))
    }

    /// Whether neither a scale nor a key map is loaded.
    pub fn is_default(&self) -> bool {
        self.sources == TuningFiles::default()
    }

    /// The kind, the name and the text of each loaded file.
    pub(crate) fn sources(&self) -> impl Iterator<Item = (&str, &str, &str)> {
        let TuningFiles { scale, keymap } = &self.sources;
        [("scale", scale), ("keymap", keymap)]
            .into_iter()
            .filter_map(|(kind, source)| source.as_ref().map(|s| (kind, &*s.name, &*s.text)))
    }

    /// The pitch of every key.
    pub fn pitches(&self) -> KeyPitches {
        match (&self.scale, &self.keymap) {
            (Intervals::Keys(pitches), _) => **pitches,
            (Intervals::Degrees(scale, _), Some(keymap)) => keymap.pitches(scale),
            (Intervals::Degrees(scale, middle), None) => KeyMap::linear(*middle).pitches(scale),
        }
    }
}

fn file_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or(path.as_os_str());
    name.to_string_lossy().into_owned()
}
