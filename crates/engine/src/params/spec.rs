//! What a parameter's declaration holds: its range, unit and place among the others.

/// A parameter's declaration. Values are plain numbers in the range's unit; a choice is its index.
#[derive(Debug)]
pub struct Spec {
    pub id: &'static str,
    pub name: &'static str,
    pub group: Group,
    pub range: Range,
    pub default: f32,
    /// One line, without a full stop.
    pub help: &'static str,
    /// The parameter's place in the list that hosts are shown. Some hosts store automation by it.
    pub slot: usize,
    /// Whether the parameter describes the player's controller and band, and not the sound. A preset
    /// leaves such a parameter alone unless it names it.
    pub is_setup: bool,
    /// Whether Tautline FX has the parameter too. The instrument has all.
    pub is_in_effect: bool,
    /// Whether a route or a host can give each note a value of its own.
    pub is_per_note: bool,
    /// The value that a sound gets if it was stored before the parameter existed, and that leaves it as it was.
    pub former_value: f32,
    /// Whether the parameter no longer does anything. Hosts keep its slot and hide it, and presets may name it.
    pub is_retired: bool,
    /// For each [`Design`], whether a change of the parameter makes it stale.
    pub(super) redesigns: [bool; 3],
}

/// A set of coefficients that many parameters go into, and that is only worked out again when one of them moves.
#[derive(Clone, Copy)]
pub enum Design {
    /// The filters of the instrument's ringing notes, and nothing that their voices decide.
    Loops,
    /// All of those notes.
    Strings,
    Resonator,
}

/// A row of the table is built with these. Each qualifier sets the field of its name.
impl Spec {
    pub(super) const fn new(
        slot: usize,
        [id, name, help]: [&'static str; 3],
        group: Group,
        range: Range,
        default: f32,
    ) -> Self {
        Self {
            id,
            name,
            group,
            range,
            default,
            help,
            slot,
            is_setup: false,
            is_in_effect: false,
            is_per_note: false,
            is_retired: false,
            former_value: default,
            redesigns: [false; 3],
        }
    }

    pub(super) const fn setup(self) -> Self {
        Self {
            is_setup: true,
            ..self
        }
    }

    pub(super) const fn in_effect(self) -> Self {
        Self {
            is_in_effect: true,
            ..self
        }
    }

    pub(super) const fn per_note(self) -> Self {
        Self {
            is_per_note: true,
            ..self
        }
    }

    pub(super) const fn retired(self) -> Self {
        Self {
            is_retired: true,
            ..self
        }
    }

    pub(super) const fn was(self, former_value: f32) -> Self {
        Self {
            former_value,
            ..self
        }
    }

    pub(super) const fn redesigns(mut self, design: Design) -> Self {
        self.redesigns[design as usize] = true;
        self
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Exciter,
    String,
    Body,
    Player,
    Neck,
    Mechanism,
    Amplifier,
    Playing,
    Sequencer,
    Resonator,
    ResonatorString1,
    ResonatorString2,
    ResonatorString3,
    ResonatorString4,
    Modulation,
    Space,
    Output,
}

impl Group {
    pub fn name(self) -> &'static str {
        match self {
            Self::Exciter => "Exciter",
            Self::String => "String",
            Self::Body => "Body",
            Self::Player => "Player",
            Self::Neck => "Neck",
            Self::Amplifier => "Amplifier",
            Self::Mechanism => "Mechanism",
            Self::Playing => "Playing",
            Self::Sequencer => "Sequencer",
            Self::Resonator => "Resonator",
            Self::ResonatorString1 => "Resonator String 1",
            Self::ResonatorString2 => "Resonator String 2",
            Self::ResonatorString3 => "Resonator String 3",
            Self::ResonatorString4 => "Resonator String 4",
            Self::Modulation => "Modulation",
            Self::Space => "Space",
            Self::Output => "Output",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    None,
    Percent,
    Seconds,
    Milliseconds,
    Hertz,
    Decibels,
    /// Decibels, with silence at the bottom of the range.
    DecibelsOrOff,
    Cents,
    Semitones,
    /// A MIDI key number; 60 is C4.
    Key,
}

/// How a knob's travel maps to a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Taper {
    Linear,
    /// Equal ratios for equal travel.
    Logarithmic,
    /// Fine near the bottom, for ranges that start at zero.
    Squared,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Range {
    Continuous {
        min: f32,
        max: f32,
        taper: Taper,
        unit: Unit,
    },
    Whole {
        min: i32,
        max: i32,
        unit: Unit,
    },
    Choice(&'static [&'static str]),
}

impl Range {
    pub const fn linear(min: f32, max: f32, unit: Unit) -> Self {
        Self::Continuous {
            min,
            max,
            taper: Taper::Linear,
            unit,
        }
    }

    pub const fn logarithmic(min: f32, max: f32, unit: Unit) -> Self {
        Self::Continuous {
            min,
            max,
            taper: Taper::Logarithmic,
            unit,
        }
    }

    pub const fn squared(min: f32, max: f32, unit: Unit) -> Self {
        Self::Continuous {
            min,
            max,
            taper: Taper::Squared,
            unit,
        }
    }

    pub const fn whole(min: i32, max: i32, unit: Unit) -> Self {
        Self::Whole { min, max, unit }
    }

    /// The lowest and the highest value.
    pub fn bounds(self) -> (f32, f32) {
        match self {
            Self::Continuous { min, max, .. } => (min, max),
            Self::Whole { min, max, .. } => (min as f32, max as f32),
            Self::Choice(names) => (0.0, names.len() as f32 - 1.0),
        }
    }

    pub fn unit(self) -> Unit {
        match self {
            Self::Continuous { unit, .. } | Self::Whole { unit, .. } => unit,
            Self::Choice(_) => Unit::None,
        }
    }

    pub fn is_stepped(self) -> bool {
        !matches!(self, Self::Continuous { .. })
    }

    fn taper(self) -> Taper {
        match self {
            Self::Continuous { taper, .. } => taper,
            _ => Taper::Linear,
        }
    }
}

impl Spec {
    /// The nearest value that the parameter can take; the default for NaN.
    pub fn clamp(&self, value: f32) -> f32 {
        if value.is_nan() {
            return self.default;
        }
        let (min, max) = self.range.bounds();
        let value = value.clamp(min, max);
        if self.range.is_stepped() {
            value.round()
        } else {
            value
        }
    }

    /// A value as a knob's travel, from 0 to 1.
    pub fn normalize(&self, value: f32) -> f32 {
        let (min, max) = self.range.bounds();
        let (min, max, value) = (f64::from(min), f64::from(max), f64::from(self.clamp(value)));
        let normalized = match self.range.taper() {
            Taper::Linear => (value - min) / (max - min),
            Taper::Logarithmic => (value / min).ln() / (max / min).ln(),
            Taper::Squared => ((value - min) / (max - min)).sqrt(),
        };
        normalized as f32
    }

    /// The value at a knob's travel.
    pub fn denormalize(&self, normalized: f32) -> f32 {
        let (min, max) = self.range.bounds();
        let (min, max, normalized) = (
            f64::from(min),
            f64::from(max),
            f64::from(normalized.clamp(0.0, 1.0)),
        );
        let value = match self.range.taper() {
            Taper::Linear => min + (max - min) * normalized,
            Taper::Logarithmic => min * (max / min).powf(normalized),
            Taper::Squared => min + (max - min) * normalized * normalized,
        };
        self.clamp(value as f32)
    }
}
