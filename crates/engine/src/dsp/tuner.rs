//! The delay that tunes a loop: whole samples in a ring, and the fraction in an allpass.
//!
//! An allpass loses nothing, so the treble decays alike on every key. It is made to move without
//! clicks in two ways. When the fraction leaves its range, the whole delay steps by a sample and
//! the allpass's last input is read again from the new place, which keeps its state right. When
//! the delay moves by more than half a sample in a chunk, the ring is resampled from one whole
//! delay to another, and the allpass takes the rest.

use std::cell::Cell;

use fearless_simd::{i32x8, prelude::*};

use super::CHUNK;
use super::delay_lines::DelayLines;
use super::lanes::{lanes_in, lanewise};
use super::math::tan_fraction;
use super::vector::{
    COUNTING, LANES, Lanes, STEP, Vector, Window, load, overwrite, read_row, splat, write_row,
};
use super::windows::{Windows, window};

/// The allpass takes from this to one sample more. That range detunes upper partials least.
const LEAST_FRACTION: f32 = 0.25;

pub const SHORTEST_DELAY: f32 = STEP as f32 + LEAST_FRACTION;

/// The most that a delay moves in a chunk; the ring is still read forwards.
const FASTEST: f32 = 20.0;

/// A ring is resampled before its chunk is written, so it must hold all that the chunk reads.
const SHORTEST_RESAMPLED: f32 = CHUNK as f32 + 6.0;

/// Memory that resampled chunks pass through.
pub const SCRATCH: usize = LANES * CHUNK;

#[derive(Clone, Copy)]
#[repr(align(32))]
pub struct Tuner {
    delay: Lanes,
    whole: [i32; LANES],
    /// Where the present chunk is read.
    starts: [i32; LANES],
    /// The allpass's coefficient for this delay at rest.
    steady: Lanes,
    /// The allpass's coefficient at the chunk's end, and its change per frame.
    pub coefficient: Lanes,
    pub slope: Lanes,
    /// The allpass's last input and output.
    pub state: [Lanes; 2],
}

lanewise!(Tuner {
    delay,
    whole,
    starts,
    steady,
    coefficient,
    slope,
    state
});

impl Default for Tuner {
    fn default() -> Self {
        Self {
            delay: [DelayLines::IDLE_DELAY as f32; LANES],
            whole: [DelayLines::IDLE_DELAY as i32 - 1; LANES],
            starts: [0; LANES],
            steady: [0.0; LANES],
            coefficient: [0.0; LANES],
            slope: [0.0; LANES],
            state: [[0.0; LANES]; 2],
        }
    }
}

/// One sample of a first-order allpass.
#[inline(always)]
pub fn allpass<S: Simd>(
    coefficient: Vector<S>,
    input: Vector<S>,
    last_input: Vector<S>,
    last_output: Vector<S>,
) -> Vector<S> {
    coefficient.mul_add(-last_output, coefficient.mul_add(input, last_input))
}

/// The coefficient whose phase delay is exactly `fraction` at twice `half_angle` radians a frame.
#[inline(always)]
fn coefficient_for<S: Simd>(fraction: Vector<S>, half_angle: Vector<S>) -> Vector<S> {
    let (whole, part) = (
        tan_fraction(half_angle),
        tan_fraction(fraction * half_angle),
    );
    let (whole, part) = (whole.0 * part.1, part.0 * whole.1);
    (whole - part) / (whole + part)
}

#[inline(always)]
fn whole_part<S: Simd>(delay: Vector<S>) -> i32x8<S> {
    (delay - LEAST_FRACTION).to_int()
}

impl Tuner {
    pub fn delay(&self) -> &Lanes {
        &self.delay
    }

    /// Whether every lane's whole delay is so many frames or more. It has no early exit, so that it
    /// vectorises.
    #[inline(always)]
    pub fn is_at_least(&self, frames: usize) -> bool {
        (self.whole.iter()).fold(true, |all, whole| all & (*whole >= frames as i32))
    }

