//! Doubles the sample rate, so that what has no treble can be computed at every other frame.

use std::f32::consts::PI;

use super::{CHUNK, Chunk};

pub const HALF_CHUNK: usize = CHUNK / 2;

/// A frame in between is made from so many on either side.
const REACH: usize = 12;

/// In frames of the full rate.
pub const LATENCY: f32 = 2.0 * REACH as f32;

/// In cycles a frame of the full rate. Below this, the images are 70 dB down.
pub const HIGHEST: f32 = 0.19;

#[derive(Clone, Copy)]
pub struct Doubler {
    weights: [f32; REACH],
    past: [f32; 2 * REACH],
}

impl Default for Doubler {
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

impl Doubler {
    pub fn clear(&mut self) {
        self.past = [0.0; 2 * REACH];
    }

    /// Whether it has anything left to give.
    pub fn is_ringing(&self) -> bool {
        super::exceeds(&self.past, 0.0)
    }

    /// The input's frames stand for the odd ones of the output, [`LATENCY`] earlier.
    #[inline(always)]
    pub fn add_to(&mut self, input: &[f32; HALF_CHUNK], output: &mut Chunk) {
        let mut line = [0.0; 2 * REACH + HALF_CHUNK];
        line[..2 * REACH].copy_from_slice(&self.past);
        line[2 * REACH..].copy_from_slice(input);
        let mut between = [0.0; HALF_CHUNK];
        for (index, weight) in self.weights.iter().enumerate() {
            for frame in 0..HALF_CHUNK {
                between[frame] +=
                    weight * (line[frame + REACH - 1 - index] + line[frame + REACH + index]);
            }
        }
        for frame in 0..HALF_CHUNK {
            output[2 * frame] += between[frame];
            output[2 * frame + 1] += line[frame + REACH];
        }
        self.past.copy_from_slice(&line[HALF_CHUNK..]);
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    #[test]
    fn a_sine_comes_out_whole_and_as_late_as_is_said() {
        for cycles in [0.001, 0.05, 0.13, f64::from(HIGHEST)] {
            let sine = |frame: f64| (TAU * cycles * frame).sin() as f32;
            let mut doubler = Doubler::default();
            for start in (0..640).step_by(CHUNK) {
                let mut output = Chunk::default();
                doubler.add_to(
                    &std::array::from_fn(|it| sine((start + 2 * it + 1) as f64)),
                    &mut output,
                );
                for (frame, sample) in (start..).zip(output).filter(|(frame, _)| *frame > 64) {
                    let error = sample - sine(frame as f64 - f64::from(LATENCY));
                    assert!(error.abs() < 6e-4, "{cycles}: {error}");
                }
            }
        }
    }
}
