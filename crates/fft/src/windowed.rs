//! The spectrum of a span of audio under a window.

use std::f32::consts::{PI, TAU};

use realfft::num_complex::Complex32;

use crate::{Forward, Planner};

/// Hann's window at a `place` from 0 to 1.
pub fn hann(place: f32) -> f32 {
    (PI * place).sin().powi(2)
}

/// Blackman's window at a `place` from 0 to 1. Its side lobes are lower than Hann's, and its lines wider.
pub fn blackman(place: f32) -> f32 {
    0.42 - 0.5 * (TAU * place).cos() + 0.08 * (2.0 * TAU * place).cos()
}

/// The weights of a window of so many samples.
pub fn window(shape: fn(f32) -> f32, length: usize) -> Vec<f32> {
    (0..length)
        .map(|frame| shape((frame as f32 + 0.5) / length as f32))
        .collect()
}

/// Takes samples, and gives their bins from zero to Nyquist. Only making it allocates.
pub struct WindowedFft {
    window: Vec<f32>,
    amplitude_scale: f32,
    transform: Forward,
    frame: Vec<f32>,
    bins: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl WindowedFft {
    /// The window spans `length` samples, which are padded with zeros to an even `size`.
    pub fn new(planner: &mut Planner, shape: fn(f32) -> f32, length: usize, size: usize) -> Self {
        let (window, transform) = (window(shape, length), planner.forward(size));
        Self {
            amplitude_scale: 2.0 / window.iter().copied().map(f64::from).sum::<f64>() as f32,
            window,
            frame: transform.make_input_vec(),
            bins: transform.make_output_vec(),
            scratch: transform.make_scratch_vec(),
            transform,
        }
    }

    /// The samples that the window spans.
    pub fn length(&self) -> usize {
        self.window.len()
    }

    /// The factor that turns the size of a sine's bin into the sine's amplitude.
    pub fn amplitude_scale(&self) -> f32 {
        self.amplitude_scale
    }

    /// Samples that the window lacks count as silence.
    pub fn bins(&mut self, samples: impl IntoIterator<Item = f32>) -> &[Complex32] {
        self.frame.fill(0.0);
        for ((point, weight), sample) in self.frame.iter_mut().zip(&self.window).zip(samples) {
            *point = sample * weight;
        }
        // The transform fails only for buffers of other lengths than those that it made itself.
        _ = self
            .transform
            .process_with_scratch(&mut self.frame, &mut self.bins, &mut self.scratch);
        &self.bins
    }
}
