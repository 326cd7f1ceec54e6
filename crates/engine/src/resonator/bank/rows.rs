//! Driven modes, eight to a row. Each is a mass on a spring, as in [`Modes`](crate::dsp::modes::Modes), but can be retuned as it rings.

use std::ops::Range;

use fearless_simd::prelude::*;

use crate::dsp::Chunk;
use crate::dsp::math::sin_cos;
use crate::dsp::vector::{Frames, Lanes, Vector, load, splat};
use crate::sound::ModeRow;

/// So many rows run side by side, since each step of one has to wait for the last.
pub const BATCH: usize = 5;
/// A mode above this share of the sample rate is silent.
const HIGHEST_CYCLES: f32 = 0.42;
/// A smaller loss in each frame would be lost in rounding.
const LEAST_DAMPING: f32 = 5e-7;
/// A mode with less energy is stopped, before it becomes subnormal.
const LEAST_ENERGY: f32 = 1e-26;

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct Row {
    velocity: Lanes,
    position: Lanes,
    keep: Lanes,
    spring: Lanes,
    gain: Lanes,
}

/// How a string is held.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Tuning {
    /// The cycles a frame for each hertz of its modes.
    pub cycles: f32,
    /// The nepers a frame for each of their nepers a second, and those that the damper adds.
    pub loss: f32,
    pub damper: f32,
}

impl Row {
    /// What stays constant in a mode without loss or force.
    #[inline(always)]
    fn energy<S: Simd>(&self, simd: S) -> Vector<S> {
        let (velocity, position) = (load(simd, self.velocity), load(simd, self.position));
        (velocity - load(simd, self.spring) * position).mul_add(velocity, position * position)
    }

    #[inline(always)]
    fn scale<S: Simd>(&mut self, factor: Vector<S>) {
        self.velocity = (load(factor.simd, self.velocity) * factor).to_array();
        self.position = (load(factor.simd, self.position) * factor).to_array();
    }

    pub fn stop(&mut self) {
        (self.velocity, self.position) = Default::default();
    }

    pub fn push(&mut self, impulse: f32) {
        self.velocity = self.velocity.map(|it| it + impulse);
    }

    /// Each mode keeps its energy, or a pitch that wobbles could pump it up without end.
    #[inline(always)]
    pub fn tune<S: Simd>(&mut self, simd: S, modes: &ModeRow, tuning: Tuning) {
        let (before, zero) = (self.energy(simd), splat(simd, 0.0));
        let cycles = load(simd, modes.hertz) * tuning.cycles;
        let (sin, cos) = sin_cos(cycles.clamp(1e-5, HIGHEST_CYCLES) * 0.5);
        let damping =
            load(simd, modes.loss).mul_add(2.0 * tuning.loss, splat(simd, 2.0 * tuning.damper));
        let is_heard = cycles.simd_gt(0.0) & cycles.simd_lt(HIGHEST_CYCLES);
        let keep = splat(simd, 1.0)
            / (is_heard.select(damping.max(LEAST_DAMPING), splat(simd, 0.1)) + 1.0);
        self.keep = keep.to_array();
        self.spring = (sin * ((keep + 1.0) * 2.0).sqrt()).to_array();
        self.gain = is_heard
            .select(load(simd, modes.gain) * cos, zero)
            .to_array();
        self.scale(((before + LEAST_ENERGY) / (self.energy(simd) + LEAST_ENERGY)).sqrt());
    }

    /// The power of all its modes at the output.
    #[inline(always)]
    pub fn power<S: Simd>(&mut self, simd: S) -> f32 {
        let (energy, gain) = (self.energy(simd), load(simd, self.gain));
        self.scale(
            energy
                .simd_gt(LEAST_ENERGY)
                .select(splat(simd, 1.0), splat(simd, 0.0)),
        );
        let (low, high) = (energy * gain * gain).split();
        0.5 * (low + high).to_array().iter().sum::<f32>()
    }
}

/// Runs the rows of these indices, each under its force, and adds their modes lane by lane to `sums`.
#[inline(always)]
pub fn render<S: Simd>(
    simd: S,
    rows: &mut [Row],
    indices: [usize; BATCH],
    forces: [&Chunk; BATCH],
    frames: Range<usize>,
    sums: &mut Frames,
) {
    let (mut velocity, mut position) = ([splat(simd, 0.0); BATCH], [splat(simd, 0.0); BATCH]);
    let batch: [&Row; BATCH] = std::array::from_fn(|it| &rows[indices[it]]);
    for it in 0..BATCH {
        (velocity[it], position[it]) = (
            load(simd, batch[it].velocity),
            load(simd, batch[it].position),
        );
    }
    for (frame, lanes) in sums
        .0
        .iter_mut()
        .enumerate()
        .take(frames.end)
        .skip(frames.start)
    {
        let mut sum = load(simd, *lanes);
        for it in 0..BATCH {
            let spring = load(simd, batch[it].spring);
            let free =
                load(simd, batch[it].keep).mul_add(velocity[it], splat(simd, forces[it][frame]));
            velocity[it] = (-spring).mul_add(position[it], free);
            position[it] = spring.mul_add(velocity[it], position[it]);
            sum = load(simd, batch[it].gain).mul_add(velocity[it], sum);
        }
        *lanes = sum.to_array();
    }
    for it in 0..BATCH {
        let row = &mut rows[indices[it]];
        (row.velocity, row.position) = (velocity[it].to_array(), position[it].to_array());
    }
}
