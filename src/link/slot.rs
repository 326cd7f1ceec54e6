//! What a host can automate, and the numbers by which it knows them.

use crate::params::{Mode, Param, Range};

/// A parameter as a host sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    Sound(Param),
    /// The effect's bypass belongs to the host and not to the sound, so the table lacks it.
    Bypass,
}

impl Slot {
    pub const COUNT: usize = Param::COUNT + 1;

    /// The slots of a plugin, in the order in which hosts list them. Some hosts, Ardour among them,
    /// store automation by the place in this list, so those of a later state format come last.
    pub fn of(mode: Mode) -> impl Iterator<Item = Self> {
        let bypass = (mode == Mode::Effect).then_some(Self::Bypass);
        let params = Param::BY_SLOT
            .into_iter()
            .filter(move |param| param.is_in(mode));
        let is_first = |param: &Param| param.first_format() == 1;
        let (first, later) = (
            params.clone().take_while(is_first),
            params.skip_while(is_first),
        );
        (first.map(Self::Sound).chain(bypass)).chain(later.map(Self::Sound))
    }

    /// How many of [`Slot::of`] a format had.
    pub fn count_in_format(mode: Mode, format: u32) -> usize {
        let is_later =
            |slot: &Self| matches!(slot, Self::Sound(it) if it.value_for_format(format).is_some());
        Self::of(mode).take_while(|slot| !is_later(slot)).count()
    }

    /// Whether its steps are named choices, and not the two of a switch.
    pub fn is_list(self) -> bool {
        matches!(self, Self::Sound(it) if matches!(it.spec().range, Range::Choice(names) if names != ["Off", "On"]))
    }

    /// The parameter, if a host can modulate it note by note.
    pub fn by_note(self) -> Option<Param> {
        match self {
            Self::Sound(param) if param.is_modulated_by_note() => Some(param),
            _ => None,
        }
    }

    /// Whether it has values between its steps.
    pub fn is_continuous(self) -> bool {
        matches!(self, Self::Sound(it) if !it.spec().range.is_stepped())
    }

    /// A number below [`Slot::COUNT`].
    pub fn index(self) -> usize {
        match self {
            Self::Sound(param) => param as usize,
            Self::Bypass => Param::COUNT,
        }
    }

    /// The name under which a state stores it.
    pub fn id(self) -> &'static str {
        match self {
            Self::Sound(param) => param.spec().id,
            Self::Bypass => "bypass",
        }
    }

    /// The number that nice-plug publishes for the id, in both formats.
    pub fn number(self) -> u32 {
        let hash = |hash: u32, byte| hash.wrapping_mul(31).wrapping_add(u32::from(byte));
        self.id().bytes().fold(0, hash) & (u32::MAX >> 1)
    }

    /// A CLAP host's value for a normalized value. A step is exactly whole, because hosts cut fractions off.
    pub fn clap_value(self, normalized: f32) -> f64 {
        let value = f64::from(normalized) * self.clap_top();
        match self {
            Self::Sound(param) if !param.spec().range.is_stepped() => value,
            _ => value.round(),
        }
    }

    /// A CLAP host's value at the end of the normalized value: the number of steps, or 1 if there are none.
    pub fn clap_top(self) -> f64 {
        match self {
            Self::Sound(param) if param.spec().range.is_stepped() => {
                let (min, max) = param.spec().range.bounds();
                f64::from(max - min)
            }
            _ => 1.0,
        }
    }
}
