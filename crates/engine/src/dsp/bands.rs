//! Noise in bands whose powers can be set one by one.
//!
//! Each band is noise of its own through two masses on springs in a row. The last one's velocity is heard.

use std::f64::consts::TAU;

use fearless_simd::{i32x8, prelude::*};

use super::noise::Noise;
use super::vector::{LANES, Lanes, Vector, add_lanes, load, load_all, splat, store_all};
use super::{ANTI_SUBNORMAL, TAIL_FLOOR};

/// Each stage is this much wider than the band, as two in a row are narrower than one.
pub const WIDENING: f32 = 1.25;

#[derive(Clone, Copy, Default)]
struct Stage {
    velocity: Lanes,
    position: Lanes,
}

#[derive(Clone, Copy, Default)]
struct Row {
    keep: Lanes,
    spring: Lanes,
    /// The input's scale at which the output has a power of one.
    unit: Lanes,
    /// The input's scale at the end of the last call.
    gain: Lanes,
    stages: [Stage; 2],
}

pub struct Bands<const ROWS: usize, const STEPS: usize> {
    /// The output of the last call, before its lanes were added up.
    sums: [Lanes; STEPS],
    rows: [Row; ROWS],
    seeds: [i32; LANES],
    take: u32,
}

const FIRST_SEEDS: [i32; LANES] = [
    0x1F12_3BB5,
    0x5491_3339,
    0x2C1B_3C6D,
    0x297A_2D39,
    0x7FEB_352D,
    0x046C_A68B,
    0x68E3_1DA4,
    0x3529_7A4D,
];

impl<const ROWS: usize, const STEPS: usize> Bands<ROWS, STEPS> {
    /// `band` gives each one's middle and width in hertz. Those too near Nyquist stay silent.
    pub fn new(band: impl Fn(usize) -> (f32, f32), rate: f32) -> Self {
        let mut rows = [Row::default(); ROWS];
        for index in 0..ROWS * LANES {
            let (hertz, width) = band(index);
            if hertz < 0.4 * rate {
                let keep = (-TAU * f64::from(WIDENING * width / rate)).exp();
                let square = (1.0 + keep) * (1.0 - (TAU * f64::from(hertz / rate)).cos());
                let (row, lane) = (&mut rows[index / LANES], index % LANES);
                (row.keep[lane], row.spring[lane]) = (keep as f32, square.sqrt() as f32);
                // The generator's whole numbers are uniform within ±2³¹.
                let deviation = f64::from(i32::MAX) / 3f64.sqrt();
                row.unit[lane] = (1.0 / (deviation * energy(keep, square.sqrt()).sqrt())) as f32;
            }
        }
        Self {
            sums: [[0.0; LANES]; STEPS],
            rows,
            seeds: FIRST_SEEDS,
            take: 1,
        }
    }

    /// Goes over to another take's noise, unless it has that already.
    #[inline]
    pub fn follow_take(&mut self, take: u32) {
        if std::mem::replace(&mut self.take, take) != take {
            self.seeds =
                FIRST_SEEDS.map(|seed| Noise::of_take(seed as u32, take).at(0).to_bits() as i32);
        }
    }

    pub fn clear(&mut self) {
        (self.seeds, self.take) = (FIRST_SEEDS, 1);
        for row in &mut self.rows {
            (row.gain, row.stages) = Default::default();
        }
    }

