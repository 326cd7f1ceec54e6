//! The loop itself: one chunk of eight courses.

use std::cell::Cell;

use fearless_simd::prelude::*;

use super::buzz::{Buzz, Buzzing};
use super::design::{DISPERSION_STAGES, row};
use super::{Contact, Kind, MAX_STRINGS};
use crate::dsp::CHUNK;
use crate::dsp::lanes::{Glide, lanewise};
use crate::dsp::ramp::FRAMES_LEFT;
use crate::dsp::rings::Rings;
use crate::dsp::tuner::{Tuner, allpass};
use crate::dsp::vector::{LANES, Lanes, STEP, Vector, apart, load, load_all, splat, store_all};
use crate::dsp::windows::Windows;

/// One string of each of eight courses.
#[derive(Clone, Copy, Default)]
pub struct Strings {
    pub rings: Rings,
    pub tuner: Tuner,
    pub design: Glide<{ row::COUNT }>,
    /// The design's change per frame in this chunk, which ends at its present values.
    pub slopes: [Lanes; row::COUNT],
    /// The last output of the loss filter and of each dispersion allpass.
    outputs: [Lanes; 1 + DISPERSION_STAGES],
    pub buzz: Buzz,
}

lanewise!(Strings {
    rings,
    tuner,
    design,
    slopes,
    outputs,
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

    /// Gives a lane's filters the state that a steady wave of this height leaves in them.
    pub fn settle(&mut self, lane: usize, height: f32) {
        for state in self.tuner.state.iter_mut().chain(&mut self.outputs) {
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

/// What the exciters add to each string, frame by frame.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct Drive(pub [[Lanes; CHUNK]; MAX_STRINGS]);

pub struct Job<'a> {
    pub strings: &'a mut [Strings; MAX_STRINGS],

    /// `None` while no exciter is at work.
    pub drive: Option<&'a Drive>,
    pub memory: &'a [Cell<f32>],
    /// The share of the strings' common motion that the bridge takes in one pass.
    pub coupling: f32,
    /// Raised to the largest sample seen; one frame in four is looked at.
    pub peak: &'a mut Lanes,
}

/// A chunk of strings that are not bowed. Those that buzz always count as moving.
#[inline(always)]
pub fn run<S: Simd>(simd: S, kind: Kind, moving: bool, job: Job) {
    let buzzes = kind.contact == Contact::Buzz;
    macro_rules! variants {
        ($($count:literal $stiff:literal $moving:literal $buzzes:literal,)*) => {
            match (kind.strings, kind.stiff, moving || buzzes, buzzes) {
                $(($count, $stiff, $moving, $buzzes) => {
                    apart!(simd, circulate::<S, $count, { $stiff as usize * DISPERSION_STAGES }, $moving, $buzzes>(simd, job))
                })*
                _ => {}
            }
        };
    }
    variants! {
        1 false false false, 1 false true false, 1 true false false, 1 true true false, 1 true true true,
        2 false false false, 2 false true false, 2 true false false, 2 true true false, 2 true true true,
        3 false false false, 3 false true false, 3 true false false, 3 true true false, 3 true true true,
    }
}

/// One string's filters, as they run.
pub struct Running<'a, S: Simd, const STAGES: usize, const MOVING: bool, const BUZZES: bool> {
    strings: &'a mut Strings,
    tails: Windows<'a>,
    heads: Windows<'a>,
    tuner: [Vector<S>; 2],
    outputs: [Vector<S>; 1 + DISPERSION_STAGES],
    /// The tuning allpass's coefficient and the design's first four rows, at the chunk's end.
    ends: [Vector<S>; 5],
    buzz: Buzzing<S>,
}

impl<'a, S: Simd, const STAGES: usize, const MOVING: bool, const BUZZES: bool>
    Running<'a, S, STAGES, MOVING, BUZZES>
{
    #[inline(always)]
    pub fn start(simd: S, strings: &'a mut Strings, memory: &'a [Cell<f32>]) -> Self {
        let now = &strings.design.now;
        Self {
            tails: strings.tuner.tails(simd, memory),
            heads: strings.rings.heads(simd, memory),
            tuner: load_all(simd, &strings.tuner.state),
            outputs: load_all(simd, &strings.outputs),
            ends: load_all(
                simd,
                &[strings.tuner.coefficient, now[0], now[1], now[2], now[3]],
            ),
            buzz: strings.buzz.start(simd),
            strings,
        }
    }

    #[inline(always)]
    pub fn stop(self) {
        if BUZZES {
            self.strings.buzz.stop(self.buzz);
        }
        store_all(self.tuner, &mut self.strings.tuner.state);
        store_all(self.outputs, &mut self.strings.outputs);
    }

    /// A coefficient in one frame of the chunk.
    #[inline(always)]
    fn at(simd: S, end: Vector<S>, slope: &Lanes, frame: usize) -> Vector<S> {
        if MOVING {
            load(simd, *slope).mul_add(FRAMES_LEFT[frame], end)
        } else {
            end
        }
    }

    /// The filters hold their coefficients for a step. Only the tuning needs every frame's.
    #[inline(always)]
    fn designed(&self, simd: S, row: usize, frame: usize) -> Vector<S> {
        let frame = frame | (STEP - 1);
        Self::at(simd, self.ends[1 + row], &self.strings.slopes[row], frame)
    }

    #[inline(always)]
    fn tick(&mut self, simd: S, input: Vector<S>, frame: usize) -> Vector<S> {
        let tuning = Self::at(simd, self.ends[0], &self.strings.tuner.slope, frame);
        let tuned = allpass(tuning, input, self.tuner[0], self.tuner[1]);
        let zero = self.designed(simd, row::INPUT, frame).mul_add(
            tuned,
            self.designed(simd, row::LAST_INPUT, frame) * self.tuner[1],
        );
        let mut signal = self
            .designed(simd, row::POLE, frame)
            .mul_add(self.outputs[0], zero);
        self.tuner = [input, tuned];
        let dispersion = self.designed(simd, row::DISPERSION, frame);
        for stage in 0..STAGES {
            let last_input = std::mem::replace(&mut self.outputs[stage], signal);
            // This form has a longer chain than `allpass`, but uses the adders beside the multipliers.
            signal = dispersion.mul_add(signal - self.outputs[stage + 1], last_input);
        }
        self.outputs[STAGES] = signal;
        if BUZZES {
            self.buzz.tick(signal)
        } else {
            signal
        }
    }

    /// What comes back to the bridge in four frames.
    #[inline(always)]
    pub fn read(&mut self, simd: S, start: usize) -> [Vector<S>; STEP] {
        self.filter(simd, self.tails.gather(simd, start), start)
    }

    #[inline(always)]
    fn filter(
        &mut self,
        simd: S,
        [a, b, c, d]: [Vector<S>; STEP],
        start: usize,
    ) -> [Vector<S>; STEP] {
        [
            self.tick(simd, a, start),
            self.tick(simd, b, start + 1),
            self.tick(simd, c, start + 2),
            self.tick(simd, d, start + 3),
        ]
    }

    /// Sends four frames round again, with the exciter's force. Returns the size of the first.
    #[inline(always)]
    pub fn write(
        &self,
        simd: S,
        mut frames: [Vector<S>; STEP],
        drive: Option<&[Lanes; CHUNK]>,
        start: usize,
    ) -> Vector<S> {
        if let Some(drive) = drive {
            frames = add(
                frames,
                load_all(
                    simd,
                    &[
                        drive[start],
                        drive[start + 1],
                        drive[start + 2],
                        drive[start + 3],
                    ],
                ),
            );
        }
        self.heads.scatter(simd, frames, start);
        frames[0].abs()
    }

    /// A chunk of a string that is coupled to no other. Returns its peak.
    #[inline(always)]
    fn run_alone(&mut self, simd: S, drive: Option<&[Lanes; CHUNK]>) -> Vector<S> {
        let mut peak = splat(simd, 0.0);
        if !self.strings.tuner.is_at_least(simd, 3 * STEP) {
            for step in 0..CHUNK / STEP {
                let frames = self.read(simd, step * STEP);
                peak = peak.max(self.write(simd, frames, drive, step * STEP));
            }
            return peak;
        }
        // One step's chain of operations is longer than the processor looks ahead. Loops that
        // allow it read a step early and write a step late, so that three steps overlap.
        let mut leaving = self.read(simd, 0);
        let mut arriving = self.tails.gather(simd, STEP);
        for step in 1..CHUNK / STEP - 1 {
            let start = step * STEP;
            let arrived = std::mem::replace(&mut arriving, self.tails.gather(simd, start + STEP));
            peak = peak.max(self.write(simd, leaving, drive, start - STEP));
            leaving = self.filter(simd, arrived, start);
        }
        peak = peak.max(self.write(simd, leaving, drive, CHUNK - 2 * STEP));
        leaving = self.filter(simd, arriving, CHUNK - STEP);
        peak.max(self.write(simd, leaving, drive, CHUNK - STEP))
    }
}

#[inline(always)]
fn add<S: Simd>(a: [Vector<S>; STEP], b: [Vector<S>; STEP]) -> [Vector<S>; STEP] {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]]
}

