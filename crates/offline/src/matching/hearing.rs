//! A recording and the model's note, made ready to be heard one after the other.

use std::ops::ControlFlow;
use std::path::Path;

use super::finding::{Take, in_pieces, note_start};
use super::library::Sample;
use super::playing::play;
use super::signal::{Clip, Interpolator, mean_power, peak};
use super::work::Unwatched;
use crate::dsp::swell;
use crate::presets::{FileError, Preset};
use crate::sound::voicing::table::LOUDNESS_SECONDS;

const LONGEST_SECONDS: f32 = 3.0;
const FADE_SECONDS: f32 = 0.05;

/// Which of the two to hear.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Side {
    Recorded,
    Played,
}

/// Both sides are mono, dry, equally long, and as loud as the preset plays the note, since the
/// louder of two sounds is taken for the better.
pub fn hear(side: Side, (take, velocity): (&Take, u8), preset: &Preset, rate: f32) -> Vec<f32> {
    let seconds = take.clip.seconds().min(LONGEST_SECONDS);
    let played = play(preset, take.key, velocity, seconds);
    let loudness = |clip: &Clip| mean_power(clip.between(0.0, LOUDNESS_SECONDS)).sqrt();
    let clip = if side == Side::Recorded {
        &take.clip
    } else {
        &played
    };
    let gain = (loudness(&played) / loudness(clip).max(1e-9)).min(1.0 / peak(&clip.samples));

    at_rate(clip, seconds, gain, rate)
}

/// The first sound in a file, at a safe level, to tell what the file is.
pub fn preview(path: &Path, rate: f32) -> Result<Vec<f32>, FileError> {
    const PEAK: f32 = 0.25;
    let mut samples = Vec::new();
    in_pieces(&Sample::new(path), &Unwatched, |piece| {
        let mut clip = piece.clip;
        clip.samples
            .drain(..note_start(&clip.samples, 0.0, clip.rate));
        let gain = PEAK / peak(&clip.samples).max(1e-3);
        samples = at_rate(&clip, clip.seconds().min(LONGEST_SECONDS), gain, rate);
        ControlFlow::Break(())
    })?;
    Ok(samples)
}

/// The clip's beginning at the host's rate, with a fade at its end.
fn at_rate(clip: &Clip, seconds: f32, gain: f32, rate: f32) -> Vec<f32> {
    let interpolator = Interpolator::new(0.95 * (rate / clip.rate).min(1.0));
    let (frames, stride) = ((seconds * rate) as usize, f64::from(clip.rate / rate));
    let sample = |frame: usize| {
        let fade = swell((frames - 1 - frame) as f32 / (FADE_SECONDS * rate));
        gain * fade * interpolator.at(&clip.samples, frame as f64 * stride)
    };
    (0..frames).map(sample).collect()
}
