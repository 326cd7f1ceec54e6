//! An instrument's strings as modes, for audio to excite.

use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::dsp::vector::Lanes;

/// Eight modes of one string. A lane without a mode has no gain.
#[derive(Clone, Copy, Default)]
pub struct ModeRow {
    pub hertz: Lanes,
    /// In nepers a second.
    pub loss: Lanes,
    /// The amplitude that an impulse of one gives the mode at [`StringSet::RATE`].
    pub gain: Lanes,
}

#[derive(Default)]
pub struct KeyString {
    /// `None` if the instrument's tuning leaves the key out.
    pub pitch: Option<f32>,
    /// The most lasting modes come first.
    pub rows: Vec<ModeRow>,
    /// The power with which the open string answers noise, over that of the noise.
    pub power: f32,
}

/// A string for each of [`StringSet::KEYS`]. Clones share the modes.
#[derive(Clone)]
pub struct StringSet {
    pub strings: Arc<[KeyString]>,
    /// A bit for each key that is open unless MIDI or the input chooses others.
    pub open: u128,
    /// The nepers a second that a damper adds.
    pub damper_loss: f32,
    /// How far the modes are spread between the speakers, from 0 to 1.
    pub width: f32,
}

impl StringSet {
    pub const KEYS: RangeInclusive<u8> = 21..=108;
    pub const MOST_ROWS: usize = 8;
    pub const RATE: f32 = 48_000.0;

    pub fn is_same_as(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.strings, &other.strings)
    }
}
