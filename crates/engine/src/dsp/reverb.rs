//! A feedback delay network after Adriaensen's Zita-Rev1: eight lines with an allpass in each and
//! a Hadamard matrix. Three allpasses a channel at the input make it dense from the first echo.

use std::cell::Cell;
use std::f32::consts::FRAC_PI_2;

use fearless_simd::{i32x8, prelude::*};

use super::delay_lines::{DelayLines, Memory, allpass};
use super::filter::{Shelf, prewarp};
use super::ramp::{FadeOut, PROGRESS, Ramp, fade_step};
use super::vector::{LANES, Lanes, STEP, Vector, load_all, read_row, splat, store_all, write_row};
use super::windows::Windows;
use super::{ANTI_SUBNORMAL, CHUNK, NEPERS_IN_60_DB, Stereo, TAIL_FLOOR, chunks_in, exceeds};

/// Each line's whole delay and its allpass's share. They are unrelated, and sum to a second,
/// which gives one mode to each hertz: too many for any to be heard alone.
const LINE_SECONDS: Lanes = [
    0.101_3, 0.149_9, 0.083_9, 0.179_3, 0.113_1, 0.137_3, 0.071_9, 0.163_7,
];
const ALLPASS_SECONDS: Lanes = [
    0.019_3, 0.023_9, 0.029_9, 0.026_3, 0.016_7, 0.031_3, 0.012_7, 0.021_1,
];

const OPENING_SECONDS: f32 = 0.02;
/// The input's allpasses, for the left and the right in turn.
const DIFFUSER_SECONDS: [f32; 6] = [0.002_11, 0.002_57, 0.005_39, 0.004_67, 0.008_93, 0.010_31];
const DIFFUSION: f32 = 0.6;

/// The left input goes to the first four lines and the right to the others, with signs that let
/// the first echo reach both outputs.
const FEED: Lanes = [0.5, -0.5, 0.5, 0.5, 0.5, -0.5, -0.5, -0.5];

const LONGEST_PREDELAY_SECONDS: f32 = 0.1;
const DEEPEST_TRIM: f32 = 1e-4;
const BASS_HERTZ: f32 = 200.0;
const BASS_T60_RATIO: f32 = 1.5;

/// No sound stays inside for longer than this without showing at the output.
const LONGEST_PATH_SECONDS: f32 = 0.35;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Room {
    pub mix: f32,
    pub t60_seconds: f32,
    pub predelay_seconds: f32,
    /// Where the T60 has halved.
    pub damping_hertz: f32,
}

pub struct Reverb {
    rate: f32,
    memory: Memory,
    /// The two predelays, the six diffusers; the lines' allpasses; the lines.
    rings: [DelayLines; 3],
    delays: [[i32; LANES]; 3],
    room: Option<Room>,
    /// The bass shelf's three coefficients, then the damping's gain and pole.
    filters: [Lanes; 5],
    state: [Lanes; 3],
    /// What each line's allpass keeps of a pass through its delay.
    allpass_keep: Lanes,
    /// The dry and the wet gain that the room asks for, and the ramps to them.
    levels: [f32; 2],
    gains: [Ramp; 2],
    /// A further gain, up to one, on the output. The input is divided by it, so it turns down only
    /// what was already inside when it was set.
    tail_trim: f32,
    /// A new predelay fades in over the old one.
    old_predelay: i32,
    predelay_fade: Ramp,
    /// The gain of the input. It rises when the mix is turned up from zero, or the sound would enter with an edge.
    opening: Ramp,
    fade_out: FadeOut,
    /// Chunks until the tail counts as ended; zero while the memory is clear.
    awake_for: u32,
}

impl Reverb {
    pub fn new(rate: f32) -> Self {
        let frames = |seconds: f32| ((seconds * rate) as usize).max(CHUNK);
        let front = std::array::from_fn(|lane| match lane {
            0 | 1 => frames(LONGEST_PREDELAY_SECONDS),
            _ => frames(DIFFUSER_SECONDS[lane - 2]),
        });
        let lines = std::array::from_fn(|lane| frames(LINE_SECONDS[lane] - ALLPASS_SECONDS[lane]));
        let delays = [front, ALLPASS_SECONDS.map(frames), lines];
        let mut used = 0;
        let rings = delays.map(|delays| DelayLines::laid_out(delays, &mut used));
        Self {
            rate,
            memory: Memory::new(used),
            rings,
            delays: delays.map(|delays| delays.map(|delay| delay as i32)),
            room: None,
            filters: Default::default(),
            state: Default::default(),
            allpass_keep: Lanes::default(),
            levels: [1.0, 0.0],
            gains: Default::default(),
            tail_trim: 1.0,
            old_predelay: 0,
            predelay_fade: Ramp::steady(1.0),
            opening: Ramp::steady(1.0),
            fade_out: FadeOut::new(rate),
            awake_for: 0,
        }
    }

    pub fn is_sounding(&self) -> bool {
        self.awake_for > 0
    }

