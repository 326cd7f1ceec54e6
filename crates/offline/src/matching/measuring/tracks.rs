//! Following one partial through a note, in frames that each have a window over a few periods.

use std::f64::consts::TAU;

use num_complex::{Complex32, Complex64};

use crate::dsp::swell;
use crate::matching::signal::{Clip, blackman, window};

/// A window of so many periods is deaf to the neighbouring partials.
const PERIODS: f32 = 4.0;
const SHORTEST_SECONDS: f32 = 0.016;

/// Frames lie closely in the attack, and later this far apart, which is enough for any beat.
const LONGEST_HOP_SECONDS: f32 = 0.025;

/// The moments at which a note's partials are looked at.
pub struct Frames<'a> {
    clip: &'a Clip,
    /// It sums to two, so that a cosine shows its amplitude.
    window: Vec<f32>,
    middles: Vec<usize>,
}

/// A partial's swell as one frame sees it.
#[derive(Clone, Copy)]
pub struct Swell {
    /// The middle of what the window takes in, and how much that is of a steady partial.
    pub seconds: f64,
    pub share: f64,
}

impl<'a> Frames<'a> {
    pub fn new(clip: &'a Clip, pitch_hertz: f32) -> Self {
        let seconds = (PERIODS / pitch_hertz).max(SHORTEST_SECONDS);
        let mut window = window(blackman, 8 * (seconds * clip.rate / 8.0).ceil() as usize);
        let scale = 2.0 / window.iter().sum::<f32>();
        window.iter_mut().for_each(|it| *it *= scale);
        let next = |middle: &usize| {
            let hop = (window.len() / 8).max(middle / 8);
            Some(middle + hop.min((LONGEST_HOP_SECONDS * clip.rate) as usize))
        };
        let middles = std::iter::successors(Some(0), next);
        let fits = |middle: &usize| middle + window.len() / 2 <= clip.samples.len();
        Self {
            middles: middles.take_while(fits).collect(),
            clip,
            window,
        }
    }

    pub fn count(&self) -> usize {
        self.middles.len()
    }

    pub fn seconds(&self, frame: usize) -> f32 {
        self.middles[frame] as f32 / self.clip.rate
    }

    pub fn window_seconds(&self) -> f32 {
        self.window.len() as f32 / self.clip.rate
    }

    /// The complex amplitude in each frame, against a cosine of `hertz` that starts with the note.
    pub fn track(&self, hertz: f32) -> Vec<Complex32> {
        let angle = -TAU * f64::from(hertz) / f64::from(self.clip.rate);
        let (half, step) = (self.window.len() / 2, Complex64::cis(angle));
        let mut turn = Complex64::cis(-angle * half as f64);
        let (mut cosines, mut sines) = (self.window.clone(), self.window.clone());
        for (cos, sin) in cosines.iter_mut().zip(&mut sines) {
            (*cos, *sin, turn) = (*cos * turn.re as f32, *sin * turn.im as f32, turn * step);
        }
        let frame = |&middle: &usize| {
            let skipped = half.saturating_sub(middle);
            let samples = &self.clip.samples[middle + skipped - half..middle + half];
            let sum = Complex32::new(
                dot(samples, &cosines[skipped..]),
                dot(samples, &sines[skipped..]),
            );
            sum * Complex32::cis((angle * middle as f64 % TAU) as f32)
        };
        self.middles.iter().map(frame).collect()
    }

    pub fn swells(&self, rise_seconds: f32) -> Vec<Swell> {
        let (half, rate) = (self.window.len() / 2, self.clip.rate);
        let seen = |&middle: &usize| {
            let (mut share, mut moment) = (0.0, 0.0);
            if middle as f32 > half as f32 + rise_seconds * rate {
                (share, moment) = (1.0, middle as f32 / rate);
            } else {
                for (frame, weight) in self.window.iter().enumerate() {
                    let seconds = ((middle + frame) as f32 - half as f32) / rate;
                    let weight = 0.5 * weight * swell(seconds / rise_seconds);
                    (share, moment) = (share + weight, moment + weight * seconds);
                }
            }
            Swell {
                seconds: (moment / share).into(),
                share: share.into(),
            }
        };
        self.middles.iter().map(seen).collect()
    }
}

/// Summed in sixteen parts, which the compiler turns into vectors.
fn dot(first: &[f32], second: &[f32]) -> f32 {
    let ((first, first_rest), (second, second_rest)) =
        (first.as_chunks::<16>(), second.as_chunks::<16>());
    let mut sums = [0.0; 16];
    for (first, second) in first.iter().zip(second) {
        for lane in 0..16 {
            sums[lane] += first[lane] * second[lane];
        }
    }
    let rest = first_rest.iter().zip(second_rest).map(|(a, b)| a * b);
    sums.into_iter().chain(rest).sum()
}
