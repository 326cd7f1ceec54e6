//! One of a project's two sounds, A and B.

use std::collections::BTreeMap;

use super::fields::Fields;
use super::origin::Origin;
use crate::params::{Mode, Param, Patch};
use crate::presets::{Preset, RingingInstrument, Sound, Tuning, Voicing};
use crate::sound::{Neck, Routes};

/// The fields with the name and the text of each voicing.
const VOICING_KEYS: [[&str; 2]; 2] = [
    ["voicing_name", "voicing"],
    ["second_voicing_name", "second_voicing"],
];

/// A or B, without the parameters' values. The host holds those of the side that plays.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Side {
    pub sound: Sound,
    /// The tuning that the user has loaded. It is heard whenever the preset brings none.
    pub own_tuning: Tuning,
    pub origin: Origin,
    /// What the voicing, or in the effect its instrument, was matched from, as the editor writes it. It is empty for a preset.
    pub recipe: String,
}

impl Side {
    /// Takes all of a preset but its values.
    pub fn load(&mut self, preset: &Preset) {
        (self.sound, self.origin) = (preset.sound.clone(), Origin::of(preset));
        self.recipe.clear();
        if self.sound.tuning.is_default() {
            self.sound.tuning = self.own_tuning.clone();
        }
    }

    /// Plays a tuning that the user has chosen, and keeps it for later presets.
    pub fn choose_tuning(&mut self, tuning: Tuning) {
        (self.sound.tuning, self.own_tuning) = (tuning.clone(), tuning);
    }

    /// Takes what differs between `from` and `to` from the latter, and keeps the rest.
    pub fn take_changes(&mut self, from: &Self, to: &Self) {
        self.sound.take_changes(&from.sound, &to.sound);
        if from.own_tuning != to.own_tuning {
            self.own_tuning = to.own_tuning.clone();
        }
        if from.origin != to.origin {
            self.origin = to.origin.clone();
        }
        if from.recipe != to.recipe {
            self.recipe = to.recipe.clone();
        }
    }

    pub(super) fn to_fields(&self) -> BTreeMap<String, String> {
        let json = |tuning: &Tuning| serde_json::to_string(tuning.files()).unwrap_or_default();
        let Sound {
            steps,
            neck,
            drawing,
            tuning,
            voicing,
            second_voicing,
            routes,
            macros,
            instrument,
        } = &self.sound;
        let always = [
            ("steps", steps.to_string()),
            ("open_strings", neck.open_strings_text()),
            ("frets", neck.frets().to_string()),
            ("drawing", drawing.to_string()),
            ("routes", routes.to_string()),
            ("macros", serde_json::to_string(macros).unwrap_or_default()),
            ("tuning", json(tuning)),
            ("own_tuning", json(&self.own_tuning)),
            ("preset", self.origin.name.clone()),
            ("editor", self.origin.record.clone()),
            ("unsaved", self.origin.is_unsaved.to_string()),
        ];
        let voicings = [
            (voicing, VOICING_KEYS[0]),
            (second_voicing, VOICING_KEYS[1]),
        ];
        let voicing = voicings.into_iter().flat_map(|(it, [name, text])| {
            it.iter()
                .flat_map(move |it| [(name, it.name().to_owned()), (text, it.text().to_owned())])
        });
        let recipe = (!self.recipe.is_empty()).then(|| ("recordings", self.recipe.clone()));
        let instrument = instrument
            .as_ref()
            .map(|it| ("instrument", it.preset().to_toml()));
        (always
            .into_iter()
            .chain(voicing)
            .chain(instrument)
            .chain(recipe)
            .chain(
                self.origin
                    .second_voicing
                    .clone()
                    .map(|it| ("preset_second_voicing", it)),
            ))
        .map(|(key, text)| (key.to_owned(), text))
        .collect()
    }

    /// Reads each field by itself: one that is missing or unreadable takes its default and costs the
    /// others nothing.
    pub(super) fn from_fields(fields: Fields, mode: Mode) -> Self {
        let tuning = |key: &str| {
            let files = serde_json::from_str(fields.text(key)).ok()?;
            Tuning::from_files(&files, fields.format()).ok()
        };
        let origin = Origin {
            name: fields.text("preset").to_owned(),
            record: fields.text("editor").to_owned(),
            second_voicing: fields.parse("preset_second_voicing"),
            is_unsaved: fields.parse("unsaved").unwrap_or(false),
        };
        let heard = tuning("tuning").unwrap_or_default();
        // A tuning that did not come with the preset is the user's. Formats 1 and 2 say no more than that.
        let own = if heard != origin.preset(mode).sound.tuning {
            Some(heard.clone())
        } else {
            tuning("own_tuning")
        };
        let [voicing, second_voicing] = VOICING_KEYS
            .map(|[name, text]| Voicing::from_text(fields.text(name), fields.text(text)));
        let mut neck = Neck::default();
        neck.set_open_strings(fields.text("open_strings")).ok();
        neck.set_frets(fields.text("frets")).ok();
        Self {
            sound: Sound {
                neck,
                steps: fields.parse("steps").unwrap_or_default(),
                drawing: fields.parse("drawing").unwrap_or_default(),
                voicing,
                second_voicing,
                routes: Routes::from_text(mode, fields.text("routes")),
                macros: serde_json::from_str(fields.text("macros")).unwrap_or_default(),
                instrument: RingingInstrument::from_text(fields.text("instrument")),
                tuning: heard,
            },
            own_tuning: own.unwrap_or_default(),
            origin,
            recipe: fields.text("recordings").to_owned(),
        }
    }
}

/// The one of A and B that is not playing.
#[derive(Clone, Debug, PartialEq)]
pub struct SilentSide {
    pub patch: Patch,
    pub side: Side,
}

impl SilentSide {
    /// The parameters in which the sides can differ: all but the player's set-up.
    pub fn params(mode: Mode) -> impl Iterator<Item = Param> {
        mode.params().filter(|param| !param.spec().is_setup)
    }

    /// The side's fields as JSON, with its values as words such as `decay=2.5`.
    pub(super) fn to_text(&self, mode: Mode) -> String {
        let word = |param: Param| format!("{}={}", param.spec().id, self.patch[param]);
        let mut fields = self.side.to_fields();
        fields.insert(
            "values".to_owned(),
            Vec::from_iter(Self::params(mode).map(word)).join(" "),
        );
        serde_json::to_string(&fields).unwrap_or_default()
    }

    pub(super) fn from_text(text: &str, format: u32, mode: Mode) -> Option<Self> {
        let mut fields: BTreeMap<String, String> = serde_json::from_str(text).ok()?;
        fields.insert("format".to_owned(), format.to_string());
        let words = Fields(&fields).text("values").split_whitespace();
        let values: BTreeMap<_, _> = words.filter_map(|word| word.split_once('=')).collect();
        let mut patch = Patch::default();
        for param in Self::params(mode) {
            let stored = values
                .get(param.spec().id)
                .and_then(|value| value.parse().ok());
            if let Some(value) = stored.or(param.value_for_format(format)) {
                patch.set(param, value);
            }
        }
        let side = Side::from_fields(Fields(&fields), mode);
        Some(Self { patch, side })
    }
}
