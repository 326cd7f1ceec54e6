//! The families that presets are sorted into. Each preset is in exactly one.

use tautline_engine::params::{Body, Exciter, Mode, Param, Patch, ResFollow, ResMidi, same_name};

use super::Preset;
use crate::Sound;

/// An instrument's family says what vibrates and how it is held. An effect's says what tunes its strings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Family {
    Guitar,
    Bass,
    Lute,
    Bowed,
    Keys,
    Harp,
    Bars,
    Plain,
    Fixed,
    Following,
    Played,
}

impl Family {
    /// A mode's families, in the order in which they are listed.
    pub fn all(mode: Mode) -> &'static [Self] {
        use Family::*;
        match mode {
            Mode::Instrument => &[Guitar, Bass, Lute, Bowed, Keys, Harp, Bars, Plain],
            Mode::Effect => &[Fixed, Following, Played],
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Guitar => "Guitar",
            Self::Bass => "Bass",
            Self::Lute => "Lute",
            Self::Bowed => "Bowed",
            Self::Keys => "Keys",
            Self::Harp => "Harp and zither",
            Self::Bars => "Bars and tines",
            Self::Plain => "Plain string",
            Self::Fixed => "Fixed tuning",
            Self::Following => "Following",
            Self::Played => "Played",
        }
    }

    /// A family by its name, or by the first word of that.
    pub fn named(mode: Mode, name: &str) -> Option<Self> {
        let is_it = |family: &Self| {
            [Some(family.name()), family.name().split(' ').next()]
                .into_iter()
                .flatten()
                .any(|it| same_name(it, name))
        };
        Self::all(mode).iter().copied().find(is_it)
    }

    /// The family that a sound's own settings point to.
    pub fn of_sound(mode: Mode, patch: &Patch, sound: &Sound) -> Self {
        /// A bass's lowest string is below this key, and a guitar has at least so many.
        const BASS_KEY: u8 = 35;
        const GUITAR_STRINGS: usize = 6;
        let (strings, has_neck) = (sound.neck.open_strings(), patch.is_on(Param::Neck));
        match mode {
            Mode::Effect if patch.res_midi() != ResMidi::Off => Self::Played,
            Mode::Effect if patch.res_follow() != ResFollow::Off => Self::Following,
            Mode::Effect => Self::Fixed,
            _ if patch.is_on(Param::Bow) => Self::Bowed,
            _ if has_neck && strings[0] < BASS_KEY => Self::Bass,
            _ if has_neck && strings.len() >= GUITAR_STRINGS => Self::Guitar,
            _ if has_neck => Self::Lute,
            _ if !patch.is_struck() => Self::Plain,
            _ if patch.exciter() == Exciter::Hammer || patch.is_on(Param::Jack) => Self::Keys,
            _ if patch.body() == Body::Harp => Self::Harp,
            _ if patch.body() == Body::Banjo => Self::Lute,
            _ => Self::Plain,
        }
    }
}

impl Preset {
    /// The family of a preset that names none: that of the factory's preset with its name or its voicing, or
    /// else its sound's.
    pub(super) fn likely_family(&self) -> Family {
        let voicing = |preset: &Self| preset.sound.voicing.as_ref().map(|it| it.name().to_owned());
        let factory = Self::factory(self.mode);
        let by_name = factory.iter().find(|it| same_name(&it.name, &self.name));
        let by_voicing = || {
            factory
                .iter()
                .find(|it| voicing(self).is_some() && voicing(it) == voicing(self))
        };
        by_name.or_else(by_voicing).map_or(
            Family::of_sound(self.mode, &self.patch, &self.sound),
            |it| it.family,
        )
    }

    /// The tags as they are typed, with commas between them.
    pub fn tags_text(&self) -> String {
        self.tags.join(", ")
    }

    /// Adds the tags of such a text that the preset does not have yet.
    pub fn add_tags(&mut self, text: &str) {
        for tag in text.split(',').map(super::one_line) {
            if !tag.is_empty() && !self.has_tag(&tag) {
                self.tags.push(tag);
            }
        }
    }

    pub fn has_tag(&self, tag: &str) -> bool {
        self.tags.iter().any(|it| same_name(it, tag))
    }
}