    pub fn clear(&mut self) {
        if std::mem::take(&mut self.awake_for) > 0 {
            self.memory.samples().fill(0.0);
        }
        (self.state, self.tail_trim) = (Default::default(), 1.0);
        self.fade_out.reset();
    }

    /// The gain that the room asks for its wet signal.
    pub fn wet_gain(&self) -> f32 {
        self.levels[1]
    }

    pub fn tail_trim(&self) -> f32 {
        self.tail_trim
    }

    /// Gives the present tail a gain of up to one, and leaves what comes in later as loud as ever.
    pub fn trim_tail(&mut self, gain: f32) {
        // Unlike `clamp`, `min` makes a number of NaN.
        let gain = gain.min(1.0);
        self.tail_trim = gain.max(DEEPEST_TRIM);
    }

    /// Fades the tail out.
    pub fn fade_out(&mut self) {
        self.fade_out.set_fading(self.is_sounding());
    }

    /// Follows the room. It has to move smoothly, but for the predelay.
    pub fn set_room(&mut self, room: Room) {
        let loss = |room: Room| (room.t60_seconds, room.damping_hertz);
        if self.room.replace(room).map(loss) != Some(loss(room)) {
            self.design(room);
        }
        // A longer tail holds more energy. Half of that is divided out, as in real rooms.
        let mean_gain = (-NEPERS_IN_60_DB * LINE_SECONDS[4] / room.t60_seconds).exp();
        let (wet, dry) = (room.mix * FRAC_PI_2).sin_cos();
        self.levels = [dry.max(0.0), wet * (1.0 - mean_gain * mean_gain).powf(0.25)];
    }

    fn design(&mut self, room: Room) {
        let nepers_per_second = NEPERS_IN_60_DB / room.t60_seconds;
        let tan = prewarp(room.damping_hertz, self.rate);
        for (lane, seconds) in LINE_SECONDS.into_iter().enumerate() {
            let middle = (-nepers_per_second * seconds).exp();
            // The allpass takes its own share of the loss. Otherwise the modes that linger in it
            // would ring on after the others.
            let keep = (-nepers_per_second * ALLPASS_SECONDS[lane]).exp();
            self.allpass_keep[lane] = keep;
            let bass = Shelf {
                hertz: BASS_HERTZ,
                low: middle.powf(1.0 / BASS_T60_RATIO) / keep,
                high: middle / keep,
            };
            // A one-pole low-pass that takes as much again at the damping frequency.
            let slowness = (1.0 + (middle.powi(-2) - 1.0) * (1.0 + tan.powi(-2))).sqrt();
            let pole = (slowness - 1.0) / (slowness + 1.0);
            let [now, last, bass_pole] = bass.coefficients(self.rate);
            for (row, value) in
                self.filters
                    .iter_mut()
                    .zip([now, last, bass_pole, 1.0 - pole, pole])
            {
                row[lane] = value;
            }
        }
    }

    /// Moves the gains, the predelay and the fade-out on by a chunk.
    fn advance_controls(&mut self, room: Room, at_once: bool) {
        let predelay = (room.predelay_seconds.min(LONGEST_PREDELAY_SECONDS) * self.rate) as i32;
        let step = fade_step(FadeOut::SECONDS, self.rate);
        if !self.is_sounding() {
            self.delays[0][..2].fill(predelay);
            self.predelay_fade = Ramp::steady(1.0);
        } else if self.predelay_fade.end() == 1.0 && predelay != self.delays[0][0] {
            self.old_predelay = self.delays[0][0];
            self.delays[0][..2].fill(predelay);
            self.predelay_fade = Ramp::steady(0.0);
        }
        self.predelay_fade.approach(1.0, step);
        let fade_out = self.fade_out.advance().end();
        for (gain, level) in self
            .gains
            .iter_mut()
            .zip([self.levels[0], self.levels[1] * fade_out * self.tail_trim])
        {
            gain.follow(level, at_once);
        }
    }

    /// `after_silence` says that nothing sounded before this chunk, so gains need no ramp.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, channels: &mut Stereo, after_silence: bool) {
        let Some(room) = self.room else { return };
        if room.mix == 0.0 && !self.is_sounding() {
            self.gains = [Ramp::steady(1.0), Ramp::steady(0.0)];
            self.opening = Ramp::default();
            return;
        }
        self.advance_controls(room, after_silence);
        self.opening
            .approach(1.0, fade_step(OPENING_SECONDS, self.rate));
        if after_silence {
            self.opening = Ramp::steady(1.0);
        }
        let mut wet = if self.opening.stays_at(1.0) {
            self.diffuse(simd, channels)
        } else {
            let mut opened = *channels;
            opened
                .iter_mut()
                .for_each(|channel| self.opening.apply(channel));
            self.diffuse(simd, &opened)
        };
        self.circulate(simd, &mut wet);
        for rings in &mut self.rings {
            rings.advance(simd, self.memory.cells());
        }

