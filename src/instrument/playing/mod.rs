//! Who strikes which string when: keys, channels, pedals, the strum and the sequencer.

mod channel;
pub mod channels;
mod dampers;
pub mod inbox;
mod keys;
pub mod player;
mod registered;
pub mod sequencer;
pub mod striker;
mod strokes;
mod strum;
mod zones;

use crate::patch::Patch;

/// When an event happens.
#[derive(Clone, Copy)]
pub struct Now<'a> {
    /// In frames since the last reset.
    pub time: u64,
    pub patch: &'a Patch,
}
