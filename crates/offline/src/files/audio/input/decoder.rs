//! What the readers of all formats have in common.

use std::io;

pub const CUT_OFF: &str = "is damaged or cut off; the audio that is whole was used";
pub const GAPS: &str = "has damaged stretches, which were replaced by silence";
pub const SHORTER_THAN_DECLARED: &str = "holds less audio than its header says; all of it was used";
pub const LONGER_THAN_DECLARED: &str = "holds more audio than its header says; all of it was used";

/// The first thing found wrong with a file that can be used all the same.
pub type Damage = Option<&'static str>;

/// The samples of each channel, with full scale at 1.
pub type Planes = Vec<Vec<f32>>;

/// An error is a cause that reads on from "cannot be read:".
pub trait Decoder: Send {
    /// Replaces `planes` with the next frames, of which there may be none. Returns false at the end.
    fn decode(&mut self, planes: &mut Planes, damage: &mut Damage) -> io::Result<bool>;
}

/// A file that is ready to be decoded.
pub struct Stream {
    pub decoder: Box<dyn Decoder>,
    pub rate: u32,
    pub channels: usize,
    pub frames: Option<u64>,
    pub damage: Damage,
}

pub fn fill_with_silence(planes: &mut Planes, channels: usize, frames: usize) {
    planes.clear();
    planes.resize(channels, vec![0.0; frames]);
}

pub fn unsupported(encoding: &str) -> io::Error {
    io::Error::other(format!(
        "its encoding ({encoding}) is not supported; export it uncompressed or as FLAC"
    ))
}

pub fn changes_midway() -> io::Error {
    io::Error::other("its sample rate or its number of channels changes midway")
}
