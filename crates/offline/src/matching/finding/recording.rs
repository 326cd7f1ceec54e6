//! What Match listens to: labelled audio that is loaded only when its turn comes.

use std::f32::consts::FRAC_1_SQRT_2;
use std::path::Path;

use crate::dsp::filter::{Svf, prewarp};
use crate::matching::signal::{Clip, Interpolator};
use crate::matching::work::Watcher;
use crate::presets::FileError;

const LOWEST_RATE: u32 = 8000;
/// Below this frequency there is only an offset, and the rumble of a room.
const RUMBLE_HERTZ: f32 = 16.0;
/// Floating-point audio can hold any number. Samples are kept within this size, so that their squares stay finite.
const LARGEST_SAMPLE: f32 = 1e5;

/// A source of audio, such as a file.
pub trait Recording: Sync {
    /// The name by which messages and the table of notes call it. A file's label is its path.
    fn label(&self) -> &Path;

    /// Reads the audio. It may stop early once the watcher has cancelled.
    fn load(&self, watcher: &dyn Watcher) -> Result<Audio, FileError>;
}

/// A recording's samples as they were recorded.
pub struct Audio {
    /// The left and the right side, which are the same for mono.
    pub sides: [Vec<f32>; 2],
    pub rate: u32,
    /// A fault in spite of which the audio can be used. It reads on from the recording's label.
    pub damage: Option<&'static str>,
}

impl Audio {
    /// The audio as one channel without rumble, at no more than 64 kHz. An error reads on from the label.
    pub(super) fn into_mono(self) -> Result<Clip, String> {
        let Self {
            mut sides, rate, ..
        } = self;
        if rate < LOWEST_RATE {
            return Err(format!(
                "has a sample rate of {rate} Hz; a match needs {LOWEST_RATE} or more"
            ));
        }
        for side in &mut sides {
            side.iter_mut()
                .for_each(|sample| *sample = sample.clamp(-LARGEST_SAMPLE, LARGEST_SAMPLE));
            remove_rumble(side, rate as f32);
        }
        let [left, right] = sides;
        Ok(slow_down(mix(left, &right), rate as f32))
    }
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
