//! Strings that nothing strikes, which ring with what passes the bridge.
//!
//! Eight share a bridge. With g their couplings and s their arriving waves, the sound x leaves it as
//! y = (x + Σ g·s) / (1 + Σ g²/2), and each string gets back s − g·y. They then gain
//! x² − y² − (x − y)² in energy: never more than the sound has lost, however the couplings change.
//!
//! They have four taps in place of the waveguides' recursive filters, and no dispersion, so that their
//! vectors can lie along time. That takes a third of the time.

use std::cell::Cell;
use std::f32::consts::TAU;

use fearless_simd::prelude::*;

use crate::dsp::CHUNK;
use crate::dsp::delay_lines::{DelayLines, room_for};
use crate::dsp::lanes::lanes_in;
use crate::dsp::math::swell;
use crate::dsp::ramp::PROGRESS;
use crate::dsp::vector::{LANES, Lanes, Vector, load, out_of_line, read_row, splat, write_row};
use crate::dsp::windows::Windows;
use crate::instrument::waveguide::Losses;

/// A vector of frames has to be written before any of it is read again.
pub const SHORTEST_PERIOD: f32 = LANES as f32 + 2.0;

const TAPS: usize = 4;
const ROWS: usize = CHUNK / LANES;

/// Beyond this variance, in squares of their spacing, the taps would no longer only round a pulse.
const WIDEST: f32 = 0.55;

/// The taps lie at most this many seconds apart.
pub const WIDEST_SPACING_SECONDS: f32 = 5e-5;

/// A chunk of the sound that passes the bridge.
pub type Bridge<S> = [Vector<S>; ROWS];

/// One string's delay and loss.
#[derive(Clone, Copy, Debug)]
pub struct Taps {
    delays: [i32; TAPS],
    weights: [f32; TAPS],
}

impl Taps {
    /// The taps of a lane that has no string.
    pub const IDLE: Self = Self {
        delays: [CHUNK as i32; TAPS],
        weights: [0.0; TAPS],
    };

    /// The taps are Lagrange's, plus as much of their second derivative as the treble's loss asks for.
    pub fn new(hertz: f32, losses: &Losses, rate: f32) -> Self {
        let period = rate / hertz;
        // A pulse of this variance, in frames², loses that much of each partial in a pass.
        let variance = 2.0 * losses.growth / hertz * (period / TAU).powi(2);
        let widest = (WIDEST_SPACING_SECONDS * rate)
            .min(0.02 * period)
            .floor()
            .max(1.0);
        let spacing = (variance / WIDEST).sqrt().ceil().clamp(1.0, widest);
        let (rounding, x) = (
            (variance / (spacing * spacing)).min(WIDEST),
            (period / spacing).fract(),
        );
        let lagrange = [
            -x * (x - 1.0) * (x - 2.0) / 6.0,
            (x + 1.0) * (x - 1.0) * (x - 2.0) / 2.0,
            -(x + 1.0) * x * (x - 2.0) / 2.0,
            (x + 1.0) * x * (x - 1.0) / 6.0,
        ];
        let curvature = [1.0 - x, 3.0 * x - 2.0, 1.0 - 3.0 * x, x];
        let treble = 0.5 * rounding * (TAU * spacing / period).powi(2);
        let gain = (treble - (losses.first + losses.damper) / hertz)
            .exp()
            .min(1.0);
        let first = (period / spacing) as i32 - 1;
        Self {
            delays: std::array::from_fn(|tap| (first + tap as i32) * spacing as i32),
            weights: std::array::from_fn(|tap| {
                gain * (lagrange[tap] + 0.5 * rounding * curvature[tap])
            }),
        }
    }
}

/// The taps and couplings of eight strings.
#[derive(Clone, Copy, Default)]
struct Setting {
    delays: [[i32; LANES]; TAPS],
    weights: [[f32; TAPS]; LANES],
    couplings: Lanes,
}

/// Eight strings.
#[derive(Clone, Copy)]
pub struct OpenStrings {
    longest_delay: usize,
    rings: DelayLines,
    /// The setting at the start of the span, and the one at its end.
    settings: [Setting; 2],
    changes: Lanes,
    /// A bit for each string whose taps differ between them.
    retuned: u64,
    /// A bit for each lane that has a string.
    strung: u64,
    /// Whether every delay is a chunk or more.
    are_long: bool,
    /// 1 + Σ g²/2 at both ends of the span. A straight line between them errs on the side of a loss.
    loads: [f32; 2],
    /// For each string, the largest sample in each lane of its vectors.
    peaks: [Lanes; LANES],
}

