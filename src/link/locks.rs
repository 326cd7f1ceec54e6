//! The parts of a sound that the user keeps while presets are browsed.

use crate::params::{Group, Mode, Param, Patch};
use crate::presets::{Preset, Sound};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lock {
    Reverb,
    Amplifier,
    Pattern,
    Resonator,
    Mix,
    Pitches,
}

impl Lock {
    pub fn all(mode: Mode) -> &'static [Self] {
        match mode {
            Mode::Instrument => &[
                Self::Reverb,
                Self::Amplifier,
                Self::Pattern,
                Self::Resonator,
            ],
            Mode::Effect => &[Self::Mix, Self::Pitches],
        }
    }

    /// Projects store it by this.
    pub fn name(self) -> &'static str {
        match self {
            Self::Reverb => "Reverb",
            Self::Amplifier => "Amplifier",
            Self::Pattern => "Pattern",
            Self::Resonator => "Resonator",
            Self::Mix => "Mix",
            Self::Pitches => "Pitches",
        }
    }

    fn holds(self, param: Param) -> bool {
        let spec = param.spec();
        match self {
            Self::Reverb => spec.id.starts_with("reverb_"),
            Self::Amplifier => spec.group == Group::Amplifier,
            Self::Pattern => {
                spec.group == Group::Sequencer
                    || matches!(param, Param::Strum | Param::StrumDirection)
            }
            Self::Resonator => spec.id.starts_with("res_"),
            Self::Mix => matches!(param, Param::ResDry | Param::ResWet),
            Self::Pitches => {
                matches!(param, Param::ResNote | Param::ResMidi | Param::ResFollow)
                    || spec.id.starts_with("res_offset_")
            }
        }
    }

    /// Gives a preset this part of the present sound.
    pub fn keep(self, (patch, sound): (&Patch, &Sound), preset: &mut Preset) {
        for &param in Param::ALL.iter().filter(|it| self.holds(**it)) {
            preset.patch.set(param, patch[param]);
        }
        match self {
            Self::Pattern => preset.sound.steps = sound.steps,
            Self::Resonator => preset.sound.instrument.clone_from(&sound.instrument),
            _ => {}
        }
    }
}
