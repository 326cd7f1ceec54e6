//! The versions of the stored formats, and the parameters that each has added.

use super::params::Param;

/// The version of the presets and the states that this release writes.
pub const FORMAT: u32 = 3;

/// Each parameter that format 1 lacked, with the format that added it and the value at which an
/// older sound stays as it was. Hosts list them in this order and some store automation by the
/// place in their list, so a new row goes at the end.
const ADDED: &[(Param, u32, f32)] = &[
    (Param::Bow, 2, 0.0),
    (Param::Twang, 2, 0.0),
    (Param::Buzz, 2, 0.0),
    (Param::Sympathy, 2, 0.0),
    (Param::Voicing, 2, 100.0),
    (Param::Pickup, 2, 0.0),
    (Param::PickupPosition, 2, 20.0),
    (Param::HammerOn, 2, 0.0),
    (Param::Strum, 2, 0.0),
    (Param::StrumDirection, 2, 0.0),
    (Param::MpeLower, 2, 15.0),
    (Param::MpeUpper, 2, 0.0),
    (Param::MpeRange, 2, 48.0),
    (Param::MpeSlide, 2, 0.0),
    (Param::MixControllers, 2, 0.0),
    (Param::MtsEsp, 2, 0.0),
    (Param::ResFollow, 2, 0.0),
    (Param::Balanced, 2, 0.0),
    (Param::Spread, 2, 0.0),
    (Param::ResEven, 3, 0.0),
    (Param::ResDirect, 3, 100.0),
];

impl Param {
    /// The parameters that came after format 1, in the order in which hosts list them.
    pub fn added() -> impl Iterator<Item = Self> {
        ADDED.iter().map(|&(param, ..)| param)
    }

    /// If `format` lacked the parameter, the value with which a sound of that format stays as it was.
    pub fn value_for_format(self, format: u32) -> Option<f32> {
        let &(_, since, value) = ADDED.iter().find(|row| row.0 == self)?;
        (format < since).then_some(value)
    }
}