impl OpenStrings {
    /// Silent strings, whose rings lie one after the other from `base` on.
    pub fn new(base: usize, longest_delay: usize, memory: &mut [f32]) -> Self {
        let mut rings = DelayLines::default();
        for lane in 0..LANES {
            rings.open(lane, base + lane * room_for(longest_delay), memory);
            rings.reserve(lane, CHUNK, memory);
        }
        let idle = Setting {
            delays: [[CHUNK as i32; LANES]; TAPS],
            ..Setting::default()
        };
        Self {
            longest_delay,
            rings,
            settings: [idle; 2],
            changes: [0.0; LANES],
            retuned: 0,
            strung: 0,
            are_long: false,
            loads: [1.0; 2],
            peaks: Default::default(),
        }
    }

    /// Stops one string dead, so that its lane can serve another key.
    pub fn silence(&mut self, lane: usize, memory: &mut [f32]) {
        self.rings.open(lane, self.rings.base(lane), memory);
        let setting = &mut self.settings[1];
        (
            setting.weights[lane],
            setting.couplings[lane],
            self.peaks[lane],
        ) = Default::default();
        setting
            .delays
            .iter_mut()
            .for_each(|row| row[lane] = CHUNK as i32);
        self.rings.reserve(lane, CHUNK, memory);
    }

    /// Begins a span, over which the strings cross-fade to these taps and couplings. Their peaks fall
    /// to the share `kept`.
    pub fn aim(&mut self, taps: &[Taps; LANES], couplings: Lanes, kept: f32, memory: &mut [f32]) {
        let [from, to] = &mut self.settings;
        (*from, to.couplings, self.retuned) = (*to, couplings, 0);
        (self.loads, self.strung) = ([1.0; 2], 0);
        for (lane, taps) in taps.iter().enumerate() {
            let is_retuned =
                to.weights[lane] != taps.weights || to.delays[0][lane] != taps.delays[0];
            if is_retuned {
                to.weights[lane] = taps.weights;
                (to.delays.iter_mut().zip(taps.delays)).for_each(|(row, delay)| row[lane] = delay);
                // Twice the period is kept, so that a string which is tuned down finds its past.
                let kept = (2 * taps.delays[TAPS - 1] as usize).min(self.longest_delay);
                self.rings.reserve(lane, kept, memory);
            }
            let (first, last) = (from.couplings[lane], couplings[lane]);
            self.retuned |= u64::from(is_retuned) << lane;
            self.strung |= u64::from(is_retuned || taps.weights != Taps::IDLE.weights) << lane;
            self.changes[lane] = last - first;
            self.loads[0] += 0.5 * first * first;
            self.loads[1] += 0.5 * last * last;
        }
        self.are_long = [from.delays[0], to.delays[0]]
            .as_flattened()
            .iter()
            .all(|it| *it >= CHUNK as i32);
        self.peaks
            .as_flattened_mut()
            .iter_mut()
            .for_each(|peak| *peak *= kept);
    }

    /// The amplitude with which a string is heard.
    pub fn level(&self, lane: usize) -> f32 {
        let peak = self.peaks[lane].into_iter().fold(0.0, f32::max);
        peak * self.settings[1].couplings[lane]
    }

    /// Passes a chunk of sound along the strings. The chunk goes from one share of the span to another.
    #[inline(always)]
    pub fn render<S: Simd>(
        &mut self,
        simd: S,
        memory: &[Cell<f32>],
        span: [f32; 2],
        bridge: &mut Bridge<S>,
    ) {
        let mut progress = [splat(simd, 0.0); ROWS];
        for (row, shares) in progress.iter_mut().zip(PROGRESS.as_chunks().0) {
            let share = load(simd, *shares).mul_add(span[1] - span[0], span[0]);
            *row = swell(share);
        }
        let lines = (memory, &progress);
        if self.are_long {
            out_of_line!(simd, self.circulate::<S, ROWS>(simd, lines, bridge));
        } else {
            out_of_line!(simd, self.circulate::<S, 1>(simd, lines, bridge));
        }
        self.rings.advance(simd, memory);
    }

    #[inline(always)]
    fn coupling<S: Simd>(&self, lane: usize, progress: Vector<S>) -> Vector<S> {
        progress.mul_add(self.changes[lane], self.settings[0].couplings[lane])
    }

