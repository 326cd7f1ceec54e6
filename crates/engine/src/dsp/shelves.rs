//! Four first-order shelves in a row, at fixed frequencies, with other gains in each lane.

use std::f32::consts::{LOG2_10, PI};

use fearless_simd::prelude::*;

use super::lanes::{Glide, lanewise};
use super::math::{exp2, tan};
use super::vector::{Lanes, Vector, load, load_all, splat, store_all};

pub const SHELVES: usize = 4;

/// Where each has made half of its step, in decibels.
const MIDDLES_HERTZ: [f32; SHELVES] = [350.0, 1000.0, 2500.0, 6000.0];

/// The largest step of a shelf, either way.
pub const LARGEST_STEP_DB: f32 = 24.0;

/// Each shelf's gain far above it, in decibels. Far below, it has none.
pub type Steps = [f32; SHELVES];

/// The gain in decibels of one shelf, by its index.
pub fn shelf_db(shelf: usize, step_db: f32, hertz: f32) -> f32 {
    let (gain, square) = (
        super::decibels_to_gain(step_db),
        (hertz / MIDDLES_HERTZ[shelf]).powi(2),
    );
    10.0 * ((1.0 + square * gain) / (1.0 + square / gain)).log10()
}

pub fn gain_db(steps: &Steps, hertz: f32) -> f32 {
    (0..SHELVES)
        .map(|shelf| shelf_db(shelf, steps[shelf], hertz))
        .sum()
}

/// Each shelf is a trapezoidal low-pass mixed with its input, which stays smooth while its gain moves.
#[derive(Clone, Copy, Default)]
pub struct Shelves {
    /// The low-passes' coefficients, and then how far each shelf's gain lies above one.
    settings: Glide<{ 2 * SHELVES }>,
    states: [Lanes; SHELVES],
}

lanewise!(Shelves { settings, states });

impl Shelves {
    #[inline(always)]
    pub fn aim<S: Simd>(&mut self, simd: S, steps_db: &[Lanes; SHELVES], rate: f32) {
        for (shelf, step_db) in steps_db.iter().enumerate() {
            let root = exp2(load(simd, *step_db) * (LOG2_10 / 40.0));
            let t = tan((root * (PI * MIDDLES_HERTZ[shelf] / rate)).min(1.2));
            self.settings.target[shelf] = (t / (t + 1.0)).to_array();
            self.settings.target[SHELVES + shelf] = root.mul_sub(root, 1.0).to_array();
        }
    }

    /// Puts one lane at the gains that it is aimed at.
    pub fn arrive(&mut self, lane: usize) {
        self.settings.arrive(lane);
    }

    /// Filters a chunk, of the `chunks_left` to the gains that it is aimed at.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, chunks_left: u32, frames: &mut [Lanes]) {
        self.settings.advance(simd, chunks_left);
        let (settings, mut states) = (&self.settings.now, load_all(simd, &self.states));
        if settings[SHELVES..] == [[0.0; _]; SHELVES] {
            let last = frames.last().map_or(splat(simd, 0.0), |it| load(simd, *it));
            return store_all([last; SHELVES], &mut self.states);
        }
        for frame in frames {
            let mut signal: Vector<S> = load(simd, *frame);
            for (shelf, state) in states.iter_mut().enumerate() {
                let (way, share) = (signal - *state, load(simd, settings[shelf]));
                let high = (-share).mul_add(way, way);
                *state = (share + share).mul_add(way, *state);
                signal = high.mul_add(load(simd, settings[SHELVES + shelf]), signal);
            }
            *frame = signal.to_array();
        }
        store_all(states, &mut self.states);
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;
    use crate::dsp::vector::{LANES, levels};

    #[test]
    fn the_shelves_follow_their_formula_on_every_instruction_set() {
        const RATE: f32 = 96000.0;
        let hertz: Lanes = [50.0, 200.0, 500.0, 1000.0, 2000.0, 4000.0, 6000.0, 9000.0];
        for ((name, level), steps) in levels().into_iter().cycle().zip([
            [-9.0, 4.0, -20.0, -6.0],
            [12.0, 0.0, 3.0, -24.0],
            [0.0; 4],
            [5.0; 4],
        ]) {
            let sine = |frame: usize| hertz.map(|it| (2.0 * PI * it * frame as f32 / RATE).sin());
            let (mut frames, mut shelves) =
                (Vec::from_iter((0..19200).map(sine)), Shelves::default());
            dispatch!(level, simd => {
                shelves.aim(simd, &steps.map(|it| [it; LANES]), RATE);
                shelves.process(simd, 1, &mut frames);
            });
            for (lane, hertz) in hertz.into_iter().enumerate() {
                let heard = Vec::from_iter(frames[9600..].iter().map(|it| it[lane]));
                let error = measure::level_db(&heard) as f32 + 3.01 - gain_db(&steps, hertz);
                assert!(error.abs() < 0.4, "{name}, {steps:?}, {hertz} Hz: {error}");
            }
        }
    }
}
