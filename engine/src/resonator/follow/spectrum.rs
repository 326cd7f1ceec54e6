//! The lines in the last moment of the input: the peaks of its spectrum that noise cannot make.

use std::f32::consts::{FRAC_1_SQRT_2, PI};

use num_complex::Complex32;
use tautline_fourier::{Forward, Planner};

use crate::dsp::filter::{Svf, prewarp};
use crate::dsp::pitch::hertz_key;
use crate::dsp::{ANTI_SUBNORMAL, CHUNK, Stereo};

/// The input is thinned out to this rate, or a little more.
const LEAST_RATE: f32 = 6000.0;
const LOWEST_HERTZ: f32 = 35.0;
const HIGHEST_HERTZ: f32 = 2200.0;

/// A longer window parts lower notes, and hears a new one later.
const WINDOW_SECONDS: f32 = 0.12;
const HOP_SECONDS: f32 = 0.015;

/// The transform's length, which leaves the window room at any rate.
const POINTS: usize = 2048;

/// A line has this many times the power of the floor around it, which is the lowest sixth of a band.
/// Noise reaches that in one bin of some millions.
const PROMINENCE: f32 = 80.0;
const BAND_BINS: usize = 64;

/// A peak this much weaker than one so few bins away is the window's side lobe.
const SIDE_LOBE: f32 = 0.01;
const SIDE_LOBE_BINS: usize = 9;

/// Lines below −40 dB of the strongest, or below about −75 dBFS, are left out.
const WEAKEST_SHARE: f32 = 1e-4;
const WEAKEST_POWER: f32 = 1e-3;

pub const MOST_LINES: usize = 64;

#[derive(Clone, Copy)]
pub struct Line {
    pub hertz: f32,
    pub amplitude: f32,
}

impl Line {
    /// As a key number, with A4 at 440 Hz.
    pub fn pitch(&self) -> f32 {
        hertz_key(self.hertz)
    }
}

pub struct Spectrum {
    low_pass: Svf,
    states: [[f32; 2]; 2],
    /// One frame of so many is kept, and `skipped` have passed since the last.
    stride: usize,
    skipped: usize,
    bin_hertz: f32,
    /// The window's samples in a circle, the oldest at `head`.
    past: Vec<f32>,
    head: usize,
    window: Vec<f32>,
    hop: usize,
    since_hop: usize,
    transform: Forward,
    frame: Vec<f32>,
    bins: Vec<Complex32>,
    scratch: Vec<Complex32>,
    powers: Vec<f32>,
    lines: Vec<Line>,
}

impl Spectrum {
    pub fn new(rate: f32) -> Self {
        let stride = ((rate / LEAST_RATE) as usize).max(1);
        let kept_rate = rate / stride as f32;
        let length = (WINDOW_SECONDS * kept_rate) as usize;
        let hann = |index| {
            (PI * (index + 1) as f32 / (length + 1) as f32)
                .sin()
                .powi(2)
        };
        let transform = Planner::default().forward(POINTS);
        Self {
            low_pass: Svf::new(prewarp(HIGHEST_HERTZ, rate), FRAC_1_SQRT_2),
            states: Default::default(),
            stride,
            skipped: 0,
            bin_hertz: kept_rate / POINTS as f32,
            past: vec![0.0; length],
            head: 0,
            window: (0..length).map(hann).collect(),
            hop: (HOP_SECONDS * kept_rate) as usize,
            since_hop: 0,
            frame: transform.make_input_vec(),
            bins: transform.make_output_vec(),
            scratch: transform.make_scratch_vec(),
            transform,
            powers: vec![0.0; POINTS / 2 + 1],
            lines: Vec::with_capacity(MOST_LINES),
        }
    }

    pub fn clear(&mut self) {
        self.past.fill(0.0);
        (self.states, self.skipped, self.head, self.since_hop) = Default::default();
    }

    /// Hears a chunk. Once in a hop it returns the lines, from the lowest up.
    pub fn hear(&mut self, [left, right]: &Stereo) -> Option<&[Line]> {
        let mut states = self.states;
        for frame in 0..CHUNK {
            let mut sample = 0.5 * (left[frame] + right[frame]) + ANTI_SUBNORMAL;
            for state in &mut states {
                sample = self.low_pass.tick(state, sample).low;
            }
            self.skipped += 1;
            if self.skipped == self.stride {
                self.past[self.head] = sample;
                (self.skipped, self.head) = (0, (self.head + 1) % self.past.len());
                self.since_hop += 1;
            }
        }
        self.states = states;
        if self.since_hop < self.hop {
            return None;
        }
        self.since_hop %= self.hop;
        self.measure_powers();
        self.find_lines();
        Some(&self.lines)
    }

    fn measure_powers(&mut self) {
        let (newer, older) = self.past.split_at(self.head);
        let weighted = older.iter().chain(newer).zip(&self.window);
        self.frame.fill(0.0);
        for (point, (sample, weight)) in self.frame.iter_mut().zip(weighted) {
            *point = sample * weight;
        }
        // It fails only for buffers of other lengths than those that it made itself.
        _ = (self.transform).process_with_scratch(
            &mut self.frame,
            &mut self.bins,
            &mut self.scratch,
        );
        for (power, bin) in self.powers.iter_mut().zip(&self.bins) {
            *power = bin.norm_sqr().max(1e-20);
        }
    }

    fn find_lines(&mut self) {
        self.lines.clear();
        let powers = &self.powers;
        let largest = |powers: &[f32]| powers.iter().copied().fold(0.0, f32::max);
        let end = ((HIGHEST_HERTZ / self.bin_hertz) as usize).min(powers.len() - 2 * BAND_BINS);
        let first = ((LOWEST_HERTZ / self.bin_hertz) as usize).max(1);
        let weakest = (WEAKEST_SHARE * largest(&powers[first..end])).max(WEAKEST_POWER);
        for start in (0..end).step_by(BAND_BINS) {
            let mut band = [0.0; 2 * BAND_BINS];
            band.copy_from_slice(&powers[start.saturating_sub(BAND_BINS / 2)..][..2 * BAND_BINS]);
            let (_, floor, _) = band.select_nth_unstable_by(BAND_BINS / 3, f32::total_cmp);
            let least = weakest.max(PROMINENCE * *floor);
            for bin in start.max(first)..(start + BAND_BINS).min(end) {
                let [below, power, above] = [bin - 1, bin, bin + 1].map(|bin| powers[bin]);
                let near = &powers[bin.saturating_sub(SIDE_LOBE_BINS)..=bin + SIDE_LOBE_BINS];
                let is_peak = power > least && power > below && power >= above;
                if is_peak && power >= SIDE_LOBE * largest(near) && self.lines.len() < MOST_LINES {
                    // The top of a parabola through the three levels.
                    let (rise, fall) = ((power / below).ln(), (power / above).ln());
                    let offset = 0.5 * (rise - fall) / (rise + fall).max(1e-9);
                    self.lines.push(Line {
                        hertz: (bin as f32 + offset) * self.bin_hertz,
                        amplitude: power.sqrt(),
                    });
                }
            }
        }
    }
}
