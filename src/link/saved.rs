//! What a project stores beside the parameters.

use std::collections::BTreeMap;

use super::learnt::Learnt;
use super::origin::Origin;
use super::programs::ProgramList;
use crate::patch::{Drawing, Mode, Preset, Steps, Tuning, Voicing};

/// The version of the saved state. A later release that changes the meaning of a field or of a
/// parameter's value raises it, and converts older states as they load.
const FORMAT: u32 = 2;

#[derive(Clone, Debug, PartialEq)]
pub struct Saved {
    pub steps: Steps,
    pub tuning: Tuning,
    pub voicing: Option<Voicing>,
    pub drawing: Drawing,
    /// The editor's size, as a multiple of its usual one.
    pub zoom: f32,
    pub origin: Origin,
    pub learnt: Learnt,
    pub programs: ProgramList,
}

impl Default for Saved {
    fn default() -> Self {
        Self {
            steps: Steps::default(),
            tuning: Tuning::default(),
            voicing: None,
            zoom: 1.0,
            drawing: Drawing::default(),
            origin: Origin::default(),
            learnt: Learnt::default(),
            programs: ProgramList::Off,
        }
    }
}

impl Saved {
    pub const MIN_ZOOM: f32 = 0.75;
    pub const MAX_ZOOM: f32 = 2.0;

    /// Whether a state's fields were saved in format 1.
    pub fn is_format_1(fields: &BTreeMap<String, String>) -> bool {
        fields.get("format").is_some_and(|format| format == "1")
    }

    /// Takes all of a preset but its values, which the host holds.
    pub fn load(&mut self, preset: &Preset) {
        if !preset.tuning.is_default() || !self.has_own_tuning(preset.mode) {
            self.tuning = preset.tuning.clone();
        }
        (self.steps, self.drawing) = (preset.steps, preset.drawing);
        (self.voicing, self.origin) = (preset.voicing.clone(), Origin::of(preset));
    }

    /// Whether the user has loaded the tuning. Such a one stays unless the next preset brings its
    /// own, while a tuning that came with a preset leaves with it.
    pub(super) fn has_own_tuning(&self, mode: Mode) -> bool {
        self.tuning != self.origin.preset(mode).tuning
    }

    pub(super) fn to_fields(&self) -> BTreeMap<String, String> {
        let tuning = serde_json::to_string(&self.tuning).unwrap_or_default();
        let fields = [
            ("format", FORMAT.to_string()),
            ("steps", self.steps.to_string()),
            ("tuning", tuning),
            ("zoom", self.zoom.to_string()),
            ("preset", self.origin.name.clone()),
            ("editor", self.origin.record.clone()),
            ("unsaved", self.origin.is_unsaved.to_string()),
            ("drawing", self.drawing.to_string()),
            ("learnt", self.learnt.to_string()),
            ("programs", self.programs.name().to_owned()),
        ];
        let mut fields = BTreeMap::from(fields.map(|(key, text)| (key.to_owned(), text)));
        if let Some(voicing) = &self.voicing {
            fields.insert("voicing".to_owned(), voicing.text().to_owned());
            fields.insert("voicing_name".to_owned(), voicing.name().to_owned());
        }
        fields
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
            drawing: text("drawing").parse().unwrap_or_default(),
            origin: Origin {
                name: text("preset").to_owned(),
                record: text("editor").to_owned(),
                is_unsaved: text("unsaved") == "true",
            },
            learnt: Learnt::from_text(text("learnt")),
            programs: (ProgramList::ALL.into_iter())
                .find(|it| it.name() == text("programs"))
                .unwrap_or_default(),
        }
    }
}
