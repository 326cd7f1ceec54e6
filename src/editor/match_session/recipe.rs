//! What a match was made from. A project keeps it, so that the match can be corrected later.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize, Serializer};

use crate::matching::Take;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Recipe {
    pub name: String,
    /// Files and folders.
    #[serde(serialize_with = "as_texts")]
    pub inputs: Vec<PathBuf>,
    /// The set and the way of playing, if the user has chosen them.
    pub set: Option<String>,
    pub is_bowed: Option<bool>,
    corrections: Vec<Correction>,
}

/// A path that is not Unicode cannot be JSON, and must not cost the others their place.
fn as_texts<S: Serializer>(paths: &[PathBuf], out: S) -> Result<S::Ok, S::Error> {
    out.collect_seq(paths.iter().map(|it| it.to_string_lossy()))
}

/// What a note is taken for.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Reading {
    pub key: u8,
    pub velocity: u8,
    /// Off if the user has left it out.
    pub is_wanted: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Correction {
    file: String,
    start_seconds: f32,
    /// The key that the note was first taken for, which tells it from another that began with it.
    found_key: u8,
    reading: Reading,
}

impl Correction {
    fn is_of(&self, take: &Take, found_key: u8) -> bool {
        self.found_key == found_key
            && self.file == take.label.to_string_lossy()
            && (self.start_seconds - take.start_seconds).abs() < 0.05
    }
}

impl Recipe {
    /// The preset is named after the one file or folder that was chosen, or after the folder that holds
    /// several.
    pub fn new(inputs: Vec<PathBuf>, is_bowed: Option<bool>) -> Self {
        let name = match &inputs[..] {
            [folder] if folder.is_dir() => folder.file_name(),
            [file] => file.file_stem(),
            _ => inputs
                .first()
                .and_then(|it| it.parent())
                .and_then(Path::file_name),
        };
        let name = name.map_or("Matched".into(), |name| name.to_string_lossy().into_owned());
        Self {
            name,
            inputs,
            is_bowed,
            ..Self::default()
        }
    }

    pub fn from_text(text: &str) -> Option<Self> {
        serde_json::from_str(text).ok()
    }

    pub fn to_text(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }

    pub fn correction(&self, take: &Take) -> Option<Reading> {
        let reading = self
            .corrections
            .iter()
            .find(|it| it.is_of(take, take.key))?
            .reading;
        (Reading::KEYS.contains(&reading.key) && (1..128).contains(&reading.velocity))
            .then_some(reading)
    }

    pub fn correct(&mut self, take: &Take, found_key: u8, reading: Reading) {
        self.corrections.retain(|it| !it.is_of(take, found_key));
        let (file, start_seconds) = (
            take.label.to_string_lossy().into_owned(),
            take.start_seconds,
        );
        self.corrections.push(Correction {
            file,
            start_seconds,
            found_key,
            reading,
        });
    }
}

impl Reading {
    /// The keys that a note can be moved to.
    pub const KEYS: std::ops::RangeInclusive<u8> = 12..=120;
}
