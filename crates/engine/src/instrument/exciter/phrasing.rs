//! What a player knows of a note as it begins. Its length is not known, so the notes before it stand in.

use crate::dsp::noise::Noise;

/// How a bowed note follows the last one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Join {
    /// The bow lands on a string that is at rest.
    Fresh,
    /// The last note has just ended, and the bow turns round.
    BowChange,
    /// The last note is still held. The bow goes on, and another finger or another string takes over.
    SameBow,
}

#[derive(Clone, Copy, Debug)]
pub struct Phrasing {
    pub join: Join,
    /// How long the player expects the note to last.
    pub expected_seconds: f32,
    /// The semitones from this note to the one that it joins, or zero.
    pub interval: f32,
    /// The line's own noise, and the seconds for which the line has been played. One arm plays all of its
    /// notes, so what wanders goes on from one to the next.
    pub line_noise: Noise,
    pub line_seconds: f32,
}

impl Phrasing {
    /// The first note of a piece.
    pub const FIRST: Self = Self {
        join: Join::Fresh,
        expected_seconds: 1.3,
        interval: 0.0,
        line_noise: Noise::new(0),
        line_seconds: 0.0,
    };

    /// This is 0 in a fast run, and rises to 1 for a note that has time to be shaped.
    pub fn leisure(&self) -> f32 {
        ((self.expected_seconds - 0.15) / 0.5).clamp(0.0, 1.0)
    }
}
