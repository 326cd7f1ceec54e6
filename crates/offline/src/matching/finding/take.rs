//! One note, cut out of its recording.

use std::ops::Range;
use std::path::PathBuf;

use super::series::Series;
use crate::dsp::pitch::{hertz_key, key_hertz};
use crate::matching::signal::{Clip, mean_power};
use crate::sound::voicing::table::LOUDNESS_SECONDS;

/// No more of a note is looked at.
const LONGEST_SECONDS: f32 = 5.0;

pub const TOO_MANY: &str = "has more notes than a voicing can hold; cut it into pieces";

#[derive(Clone, Debug)]
pub struct Take {
    /// The label of its recording.
    pub label: PathBuf,
    /// Where in the recording the note starts.
    pub start_seconds: f32,
    /// Its sound, from that moment on.
    pub clip: Clip,
    /// What sounded just before, at the same rate.
    pub before: Vec<f32>,
    pub key: u8,
    pub series: Series,
    pub is_bowed: bool,
}

impl Take {
    /// How sharp it was played.
    pub fn cents(&self) -> f32 {
        1200.0 * (self.series.hertz / key_hertz(self.key.into())).log2()
    }

    /// The mean power of its beginning, which stands for its loudness.
    pub fn power(&self) -> f32 {
        mean_power(self.clip.between(0.0, LOUDNESS_SECONDS))
    }
}

pub fn nearest_key(hertz: f32) -> u8 {
    hertz_key(hertz).round() as u8
}

/// The note in these frames of a recording, or as much of it as is used.
pub fn cut_note(recording: &Clip, frames: Range<usize>) -> Clip {
    let longest = (LONGEST_SECONDS * recording.rate) as usize;
    Clip {
        samples: recording.samples[frames.start..frames.end.min(frames.start + longest)].to_vec(),
        rate: recording.rate,
    }
}
