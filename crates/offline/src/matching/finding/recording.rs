//! What Match listens to: labelled audio that is read a piece at a time.

use std::f32::consts::FRAC_1_SQRT_2;
use std::ops::{ControlFlow, Range};
use std::path::Path;

use super::clues::Clues;
use crate::dsp::filter::{Svf, prewarp};
use crate::matching::signal::{Clip, Interpolator};
use crate::matching::work::Watcher;
use crate::presets::FileError;

const LOWEST_RATE: u32 = 8000;
/// Below this frequency there is only an offset, and the rumble of a room.
const RUMBLE_HERTZ: f32 = 16.0;
/// Floating-point audio can hold any number. Samples are kept within this size, so that their squares stay finite.
const LARGEST_SAMPLE: f32 = 1e5;

/// A recording is searched in pieces of this length, so that memory does not grow with it. Each has
/// some of the one before, to tell what already rang, and of the next, to hold its last note whole.
const PIECE_SECONDS: usize = 30;
const LEAD_SECONDS: usize = 2;
const TAIL_SECONDS: usize = 6;

/// Takes the sample rate and the next block's left and right side, which are the same for mono.
pub type Listener<'a> = &'a mut dyn FnMut(u32, [&[f32]; 2]) -> ControlFlow<()>;

/// A source of audio, such as a file.
pub trait Recording: Sync {
    /// The name by which messages and the table of notes call it. A file's label is its path.
    fn label(&self) -> &Path;

    fn clues(&self) -> Clues {
        Clues::default()
    }

    /// Gives the listener the audio, until that has had enough. Returns any fault in spite of which the
    /// audio can be used, which reads on from the label.
    fn play(&self, listener: Listener) -> Result<Option<&'static str>, FileError>;
}

/// A span of a recording, as one channel without rumble, at no more than 64 kHz.
pub struct Piece {
    pub clip: Clip,
    /// Where in the recording it starts.
    pub start_seconds: f32,
    /// The notes that start in this span of the recording belong to this piece.
    pub own_seconds: Range<f32>,
}

impl Piece {
    fn new(mut sides: [Vec<f32>; 2], rate: u32, index: usize, is_last: bool) -> Self {
        sides
            .iter_mut()
            .for_each(|side| remove_rumble(side, rate as f32));
        let ([left, right], start) = (sides, index * PIECE_SECONDS);
        let end = if is_last {
            f32::INFINITY
        } else {
            (start + PIECE_SECONDS) as f32
        };
        Self {
            clip: slow_down(mix(left, &right), rate as f32),
            start_seconds: start.saturating_sub(LEAD_SECONDS) as f32,
            own_seconds: start as f32..end,
        }
    }
}

/// Returns what [`Recording::play`] does.
pub fn in_pieces(
    recording: &impl Recording,
    watcher: &dyn Watcher,
    mut take: impl FnMut(Piece) -> ControlFlow<()>,
) -> Result<Option<&'static str>, FileError> {
    let (mut sides, mut index) = ([Vec::new(), Vec::new()], 0);
    let (mut rate, mut flow) = (LOWEST_RATE, ControlFlow::Continue(()));
    let damage = recording.play(&mut |block_rate, block| {
        rate = block_rate;
        for (side, block) in sides.iter_mut().zip(block) {
            side.extend(
                block
                    .iter()
                    .map(|it| it.clamp(-LARGEST_SAMPLE, LARGEST_SAMPLE)),
            );
        }
        if rate < LOWEST_RATE || watcher.is_cancelled() {
            flow = ControlFlow::Break(());
        }
        let frames = |seconds: usize| seconds * rate as usize;
        let length =
            |index: usize| frames(LEAD_SECONDS * index.min(1) + PIECE_SECONDS + TAIL_SECONDS);
        while flow.is_continue() && sides[0].len() > length(index) {
            let piece = sides.each_mut().map(|side| {
                let shared = side[length(index) - frames(LEAD_SECONDS + TAIL_SECONDS)..].to_vec();
                side.truncate(length(index));
                std::mem::replace(side, shared)
            });
            flow = take(Piece::new(piece, rate, index, false));
            index += 1;
        }
        flow
    })?;
    if rate < LOWEST_RATE {
        let cause = format!("has a sample rate of {rate} Hz; a match needs {LOWEST_RATE} or more");
        return Err(FileError::new(recording.label(), cause));
    }
    if flow.is_continue() {
        _ = take(Piece::new(sides, rate, index, true));
    }
    Ok(damage)
}

fn remove_rumble(samples: &mut [f32], rate: f32) {
    // Without this, an offset would enter the filter as a step.
    let offset = samples.iter().map(|it| f64::from(*it)).sum::<f64>() / samples.len().max(1) as f64;
    let (filter, mut state) = (
        Svf::new(prewarp(RUMBLE_HERTZ, rate), FRAC_1_SQRT_2),
        [0.0; 2],
    );
    for sample in samples {
        *sample = filter.tick(&mut state, *sample - offset as f32).high;
    }
}

/// The mix of the two sides that has the most power, so that they cannot cancel each other.
fn mix(mut left: Vec<f32>, right: &[f32]) -> Vec<f32> {
    let (mut difference, mut product) = (0.0, 0.0);
    for (left, right) in left.iter().zip(right) {
        difference += f64::from(left * left - right * right);
        product += f64::from(2.0 * left * right);
    }
    let (sin, cos) = (0.5 * product.atan2(difference) as f32).sin_cos();
    for (left, right) in left.iter_mut().zip(right) {
        *left = FRAC_1_SQRT_2 * (cos * *left + sin * right);
    }
    left
}

fn slow_down(samples: Vec<f32>, rate: f32) -> Clip {
    let factor = (rate / 44100.0).floor().max((rate / 64000.0).ceil()) as usize;
    if factor == 1 {
        return Clip { samples, rate };
    }
    let interpolator = Interpolator::new(0.95 / factor as f32);
    let frames = (0..samples.len()).step_by(factor);
    Clip {
        samples: frames
            .map(|frame| interpolator.at(&samples, frame as f64))
            .collect(),
        rate: rate / factor as f32,
    }
}
