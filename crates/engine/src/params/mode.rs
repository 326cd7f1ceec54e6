//! The instrument and the effect, and which parameters each of them has.

use super::{Param, ValueError, suggestion};

/// Which of the two products the processor is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    Instrument,
    Effect,
}

impl Mode {
    /// Both modes.
    pub const ALL: [Self; 2] = [Self::Instrument, Self::Effect];

    /// The mode's name in presets and folders.
    pub fn id(self) -> &'static str {
        match self {
            Self::Instrument => "instrument",
            Self::Effect => "effect",
        }
    }

    /// The parameters that this mode uses.
    pub fn params(self) -> impl Iterator<Item = Param> {
        Param::ALL
            .iter()
            .copied()
            .filter(move |param| param.is_in(self) && !param.spec().is_retired)
    }

    /// This mode's parameter with an id in any letter case. The error suggests the nearest id.
    pub fn param(self, id: &str) -> Result<Param, ValueError> {
        let id = id.trim();
        match Param::from_id(&id.to_lowercase().replace(['-', ' '], "_")) {
            Some(param) if param.is_in(self) => Ok(param),
            Some(_) => Err(ValueError(format!(
                "{id:?} is a parameter of the instrument, not of the effect"
            ))),
            None => {
                let hint = suggestion(id, self.params().map(|param| param.spec().id));
                Err(ValueError(format!("there is no parameter {id:?}{hint}")))
            }
        }
    }
}

impl Param {
    /// Whether it is continuous, and each note can have a value of its own.
    pub fn is_modulated_by_note(self) -> bool {
        self.spec().is_per_note && !self.spec().range.is_stepped()
    }

    pub fn is_in(self, mode: Mode) -> bool {
        mode == Mode::Instrument || self.spec().is_in_effect
    }
}
