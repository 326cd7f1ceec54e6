//! Named sounds: the file format, the factory's set and the user's own.

mod entry;
mod factory;
mod family;
mod favourites;
mod library;
mod naming;
mod phrase;
mod read;
mod write;

use std::collections::BTreeSet;
use std::path::Path;

pub use family::Family;
pub use library::{Library, Listing, UserPreset};

use tautline_engine::dsp::vector::chosen_level;
use tautline_engine::engine::Engine;
use tautline_engine::params::{Mode, Param, Patch, folded};

use crate::reading::{read_text, tidy};
use crate::{FileError, MEBIBYTE, Sound};

/// Room for the largest scale, key map and voicing.
const MAX_FILE_BYTES: u64 = 16 * MEBIBYTE;

/// A whole sound with its name.
#[derive(Clone, Debug, PartialEq)]
pub struct Preset {
    pub name: String,
    pub family: Family,
    pub tags: Vec<String>,
    /// One line.
    pub description: String,
    pub mode: Mode,
    pub patch: Patch,
    /// The [set-up parameters](tautline_engine::params::Spec::is_setup) that the preset names. It neither saves nor loads
    /// the others.
    pub setup: BTreeSet<Param>,
    pub sound: Sound,
}

impl Preset {
    /// A preset with every value at its default.
    pub fn new(mode: Mode, name: &str) -> Self {
        Self {
            name: name.to_owned(),
            family: Family::of_sound(mode, &Patch::default(), &Sound::default()),
            tags: Vec::new(),
            description: String::new(),
            mode,
            patch: Patch::default(),
            setup: BTreeSet::new(),
            sound: Sound::default(),
        }
    }

    /// What a new instance has, and the way back to it.
    pub fn basic(mode: Mode) -> Self {
        Self {
            description: "Every control at its default.".to_owned(),
            ..Self::new(mode, "Default")
        }
    }

    /// Reads a preset file. One for the other mode is refused.
    pub fn load(path: &Path, mode: Mode) -> Result<Self, FileError> {
        Self::parse(path, &read_text(path, MAX_FILE_BYTES)?, mode)
    }

    /// Reads a preset's text. `path` names it in errors, and gives a nameless preset its name.
    pub fn parse(path: &Path, text: &str, mode: Mode) -> Result<Self, FileError> {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        read::preset(&tidy(text), Self::new(mode, &stem))
            .map_err(|fault| fault.in_file(path.display()))
    }

    /// An engine with the whole preset, for work that has no deadline. It takes from the system only the
    /// memory that it comes to use.
    pub fn engine(&self, rate: f32) -> Engine {
        let mut engine = Engine::with_level(chosen_level(), self.mode, rate, &self.patch);
        engine.set_tables(&self.sound.tables());
        engine
    }

    /// Whether the preset has a say in a parameter.
    pub fn holds(&self, param: Param) -> bool {
        param.is_in(self.mode) && (!param.spec().is_setup || self.setup.contains(&param))
    }

    /// The patch after loading this preset over `current`, whose set-up stays unless it is named.
    pub fn patch_over(&self, current: &Patch) -> Patch {
        let mut patch = current.clone();
        for param in self.mode.params().filter(|param| self.holds(*param)) {
            patch.set(param, self.patch[param]);
        }
        patch
    }

    /// The order in which presets are listed: by family, then by name.
    pub fn sort_key(&self) -> (Family, String) {
        (self.family, folded(&self.name))
    }
}

/// Text without control characters, and with single spaces between its words.
fn one_line(text: &str) -> String {
    let words = text.split(|c: char| c.is_whitespace() || c.is_control());
    words
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}
