//! Brings what was computed at two or four times the sample rate back down to it, and a sound up to there.

use std::f32::consts::{PI, TAU};

use super::{CHUNK, Chunk, exceeds};

pub const MAX_FACTOR: usize = 4;

/// The filter's length in frames of the output, which is late by half of it. What lies above two
/// thirds of the output's rate, and so would fold to below a third, is 70 dB down.
const TAPS: usize = 16;

/// Each of the input's `factor` phases has its own taps and its own past.
#[derive(Clone, Copy)]
pub struct Decimator {
    factor: usize,
    weights: [[f32; TAPS]; MAX_FACTOR],
    past: [[f32; TAPS]; MAX_FACTOR],
}

impl Decimator {
    /// A sinc under a Blackman window.
    pub fn new(factor: usize) -> Self {
        let weight = |phase: usize, tap: usize| {
            let away = tap as f32 + (phase as f32 + 0.5) / factor as f32 - 0.5 * TAPS as f32;
            let angle = TAU * away / TAPS as f32;
            let window = 0.42 + 0.5 * angle.cos() + 0.08 * (2.0 * angle).cos();
            window * (PI * away).sin() / (PI * away * factor as f32)
        };
        Self {
            factor,
            weights: std::array::from_fn(|phase| std::array::from_fn(|tap| weight(phase, tap))),
            past: Default::default(),
        }
    }

    pub fn clear(&mut self) {
        self.past = Default::default();
    }

    /// Works the other way round, and fills the first `factor` chunks. One filter serves only one of the two ways.
    #[inline(always)]
    pub fn interpolate(&mut self, input: &Chunk) -> [Chunk; MAX_FACTOR] {
        let mut output = [*input; MAX_FACTOR];
        if self.factor == 1 {
            return output;
        }
        let mut line = [0.0; TAPS + CHUNK];
        line[..TAPS].copy_from_slice(&self.past[0]);
        line[TAPS..].copy_from_slice(input);
        for (phase, weights) in self.weights[..self.factor].iter().rev().enumerate() {
            let mut sums = Chunk::default();
            for (tap, weight) in weights.iter().enumerate() {
                for frame in 0..CHUNK {
                    sums[frame] += weight * line[frame + tap + 1];
                }
            }
            for (frame, sum) in output.as_flattened_mut()[phase..]
                .iter_mut()
                .step_by(self.factor)
                .zip(sums)
            {
                *frame = sum * self.factor as f32;
            }
        }
        self.past[0].copy_from_slice(&line[CHUNK..]);
        output
    }

    /// Takes the first `factor` chunks, one after the other.
    #[inline(always)]
    pub fn process(&mut self, input: &[Chunk; MAX_FACTOR]) -> Chunk {
        if self.factor == 1 {
            return input[0];
        }
        let mut output = Chunk::default();
        if !exceeds(input.as_flattened(), 0.0) && !exceeds(self.past.as_flattened(), 0.0) {
            return output;
        }
        for phase in 0..self.factor {
            let mut line = [0.0; TAPS + CHUNK];
            line[..TAPS].copy_from_slice(&self.past[phase]);
            let frames = input.as_flattened()[phase..].iter().step_by(self.factor);
            for (sample, frame) in line[TAPS..].iter_mut().zip(frames) {
                *sample = *frame;
            }
            for (tap, weight) in self.weights[phase].iter().enumerate() {
                for frame in 0..CHUNK {
                    output[frame] += weight * line[frame + tap + 1];
                }
            }
            self.past[phase].copy_from_slice(&line[CHUNK..]);
        }
        output
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `cycles` are those in a frame of the output.
    fn gain_db(factor: usize, cycles: f64) -> f64 {
        let (mut decimator, mut output) = (Decimator::new(factor), Vec::new());
        let sine =
            |frame: usize| (std::f64::consts::TAU * cycles * frame as f64 / factor as f64).sin();
        for start in (0..100).map(|chunk| chunk * factor * CHUNK) {
            let chunk = |index| std::array::from_fn(|it| sine(start + index * CHUNK + it) as f32);
            output.extend(decimator.process(&std::array::from_fn(chunk)));
        }
        measure::level_db(&output[CHUNK..]) + 3.01
    }

    #[test]
    fn it_keeps_what_can_be_heard_and_stops_what_would_fold_into_it() {
        for factor in [2, 4] {
            for cycles in [0.01, 0.11, 0.32] {
                assert!(gain_db(factor, cycles).abs() < 0.05, "{factor}, {cycles}");
            }
            for cycles in [0.68, 0.77, 0.97] {
                assert!(gain_db(factor, cycles) < -70.0, "{factor}, {cycles}");
            }
        }
    }
}
