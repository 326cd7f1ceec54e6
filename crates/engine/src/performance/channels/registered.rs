//! MIDI's registered parameters: which one a channel has selected, and what data entry makes of it.

use crate::performance::controller as cc;

/// A value of 14 bits, as the two bytes that carry it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value {
    pub coarse: u8,
    pub fine: u8,
}

impl Value {
    /// The value of a tuning that changes nothing.
    pub const CENTRE: Self = Self::whole(64);

    pub const fn whole(coarse: u8) -> Self {
        Self { coarse, fine: 0 }
    }

    /// A bend range has semitones in one byte and cents in the other.
    pub fn as_range(self) -> f32 {
        f32::from(self.coarse) + f32::from(self.fine) / 100.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Registered {
    BendRange,
    FineTuning,
    CoarseTuning,
    /// The engine ignores these two. They choose among the tunings that a MIDI file brings.
    TuningProgram,
    TuningBank,
    /// MPE's configuration message, which gives the number of a zone's members.
    Zone,
}

impl Registered {
    /// The value after data entry (CC 6 and 38), an increment (CC 96) or a decrement (CC 97).
    pub fn enter(self, old: Value, number: u8, data: u8) -> Value {
        // An increment is a cent of the range, a step of the fine tuning, or a whole semitone.
        let (fine_steps, stride) = match self {
            Self::BendRange => (100, 1),
            Self::FineTuning => (128, 1),
            _ => (128, 128),
        };
        let stepped = |by: i32| {
            let steps = i32::from(old.coarse) * fine_steps + i32::from(old.fine) + by;
            let steps = steps.clamp(0, 128 * fine_steps - 1);
            Value {
                coarse: (steps / fine_steps) as u8,
                fine: (steps % fine_steps) as u8,
            }
        };
        match number {
            cc::DATA_COARSE => Value::whole(data),
            cc::DATA_FINE => Value { fine: data, ..old },
            cc::DATA_INCREMENT => stepped(stride),
            _ => stepped(-stride),
        }
    }
}

/// The parameter number that CC 101 and CC 100 have set.
#[derive(Clone, Copy)]
pub struct Selection(Value);

impl Selection {
    pub const NONE: Self = Self(Value {
        coarse: 127,
        fine: 127,
    });

    /// Follows CC 98 to 101. A non-registered parameter takes the data entry for itself.
    pub fn follow(&mut self, number: u8, data: u8) {
        match number {
            cc::RPN_COARSE => self.0.coarse = data,
            cc::RPN_FINE => self.0.fine = data,
            _ => *self = Self::NONE,
        }
    }

    pub fn parameter(self) -> Option<Registered> {
        match (self.0.coarse, self.0.fine) {
            (0, 0) => Some(Registered::BendRange),
            (0, 1) => Some(Registered::FineTuning),
            (0, 2) => Some(Registered::CoarseTuning),
            (0, 3) => Some(Registered::TuningProgram),
            (0, 4) => Some(Registered::TuningBank),
            (0, 6) => Some(Registered::Zone),
            _ => None,
        }
    }
}
