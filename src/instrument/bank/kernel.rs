//! The loop itself: one chunk of eight courses.

use std::cell::Cell;

use fearless_simd::prelude::*;

use super::design::{DISPERSION_STAGES, row};
use super::{Kind, MAX_STRINGS};
use crate::dsp::CHUNK;
use crate::dsp::lanes::{Glide, lanewise};
use crate::dsp::rings::{Rings, windows};
use crate::dsp::tuner::{Reading, Tuner, allpass};
use crate::dsp::vector::{Lanes, STEP, Vector, gather, load, load_all, scatter, splat};

/// One string of each of eight courses.
#[derive(Clone, Copy, Default)]
pub struct Strings {
    pub rings: Rings,
    pub tuner: Tuner,
    pub design: Glide<{ row::COUNT }>,
    /// The last output of the loss filter and of each dispersion allpass.
    outputs: [Lanes; 1 + DISPERSION_STAGES],
}

lanewise!(Strings {
    rings,
    tuner,
    design,
    outputs
});

/// How one string's coefficients move in this chunk. They end it at their present values.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct Plan {
    pub reading: Reading,
    pub slopes: [Lanes; row::COUNT],
}

/// What the exciters add to each string, frame by frame.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct Drive(pub [[Lanes; CHUNK]; MAX_STRINGS]);

pub struct Job<'a> {
    pub strings: &'a mut [Strings; MAX_STRINGS],
    pub plans: &'a [Plan; MAX_STRINGS],
    pub drive: &'a Drive,
    pub memory: &'a [Cell<f32>],
    /// The share of the strings' common motion that the bridge takes in one pass.
    pub coupling: f32,
    /// Raised to the largest sample seen; one frame in four is looked at.
    pub peak: &'a mut Lanes,
}

#[inline(always)]
pub fn run<S: Simd>(simd: S, kind: Kind, moving: bool, job: Job) {
    macro_rules! variants {
        ($($count:literal)*) => {
            match (kind.strings, kind.stiff, moving) {
                $(
                    ($count, false, false) => circulate::<S, $count, 0, false>(simd, job),
                    ($count, false, true) => circulate::<S, $count, 0, true>(simd, job),
                    ($count, true, false) => circulate::<S, $count, DISPERSION_STAGES, false>(simd, job),
                    ($count, true, true) => circulate::<S, $count, DISPERSION_STAGES, true>(simd, job),
                )*
                _ => {}
            }
        };
    }
    variants!(1 2 3);
}

/// A string's filters, held in registers.
#[derive(Clone, Copy)]
struct Filters<S: Simd> {
    /// The tuning allpass's, then the design's first four rows.
    coefficients: [Vector<S>; 5],
    slopes: [Vector<S>; 5],
    tuner: [Vector<S>; 2],
    outputs: [Vector<S>; 1 + DISPERSION_STAGES],
}

impl<S: Simd> Filters<S> {
    #[inline(always)]
    fn load<const MOVING: bool>(simd: S, strings: &Strings, plan: &Plan) -> Self {
        let (now, slopes) = (&strings.design.now, &plan.slopes);
        let mut coefficients = load_all(
            simd,
            &[plan.reading.coefficient, now[0], now[1], now[2], now[3]],
        );
        let slopes = load_all(
            simd,
            &[
                plan.reading.slope,
                slopes[0],
                slopes[1],
                slopes[2],
                slopes[3],
            ],
        );
        if MOVING {
            for (coefficient, slope) in coefficients.iter_mut().zip(slopes) {
                *coefficient = slope.mul_add(-(CHUNK as f32), *coefficient);
            }
        }
        Self {
            coefficients,
            slopes,
            tuner: load_all(simd, &strings.tuner.state),
            outputs: load_all(simd, &strings.outputs),
        }
    }

    #[inline(always)]
    fn tick<const STAGES: usize, const MOVING: bool>(&mut self, input: Vector<S>) -> Vector<S> {
        if MOVING {
            for (coefficient, slope) in self.coefficients.iter_mut().zip(self.slopes) {
                *coefficient += slope;
            }
        }
        let [tuning, now, last, pole, dispersion] = self.coefficients;
        let tuned = allpass(tuning, input, self.tuner[0], self.tuner[1]);
        let mut signal = pole.mul_add(self.outputs[0], now.mul_add(tuned, last * self.tuner[1]));
        self.tuner = [input, tuned];
        for stage in 0..STAGES {
            let last_input = std::mem::replace(&mut self.outputs[stage], signal);
            signal = allpass(dispersion, signal, last_input, self.outputs[stage + 1]);
        }
        self.outputs[STAGES] = signal;
        signal
    }
}

#[inline(always)]
fn circulate<S: Simd, const STRINGS: usize, const STAGES: usize, const MOVING: bool>(
    simd: S,
    job: Job,
) {
    let mut filters = [Filters::load::<MOVING>(simd, &job.strings[0], &job.plans[0]); STRINGS];
    let mut tails = [windows(job.memory, &job.plans[0].reading.starts); STRINGS];
    let mut heads = [windows(job.memory, &job.strings[0].rings.heads()); STRINGS];
    for string in 1..STRINGS {
        filters[string] = Filters::load::<MOVING>(simd, &job.strings[string], &job.plans[string]);
        tails[string] = windows(job.memory, &job.plans[string].reading.starts);
        heads[string] = windows(job.memory, &job.strings[string].rings.heads());
    }
    let bridge_share = splat(simd, -job.coupling / STRINGS as f32);
    let mut peak = load(simd, *job.peak);

    for start in (0..CHUNK).step_by(STEP) {
        let mut frames = [[splat(simd, 0.0); STEP]; STRINGS];
        for string in 0..STRINGS {
            frames[string] = gather(simd, &tails[string], start);
            for frame in &mut frames[string] {
                *frame = filters[string].tick::<STAGES, MOVING>(*frame);
            }
        }
        for frame in 0..STEP {
            let mut bridge = frames[0][frame];
            for string in &frames[1..] {
                bridge += string[frame];
            }
            for (string, drive) in frames.iter_mut().zip(&job.drive.0) {
                if STRINGS > 1 {
                    string[frame] = bridge.mul_add(bridge_share, string[frame]);
                }
                string[frame] += load(simd, drive[start + frame]);
            }
        }
        for string in 0..STRINGS {
            peak = peak.max(frames[string][0].abs());
            scatter(simd, frames[string], &heads[string], start);
        }
    }

    *job.peak = peak.to_array();
    for (strings, filters) in job.strings.iter_mut().zip(filters) {
        strings.tuner.state = [filters.tuner[0].to_array(), filters.tuner[1].to_array()];
        for stage in 0..=STAGES {
            strings.outputs[stage] = filters.outputs[stage].to_array();
        }
    }
}
