//! The versions of the stored formats, and the parameters that each has added.

use super::Param;

/// The version of the presets and the states that this release writes.
pub const FORMAT: u32 = 3;

/// The first slot of each format's own parameters, from format 1 on.
const FIRST_SLOTS: [usize; FORMAT as usize] = [0, 89, 108];

impl Param {
    /// Every parameter, in the order in which hosts list them. A slot that is taken twice or skipped does not compile.
    pub const BY_SLOT: [Self; Self::COUNT] = {
        let (mut list, mut is_taken, mut index) =
            ([Self::ALL[0]; Self::COUNT], [false; Self::COUNT], 0);
        while index < Self::COUNT {
            let slot = Self::ALL[index].spec().slot;
            assert!(!is_taken[slot], "two parameters have one slot");
            (list[slot], is_taken[slot]) = (Self::ALL[index], true);
            index += 1;
        }
        list
    };

    /// The first format that had the parameter.
    pub fn first_format(self) -> u32 {
        FIRST_SLOTS.partition_point(|first| *first <= self.spec().slot) as u32
    }

    /// If `format` lacked the parameter, the value with which a sound of that format stays as it was.
    pub fn value_for_format(self, format: u32) -> Option<f32> {
        (format.max(1) < self.first_format()).then_some(self.spec().former_value)
    }
}