    /// Takes `BLOCK` rows at a time.
    #[inline(always)]
    fn circulate<S: Simd, const BLOCK: usize>(
        &mut self,
        simd: S,
        (memory, progress): (&[Cell<f32>], &[Vector<S>; ROWS]),
        bridge: &mut Bridge<S>,
    ) {
        let ([from, to], zero) = (&self.settings, splat(simd, 0.0));
        let (heads, tails) = (
            self.rings.heads(simd, memory),
            tails_of(simd, &self.rings, memory, to),
        );
        let mut waves = [[zero; BLOCK]; LANES];
        for first in (0..ROWS).step_by(BLOCK) {
            let mut sounds = [zero; BLOCK];
            for lane in lanes_in(self.strung) {
                let mut wave = arriving::<S, BLOCK>(simd, &tails, to, (lane, first));
                if self.retuned >> lane & 1 == 1 {
                    let old_tails = tails_of(simd, &self.rings, memory, from);
                    let old = arriving::<S, BLOCK>(simd, &old_tails, from, (lane, first));
                    for row in 0..BLOCK {
                        wave[row] = progress[first + row].mul_add(wave[row] - old[row], old[row]);
                    }
                }
                for row in 0..BLOCK {
                    sounds[row] = self
                        .coupling(lane, progress[first + row])
                        .mul_add(wave[row], sounds[row]);
                }
                waves[lane] = wave;
            }
            for row in 0..BLOCK {
                let load =
                    progress[first + row].mul_add(self.loads[1] - self.loads[0], self.loads[0]);
                sounds[row] = (sounds[row] + bridge[first + row]) / load;
                bridge[first + row] = sounds[row];
            }
            for lane in lanes_in(self.strung) {
                for row in 0..BLOCK {
                    let wave = (-self.coupling(lane, progress[first + row]))
                        .mul_add(sounds[row], waves[lane][row]);
                    write_row(wave, heads.get(lane), (first + row) * LANES);
                }
                if first == 0 {
                    self.peaks[lane] = waves[lane][0]
                        .abs()
                        .max(load(simd, self.peaks[lane]))
                        .to_array();
                }
            }
        }
    }
}

#[inline(always)]
fn tails_of<'a, S: Simd>(
    simd: S,
    rings: &DelayLines,
    memory: &'a [Cell<f32>],
    setting: &Setting,
) -> [Windows<'a>; TAPS] {
    let [a, b, c, d] = &setting.delays;
    [
        rings.tails(simd, memory, a),
        rings.tails(simd, memory, b),
        rings.tails(simd, memory, c),
        rings.tails(simd, memory, d),
    ]
}

/// One string's wave as it comes back to the bridge, from one row on.
#[inline(always)]
fn arriving<S: Simd, const BLOCK: usize>(
    simd: S,
    tails: &[Windows; TAPS],
    setting: &Setting,
    (lane, first_row): (usize, usize),
) -> [Vector<S>; BLOCK] {
    let mut waves = [splat(simd, 0.0); BLOCK];
    for (tap, tails) in tails.iter().enumerate() {
        for (row, wave) in (first_row..).zip(&mut waves) {
            let past = read_row(simd, tails.get(lane), row * LANES);
            *wave = past.mul_add(setting.weights[lane][tap], *wave);
        }
    }
    waves
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;

    fn response(taps: &Taps, angle: f64) -> Complex64 {
        let terms = taps.delays.iter().zip(taps.weights);
        terms
            .map(|(delay, weight)| Complex64::from_polar(weight.into(), -angle * f64::from(*delay)))
            .sum()
    }

    #[test]
    fn a_loop_is_in_tune_and_gains_at_no_frequency() {
        for rate in [22050.0, 48000.0, 192000.0] {
            for (key, share) in
                (21..=108).flat_map(|key| [0.0, 1e-4, 0.01, 0.75].map(|it| (key, it)))
            {
                let hertz = measure::hertz(key.into()) as f32;
                if rate / hertz < SHORTEST_PERIOD {
                    continue;
                }
                let taps = Taps::new(
                    hertz,
                    &Losses {
                        first: 0.7,
                        growth: 0.7 * share,
                        damper: 0.0,
                    },
                    rate,
                );
                assert!(taps.delays[0] >= LANES as i32);
                let turns = response(&taps, f64::from(TAU * hertz / rate)).arg() / f64::from(TAU);
                assert!(
                    measure::cents(1.0 + turns, 1.0).abs() < 0.3,
                    "{rate}, {key}, {share}"
                );
                for step in 0..=100 {
                    let gain = response(&taps, f64::from(step) * 0.031_415).norm();
                    assert!(gain < 1.0, "{rate}, {key}, {share}: {gain}");
                }
            }
        }
    }
}
