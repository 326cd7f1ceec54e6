//! Who strikes which string when: keys, pedals, the neck, articulations, chords, strums and the sequencer.

mod articulations;
mod chords;
mod controllers;
mod dampers;
mod fingering;
mod hand;
mod lines;
mod mechanism;
mod note_starter;
mod notes;
mod patterns;
pub mod player;
mod portamento;
pub mod sequencer;
mod shapes;
mod sounding;
mod starting;
pub(super) mod stretch;
mod strokes;
mod strum;
mod tuning;
pub mod voice_factory;
mod wheels;

pub use self::patterns::Beat;
use crate::params::Patch;
use crate::performance::SmoothedPatch;

/// When an event happens.
#[derive(Clone, Copy)]
pub struct Now<'a> {
    /// The frames since the last reset.
    pub time: u64,
    pub patch: &'a Patch,
}

impl<'a> Now<'a> {
    /// An event sees where the controls are going, and not where they have got to.
    pub fn at(time: u64, smoothed: &'a SmoothedPatch) -> Self {
        Self {
            time,
            patch: &smoothed.target,
        }
    }
}