    /// Adds so many frames, at whose end the bands have these powers. Returns whether anything rings.
    #[inline(always)]
    pub fn add_to<S: Simd>(
        &mut self,
        simd: S,
        powers: &[Lanes; ROWS],
        output: &mut [f32; STEPS],
    ) -> bool {
        let zero = splat(simd, 0.0);
        let (mut gain, mut slope, mut state) = ([zero; ROWS], [zero; ROWS], [[zero; 4]; ROWS]);
        for (index, row) in self.rows.iter_mut().enumerate() {
            let wanted = load(simd, powers[index]).sqrt() * load(simd, row.unit);
            gain[index] = load(simd, std::mem::replace(&mut row.gain, wanted.to_array()));
            slope[index] = (wanted - gain[index]) * (1.0 / STEPS as f32);
            let [first, second] = row.stages;
            state[index] = load_all(
                simd,
                &[
                    first.velocity,
                    first.position,
                    second.velocity,
                    second.position,
                ],
            );
        }
        let mut seeds = i32x8::load_array(simd, self.seeds);
        for sum in &mut self.sums {
            seeds = seeds * 1_664_525 + 1_013_904_223;
            // Bands that are eight apart do not overlap, so they can share their noise.
            let noise: Vector<S> = seeds.to_float();
            let mut velocities = zero;
            for (index, row) in self.rows.iter().enumerate() {
                let (keep, spring) = (load(simd, row.keep), load(simd, row.spring));
                let [velocity, position, last_velocity, last_position] = &mut state[index];
                gain[index] += slope[index];
                let force = noise.mul_add(gain[index], ANTI_SUBNORMAL);
                *velocity = (-spring).mul_add(*position, keep.mul_add(*velocity, force));
                *position = spring.mul_add(*velocity, *position);
                let free = keep.mul_add(*last_velocity, *velocity + ANTI_SUBNORMAL);
                *last_velocity = (-spring).mul_add(*last_position, free);
                *last_position = spring.mul_add(*last_velocity, *last_position);
                velocities += *last_velocity;
            }
            *sum = velocities.to_array();
        }
        add_lanes(simd, &self.sums, output);
        self.seeds = seeds.to_array();
        let mut rings = false;
        for (row, state) in self.rows.iter_mut().zip(state) {
            let mut lanes = [[0.0; LANES]; 4];
            store_all(state, &mut lanes);
            let [velocity, position, last_velocity, last_position] = lanes;
            row.stages = [
                Stage { velocity, position },
                Stage {
                    velocity: last_velocity,
                    position: last_position,
                },
            ];
            let size = load(simd, last_velocity).abs() + load(simd, last_position).abs();
            rings |= size.simd_gt(TAIL_FLOOR).any_true();
        }
        rings
    }
}

/// The energy of two stages' answer to an impulse.
fn energy(keep: f64, spring: f64) -> f64 {
    let (mut stages, mut sum) = ([(0.0, 0.0); 2], 0.0);
    // The amplitude falls by the root of `keep` in a frame, so this is 12 nepers or more.
    for frame in 0..(24.0 / (1.0 - keep)) as usize {
        let mut signal = f64::from(frame == 0);
        for (velocity, position) in &mut stages {
            *velocity = keep * *velocity + signal - spring * *position;
            *position += spring * *velocity;
            signal = *velocity;
        }
        sum += signal * signal;
    }
    sum
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;
    use crate::dsp::CHUNK;
    use crate::dsp::vector::levels;

    fn band_noise<S: Simd>(simd: S, rate: f32) -> Vec<f32> {
        let mut bands = Bands::<1, CHUNK>::new(|band| (500.0 * (band + 1) as f32, 500.0), rate);
        let mut powers = [[0.0; LANES]];
        powers[0][3] = 0.01;
        let mut audio = vec![[0.0; CHUNK]; 2 * rate as usize / CHUNK];
        for chunk in &mut audio {
            bands.add_to(simd, &powers, chunk);
        }
        audio.into_flattened()
    }

    #[test]
    fn a_band_has_its_power_and_its_frequency_at_any_rate() {
        for (name, level) in levels() {
            for rate in [44100.0, 192_000.0] {
                let audio = dispatch!(level, simd => band_noise(simd, rate));
                let level_db = measure::level_db(&audio);
                let hertz = measure::brightness(&audio) * f64::from(rate);
                assert!((level_db + 20.0).abs() < 0.4, "{name}, {rate}: {level_db}");
                // The skirts of two stages add the square of their width to the mean square.
                let wanted = 2000f64.hypot(f64::from(WIDENING) * 500.0);
                assert!(
                    (hertz / wanted - 1.0).abs() < 0.02,
                    "{name}, {rate}: {hertz}"
                );
            }
        }
    }
}
