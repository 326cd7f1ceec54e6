//! The eight loops: four strings in each of two channels.
//!
//! They work in steps of four frames. To have no latency, a step that the block's end cuts short is
//! run on a copy of the state, and run again once its other frames are known.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::design::{LOWEST_HERTZ, row};
use super::even::{self, Evenness};
use crate::dsp::dc::DcBlocker;
use crate::dsp::delay_lines::{DelayLines, Memory, room_for};
use crate::dsp::lanes::Glide;
use crate::dsp::math::peak_fall;
use crate::dsp::ramp::FRAMES_LEFT;
use crate::dsp::tuner::{self, Tuner, allpass};
use crate::dsp::vector::{
    LANES, Lanes, STEP, Vector, load, load_all, out_of_line, read_pair, splat, spread, store_all,
    sum_halves, write_pair,
};
use crate::dsp::{CHUNK, Stereo, TAIL_FLOOR};

/// A low-pass loop rings at DC too. The input's blocker is below the lowest note.
const INPUT_DC_HERTZ: f32 = 18.0;
const OUTPUT_DC_HERTZ: f32 = 8.0;

#[derive(Clone, Copy)]
struct State {
    tuner: [Lanes; 2],
    filter: [Lanes; 2],
    input_dc: DcBlocker,
    output_dc: DcBlocker,
    /// A peak follower of each loop's amplitude.
    peak: Lanes,
    sums: even::Sums,
}

pub struct Loops {
    memory: Memory,
    room: usize,
    rings: DelayLines,
    tuner: Tuner,
    design: Glide<{ row::COUNT }>,
    slopes: [Lanes; row::COUNT],
    evenness: Evenness,
    state: State,
    at_rest: State,
}

impl Loops {
    pub fn new(rate: f32) -> Self {
        let room = room_for((rate / LOWEST_HERTZ) as usize + 2);
        let at_rest = State {
            tuner: Default::default(),
            filter: Default::default(),
            input_dc: DcBlocker::new(INPUT_DC_HERTZ, rate),
            output_dc: DcBlocker::new(OUTPUT_DC_HERTZ, rate),
            peak: Lanes::default(),
            sums: Default::default(),
        };
        Self {
            memory: Memory::new(tuner::SCRATCH + LANES * room),
            room,
            rings: DelayLines::default(),
            tuner: Tuner::default(),
            design: Glide::default(),
            slopes: Default::default(),
            evenness: Evenness::new(rate),
            state: at_rest,
            at_rest,
        }
    }

    /// Each loop's amplitude at the output.
    pub fn levels(&self) -> Lanes {
        std::array::from_fn(|lane| self.state.peak[lane] * self.design.now[row::OUTPUT][lane])
    }

    pub fn is_quiet(&self) -> bool {
        !crate::dsp::exceeds(&self.levels(), TAIL_FLOOR)
            && self.state.input_dc.is_quiet()
            && self.state.output_dc.is_quiet()
    }

    /// Sets the coefficients to glide to. With `afresh`, the loops start there, silent.
    #[inline(always)]
    pub fn aim<S: Simd>(&mut self, simd: S, rows: [Vector<S>; row::COUNT], afresh: bool) {
        store_all(rows, &mut self.design.target);
        if afresh {
            (self.design.now, self.state) = (self.design.target, self.at_rest);
            self.evenness.clear();
        }
        for lane in 0..LANES {
            let delay = self.design.target[row::DELAY][lane];
            if afresh {
                self.rings.open(
                    lane,
                    tuner::SCRATCH + lane * self.room,
                    self.memory.samples(),
                );
                self.tuner
                    .place(simd, lane, delay, self.design.now[row::HALF_ANGLE][lane]);
            }
            self.rings
                .reserve(lane, delay as usize, self.memory.samples());
        }
    }

    /// Adds a plucked shape to the waves on their way round one string.
    pub fn pluck(&mut self, string: usize, amplitude: f32) {
        const RISE: f32 = 0.04;
        for lane in [string, string + STEP] {
            let length = self.tuner.delay()[lane] as i32 - 1;
            for age in 1..=length {
                // An odd wave that starts and ends at zero: it has no DC and no edge.
                let place = 2.0 * (age as f32 - 0.5) / length as f32 - 1.0;
                let shape =
                    place.signum() * (place.abs() / (1.0 - RISE)).min((1.0 - place.abs()) / RISE);
                self.rings
                    .add(lane, age, amplitude * shape, self.memory.samples());
            }
            self.state.peak[lane] = self.state.peak[lane].max(amplitude);
        }
    }

