//! Decaying sinusoids as points that turn and shrink, eight to a vector.
//!
//! Unlike a two-pole filter, a rotation keeps its amplitude when its frequency changes.

use std::f32::consts::LOG2_E;

use fearless_simd::prelude::*;

use super::lanes::lanes_in;
use super::math::{exp2, sin_cos, swell};
use super::vector::{
    COUNTING, LANES, Lanes, STEP, Vector, load, load_all, out_of_line, splat, store_all, transpose,
};

/// Every phasor loses at least so many nepers a step. That outweighs the rounding of a step, so none can
/// grow.
const LEAST_LOSS: f32 = 4e-7;

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct Phasors {
    real: Lanes,
    imaginary: Lanes,
    step_real: Lanes,
    step_imaginary: Lanes,
    /// How far each has come in its swell, which is over at 1, and how far it comes in a step.
    swollen: Lanes,
    swelling: Lanes,
    /// A bit for each that is worth computing.
    heard: u64,
}

impl Phasors {
    /// Sets them going so that they are at `turns` after `wait` steps, and swell from there on.
    #[inline(always)]
    pub fn start<S: Simd>(
        &mut self,
        amplitude: Vector<S>,
        turns: Vector<S>,
        speed: Vector<S>,
        rise_steps: Vector<S>,
        wait: f32,
    ) {
        let (sin, cos) = sin_cos(speed.mul_add(-1.0 - wait, turns));
        let swelling = splat(amplitude.simd, 1.0) / rise_steps.max(1.0);
        self.real = (amplitude * cos).to_array();
        self.imaginary = (amplitude * sin).to_array();
        self.swollen = (swelling * (-1.0 - wait)).to_array();
        self.swelling = swelling.to_array();
        self.heard = amplitude.simd_ne(0.0).to_bitmask();
    }

    /// `speed` is in turns a step, either way round, and `loss` in nepers a step.
    #[inline(always)]
    pub fn tune<S: Simd>(&mut self, speed: Vector<S>, loss: Vector<S>) {
        let (sin, cos) = sin_cos(speed);
        let keep = exp2(loss.max(LEAST_LOSS) * -LOG2_E);
        // One of Newton's steps takes the approximations' error out of the length.
        let length = sin.mul_add(sin, cos * cos).mul_add(-0.5, 1.5) * keep;
        self.step_real = (cos * length).to_array();
        self.step_imaginary = (sin * length).to_array();
    }

    /// Readies phasors that have run at every other frame, and `lead` frames ahead, to run at every
    /// frame. Those frames are still on their way to the output, so the phasors sit them out. `speed` is
    /// in turns a frame. The caller has to tune them again.
    #[inline(always)]
    pub fn halve_steps<S: Simd>(&mut self, speed: Vector<S>, lead: f32) {
        /// The frames over which the last of the half-rate steps is spread.
        const HANDOVER: f32 = 2.0;
        let simd = speed.simd;
        let (sin, cos) = sin_cos(speed * -lead);
        let (real, imaginary) = turned(
            (load(simd, self.real), load(simd, self.imaginary)),
            (cos, sin),
        );
        (self.real, self.imaginary) = (real.to_array(), imaginary.to_array());
        let (swollen, swelling) = (load(simd, self.swollen), load(simd, self.swelling));
        let has_risen = swollen.simd_ge(1.0);
        self.swollen = (has_risen.select(splat(simd, -lead / HANDOVER), swollen)).to_array();
        self.swelling = (has_risen.select(splat(simd, 1.0 / HANDOVER), swelling * 0.5)).to_array();
    }

    /// Multiplies their amplitudes at once.
    #[inline(always)]
    pub fn scale<S: Simd>(&mut self, gain: Vector<S>) {
        self.real = (load(gain.simd, self.real) * gain).to_array();
        self.imaginary = (load(gain.simd, self.imaginary) * gain).to_array();
    }

    /// Multiplies their amplitudes in every step, until they are tuned again.
    #[inline(always)]
    pub fn scale_steps<S: Simd>(&mut self, gain: Vector<S>) {
        self.step_real = (load(gain.simd, self.step_real) * gain).to_array();
        self.step_imaginary = (load(gain.simd, self.step_imaginary) * gain).to_array();
    }

