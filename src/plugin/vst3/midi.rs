//! MIDI's controllers, which VST3 delivers as hidden parameters.

use crate::performance::controller::resting_value;
use crate::plugin::message::Message;

/// Each channel has the 128 controllers, its pressure and its pitch wheel.
const PER_CHANNEL: u32 = 130;
const PRESSURE: u8 = 128;
const WHEEL: u8 = 129;
/// Stands for a program change, which is no controller and has a parameter of its own.
const PROGRAM: u8 = 130;

/// The one parameter for the program changes of all channels, just below the wrapper's numbers.
pub const PROGRAM_PARAMETER: u32 = NUMBERS.start - 1;
/// The wrapper puts them at the end of the numbers that a plugin may use.
pub const NUMBERS: std::ops::Range<u32> = (1 << 31) - 16 * PER_CHANNEL..1 << 31;

/// A controller, the pressure or the pitch wheel of one channel, or the program changes of all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Control {
    pub channel: u8,
    pub number: u8,
}

impl Control {
    /// The control that a parameter's number stands for.
    pub fn of(parameter: u32) -> Option<Self> {
        if parameter == PROGRAM_PARAMETER {
            return Some(Self {
                channel: 0,
                number: PROGRAM,
            });
        }
        let index = NUMBERS
            .contains(&parameter)
            .then(|| parameter - NUMBERS.start)?;
        Some(Self {
            channel: (index / PER_CHANNEL) as u8,
            number: (index % PER_CHANNEL) as u8,
        })
    }

    fn top(self) -> f64 {
        if self.number == WHEEL { 16383.0 } else { 127.0 }
    }

    /// The normalized value at which it changes nothing. Some hosts send this when they start or stop.
    pub fn rest(self) -> f64 {
        let value = match self.number {
            WHEEL => 8192.0,
            PRESSURE => 0.0,
            // The last program is the one that no list of presets reaches.
            PROGRAM => 127.0,
            number => resting_value(number).into(),
        };
        value / self.top()
    }

    /// MIDI's 7 or 14 bits for a normalized value.
    pub fn value(self, normalized: f64) -> u16 {
        (normalized.clamp(0.0, 1.0) * self.top()).round() as u16
    }

    pub fn message(self, value: u16) -> Option<Message<'static>> {
        let (low, high) = ((value & 127) as u8, (value >> 7) as u8);
        Message::from_midi(&match self.number {
            PROGRAM => [0xc0, low, 0],
            PRESSURE => [0xd0 | self.channel, low, 0],
            WHEEL => [0xe0 | self.channel, low, high],
            number => [0xb0 | self.channel, number, low],
        })
    }
}
