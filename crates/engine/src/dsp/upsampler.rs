//! Doubles the sample rate, so that what has no treble can be computed at every other frame.

use std::f32::consts::PI;

use fearless_simd::prelude::*;

use super::vector::{LANES, Vector, splat};
use super::{CHUNK, Chunk};

pub const HALF_CHUNK: usize = CHUNK / 2;

/// A frame in between is made from so many on either side.
const REACH: usize = 12;

/// The upsampler's delay, in frames of the full rate.
pub const LATENCY: f32 = 2.0 * REACH as f32;

/// In cycles a frame of the full rate. Below this, the images are 70 dB down.
pub const HIGHEST: f32 = 0.19;

#[derive(Clone, Copy)]
pub struct Upsampler {
    weights: [f32; REACH],
    past: [f32; 2 * REACH],
}

impl Default for Upsampler {
    /// A sinc under a Blackman window.
    fn default() -> Self {
        let weight = |index: usize| {
            let away = index as f32 + 0.5;
            let angle = PI * away / REACH as f32;
            let window = 0.42 + 0.5 * angle.cos() + 0.08 * (2.0 * angle).cos();
            window * (PI * away).sin() / (PI * away)
        };
        Self {
            weights: std::array::from_fn(weight),
            past: [0.0; 2 * REACH],
        }
    }
}

impl Upsampler {
    pub fn clear(&mut self) {
        self.past = [0.0; 2 * REACH];
    }

    /// Whether it has anything left to give.
    #[inline(always)]
    pub fn is_ringing(&self) -> bool {
        super::exceeds(&self.past, 0.0)
    }

    /// The input's frames stand for the odd ones of the output, [`LATENCY`] earlier.
    #[inline(always)]
    pub fn add_to<S: Simd>(&mut self, simd: S, input: &[f32; HALF_CHUNK], output: &mut Chunk) {
        if !self.is_ringing() && !super::exceeds(input, 0.0) {
            return;
        }
        let mut line = [0.0; 2 * REACH + HALF_CHUNK];
        line[..2 * REACH].copy_from_slice(&self.past);
        line[2 * REACH..].copy_from_slice(input);
        // Two sums a row, as each step of one has to wait for the last.
        let mut sums = [[splat(simd, 0.0); 2]; HALF_CHUNK / LANES];
        for (index, weight) in self.weights.iter().enumerate() {
            for (row, sums) in sums.iter_mut().enumerate() {
                let early =
                    Vector::from_slice(simd, &line[row * LANES + REACH - 1 - index..][..LANES]);
                let late = Vector::from_slice(simd, &line[row * LANES + REACH + index..][..LANES]);
                sums[index % 2] = (early + late).mul_add(*weight, sums[index % 2]);
            }
        }
        for (row, [even, odd]) in sums.into_iter().enumerate() {
            let given = Vector::from_slice(simd, &line[row * LANES + REACH..][..LANES]);
            let (first, second) = (even + odd).interleave(given);
            for (half, frames) in [first, second].into_iter().enumerate() {
                let output = &mut output[(2 * row + half) * LANES..][..LANES];
                (Vector::from_slice(simd, output) + frames).store_slice(output);
            }
        }
        self.past.copy_from_slice(&line[HALF_CHUNK..]);
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn a_sine_comes_out_whole_and_as_late_as_is_said() {
        for cycles in [0.001, 0.05, 0.13, f64::from(HIGHEST)] {
            let sine = |frame: f64| (TAU * cycles * frame).sin() as f32;
            let mut upsampler = Upsampler::default();
            for start in (0..640).step_by(CHUNK) {
                let mut output = Chunk::default();
                let input = std::array::from_fn(|it| sine((start + 2 * it + 1) as f64));
                dispatch!(Level::new(), simd => upsampler.add_to(simd, &input, &mut output));
                for (frame, sample) in (start..).zip(output).filter(|(frame, _)| *frame > 64) {
                    let error = sample - sine(frame as f64 - f64::from(LATENCY));
                    assert!(error.abs() < 6e-4, "{cycles}: {error}");
                }
            }
        }
    }
}
