//! The preset that the sound came from. The project keeps it, to know what has been edited.

use std::path::Path;

use crate::params::Mode;
use crate::presets::Preset;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Origin {
    /// The preset's name. It and the record are empty until a preset has been loaded.
    pub name: String,
    /// The preset's text, without its voicing: the project has that already, and nothing edits it.
    pub record: String,
    /// The name of the preset's second voicing, which the user may exchange.
    pub second_voicing: Option<String>,
    /// Whether the preset is in no file, as a new match is.
    pub is_unsaved: bool,
}

impl Origin {
    pub fn of(preset: &Preset) -> Self {
        let voiceless = Preset {
            sound: preset.sound.without_voicings(),
            ..preset.clone()
        };
        Self {
            name: preset.name.clone(),
            record: voiceless.to_toml(),
            second_voicing: preset
                .sound
                .second_voicing
                .as_ref()
                .map(|it| it.name().to_owned()),
            is_unsaved: false,
        }
    }

    /// The preset without its voicing, or the basic one if the record cannot be read.
    pub fn preset(&self, mode: Mode) -> Preset {
        let parsed = Preset::parse(Path::new(""), &self.record, mode);
        let mut preset = parsed.unwrap_or_else(|_| Preset::basic(mode));
        if !self.name.is_empty() {
            preset.name.clone_from(&self.name);
        }
        preset
    }
}