    /// Plans a chunk, of the `chunks_left` to the coefficients' targets. `even` is `res_even`, from 0 to 1.
    #[inline(always)]
    pub fn begin_chunk<S: Simd>(&mut self, simd: S, chunks_left: u32, even: f32) {
        let half_angle = load(simd, self.design.now[row::HALF_ANGLE]);
        self.state.peak = (load(simd, self.state.peak) * peak_fall(half_angle)).to_array();
        let sums = std::mem::take(&mut self.state.sums);
        if even > 0.0 {
            let input_gain = load(simd, self.design.now[row::INPUT]);
            self.evenness.advance(&sums, input_gain, half_angle, even);
        } else {
            self.evenness.clear();
        }
        if chunks_left == 0 && *self.tuner.delay() == self.design.now[row::DELAY] {
            self.slopes = Default::default();
            return self.tuner.hold(simd, &self.rings);
        }
        self.slopes = self.design.advance(simd, chunks_left);
        let (now, lines) = (&self.design.now, (&self.rings, self.memory.cells(), 0));
        self.tuner.state = self.state.tuner;
        self.tuner
            .slide(simd, lines, now[row::DELAY], now[row::HALF_ANGLE]);
        self.state.tuner = self.tuner.state;
    }

    #[inline(always)]
    pub fn end_chunk<S: Simd>(&mut self, simd: S) {
        self.rings.advance(simd, self.memory.cells());
    }

    /// Renders `frames` of the chunk. `input` holds the chunk so far.
    #[inline(always)]
    pub fn render<S: Simd>(
        &mut self,
        simd: S,
        frames: Range<usize>,
        input: &Stereo,
        output: &mut Stereo,
    ) {
        let [a1, a2, a3, gain, direct] = load_all(
            simd,
            &[0, 1, 2, row::OUTPUT, row::DIRECT].map(|row| self.slopes[row]),
        );
        if (a1.abs() + a2.abs() + a3.abs() + gain.abs() + direct.abs())
            .simd_eq(0.0)
            .all_true()
        {
            self.circulate::<S, false>(simd, frames, input, output);
        } else {
            out_of_line!(simd, self.circulate::<S, true>(simd, frames, input, output));
        }
    }

    /// Unless `ALL_MOVE`, only the coefficients that follow the pitch do.
    #[inline(always)]
    fn circulate<S: Simd, const ALL_MOVE: bool>(
        &mut self,
        simd: S,
        frames: Range<usize>,
        input: &Stereo,
        output: &mut Stereo,
    ) {
        let memory = self.memory.cells();
        let (tails, heads) = (
            self.tuner.tails(simd, memory),
            self.rings.heads(simd, memory),
        );
        let (ends, slopes) = (
            load_all(simd, &self.design.now),
            load_all(simd, &self.slopes),
        );
        let tuning = load_all(simd, &[self.tuner.coefficient, self.tuner.slope]);
        let kept = load_all(simd, &[self.evenness.kept, self.evenness.slope]);

        let mut state = self.state;
        for step in frames.start / STEP..frames.end.div_ceil(STEP).min(CHUNK / STEP) {
            let start = step * STEP;
            if start + STEP > frames.end {
                self.state = state;
            }
            let ([mut last, mut tuned], [mut band, mut low]) =
                (load_all(simd, &state.tuner), load_all(simd, &state.filter));
            let source = state.input_dc.step(simd, read_pair(simd, input, start));
            let (mut waves, mut heard) = (tails.gather(simd, start), [splat(simd, 0.0); STEP]);
            let (mut sums, kept) = (
                load_all(simd, &state.sums),
                kept[1].mul_add(FRAMES_LEFT[start + STEP - 1], kept[0]),
            );
            for frame in 0..STEP {
                let (mut now, frames_left) = (ends, FRAMES_LEFT[start + frame]);
                for row in 0..row::COUNT {
                    if ALL_MOVE || matches!(row, row::FEEDBACK | row::INPUT) {
                        now[row] = slopes[row].mul_add(frames_left, ends[row]);
                    }
                }
                let [a1, a2, a3, low_gain, band_gain, through, ..] = now;
                let [.., feedback, input_gain, output_gain, direct, _, _] = now;
                let tuning = tuning[1].mul_add(frames_left, tuning[0]);
                (last, tuned) = (waves[frame], allpass(tuning, waves[frame], last, tuned));
                // Simper's filter, with the states' share taken apart from the input's.
                let band_now = a1.mul_add(band, a2.mul_add(-low, a2 * tuned));
                let low_now = a2.mul_add(band, a3.mul_add(tuned - low, low));
                (band, low) = (band_now.mul_sub(2.0, band), low_now.mul_sub(2.0, low));
                let filtered =
                    low_gain.mul_add(low_now, band_gain.mul_add(band_now, through * tuned));
                let (returning, sample) = (feedback * filtered, spread(simd, source, frame));
                let fed = input_gain * sample;
                waves[frame] = kept.mul_add(returning, fed);
                heard[frame] = direct.mul_add(fed, returning) * output_gain;
                if frame % even::STRIDE == 0 {
                    sums = [
                        sample.mul_add(sample, sums[0]),
                        returning.mul_add(returning, sums[1]),
                        sample.mul_add(returning, sums[2]),
                    ];
                }
            }
            heads.scatter(simd, waves, start);
            write_pair(
                state.output_dc.step(simd, sum_halves(simd, heard)),
                output,
                start,
            );
            state.peak = load(simd, state.peak)
                .max(waves[0].abs().max(waves[2].abs()))
                .to_array();
            store_all([last, tuned], &mut state.tuner);
            store_all([band, low], &mut state.filter);
            store_all(sums, &mut state.sums);
        }
        if frames.end.is_multiple_of(STEP) {
            self.state = state;
        }
    }
}
