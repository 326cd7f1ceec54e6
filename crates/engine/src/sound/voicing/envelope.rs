//! What the modes of one partial amount to together.

use std::f32::consts::TAU;

use num_complex::Complex32;

use super::table::{LOUDNESS_SECONDS, MAX_PARTIAL_MODES, Ring};
use crate::dsp::{decibels_to_gain, swell};

/// The first span is looked at in so many steps, and the two seconds of the fall in as many.
const STEPS: usize = 20;
const FALL_SECONDS: f32 = 2.0;

/// The fall is taken over the first 35 dB. This is that share of the power.
const FALL_RANGE: f32 = 3e-4;

#[derive(Clone, Copy, Debug)]
pub struct Envelope {
    /// The mean square of the amplitude over [`LOUDNESS_SECONDS`], and its largest square.
    pub power: f32,
    pub peak_power: f32,
    /// Where its pitch is heard in that time, on the scale of the modes' `hertz`.
    pub hertz: f32,
}

/// The sum of the modes in the middle of each step, and that of each times its frequency.
fn sums(modes: &[Ring], step_seconds: f32) -> impl Iterator<Item = (Complex32, Complex32)> {
    let mut phasors = [(Complex32::ZERO, Complex32::ZERO, 0.0); MAX_PARTIAL_MODES];
    for (rotor, mode) in phasors.iter_mut().zip(modes) {
        let half = (Complex32::new(-mode.loss, TAU * mode.hertz) * (0.5 * step_seconds)).exp();
        let start = Complex32::from_polar(decibels_to_gain(mode.level_db), TAU * mode.turns);
        *rotor = (start * half, half * half, mode.hertz);
    }
    std::iter::repeat_with(move || {
        let (mut sum, mut turning) = (Complex32::ZERO, Complex32::ZERO);
        for (value, step, hertz) in &mut phasors {
            (sum, turning) = (sum + *value, turning + *value * *hertz);
            *value *= *step;
        }
        (sum, turning)
    })
}

/// The partial's power in the middle of each step, and how fast it turns, times that power.
fn follow(modes: &[Ring], step_seconds: f32) -> impl Iterator<Item = (f32, f32)> {
    let steps = sums(modes, step_seconds).take(STEPS);
    steps.map(|(sum, turning)| (sum.norm_sqr(), (turning * sum.conj()).re))
}

impl Envelope {
    pub fn of(modes: &[Ring], rise_seconds: f32) -> Self {
        let step_seconds = LOUDNESS_SECONDS / STEPS as f32;
        let (mut power, mut peak_power, mut turning, mut weights) = (0.0, 0.0f32, 0.0, 1e-30);
        for (step, (now, turn)) in follow(modes, step_seconds).enumerate() {
            let place = (step as f32 + 0.5) / STEPS as f32;
            let swollen = now * swell(place * LOUDNESS_SECONDS / rise_seconds).powi(2);
            (power, peak_power) = (power + swollen / STEPS as f32, peak_power.max(swollen));
            // The very start says little about pitch.
            let weight = (place * (1.1 - place)).powi(2);
            (turning, weights) = (turning + weight * turn, weights + weight * now);
        }
        Self {
            power: power.max(1e-14),
            peak_power,
            hertz: turning / weights,
        }
    }

    /// Where a tuner finds the partial of a note of this pitch, on the scale of the modes' `hertz`:
    /// at the top of its line, in a third of a second and thirty periods. That is not the mean if
    /// the modes lie far apart.
    pub fn line_hertz(modes: &[Ring], pitch_hertz: f32) -> f32 {
        const FRAMES: usize = 48;
        if let [mode] = modes {
            return mode.hertz;
        }
        let seconds = LOUDNESS_SECONDS + 30.0 / pitch_hertz;
        let step_seconds = seconds / FRAMES as f32;
        let mut windowed = [Complex32::ZERO; FRAMES];
        for ((value, (sum, _)), frame) in
            windowed.iter_mut().zip(sums(modes, step_seconds)).zip(0..)
        {
            let place = (frame as f32 + 0.5) / FRAMES as f32;
            *value = sum * (place * (1.0 - place)).powi(2);
        }
        let power = |hertz: f32| {
            let turn = Complex32::cis(TAU * hertz * step_seconds);
            // Four sums side by side, as each step has to wait for the last.
            let (leap, mut sums) = (turn * turn * turn * turn, [Complex32::ZERO; 4]);
            for values in windowed.as_chunks::<4>().0 {
                sums = std::array::from_fn(|it| sums[it] * leap + values[it]);
            }
            (sums.iter().fold(Complex32::ZERO, |sum, it| sum * turn + it)).norm_sqr()
        };
        let stronger = |a: &(f32, f32), b: &(f32, f32)| a.1.total_cmp(&b.1);
        // Modes that cancel each other split the line into peaks that lie beside them, and a climb
        // from a mode itself may end on a lower one.
        let around = |mode: &Ring| {
            [-1.5, -1.0, -0.5, 0.0, 0.5, 1.0, 1.5].map(|away| mode.hertz + away / seconds)
        };
        let starts = modes.iter().flat_map(around).map(|it| (it, power(it)));
        let mut top = starts.max_by(stronger).unwrap_or_default();
        for halvings in 3..10 {
            let stride = 0.5f32.powi(halvings) * 2.0 / seconds;
            let beside = [top.0 - stride, top.0 + stride].map(|it| (it, power(it)));
            top = beside
                .into_iter()
                .chain([top])
                .max_by(stronger)
                .unwrap_or(top);
        }
        top.0
    }

    /// The nepers a second of the straight line that follows the partial's level best.
    pub fn loss(modes: &[Ring]) -> f32 {
        let slowest = modes.iter().map(|it| it.loss).fold(f32::MAX, f32::min);
        let step_seconds = FALL_SECONDS.min(5.0 / slowest) / STEPS as f32;
        let powers: Vec<f32> = follow(modes, step_seconds).map(|it| it.0).collect();
        let floor = FALL_RANGE * powers.iter().copied().fold(1e-30, f32::max);
        let count = powers.iter().rposition(|power| *power > floor);
        let count = count.map_or(0, |last| last + 1).max(3);
        let (mut slope, mut spread) = (0.0, 0.0);
        for (step, power) in powers[..count].iter().enumerate() {
            let place = step as f32 - (count - 1) as f32 / 2.0;
            slope += place * 0.5 * power.max(floor).ln();
            spread += place * place;
        }
        // A slow beat can make a partial rise for all of that time, but not for ever.
        (-slope / spread / step_seconds).max(0.7 * slowest)
    }
}