    /// The square of each amplitude.
    #[inline(always)]
    pub fn powers<S: Simd>(&self, simd: S) -> Vector<S> {
        let (real, imaginary) = (load(simd, self.real), load(simd, self.imaginary));
        real.mul_add(real, imaginary * imaginary)
    }

    pub fn point(&self, lane: usize) -> (f32, f32) {
        (self.real[lane], self.imaginary[lane])
    }

    /// Leaves those whose power is below `floor` out of the sound, and ends them before they can
    /// become subnormal. Returns whether any is above `lasting`, and so may be heard again.
    #[inline(always)]
    pub fn mute_below<S: Simd>(&mut self, simd: S, floor: f32, lasting: f32) -> bool {
        let powers = self.powers(simd);
        self.scale((powers.simd_gt(1e-15)).select(splat(simd, 1.0), splat(simd, 0.0)));
        self.heard = powers.simd_gt(floor).to_bitmask();
        powers.simd_gt(lasting).any_true()
    }
}

/// The first eight powers of each phasor's step, along a vector. With them one point gives eight steps
/// at once, none of which has to wait for another.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Powers {
    /// Each phasor's real parts, and its imaginary ones.
    along: [[Lanes; 2]; LANES],
    /// The eighth power of each.
    leap: [Lanes; 2],
}

impl Powers {
    #[inline(always)]
    pub fn follow<S: Simd>(&mut self, simd: S, phasors: &Phasors) {
        let first = (
            load(simd, phasors.step_real),
            load(simd, phasors.step_imaginary),
        );
        let second = turned(first, first);
        let (third, fourth) = (turned(second, first), turned(second, second));
        let low = [first, second, third, fourth];
        let high = [
            turned(first, fourth),
            turned(second, fourth),
            turned(third, fourth),
            turned(fourth, fourth),
        ];
        store_all([high[3].0, high[3].1], &mut self.leap);
        let parts = [
            [
                [low[0].0, low[1].0, low[2].0, low[3].0],
                [high[0].0, high[1].0, high[2].0, high[3].0],
            ],
            [
                [low[0].1, low[1].1, low[2].1, low[3].1],
                [high[0].1, high[1].1, high[2].1, high[3].1],
            ],
        ];
        for (part, [low, high]) in parts.into_iter().enumerate() {
            let (low, high) = (transpose(simd, low), transpose(simd, high));
            for lane in 0..STEP {
                let (low, high) = (low[lane].split(), high[lane].split());
                self.along[lane][part] = low.0.combine(high.0).to_array();
                self.along[lane + STEP][part] = low.1.combine(high.1).to_array();
            }
        }
    }
}

/// The real and the imaginary parts of a row.
type Point<S> = (Vector<S>, Vector<S>);

#[inline(always)]
fn turned<S: Simd>((real, imaginary): Point<S>, (cos, sin): Point<S>) -> Point<S> {
    (
        real.mul_sub(cos, imaginary * sin),
        imaginary.mul_add(cos, real * sin),
    )
}

/// The sum of the phasors' real parts, in so many vectors of steps.
pub type Waves<S, const BLOCKS: usize> = [Vector<S>; BLOCKS];

/// Turns all the rows on by eight steps for each block. `powers` have to follow the rows.
#[inline(always)]
pub fn spin<S: Simd, const BLOCKS: usize>(
    simd: S,
    rows: &mut [Phasors],
    powers: &[Powers],
) -> Waves<S, BLOCKS> {
    out_of_line!(simd, {
        let mut sums = [[splat(simd, 0.0); BLOCKS]; 2];
        for (row, powers) in rows.iter_mut().zip(powers) {
            row.spin(simd, powers, &mut sums);
        }
        let [mut waves, imaginary_terms] = sums;
        for (wave, term) in waves.iter_mut().zip(imaginary_terms) {
            *wave -= term;
        }
        waves
    })
}

