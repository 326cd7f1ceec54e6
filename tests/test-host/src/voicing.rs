//! Giving the instrument a voicing. That is no parameter, so it goes in with a state.

use std::path::Path;

use crate::{Error, Plugin, Result};

impl Plugin {
    /// Loads the plugin's own state with another voicing, or with none if the text is empty.
    pub fn load_voicing(&mut self, text: &str) -> Result<()> {
        self.control.set_field("voicing", text)
    }

    /// Loads one of `assets/voicings`, and sets the controls at which it was measured.
    pub fn load_factory_voicing(&mut self, name: &str) -> Result<()> {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../assets/voicings");
        let preset = std::fs::read_to_string(folder.join(name).with_extension("toml"));
        let preset = preset.map_err(Error::from_cause)?;
        let text = preset.split("'''").nth(1).unwrap_or_default().trim_start();
        self.load_voicing(text)?;
        let controls = text.lines().filter_map(|it| it.strip_prefix("against "));
        let settings = controls.map(|it| it.replacen(' ', "=", 1).replace(' ', "") + " ");
        self.set(&settings.collect::<String>())
    }
}
