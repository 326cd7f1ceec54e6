//! A bank of parallel resonances.

use std::f64::consts::{PI, TAU};

use fearless_simd::prelude::*;

use super::vector::{LANES, Lanes, STEP, load, load_all, splat, store_all, sum_halves};
use super::{ANTI_SUBNORMAL, CHUNK, Chunk, TAIL_FLOOR, chunks_in, exceeds};

#[derive(Clone, Copy, Debug)]
pub struct Resonance {
    pub hertz: f32,
    pub q: f32,
    /// The gain at the resonance's peak.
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
    /// A cycle of the lowest mode that there could be, in chunks.
    longest_cycle: u32,
}

/// One channel's [`Modes`] in motion.
#[derive(Clone, Copy)]
pub struct Motion<const N: usize> {
    velocity: [Lanes; N],
    position: [Lanes; N],
    last_sum: f32,
    /// Chunks in a row whose output was below the floor.
    quiet_for: u32,
}

impl<const N: usize> Default for Motion<N> {
    fn default() -> Self {
        Self {
            velocity: [[0.0; LANES]; N],
            position: [[0.0; LANES]; N],
            last_sum: 0.0,
            quiet_for: u32::MAX,
        }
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
            longest_cycle: chunks_in(0.02, rate),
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
            modes.gain[row][lane] = 0.5 * mode.gain * (1.0 - keep) as f32;
        }
        modes
    }

    pub fn is_quiet(&self, motion: &Motion<N>) -> bool {
        motion.quiet_for > self.longest_cycle
    }

    #[inline(always)]
    pub fn process<S: Simd>(&self, simd: S, motion: &mut Motion<N>, input: &Chunk) -> Chunk {
        if self.is_quiet(motion) && !exceeds(input, TAIL_FLOOR) {
            *motion = Motion::default();
            return Chunk::default();
        }
        let (keep, spring) = (load_all(simd, &self.keep), load_all(simd, &self.spring));
        let (mut velocity, mut position) = (
            load_all(simd, &motion.velocity),
            load_all(simd, &motion.position),
        );
        let mut sums = [motion.last_sum; CHUNK + 1];
        for start in (0..CHUNK).step_by(STEP) {
            let mut frames = [splat(simd, 0.0); STEP];
            for (frame, sum) in frames.iter_mut().enumerate() {
                let force = splat(simd, input[start + frame] + ANTI_SUBNORMAL);
                for row in 0..N {
                    let free = keep[row].mul_add(velocity[row], force);
                    velocity[row] = (-spring[row]).mul_add(position[row], free);
                    position[row] = spring[row].mul_add(velocity[row], position[row]);
                    *sum = velocity[row].mul_add(load(simd, self.gain[row]), *sum);
                }
            }
            let (low, high) = sum_halves(simd, frames).split();
            (low + high).store_slice(&mut sums[1 + start..][..STEP]);
        }
        store_all(velocity, &mut motion.velocity);
        store_all(position, &mut motion.position);
        motion.last_sum = sums[CHUNK];
        // Two velocities together are in phase with the force at every sample rate.
        let mut output = Chunk::default();
        for (frame, sample) in output.iter_mut().enumerate() {
            *sample = sums[frame] + sums[frame + 1];
        }
        let loud = exceeds(&output, TAIL_FLOOR) | exceeds(input, TAIL_FLOOR);
        motion.quiet_for = if loud {
            0
        } else {
            motion.quiet_for.saturating_add(1)
        };
        output
    }
}
