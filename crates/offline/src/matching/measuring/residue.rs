//! Taking out of a recording what has been measured, so that the rest can be.

use std::f32::consts::TAU;

use num_complex::Complex64;

use crate::dsp::{decibels_to_gain, swell};
use crate::matching::finding::series::Series;
use crate::matching::signal::{Clip, hann, restore, transform};
use crate::sound::voicing::table::Ring;

/// Subtracts a mode, until it has faded by 14 nepers, which is 120 dB.
pub fn subtract(clip: &mut Clip, ring: &Ring, rise_seconds: f32) {
    let step = (Complex64::new((-ring.loss).into(), (TAU * ring.hertz).into())
        / f64::from(clip.rate))
    .exp();
    let start = Complex64::from_polar(
        decibels_to_gain(ring.level_db).into(),
        (TAU * ring.turns).into(),
    );
    // Four frames at a time, as each step has to wait for the last.
    let mut values = [0, 1, 2, 3].map(|frame| start * step.powi(frame));
    let (step, rise_frames) = (step.powi(4), rise_seconds * clip.rate);
    let frames = clip
        .samples
        .len()
        .min((14.0 / ring.loss * clip.rate) as usize);
    for (index, samples) in clip.samples[..frames].chunks_mut(4).enumerate() {
        for (frame, (sample, value)) in (4 * index..).zip(samples.iter_mut().zip(&mut values)) {
            let gain = if frame as f32 >= rise_frames {
                1.0
            } else {
                swell(frame as f32 / rise_frames)
            };
            *sample -= gain * value.re as f32;
            *value *= step;
        }
    }
}

/// Late in a note the modes follow a partial's level but no longer its phase, so subtracting them
/// leaves a line behind. That is notched out. The attack is spared, as a notch would ring after it.
pub fn remove_lines(residue: &mut Clip, lines: &[f32], series: &Series) {
    const SPARED_SECONDS: f32 = 0.04;
    const FADE_SECONDS: f32 = 0.16;
    let (rate, length) = (residue.rate, residue.samples.len());
    let late = |frame: usize| swell((frame as f32 / rate - SPARED_SECONDS) / FADE_SECONDS);
    // The end is faded too, or its edge would spread the lines beyond the notches.
    let ending = |frame: usize| swell((length - frame) as f32 / (0.1 * rate));
    let size = (length + rate as usize / 4).next_power_of_two();
    let faded = residue
        .samples
        .iter()
        .enumerate()
        .map(|(frame, it)| it * late(frame) * ending(frame));
    let mut bins = transform(faded, size);
    let per_hertz = size as f32 / rate;
    for hertz in lines {
        let reach = (9.0 + 0.006 * hertz).min(0.45 * series.hertz) * per_hertz;
        let middle = hertz * per_hertz;
        let notched = bins.iter_mut().enumerate().take((middle + reach) as usize);
        for (index, bin) in notched.skip((middle - reach) as usize) {
            *bin *= hann(((index as f32 - middle).abs() / reach - 0.5).clamp(0.0, 0.5));
        }
    }
    for (frame, (sample, notched)) in residue.samples.iter_mut().zip(restore(bins)).enumerate() {
        *sample = *sample * (1.0 - late(frame)) + notched;
    }
}
