//! The loop itself: one chunk of eight courses that are not bowed.
//!
//! Nothing that leaves the bridge comes back before the shortest delay is over. For so many frames
//! each filter of each string therefore runs on its own, in a loop small enough for the registers,
//! and only then do the strings meet at the bridge.
//!
//! Much of the time goes to turning rows of samples into vectors and back. Vectors along time would spare that, but
//! the recursive filters then make 64 bare loops take 1.7 times as long.

use std::cell::Cell;
use std::ops::Range;
use std::sync::atomic::{Ordering, compiler_fence};

use fearless_simd::prelude::*;

use super::design::row;
use super::strings::{Running, Strings};
use super::{Contact, CourseKind, MAX_STRINGS};
use crate::dsp::CHUNK;
use crate::dsp::vector::{Frames, Lanes, STEP, Vector, load, out_of_line, splat};

const STEPS: usize = CHUNK / STEP;

/// A chunk of each string of eight courses.
pub type Waves = [Frames; MAX_STRINGS];

/// The waves on their way through a chunk.
#[derive(Default)]
pub struct Scratch {
    arriving: Waves,
    /// The sum of each course's.
    common: Frames,
}

pub struct Job<'a> {
    pub kind: CourseKind,
    pub strings: &'a mut [Strings; MAX_STRINGS],
    /// What the exciters add, or `None` while none is at work.
    pub drive: Option<&'a Waves>,
    pub scratch: &'a mut Scratch,
    pub memory: &'a [Cell<f32>],
    /// The share of the strings' common motion that the bridge takes in one pass.
    pub coupling: Lanes,
    /// Raised to the largest sample seen; one frame in four is looked at.
    pub peak: &'a mut Lanes,
}

/// [`circulate_plain`] reads two steps ahead, and a sliding delay can lose a frame in a chunk.
pub const SHORTEST_PLAIN_DELAY: usize = 2 * STEP + 1;

/// A chunk of single strings that only ring, with no filter but their tuning and their loss. Such a
/// loop has registers to spare, and does its writing while it waits for its filters. Returns its peak.
#[inline(always)]
pub fn circulate_plain<S: Simd, const MOVING: bool>(
    simd: S,
    string: &mut Strings,
    memory: &[Cell<f32>],
) -> Vector<S> {
    let heads = string.rings.heads(simd, memory);
    let mut running = Running::<S, MOVING>::start(simd, string, memory);
    let mut peak = splat(simd, 0.0);
    for pair in 0..STEPS / 2 {
        let early = running.read(simd, 2 * pair * STEP);
        // Or the compiler loads both steps at once, and runs out of registers.
        compiler_fence(Ordering::SeqCst);
        let late = running.read(simd, (2 * pair + 1) * STEP);
        heads.scatter_two(simd, [early, late], 2 * pair * STEP);
        peak = peak.max(early[0].abs().max(late[0].abs()));
    }
    running.stop();
    peak
}

