//! The preset that the sound came from. The project keeps it, to know what has been edited.

use std::path::Path;

use crate::editor::session::Session;
use crate::patch::{Mode, Preset};

/// A host stores a knob's travel in 32 bits, and a preset its value in six digits.
const SAME_TRAVEL: f32 = 2e-5;

pub struct Loaded {
    pub preset: Preset,
    /// The preset's text, as the project has it.
    record: String,
}

/// What a new instance has, and the way back to it.
pub fn default_preset(mode: Mode) -> Preset {
    Preset {
        category: "Basic".to_owned(),
        description: "Every control at its default.".to_owned(),
        ..Preset::new(mode, "Default")
    }
}

impl Loaded {
    pub fn new(mode: Mode) -> Self {
        Self {
            preset: default_preset(mode),
            record: String::new(),
        }
    }

    /// Takes up the project's preset, which changes whenever the host loads a state.
    pub fn follow(&mut self, session: &Session) {
        session.params.read_saved(|saved| {
            if saved.editor != self.record {
                self.record.clone_from(&saved.editor);
                let parsed = Preset::parse(Path::new(""), &self.record, session.mode);
                let parsed = parsed.ok().filter(|_| !self.record.is_empty());
                self.preset = parsed.unwrap_or_else(|| default_preset(session.mode));
            }
            if !saved.preset_name.is_empty() {
                self.preset.name.clone_from(&saved.preset_name);
            }
        });
    }

    pub fn remember(&mut self, session: &Session, preset: Preset) {
        // The project has the voicing already, and no control edits that.
        let voiceless = Preset {
            voicing: None,
            ..preset.clone()
        };
        self.record = voiceless.to_toml();
        session.params.edit_saved(|saved| {
            saved.preset_name.clone_from(&preset.name);
            saved.editor.clone_from(&self.record);
        });
        self.preset = preset;
    }

    /// Makes a preset sound. Its values go to the host one by one, as edits do, so the engine
    /// glides to them and the host can undo them.
    pub fn load(&mut self, session: &mut Session, preset: Preset) {
        let patch = preset.patch_over(&session.patch);
        for param in session.mode.params() {
            session.set(param, patch[param]);
        }
        session.set_steps(preset.steps);
        session.set_voicing(preset.voicing.clone());
        if self.replaces_tuning(session, &preset) {
            session.set_tuning(preset.tuning.clone());
        }
        self.remember(session, preset);
    }

    /// A tuning that came with a preset leaves with it. One that the user has loaded stays,
    /// unless the next preset brings its own.
    fn replaces_tuning(&self, session: &Session, next: &Preset) -> bool {
        !next.tuning.is_default() || session.tuning == self.preset.tuning
    }

    fn has_edited_sound(&self, session: &Session) -> bool {
        let has_moved = session.mode.params().any(|param| {
            if !self.preset.holds(param) {
                return false;
            }
            let travel = |value| param.spec().normalize(value);
            (travel(session.patch[param]) - travel(self.preset.patch[param])).abs() > SAME_TRAVEL
        });
        has_moved || (session.mode == Mode::Instrument && session.steps != self.preset.steps)
    }

    pub fn is_edited(&self, session: &Session) -> bool {
        self.has_edited_sound(session) || session.tuning != self.preset.tuning
    }

    pub fn would_lose_edits(&self, session: &Session, next: &Preset) -> bool {
        let is_own_tuning = session.tuning != self.preset.tuning && !session.tuning.is_default();
        self.has_edited_sound(session) || (is_own_tuning && self.replaces_tuning(session, next))
    }
}