impl Phasors {
    /// Adds the products of the real parts to the first sum, and those of the imaginary parts to the second.
    /// With two sums, no multiplication has to wait for the other.
    #[inline(always)]
    fn spin<S: Simd, const BLOCKS: usize>(
        &mut self,
        simd: S,
        powers: &Powers,
        [reals, imaginaries]: &mut [Waves<S, BLOCKS>; 2],
    ) {
        let mut point = (load(simd, self.real), load(simd, self.imaginary));
        let (leap, mut starts) = (
            (load(simd, powers.leap[0]), load(simd, powers.leap[1])),
            [[[0.0; LANES]; 2]; BLOCKS],
        );
        for start in &mut starts {
            store_all([point.0, point.1], start);
            point = turned(point, leap);
        }
        (self.real, self.imaginary) = (point.0.to_array(), point.1.to_array());

        let swollen = load(simd, self.swollen);
        let swelling = swollen.simd_lt(1.0).to_bitmask() & self.heard;
        for lane in lanes_in(self.heard & !swelling) {
            let [cos, sin] = load_all(simd, &powers.along[lane]);
            for (block, [real, imaginary]) in starts.iter().enumerate() {
                reals[block] = cos.mul_add(real[lane], reals[block]);
                imaginaries[block] = sin.mul_add(imaginary[lane], imaginaries[block]);
            }
        }
        if swollen.simd_ge(1.0).all_true() {
            return;
        }
        for lane in lanes_in(swelling) {
            let [cos, sin] = load_all(simd, &powers.along[lane]);
            for (block, [real, imaginary]) in starts.iter().enumerate() {
                let steps = load(simd, COUNTING) + (block * LANES + 1) as f32;
                let share = steps
                    .mul_add(self.swelling[lane], self.swollen[lane])
                    .clamp(0.0, 1.0);
                let wave = cos.mul_sub(real[lane], sin * imaginary[lane]);
                reals[block] = wave.mul_add(swell(share), reals[block]);
            }
        }
        self.swollen = load(simd, self.swelling)
            .mul_add((BLOCKS * LANES) as f32, swollen)
            .to_array();
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use fearless_simd::dispatch;

    use super::*;
    use crate::dsp::CHUNK;
    use crate::dsp::vector::levels;

    /// The largest error of the output over a tenth of a second, for so many rows.
    fn largest_error<S: Simd>(simd: S, count: usize) -> f64 {
        let speed = |index: usize| 0.001 + 0.0073 * index as f32;
        let (loss, turns, rise, wait) = (2e-4, 0.3, 300.0, 11.0);
        let mut rows = vec![Phasors::default(); count];
        for (index, row) in rows.iter_mut().enumerate() {
            let speed = Vector::from_fn(simd, |lane| speed(index * LANES + lane));
            row.tune(speed, splat(simd, loss));
            row.start(
                splat(simd, 1.0),
                splat(simd, turns),
                speed,
                splat(simd, rise),
                wait,
            );
        }
        let (mut powers, mut error) = (vec![Powers::default(); count], 0.0f64);
        (powers.iter_mut().zip(&rows)).for_each(|(powers, row)| powers.follow(simd, row));
        for start in (0..4800).step_by(CHUNK) {
            let waves = spin::<S, { CHUNK / LANES }>(simd, &mut rows, &powers);
            let heard = waves.map(|block| block.to_array()).concat();
            for (frame, heard) in heard.into_iter().enumerate() {
                let age = (start + frame) as f64 - f64::from(wait);
                let share = (age / f64::from(rise)).clamp(0.0, 1.0);
                let size = share
                    * share
                    * (3.0 - 2.0 * share)
                    * (-f64::from(loss) * (start + frame + 1) as f64).exp();
                let angles = (0..count * LANES)
                    .map(|index| TAU * (f64::from(turns) + f64::from(speed(index)) * age));
                let cos: f64 = angles.map(f64::cos).sum();
                error = error.max((size * cos - f64::from(heard)).abs());
            }
        }
        error
    }

    #[test]
    fn rotors_follow_their_formula_on_every_instruction_set() {
        for (name, level) in levels() {
            for count in 1..=7 {
                let error = dispatch!(level, simd => largest_error(simd, count));
                assert!(error < 1e-3 * count as f64, "{name}, {count} rows: {error}");
            }
        }
    }
}