impl Job<'_> {
    /// `moving` says whether any coefficient changes in this chunk.
    #[inline(always)]
    pub fn run<S: Simd>(&mut self, simd: S, moving: bool) {
        let block = self.block();
        macro_rules! variants {
            ($($moving:literal)*) => {
                match (self.kind.strings, moving) {$(
                    (1, $moving) => out_of_line!(simd, self.circulate::<S, 1, $moving>(simd, block)),
                    (2, $moving) => out_of_line!(simd, self.circulate::<S, 2, $moving>(simd, block)),
                    (_, $moving) => out_of_line!(simd, self.circulate::<S, 3, $moving>(simd, block)),
                )*}
            };
        }
        variants!(false true);
    }

    /// A chunk, so many steps at a time.
    #[inline(always)]
    fn circulate<S: Simd, const STRINGS: usize, const MOVING: bool>(
        &mut self,
        simd: S,
        block: usize,
    ) {
        let (mut first, mut peak) = (0, load(simd, *self.peak));
        while first < STEPS {
            let steps = first..(first + block).min(STEPS);
            for string in 0..STRINGS {
                self.arrive::<S, MOVING>(simd, string, steps.clone());
            }
            if STRINGS > 1 {
                self.add_up::<S, STRINGS>(simd, steps.clone());
            }
            for string in 0..STRINGS {
                peak = peak.max(self.leave::<S, STRINGS>(simd, string, steps.clone()));
            }
            first = steps.end;
        }
        *self.peak = peak.to_array();
    }

    /// The steps that all strings can be read ahead: one, or else an even number.
    #[inline(always)]
    fn block(&self) -> usize {
        let strings = &self.strings[..self.kind.strings];
        let mut steps = STEPS;
        while steps > 1 && !strings.iter().all(|it| it.tuner.is_at_least(steps * STEP)) {
            steps /= 2;
        }
        steps
    }

    /// Works out what one string brings back to the bridge.
    #[inline(always)]
    fn arrive<S: Simd, const MOVING: bool>(&mut self, simd: S, string: usize, steps: Range<usize>) {
        let (waves, string) = (
            &mut self.scratch.arriving[string],
            &mut self.strings[string],
        );
        let (dispersion, end) = (
            string.dispersion,
            load(simd, string.design.now[row::DISPERSION]),
        );
        let mut running = Running::<S, MOVING>::start(simd, string, self.memory);
        // The remainders change nothing, but show the compiler that no index needs a check.
        let (first, last) = (steps.start % STEPS, (steps.end - 1) % STEPS);
        if self.kind.stiff {
            let mut coefficient = running.designed(end, row::DISPERSION, first * STEP);
            let mut dispersing = dispersion.start(coefficient, running.read(simd, first * STEP));
            for step in first..last {
                let next = (step + 1) * STEP;
                coefficient = running.designed(end, row::DISPERSION, next);
                waves.set_step(step, dispersing.pass(coefficient, running.read(simd, next)));
            }
            running.stop();
            waves.set_step(last, dispersing.drain(coefficient, &mut string.dispersion));
        } else {
            for step in first..last + 1 {
                waves.set_step(step, running.read(simd, step * STEP));
            }
            running.stop();
        }
        if self.kind.contact == Contact::Buzz {
            (string.buzz).process(simd, &mut waves.0[steps.start * STEP..steps.end * STEP]);
        }
    }

    #[inline(always)]
    fn add_up<S: Simd, const STRINGS: usize>(&mut self, simd: S, steps: Range<usize>) {
        let Scratch { arriving, common } = self.scratch;
        for step in steps.start..steps.end.min(STEPS) {
            let mut sum = arriving[0].step(simd, step);
            for waves in &arriving[1..STRINGS] {
                sum = add(sum, waves.step(simd, step));
            }
            common.set_step(step, sum);
        }
    }

    /// Sends one string's waves round again. Returns their peak.
    #[inline(always)]
    fn leave<S: Simd, const STRINGS: usize>(
        &mut self,
        simd: S,
        string: usize,
        steps: Range<usize>,
    ) -> Vector<S> {
        let heads = self.strings[string].rings.heads(simd, self.memory);
        if steps.len() == 1 {
            let step = steps.start % STEPS;
            let waves = self.reflected::<S, STRINGS>(simd, string, step);
            heads.scatter(simd, waves, step * STEP);
            return waves[0].abs();
        }
        let mut peak = splat(simd, 0.0);
        for pair in steps.start / 2..steps.end.min(STEPS) / 2 {
            let early = self.reflected::<S, STRINGS>(simd, string, 2 * pair);
            let late = self.reflected::<S, STRINGS>(simd, string, 2 * pair + 1);
            heads.scatter_two(simd, [early, late], 2 * pair * STEP);
            peak = peak.max(early[0].abs().max(late[0].abs()));
        }
        peak
    }

    /// What the bridge reflects of one step of a string's waves, with the exciter's force.
    #[inline(always)]
    fn reflected<S: Simd, const STRINGS: usize>(
        &self,
        simd: S,
        string: usize,
        step: usize,
    ) -> [Vector<S>; STEP] {
        let mut waves = self.scratch.arriving[string].step(simd, step);
        if STRINGS > 1 {
            let share = load(simd, self.coupling) * (-1.0 / STRINGS as f32);
            for (wave, common) in waves.iter_mut().zip(self.scratch.common.step(simd, step)) {
                *wave = common.mul_add(share, *wave);
            }
        }
        match self.drive {
            Some(drive) => add(waves, drive[string].step(simd, step)),
            None => waves,
        }
    }
}

#[inline(always)]
fn add<S: Simd>(a: [Vector<S>; STEP], b: [Vector<S>; STEP]) -> [Vector<S>; STEP] {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]]
}