        let loud =
            exceeds(wet.as_flattened(), TAIL_FLOOR) || exceeds(channels.as_flattened(), TAIL_FLOOR);
        for (dry, wet) in channels.iter_mut().zip(&wet) {
            for frame in 0..CHUNK {
                dry[frame] =
                    dry[frame] * self.gains[0].at(frame) + wet[frame] * self.gains[1].at(frame);
            }
        }
        self.awake_for = if loud {
            chunks_in(LONGEST_PATH_SECONDS, self.rate)
        } else {
            self.awake_for.max(2) - 1
        };
        if (self.awake_for == 1 && !loud) || self.gains[1].stays_at(0.0) {
            self.clear();
        }
    }

    /// The input after its predelay and diffusers.
    #[inline(always)]
    fn diffuse<S: Simd>(&mut self, simd: S, input: &Stereo) -> Stereo {
        let (memory, rings) = (self.memory.cells(), &self.rings[0]);
        let (heads, tails) = (
            rings.heads(simd, memory),
            rings.tails(simd, memory, &self.delays[0]),
        );
        let old = rings.tails(
            simd,
            memory,
            &[self.old_predelay, self.old_predelay, 0, 0, 0, 0, 0, 0],
        );
        let (fade_start, fade_end) = (self.predelay_fade.at(0), self.predelay_fade.end());
        let mut output = [[0.0; CHUNK]; 2];
        for side in 0..2 {
            for frame in (0..CHUNK).step_by(LANES) {
                let dry = Vector::from_slice(simd, &input[side][frame..frame + LANES]);
                write_row(
                    dry.mul_add(1.0 / self.tail_trim, ANTI_SUBNORMAL),
                    heads.get(side),
                    frame,
                );
            }
            for frame in (0..CHUNK).step_by(LANES) {
                let progress = Vector::from_slice(simd, &PROGRESS[frame..frame + LANES]);
                let fade = progress.mul_add(fade_end - fade_start, fade_start);
                let old = read_row(simd, old.get(side), frame);
                let mut sound = (read_row(simd, tails.get(side), frame) - old).mul_add(fade, old);
                for stage in [2 + side, 4 + side, 6 + side] {
                    sound = allpass(
                        simd,
                        sound,
                        (DIFFUSION, 1.0),
                        (tails.get(stage), heads.get(stage)),
                        frame,
                    );
                }
                sound.store_slice(&mut output[side][frame..frame + LANES]);
            }
        }
        output
    }

    /// Feeds a chunk to the network, and replaces it with what comes out.
    #[inline(always)]
    fn circulate<S: Simd>(&mut self, simd: S, sound: &mut Stereo) {
        let memory = self.memory.cells();
        let mut returns = [[0.0; CHUNK]; LANES];
        let returns = Cell::from_mut(returns.as_flattened_mut()).as_slice_of_cells();
        let returns = Windows::new(
            returns,
            i32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]) * CHUNK as i32,
        );
        let tails = self.rings[2].tails(simd, memory, &self.delays[2]);
        let [now, last, bass_pole, gain, pole] = load_all(simd, &self.filters);
        let [mut input, mut shelved, mut damped] = load_all(simd, &self.state);
        for start in (0..CHUNK).step_by(STEP) {
            let mut frames = tails.gather(simd, start);
            for frame in &mut frames {
                shelved = bass_pole.mul_add(shelved, now.mul_add(*frame, last * input));
                damped = pole.mul_add(damped, gain * shelved);
                (input, *frame) = (*frame, damped);
            }
            returns.scatter(simd, frames, start);
        }
        store_all([input, shelved, damped], &mut self.state);

        let allpass_tails = self.rings[1].tails(simd, memory, &self.delays[1]);
        let (allpass_heads, heads) = (
            self.rings[1].heads(simd, memory),
            self.rings[2].heads(simd, memory),
        );
        for frame in (0..CHUNK).step_by(LANES) {
            let mut lines = [splat(simd, 0.0); LANES];
            for (lane, line) in lines.iter_mut().enumerate() {
                let input = Vector::from_slice(simd, &sound[lane / 4][frame..frame + LANES]);
                let fed = input.mul_add(FEED[lane], read_row(simd, returns.get(lane), frame));
                let gain = (DIFFUSION * [1.0, -1.0][lane % 2], self.allpass_keep[lane]);
                *line = allpass(
                    simd,
                    fed,
                    gain,
                    (allpass_tails.get(lane), allpass_heads.get(lane)),
                    frame,
                );
            }
            for distance in [1, 2, 4] {
                for lane in 0..LANES {
                    if lane & distance == 0 {
                        let (first, second) = (lines[lane], lines[lane + distance]);
                        (lines[lane], lines[lane + distance]) = (first + second, first - second);
                    }
                }
            }
            for (lane, line) in lines.into_iter().enumerate() {
                write_row(line * (LANES as f32).sqrt().recip(), heads.get(lane), frame);
            }
            // Orthogonal rows of the matrix, so the two sides are uncorrelated.
            ((lines[1] + lines[2]) * 0.5).store_slice(&mut sound[0][frame..frame + LANES]);
            ((lines[5] + lines[6]) * 0.5).store_slice(&mut sound[1][frame..frame + LANES]);
        }
    }
}
