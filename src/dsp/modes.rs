//! A bank of parallel resonances.

use std::f64::consts::{PI, TAU};

use fearless_simd::prelude::*;

use super::vector::{LANES, Lanes, STEP, load, load_all, splat, store_all, sum_halves};
use super::{ANTI_SUBNORMAL, CHUNK, Chunk, TAIL_FLOOR};

#[derive(Clone, Copy, Debug)]
pub struct Resonance {
    pub hertz: f32,
    pub q: f32,
    /// At the peak.
    pub gain: f32,
}

impl Resonance {
    /// The real and imaginary part of the response.
    pub fn response(&self, hertz: f32) -> (f32, f32) {
        let detuning = self.q * (hertz / self.hertz - self.hertz / hertz);
        let real = self.gain / (1.0 + detuning * detuning);
        (real, -real * detuning)
    }
}

/// Up to `8 · N` band-passes. Each is a mass on a spring, stepped as velocity and position, which
/// stays precise in single precision however low the mode.
#[derive(Clone, Copy)]
pub struct Modes<const N: usize> {
    keep: [Lanes; N],
    spring: [Lanes; N],
    gain: [Lanes; N],
}

/// The velocities and positions of one channel's [`Modes`].
#[derive(Clone, Copy)]
pub struct Motion<const N: usize>([[Lanes; N]; 2]);

impl<const N: usize> Default for Motion<N> {
    fn default() -> Self {
        Self([[[0.0; LANES]; N]; 2])
    }
}

impl<const N: usize> Motion<N> {
    pub fn is_quiet(&self) -> bool {
        !super::exceeds(self.0.as_flattened().as_flattened(), TAIL_FLOOR)
    }
}

impl<const N: usize> Modes<N> {
    /// Resonances too near Nyquist are left out.
    pub fn new(resonances: impl IntoIterator<Item = Resonance>, rate: f32) -> Self {
        let zero = [[0.0; LANES]; N];
        let mut modes = Self {
            keep: zero,
            spring: zero,
            gain: zero,
        };
        let audible = resonances
            .into_iter()
            .filter(|mode| mode.hertz < 0.4 * rate);
        for (index, mode) in audible.take(N * LANES).enumerate() {
            let cycles = f64::from(mode.hertz / rate);
            let keep = (-2.0 * PI * cycles / f64::from(mode.q)).exp();
            // The value that puts the peak exactly on the mode's frequency.
            let spring = ((1.0 + keep) * (1.0 - (TAU * cycles).cos())).sqrt();
            let (row, lane) = (index / LANES, index % LANES);
            modes.keep[row][lane] = keep as f32;
            modes.spring[row][lane] = spring as f32;
            modes.gain[row][lane] = mode.gain * (1.0 - keep) as f32;
        }
        modes
    }

    #[inline(always)]
    pub fn process<S: Simd>(&self, simd: S, motion: &mut Motion<N>, input: &Chunk) -> Chunk {
        let (keep, spring) = (load_all(simd, &self.keep), load_all(simd, &self.spring));
        let (mut velocity, mut position) =
            (load_all(simd, &motion.0[0]), load_all(simd, &motion.0[1]));
        let mut output = [0.0; CHUNK];
        for start in (0..CHUNK).step_by(STEP) {
            let mut sums = [splat(simd, 0.0); STEP];
            for (frame, sum) in sums.iter_mut().enumerate() {
                let force = splat(simd, input[start + frame] + ANTI_SUBNORMAL);
                for row in 0..N {
                    let before = velocity[row];
                    let gain = load(simd, self.gain[row]);
                    let free = keep[row].mul_add(before, force * gain);
                    velocity[row] = (-spring[row]).mul_add(position[row], free);
                    position[row] = spring[row].mul_add(velocity[row], position[row]);
                    // The mean of two velocities is in phase with the force at every sample rate.
                    *sum += before + velocity[row];
                }
            }
            let (low, high) = sum_halves(simd, sums).split();
            ((low + high) * 0.5).store_slice(&mut output[start..start + STEP]);
        }
        store_all(velocity, &mut motion.0[0]);
        store_all(position, &mut motion.0[1]);
        output
    }
}
