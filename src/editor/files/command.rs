//! What the user can ask to be done with presets and files.

use std::path::{Path, PathBuf};

use crate::matching;
use crate::presets::{Preset, UserPreset};

#[derive(Clone)]
pub enum Command {
    Browse(bool),
    /// To the next preset in the browser's list, or the previous one.
    Step(isize),
    Load(Box<Preset>),
    /// Plays a short phrase with a preset, without loading it.
    Audition(Box<Preset>),
    Vary,
    /// Makes the preset of this name a favourite, or none.
    Star(String, bool),
    AskName,
    /// Asks first if the name is taken.
    Save(Box<Preset>),
    Replace(Box<Preset>),
    AskNewName(Box<UserPreset>),
    Rename(Box<UserPreset>, String),
    AskDelete(Box<UserPreset>),
    Delete(Box<UserPreset>),
    Pick(FileKind),
    /// A folder to look into, or a file to load.
    Open(FileKind, PathBuf),
    /// Files and folders of recordings.
    Match(Vec<PathBuf>),
    /// Plays the beginning of a recording.
    Hear(PathBuf),
    /// Files and folders of any kind, from the system.
    Drop(Vec<PathBuf>),
    Cancel,
}

/// What the contents of a dialog ask for in one frame.
pub struct Proposal {
    /// What the main button would do. Without a command, that button is disabled.
    pub command: Option<Command>,
    /// Whether the user has confirmed it without the button, as with Enter.
    pub is_entered: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum FileKind {
    Preset,
    Scale,
    KeyMap,
    Recording,
}

impl FileKind {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Preset => "preset",
            Self::Scale => "scale",
            Self::KeyMap => "key map",
            Self::Recording => "recording",
        }
    }

    pub fn includes(self, path: &Path) -> bool {
        let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
        match self {
            Self::Preset => ending == "toml",
            Self::Scale => ending == "scl" || ending == "ascl" || ending == "tun",
            Self::KeyMap => ending == "kbm",
            Self::Recording => matching::is_source(path),
        }
    }
}
