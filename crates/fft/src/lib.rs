//! Fourier transforms in single precision.
//!
//! RustFFT's planner is generic, so every crate that names it compiles all of its algorithms again,
//! for each instruction set. Only this crate names it.

mod windowed;

use std::sync::Arc;

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use rustfft::{Fft, FftPlanner};
pub use windowed::{WindowedFft, blackman, hann, window};

/// A transform from samples to the bins up to Nyquist.
pub type Forward = Arc<dyn RealToComplex<f32>>;

/// Makes transforms, and keeps them for the next time that their length is asked for.
pub struct Planner {
    real: RealFftPlanner<f32>,
    complex: FftPlanner<f32>,
}

impl Default for Planner {
    #[inline(never)]
    fn default() -> Self {
        Self {
            real: RealFftPlanner::new(),
            complex: FftPlanner::new(),
        }
    }
}

impl Planner {
    /// For so many samples.
    #[inline(never)]
    pub fn forward(&mut self, length: usize) -> Forward {
        self.real.plan_fft_forward(length)
    }

    /// Back to so many samples, without any scale.
    #[inline(never)]
    pub fn inverse(&mut self, length: usize) -> Arc<dyn ComplexToReal<f32>> {
        self.real.plan_fft_inverse(length)
    }

    /// For so many complex values, without any scale.
    #[inline(never)]
    pub fn complex(&mut self, length: usize, is_inverse: bool) -> Arc<dyn Fft<f32>> {
        if is_inverse {
            self.complex.plan_fft_inverse(length)
        } else {
            self.complex.plan_fft_forward(length)
        }
    }
}
