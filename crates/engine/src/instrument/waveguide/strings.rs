//! One string of each of eight courses: its delay line, its design, and what its filters hold.

use std::cell::Cell;

use fearless_simd::prelude::*;

use super::buzz::Buzz;
use super::design::row;
use super::dispersion::Dispersion;
use crate::dsp::delay_lines::DelayLines;
use crate::dsp::lanes::{Glide, lanewise};
use crate::dsp::ramp::FRAMES_LEFT;
use crate::dsp::tuner::{Tuner, allpass};
use crate::dsp::vector::{LANES, Lanes, STEP, Vector, load, load_all, store_all};
use crate::dsp::windows::Windows;

#[derive(Clone, Copy, Default)]
pub struct Strings {
    pub rings: DelayLines,
    pub tuner: Tuner,
    pub design: Glide<{ row::COUNT }>,
    /// The design's change per frame in this chunk, which ends at its present values.
    pub slopes: [Lanes; row::COUNT],
    /// The loss filter's last output.
    damped: Lanes,
    pub dispersion: Dispersion,
    pub buzz: Buzz,
}

lanewise!(Strings {
    rings,
    tuner,
    design,
    slopes,
    damped,
    dispersion,
    buzz
});

impl Strings {
    /// Lanes with no gain, and a delay that gives the tuner nothing to do.
    pub fn idle() -> Self {
        let mut idle = Self::default();
        for rows in [&mut idle.design.now, &mut idle.design.target] {
            (rows[row::DELAY], rows[row::HALF_ANGLE]) = (*idle.tuner.delay(), [0.1; LANES]);
        }
        idle
    }

    /// Puts a silent lane at the design that it is aimed at.
    #[inline(always)]
    pub fn arrive<S: Simd>(&mut self, simd: S, lane: usize) {
        self.design.arrive(lane);
        self.buzz.shape.arrive(lane);
        let now = &self.design.now;
        (self.tuner).place(
            simd,
            lane,
            now[row::DELAY][lane],
            now[row::HALF_ANGLE][lane],
        );
    }

    /// Gives a lane's tuning and loss the state that a steady wave of this height leaves in them.
    pub fn settle(&mut self, lane: usize, height: f32) {
        for state in self.tuner.state.iter_mut().chain([&mut self.damped]) {
            state[lane] = height;
        }
    }

    /// Plans a chunk of the `chunks_left` to the design's target. Returns whether the delay lags.
    #[inline(always)]
    pub fn glide<S: Simd>(
        &mut self,
        simd: S,
        chunks_left: u32,
        (memory, scratch): (&[Cell<f32>], usize),
    ) -> bool {
        self.slopes = self.design.advance(simd, chunks_left);
        let (delay, half_angle) = (
            self.design.now[row::DELAY],
            self.design.now[row::HALF_ANGLE],
        );
        (self.tuner).slide(simd, (&self.rings, memory, scratch), delay, half_angle);
        (load(simd, *self.tuner.delay()).simd_ne(load(simd, delay))).any_true()
    }
}

/// A coefficient in one frame of a chunk, from its value at the end and its change per frame.
#[inline(always)]
fn gliding<S: Simd, const MOVING: bool>(end: Vector<S>, slope: &Lanes, frame: usize) -> Vector<S> {
    if MOVING {
        load(end.simd, *slope).mul_add(FRAMES_LEFT[frame], end)
    } else {
        end
    }
}

/// A string's tuning and loss while they run, which keeps them in registers.
pub struct Running<'a, S: Simd, const MOVING: bool> {
    strings: &'a mut Strings,
    tails: Windows<'a>,
    /// The last sample before the tuning allpass, after it, and after the loss filter.
    delayed: Vector<S>,
    tuned: Vector<S>,
    damped: Vector<S>,
    /// The allpass's coefficient and the loss filter's, at the chunk's end.
    tuning: Vector<S>,
    loss: [Vector<S>; 3],
}

impl<'a, S: Simd, const MOVING: bool> Running<'a, S, MOVING> {
    const LOSS_ROWS: [usize; 3] = [row::INPUT, row::LAST_INPUT, row::POLE];

    #[inline(always)]
    pub fn start(simd: S, strings: &'a mut Strings, memory: &'a [Cell<f32>]) -> Self {
        let [delayed, tuned] = load_all(simd, &strings.tuner.state);
        Self {
            tails: strings.tuner.tails(simd, memory),
            delayed,
            tuned,
            damped: load(simd, strings.damped),
            tuning: load(simd, strings.tuner.coefficient),
            loss: load_all(simd, &Self::LOSS_ROWS.map(|row| strings.design.now[row])),
            strings,
        }
    }

    #[inline(always)]
    pub fn stop(self) {
        store_all([self.delayed, self.tuned], &mut self.strings.tuner.state);
        self.strings.damped = self.damped.to_array();
    }

    /// A row of the design in the step from `start` on. Only the tuning needs every frame's.
    #[inline(always)]
    pub fn designed(&self, end: Vector<S>, row: usize, start: usize) -> Vector<S> {
        gliding::<S, MOVING>(end, &self.strings.slopes[row], start + STEP - 1)
    }

    /// What comes back along the string in four frames.
    #[inline(always)]
    pub fn read(&mut self, simd: S, start: usize) -> [Vector<S>; STEP] {
        let (mut waves, mut loss) = (self.tails.gather(simd, start), self.loss);
        for (weight, row) in loss.iter_mut().zip(Self::LOSS_ROWS) {
            *weight = self.designed(*weight, row, start);
        }
        let [now, last, pole] = loss;
        for (frame, wave) in (start..).zip(&mut waves) {
            let tuning = gliding::<S, MOVING>(self.tuning, &self.strings.tuner.slope, frame);
            let tuned = allpass(tuning, *wave, self.delayed, self.tuned);
            self.damped = pole.mul_add(self.damped, now.mul_add(tuned, last * self.tuned));
            (self.delayed, self.tuned, *wave) = (*wave, tuned, self.damped);
        }
        waves
    }
}