/// What the bridge reflects of one string's waves, given the sum of the course's.
#[inline(always)]
fn reflect<S: Simd>(
    own: [Vector<S>; STEP],
    sum: [Vector<S>; STEP],
    share: Vector<S>,
) -> [Vector<S>; STEP] {
    [
        sum[0].mul_add(share, own[0]),
        sum[1].mul_add(share, own[1]),
        sum[2].mul_add(share, own[2]),
        sum[3].mul_add(share, own[3]),
    ]
}

#[inline(always)]
fn circulate<
    S: Simd,
    const STRINGS: usize,
    const STAGES: usize,
    const MOVING: bool,
    const BUZZES: bool,
>(
    simd: S,
    job: Job,
) {
    // The strings are named one by one, as the compiler keeps an array of them in memory.
    let [first, second, third] = job.strings;
    let drive = job
        .drive
        .map_or([None; MAX_STRINGS], |drive| drive.0.each_ref().map(Some));
    let mut first = Running::<S, STAGES, MOVING, BUZZES>::start(simd, first, job.memory);
    let mut peak = load(simd, *job.peak);
    if STRINGS == 1 {
        *job.peak = peak.max(first.run_alone(simd, drive[0])).to_array();
        return first.stop();
    }

    let mut second = Running::<S, STAGES, MOVING, BUZZES>::start(simd, second, job.memory);
    let mut third = Running::<S, STAGES, MOVING, BUZZES>::start(simd, third, job.memory);
    let share = splat(simd, -job.coupling / STRINGS as f32);
    for step in 0..CHUNK / STEP {
        let start = step * STEP;
        let (mut a, mut b, mut c) = (
            first.tails.gather(simd, start),
            second.tails.gather(simd, start),
            third.tails.gather(simd, start),
        );
        // Frame by frame, so that the strings' chains of operations run side by side.
        macro_rules! tick {
            ($($frame:literal)*) => {$(
                a[$frame] = first.tick(simd, a[$frame], start + $frame);
                b[$frame] = second.tick(simd, b[$frame], start + $frame);
                if STRINGS == 3 {
                    c[$frame] = third.tick(simd, c[$frame], start + $frame);
                }
            )*};
        }
        tick!(0 1 2 3);
        let mut sum = add(a, b);
        if STRINGS == 3 {
            sum = add(sum, c);
            peak = peak.max(third.write(simd, reflect(c, sum, share), drive[2], start));
        }
        peak = peak.max(first.write(simd, reflect(a, sum, share), drive[0], start));
        peak = peak.max(second.write(simd, reflect(b, sum, share), drive[1], start));
    }

    *job.peak = peak.to_array();
    first.stop();
    second.stop();
    if STRINGS == 3 {
        third.stop();
    }
}
