//! The kinds of file that are written, and how long each may be.

use std::path::Path;

use crate::presets::FileError;

/// A WAV file counts its bytes in 32 bits; a little is left for the header.
const MAX_WAV_BYTES: u64 = (1 << 32) - 1024;
/// FLAC could hold weeks, but a song of more than this is a damaged one.
const MAX_FLAC_HOURS: u64 = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    Integer16 = 16,
    Integer24 = 24,
    Float = 32,
}

impl Depth {
    pub(super) fn frame_bytes(self) -> u16 {
        2 * self as u16 / 8
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Wav(Depth),
    /// FLAC has no floats.
    Flac16,
    Flac24,
}

impl Encoding {
    pub(super) fn depth(self) -> Depth {
        match self {
            Self::Wav(depth) => depth,
            Self::Flac16 => Depth::Integer16,
            Self::Flac24 => Depth::Integer24,
        }
    }

    /// Refuses, in the name of `path`, a length that such a file cannot hold.
    pub fn check_length(self, path: &Path, frames: u64, rate: u32) -> Result<(), FileError> {
        let max_frames = match self {
            Self::Wav(depth) => MAX_WAV_BYTES / u64::from(depth.frame_bytes()),
            Self::Flac16 | Self::Flac24 => MAX_FLAC_HOURS * 3600 * u64::from(rate),
        };
        if frames <= max_frames {
            return Ok(());
        }
        let minutes = |frames| frames / u64::from(rate) / 60;
        let (length, limit, bits) = (minutes(frames), minutes(max_frames), self.depth() as u8);
        let limit = match self {
            Self::Wav(_) => format!("a WAV file's 4 GiB hold {limit} at {rate} Hz and {bits} bits"),
            Self::Flac16 | Self::Flac24 => format!("the limit for FLAC is {limit}"),
        };
        let cause = format!("lasts {length} minutes, and {limit}");
        Err(FileError::new(path, cause))
    }
}
