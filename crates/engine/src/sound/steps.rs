//! The sequencer's pattern.

pub const STEP_COUNT: usize = 32;

/// One step. A rest keeps its offset and velocity, so that it can be switched back on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    /// Keys above the root, within ±[`Step::MAX_OFFSET`].
    pub offset: i8,
    /// MIDI velocity, from 1 to 127.
    pub velocity: u8,
    pub rest: bool,
}

impl Step {
    pub const MAX_OFFSET: i8 = 36;
    pub const DEFAULT_VELOCITY: u8 = 100;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Steps(pub [Step; STEP_COUNT]);

impl Default for Steps {
    fn default() -> Self {
        const OFFSETS: [i8; STEP_COUNT] = [
            0, 3, 7, 12, 15, 12, 7, 3, 0, 7, 12, 15, 19, 15, 12, 7, 5, 7, 12, 14, 12, 7, 5, 3, 0,
            7, 12, 15, 12, 7, 5, 3,
        ];
        Self(OFFSETS.map(|offset| Step {
            offset,
            velocity: Step::DEFAULT_VELOCITY,
            rest: false,
        }))
    }
}
