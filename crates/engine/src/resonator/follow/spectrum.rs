//! The lines in the last moment of the input: the peaks of its spectrum that noise cannot make.

use std::f32::consts::FRAC_1_SQRT_2;

use tautline_fft::{Planner, WindowedFft, hann};

use crate::dsp::filter::{Svf, prewarp};
use crate::dsp::pitch::hertz_key;
use crate::dsp::{ANTI_SUBNORMAL, CHUNK, Stereo};

/// The input is thinned out to this rate, or a little more.
const LEAST_RATE: f32 = 6000.0;

/// Lines are looked for from key 24 to key 96, with room for a vibrato.
const LOWEST_HERTZ: f32 = 29.0;
const HIGHEST_HERTZ: f32 = 2250.0;

/// The stages of a Butterworth low-pass, which keeps a high note's second partial from aliasing.
const LOW_PASS_QS: [f32; 3] = [0.518, FRAC_1_SQRT_2, 1.932];

/// The sides are out of phase once their difference has this many times the power of their sum, over
/// about this time. They are in phase again once the sum is the stronger.
const OUT_OF_PHASE: f32 = 4.0;
const PHASE_SECONDS: f32 = 0.02;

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
const WEAKEST_POWER: f32 = 3e-8;

/// A vibrato spreads a line into a plateau, or into two humps. Its bins are those that join the peak
/// above this share of its power, within this share of its frequency. A clean line has fewer than so many.
const SPREAD_SHARE: f32 = 0.04;
const WIDEST_SPREAD: f32 = 0.17;
const CLEAN_BINS: usize = 11;

/// The power of a clean line's bins together, over that of its peak.
const CLEAN_SUM: f32 = 4.2;

/// The list of lines has room for a first partial that is not heard.
pub const MOST_LINES: usize = 64;

#[derive(Clone, Copy)]
pub struct Line {
    pub hertz: f32,
    pub amplitude: f32,
}

impl Line {
    /// The line's pitch as a key number, with A4 at 440 Hz.
    pub fn pitch(&self) -> f32 {
        hertz_key(self.hertz)
    }
}

pub struct Spectrum {
    /// The running powers of the sides' sum and of their difference, and what a chunk keeps of them.
    side_powers: [f32; 2],
    side_keep: f32,
    is_out_of_phase: bool,
    low_pass: [Svf; 3],
    states: [[f32; 2]; 3],
    /// One frame of so many is kept, and `skipped` have passed since the last.
    stride: usize,
    skipped: usize,
    bin_hertz: f32,
    /// The window's samples in a circle, the oldest at `head`.
    past: Vec<f32>,
    head: usize,
    hop: usize,
    since_hop: usize,
    transform: WindowedFft,
    powers: Vec<f32>,
    lines: Vec<Line>,
}

impl Spectrum {
    pub fn new(rate: f32) -> Self {
        let stride = ((rate / LEAST_RATE) as usize).max(1);
        let kept_rate = rate / stride as f32;
        let length = (WINDOW_SECONDS * kept_rate) as usize;
        Self {
            side_powers: [0.0; 2],
            side_keep: (-(CHUNK as f32) / (PHASE_SECONDS * rate)).exp(),
            is_out_of_phase: false,
            low_pass: LOW_PASS_QS.map(|q| Svf::new(prewarp(HIGHEST_HERTZ, rate), q)),
            states: Default::default(),
            stride,
            skipped: 0,
            bin_hertz: kept_rate / POINTS as f32,
            past: vec![0.0; length],
            head: 0,
            hop: (HOP_SECONDS * kept_rate) as usize,
            since_hop: 0,
            transform: WindowedFft::new(&mut Planner::default(), hann, length, POINTS),
            powers: vec![0.0; POINTS / 2 + 1],
            lines: Vec::with_capacity(MOST_LINES),
        }
    }

    pub fn clear(&mut self) {
        self.past.fill(0.0);
        (self.states, self.skipped, self.head, self.since_hop) = Default::default();
        (self.side_powers, self.is_out_of_phase) = Default::default();
    }

    /// The sign with which the right side adds to the left without cancelling it.
    fn right_sign(&mut self, [left, right]: &Stereo) -> f32 {
        for (power, sign) in self.side_powers.iter_mut().zip([1.0, -1.0]) {
            let squares = left
                .iter()
                .zip(right)
                .map(|(left, right)| (left + sign * right).powi(2));
            *power = *power * self.side_keep + squares.sum::<f32>() + ANTI_SUBNORMAL;
        }
        let [sum, difference] = self.side_powers;
        self.is_out_of_phase = difference
            > sum
                * if self.is_out_of_phase {
                    1.0
                } else {
                    OUT_OF_PHASE
                };
        if self.is_out_of_phase { -1.0 } else { 1.0 }
    }

    /// Hears a chunk. Once in a hop it returns the lines, from the lowest up.
    pub fn hear(&mut self, input: &Stereo) -> Option<&mut Vec<Line>> {
        let ([left, right], sign, mut states) = (input, self.right_sign(input), self.states);
        for frame in 0..CHUNK {
            let mut sample = 0.5 * (left[frame] + sign * right[frame]) + ANTI_SUBNORMAL;
            for (stage, state) in self.low_pass.iter().zip(&mut states) {
                sample = stage.tick(state, sample).low;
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
        Some(&mut self.lines)
    }

    fn measure_powers(&mut self) {
        let (newer, older) = self.past.split_at(self.head);
        let scale = self.transform.amplitude_scale().powi(2);
        let bins = self.transform.bins(older.iter().chain(newer).copied());
        for (power, bin) in self.powers.iter_mut().zip(bins) {
            *power = (scale * bin.norm_sqr()).max(1e-24);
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
                if is_peak
                    && power >= SIDE_LOBE * largest(near)
                    && self.lines.len() + 1 < MOST_LINES
                {
                    self.lines
                        .extend(line_at(powers, bin).map(|(place, power)| Line {
                            hertz: place * self.bin_hertz,
                            amplitude: power.sqrt(),
                        }));
                }
            }
        }
    }
}

/// The middle, in bins, and the power of the line that a peak belongs to. Of a spread line's peaks,
/// only the highest gives it.
fn line_at(powers: &[f32], peak: usize) -> Option<(f32, f32)> {
    let (power, reach) = (powers[peak], (WIDEST_SPREAD * peak as f32) as usize);
    let joined = |bins: &mut dyn Iterator<Item = &f32>| {
        bins.take(reach)
            .take_while(|it| **it > SPREAD_SHARE * power)
            .count()
    };
    let (below, above) = (
        joined(&mut powers[..peak].iter().rev()),
        joined(&mut powers[peak + 1..].iter()),
    );
    // What goes on beyond the reach is a neighbour that is too close to be parted.
    if below + above < CLEAN_BINS || below.max(above) == reach {
        // The top of a parabola through the three levels.
        let (rise, fall) = (
            (power / powers[peak - 1]).ln(),
            (power / powers[peak + 1]).ln(),
        );
        return Some((
            peak as f32 + 0.5 * (rise - fall) / (rise + fall).max(1e-9),
            power,
        ));
    }
    let bins = peak - below..=peak + above;
    let sum: f32 = powers[bins.clone()].iter().sum();
    let moment: f32 = bins.clone().map(|bin| bin as f32 * powers[bin]).sum();
    (powers[bins].iter().all(|it| *it <= power)).then_some((moment / sum, sum / CLEAN_SUM))
}