    /// Sets a silent lane's delay at once.
    #[inline(always)]
    pub fn place<S: Simd>(&mut self, simd: S, lane: usize, delay: f32, half_angle: f32) {
        let whole = whole_part(splat(simd, delay))[0];
        let coefficient =
            coefficient_for(splat(simd, delay - whole as f32), splat(simd, half_angle));
        (self.delay[lane], self.whole[lane], self.steady[lane]) = (delay, whole, coefficient[0]);
    }

    /// The chunk that [`Tuner::hold`] or [`Tuner::slide`] has planned.
    #[inline(always)]
    pub fn tails<'a, S: Simd>(&self, simd: S, memory: &'a [Cell<f32>]) -> Windows<'a> {
        Windows::new(memory, i32x8::load_array(simd, self.starts))
    }

    /// Plans a chunk at a steady delay.
    #[inline(always)]
    pub fn hold<S: Simd>(&mut self, simd: S, rings: &DelayLines) {
        self.starts = rings.starts(simd, &self.whole).to_array();
        (self.coefficient, self.slope) = (self.steady, [0.0; LANES]);
    }

    /// Plans a chunk while the delay moves towards `wanted`, as fast as it may. `scratch` is the
    /// place of [`SCRATCH`] free samples in the memory.
    #[inline(always)]
    pub fn slide<S: Simd>(
        &mut self,
        simd: S,
        (rings, memory, scratch): (&DelayLines, &[Cell<f32>], usize),
        wanted: Lanes,
        half_angle: Lanes,
    ) {
        let (from, half_angle) = (load(simd, self.delay), load(simd, half_angle));
        let reach = (from - SHORTEST_RESAMPLED).clamp(0.49, FASTEST);
        let to = load(simd, wanted).clamp(from - reach, from + reach);
        let stride = (to - from + (FASTEST + 0.5)).to_int::<i32x8<S>>() - FASTEST as i32;
        let rest = to - stride.to_float::<Vector<S>>();
        let whole = whole_part(from.min(rest));
        let anchor: Vector<S> = whole.to_float();
        let mut last = coefficient_for(rest - anchor, half_angle);
        self.steady = last.to_array();
        let (striding, mut fraction) = (stride.simd_ne(0).to_bitmask(), from - anchor);
        if striding != 0 {
            // The allpass counts in resampled frames, which are shorter or longer than the ring's.
            let speed = stride
                .to_float::<Vector<S>>()
                .mul_add(-1.0 / CHUNK as f32, 1.0);
            (fraction, last) = (
                fraction / speed,
                coefficient_for((rest - anchor) / speed, half_angle),
            );
        }
        let first = coefficient_for(fraction, half_angle);

        self.starts = rings.starts(simd, &whole.to_array()).to_array();
        // Which lanes step cannot be foreseen, so reading all is quicker than branching.
        let before = Windows::<STEP>::new(memory, rings.starts(simd, &(whole + 1).to_array()));
        let has_stepped = whole.simd_ne(i32x8::load_array(simd, self.whole));
        overwrite(&mut self.state[0], has_stepped, before.gather(simd, 0)[0]);
        for lane in lanes_in(striding) {
            self.starts[lane] = (scratch + lane * CHUNK) as i32;
            resample(
                simd,
                (rings, memory, lane),
                whole[lane],
                stride[lane],
                window(memory, self.starts[lane]),
            );
        }
        (self.delay, self.whole) = (to.to_array(), (whole + stride).to_array());
        self.coefficient = last.to_array();
        self.slope = ((last - first) * (1.0 / CHUNK as f32)).to_array();
    }
}

