//! What a project stores beside the parameters.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::patch::voicing::Chart;
use crate::patch::{KeyPitches, Steps, Tuning, Voicing};

/// The version of the saved state. A later release that changes the meaning of a field or of a
/// parameter's value raises it, and converts older states as they load.
const FORMAT: u32 = 2;

#[derive(Clone, Debug, PartialEq)]
pub struct Saved {
    pub steps: Steps,
    pub tuning: Tuning,
    pub voicing: Option<Voicing>,
    /// The editor's size, as a multiple of its usual one.
    pub zoom: f32,
    /// Empty until a preset has been loaded.
    pub preset_name: String,
    /// The editor's own record of the preset as it was loaded, for its "edited" mark.
    pub editor: String,
}

impl Default for Saved {
    fn default() -> Self {
        Self {
            steps: Steps::default(),
            tuning: Tuning::default(),
            voicing: None,
            zoom: 1.0,
            preset_name: String::new(),
            editor: String::new(),
        }
    }
}

/// The part of [`Saved`] that the audio thread needs.
#[derive(Clone)]
pub struct Score {
    pub steps: Steps,
    pub pitches: KeyPitches,
    pub chart: Option<Arc<Chart>>,
}

impl Saved {
    pub const MIN_ZOOM: f32 = 0.75;
    pub const MAX_ZOOM: f32 = 2.0;

    /// Whether a state's fields were saved in format 1.
    pub fn is_format_1(fields: &BTreeMap<String, String>) -> bool {
        fields.get("format").is_some_and(|format| format == "1")
    }

    pub(super) fn score(&self) -> Score {
        Score {
            steps: self.steps,
            pitches: self.tuning.pitches(),
            chart: self.voicing.as_ref().map(Voicing::chart),
        }
    }

    pub(super) fn to_fields(&self) -> BTreeMap<String, String> {
        let tuning = serde_json::to_string(&self.tuning).unwrap_or_default();
        let fields = [
            ("format", FORMAT.to_string()),
            ("steps", self.steps.to_string()),
            ("tuning", tuning),
            ("zoom", self.zoom.to_string()),
            ("preset", self.preset_name.clone()),
            ("editor", self.editor.clone()),
        ];
        let voicing = self.voicing.iter().flat_map(|voicing| {
            [
                ("voicing", voicing.text()),
                ("voicing_name", voicing.name()),
            ]
        });
        let fields = fields
            .into_iter()
            .chain(voicing.map(|(key, text)| (key, text.to_owned())));
        fields.map(|(key, text)| (key.to_owned(), text)).collect()
    }

    /// Reads each field by itself, whatever the format's version: one that is missing or
    /// unreadable takes its default and costs the others nothing.
    pub(super) fn from_fields(fields: &BTreeMap<String, String>) -> Self {
        let text = |key: &str| fields.get(key).map_or("", String::as_str);
        let usual = Self::default();
        Self {
            steps: fields
                .get("steps")
                .and_then(|steps| steps.parse().ok())
                .unwrap_or(usual.steps),
            tuning: serde_json::from_str(text("tuning")).unwrap_or(usual.tuning),
            voicing: Voicing::from_text(text("voicing_name"), text("voicing")),
            zoom: match text("zoom").parse::<f32>() {
                Ok(zoom) if !zoom.is_nan() => zoom.clamp(Self::MIN_ZOOM, Self::MAX_ZOOM),
                _ => usual.zoom,
            },
            preset_name: text("preset").to_owned(),
            editor: text("editor").to_owned(),
        }
    }
}