/// Reads a chunk of one ring while its delay moves from `from` by `stride` samples, with
/// third-order Lagrange interpolation.
#[inline(always)]
fn resample<S: Simd>(
    simd: S,
    (rings, memory, lane): (&DelayLines, &[Cell<f32>], usize),
    from: i32,
    stride: i32,
    output: &Window,
) {
    // Two chunks of the ring in one piece, starting before the oldest tap.
    const MARGIN: i32 = 2;
    let mut past = [[0.0; CHUNK]; 2];
    for (half, samples) in past.iter_mut().enumerate() {
        let source = window(
            memory,
            rings.start(lane, from + MARGIN - (half * CHUNK) as i32),
        );
        for frame in (0..CHUNK).step_by(LANES) {
            read_row(simd, source, frame).store_slice(&mut samples[frame..frame + LANES]);
        }
    }
    let past = Cell::from_mut(past.as_flattened_mut()).as_slice_of_cells();
    let speed = 1.0 - stride as f32 / CHUNK as f32;
    for frame in (0..CHUNK).step_by(LANES) {
        let count = load(simd, COUNTING) + (frame + 1) as f32;
        let place = count.mul_add(speed, MARGIN as f32 - 1.0);
        let index: i32x8<S> = place.to_int();
        let x = place - index.to_float::<Vector<S>>();
        let [before, at, after, last] = Windows::<STEP>::new(past, index - 1).gather(simd, 0);
        let second = (before + after).mul_sub(0.5, at);
        let third = (at - after).mul_add(0.5, (last - before) * (1.0 / 6.0));
        let first = after - at - second - third;
        write_row(
            third.mul_add(x, second).mul_add(x, first).mul_add(x, at),
            output,
            frame,
        );
    }
}

#[cfg(test)]
mod tests {
    use std::f32::consts::TAU;

    use fearless_simd::dispatch;

    use super::*;
    use crate::dsp::delay_lines::{Memory, room_for};
    use crate::dsp::ramp::FRAMES_LEFT;
    use crate::dsp::vector::{levels, load_all, store_all};

    const ANGLE: f32 = TAU / 100.0;
    const MIDDLE: f32 = 1500.3;

    /// Each lane's delay swings at another speed: from a fraction of a sample to 16 a chunk.
    fn delays(frame: i32) -> Lanes {
        [0.0, 2.0, 10.0, 24.0, 30.0, 100.0, 400.0, 800.0]
            .map(|depth| MIDDLE + depth * (frame as f32 / 1600.0).sin())
    }

    /// The largest error of a sine that is read through the moving delays.
    fn largest_error<S: Simd>(simd: S) -> f32 {
        let mut used = SCRATCH;
        let mut rings = DelayLines::laid_out([2600; LANES], &mut used);
        let (mut memory, mut tuner) = (Memory::new(used + room_for(0)), Tuner::default());
        (0..LANES).for_each(|lane| tuner.place(simd, lane, MIDDLE, ANGLE / 2.0));
        let (memory, mut error) = (memory.cells(), 0.0f32);
        for start in (0..16000).step_by(CHUNK) {
            tuner.slide(
                simd,
                (&rings, memory, 0),
                delays(start + CHUNK as i32 - 1),
                [ANGLE / 2.0; LANES],
            );
            let (tails, heads) = (tuner.tails(simd, memory), rings.heads(simd, memory));
            let [mut last, mut output] = load_all(simd, &tuner.state);
            for (index, frame) in (start..).take(CHUNK).enumerate() {
                let input = Vector::from_fn(simd, |lane| tails.get(lane)[index].get());
                let coefficient =
                    load(simd, tuner.slope) * FRAMES_LEFT[index] + load(simd, tuner.coefficient);
                (last, output) = (input, allpass(coefficient, input, last, output));
                for (lane, delay) in delays(frame).into_iter().enumerate() {
                    heads.get(lane)[index].set((ANGLE * frame as f32).sin());
                    if frame > 3000 {
                        error = error
                            .max((output[lane] - (ANGLE * (frame as f32 - delay)).sin()).abs());
                    }
                }
            }
            store_all([last, output], &mut tuner.state);
            rings.advance(simd, memory);
        }
        error
    }

    #[test]
    fn a_moving_delay_stays_within_a_tenth_of_a_sample() {
        for (name, level) in levels() {
            let error = dispatch!(level, simd => largest_error(simd)) / ANGLE;
            assert!(error < 0.1, "{name}: {error} samples");
        }
    }
}
