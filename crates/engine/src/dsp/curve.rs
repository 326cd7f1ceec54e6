//! A filter whose gain follows any curve, down to a fortieth of an octave.
//!
//! It is a direct path and a row of resonances, whose frequencies and widths never change. Their
//! weights give the curve with the least delay that a filter of that gain can have, as a body does.

use std::f32::consts::{PI, TAU};

use fearless_simd::prelude::*;
use num_complex::Complex32;

use super::vector::{LANES, Lanes, add_lanes, load, load_all, splat, store_all};
use super::{ANTI_SUBNORMAL, CHUNK, Chunk, TAIL_FLOOR, chunks_in, exceeds};

pub const POINTS: usize = 256;
const ROWS: usize = POINTS / LANES;

/// The points are evenly spaced in the logarithm of their frequency plus `OFFSET_HERTZ`.
const LOWEST_HERTZ: f32 = 30.0;
const HIGHEST_HERTZ: f32 = 15000.0;
const OFFSET_HERTZ: f32 = 120.0;

/// A resonance's half width, as a share of the distance to the next. Narrower ones would ripple
/// between the points, and wider ones would have to cancel each other.
const WIDTH: f32 = 0.8;

/// So often the weights are corrected by what they still lack.
const ROUNDS: usize = 12;

fn log_step() -> f32 {
    ((HIGHEST_HERTZ + OFFSET_HERTZ) / (LOWEST_HERTZ + OFFSET_HERTZ)).ln() / (POINTS - 1) as f32
}

pub fn point_hertz(point: f32) -> f32 {
    (LOWEST_HERTZ + OFFSET_HERTZ) * (point * log_step()).exp() - OFFSET_HERTZ
}

/// The inverse of [`point_hertz`].
pub fn point_of(hertz: f32) -> f32 {
    ((hertz + OFFSET_HERTZ) / (LOWEST_HERTZ + OFFSET_HERTZ)).ln() / log_step()
}

/// A curve at a frequency. Beyond its ends it is flat.
pub fn value_at(curve: &[f32; POINTS], hertz: f32) -> f32 {
    let point = point_of(hertz).clamp(0.0, (POINTS - 1) as f32);
    let index = (point as usize).min(POINTS - 2);
    curve[index] + (curve[index + 1] - curve[index]) * (point - index as f32)
}

fn spacing_hertz(hertz: f32) -> f32 {
    (hertz + OFFSET_HERTZ) * log_step()
}

/// A resonance's pole. Poles and weights are in hertz.
fn pole(point: usize) -> Complex32 {
    let hertz = point_hertz(point as f32);
    Complex32::new(-WIDTH * spacing_hertz(hertz), hertz)
}

/// The gains of the direct path and of the resonances. They are the same at every sample rate.
#[derive(Clone, Copy)]
pub struct Weights {
    direct: f32,
    resonances: [Complex32; POINTS],
}

impl Weights {
    pub const FLAT: Self = Self {
        direct: 1.0,
        resonances: [Complex32::ZERO; POINTS],
    };

    /// The filter that lies this share of the way to another.
    pub fn towards(&self, other: &Self, share: f32) -> Self {
        Self {
            direct: self.direct + share * (other.direct - self.direct),
            resonances: std::array::from_fn(|it| {
                self.resonances[it] + share * (other.resonances[it] - self.resonances[it])
            }),
        }
    }

    /// It takes a millisecond or two.
    pub fn new(levels_db: &[f32; POINTS]) -> Self {
        let poles: [_; POINTS] = std::array::from_fn(pole);
        let nepers = levels_db.map(|level| level * std::f32::consts::LN_10 / 20.0);
        // Bode's integral, for a level that runs straight from each point to the next.
        let area = |away: f32| away * away.abs().max(1e-9).ln();
        let wanted = std::array::from_fn::<_, POINTS, _>(|point| {
            let (hertz, mut phase, mut last_slope) = (f64::from(poles[point].im), 0.0, 0.0);
            for (other, pole) in poles.iter().enumerate() {
                let next = (other + 1).min(POINTS - 1);
                let slope = (nepers[next] - nepers[other]) / (poles[next].im - pole.im).max(1.0);
                let kernel = area(pole.im + hertz as f32) - area(pole.im - hertz as f32);
                phase += f64::from(last_slope - slope) * f64::from(kernel);
                last_slope = slope;
            }
            Complex32::from_polar(nepers[point].exp(), phase as f32 / PI)
        });
        let mut weights = Self {
            direct: nepers[POINTS - 1].exp(),
            resonances: [Complex32::ZERO; POINTS],
        };
        let spacings = poles.map(|pole| spacing_hertz(pole.im));
        for _ in 0..ROUNDS {
            let responses = weights.responses(&poles);
            for (point, weight) in weights.resonances.iter_mut().enumerate() {
                *weight += (wanted[point] - responses[point]) * (spacings[point] / TAU);
            }
        }
        weights
    }

    /// At every point. The loop over them is the inner one, which vectorises.
    fn responses(&self, poles: &[Complex32; POINTS]) -> [Complex32; POINTS] {
        let (frequencies, mut real, mut imaginary) =
            (poles.map(|it| it.im), [self.direct; POINTS], [0.0; POINTS]);
        for (weight, pole) in self.resonances.iter().zip(poles) {
            // A resonance and its mirror image are (a + b·s) / (s² + c·s + d).
            let (a, b) = (-2.0 * (weight * pole.conj()).re, 2.0 * weight.re);
            let (c, d) = (-2.0 * pole.re, pole.norm_sqr());
            for (point, hertz) in frequencies.iter().enumerate() {
                let under = (d - hertz * hertz, c * hertz);
                let scale = 1.0 / (under.0 * under.0 + under.1 * under.1);
                real[point] += (a * under.0 + b * hertz * under.1) * scale;
                imaginary[point] += (b * hertz * under.0 - a * under.1) * scale;
            }
        }
        std::array::from_fn(|point| Complex32::new(real[point], imaginary[point]))
    }
}

/// One channel's resonances in motion.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub struct Motion {
    points: [[Lanes; 2]; ROWS],
    /// Chunks in a row whose input and output were below the floor.
    quiet_for: u32,
}

impl Default for Motion {
    fn default() -> Self {
        Self {
            points: [[[0.0; LANES]; 2]; ROWS],
            quiet_for: u32::MAX,
        }
    }
}

#[repr(align(32))]
pub struct CurveFilter {
    /// The real and imaginary parts of each resonance's step in a frame, and of its weight.
    steps: [[Lanes; 2]; ROWS],
    weights: [[Lanes; 2]; ROWS],
    poles: [Complex32; POINTS],
    direct: f32,
    rate: f32,
    /// A cycle of the lowest resonance, in chunks.
    longest_cycle: u32,
}

impl CurveFilter {
    /// It passes nothing until it has weights.
    pub fn new(rate: f32) -> Self {
        let poles: [_; POINTS] = std::array::from_fn(pole);
        let steps = poles.map(|pole| (pole * (TAU / rate)).exp());
        let row = |row: usize| {
            let step = |lane: usize| steps[row * LANES + lane];
            [
                std::array::from_fn(|it| step(it).re),
                std::array::from_fn(|it| step(it).im),
            ]
        };
        Self {
            steps: std::array::from_fn(row),
            weights: Default::default(),
            poles,
            direct: 0.0,
            rate,
            longest_cycle: chunks_in(1.0 / LOWEST_HERTZ, rate),
        }
    }

    pub fn set(&mut self, weights: &Weights) {
        self.direct = weights.direct;
        for (point, (weight, pole)) in weights.resonances.iter().zip(self.poles).enumerate() {
            let mut sampled = weight * (2.0 * TAU / self.rate);
            if pole.im < 0.47 * self.rate {
                // Sampling counts the first frame of a ring twice as much as it should.
                self.direct -= 0.5 * sampled.re;
            } else {
                // The rate has no room for it, and far below its frequency it is a plain gain.
                self.direct -= 2.0 * (weight / pole).re;
                sampled = Complex32::ZERO;
            }
            let ([real, imaginary], lane) = (&mut self.weights[point / LANES], point % LANES);
            (real[lane], imaginary[lane]) = (sampled.re, -sampled.im);
        }
    }

    pub fn is_quiet(&self, motion: &Motion) -> bool {
        motion.quiet_for > self.longest_cycle
    }

    #[inline(always)]
    pub fn process<S: Simd>(&self, simd: S, motion: &mut Motion, input: &Chunk) -> Chunk {
        /// A step has to wait for the last one, so this many rows run side by side.
        const BATCH: usize = 4;
        let is_fed = exceeds(input, TAIL_FLOOR);
        if !is_fed && self.is_quiet(motion) {
            return Chunk::default();
        }
        let mut sums = [[0.0; LANES]; CHUNK];
        for first in (0..ROWS).step_by(BATCH) {
            let mut points = [[splat(simd, 0.0); 2]; BATCH];
            for (row, point) in points.iter_mut().enumerate() {
                *point = load_all(simd, &motion.points[first + row]);
            }
            for (sum, sample) in sums.iter_mut().zip(input) {
                let (force, mut total) = (splat(simd, sample + ANTI_SUBNORMAL), load(simd, *sum));
                for (row, point) in points.iter_mut().enumerate() {
                    let ([real, imaginary], [cos, sin]) =
                        (*point, load_all(simd, &self.steps[first + row]));
                    *point = [
                        (-imaginary).mul_add(sin, real.mul_add(cos, force)),
                        imaginary.mul_add(cos, real * sin),
                    ];
                    let weight = load_all(simd, &self.weights[first + row]);
                    total = point[0].mul_add(weight[0], point[1].mul_add(weight[1], total));
                }
                *sum = total.to_array();
            }
            for (row, point) in points.into_iter().enumerate() {
                store_all(point, &mut motion.points[first + row]);
            }
        }
        let mut output = input.map(|sample| sample * self.direct);
        add_lanes(simd, &sums, &mut output);
        motion.quiet_for = if is_fed || exceeds(&output, TAIL_FLOOR) {
            0
        } else {
            motion.quiet_for + 1
        };
        if self.is_quiet(motion) {
            *motion = Motion::default();
        }
        output
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;
    use crate::dsp::noise::Noise;
    use crate::dsp::vector::levels;

    /// A hill that falls by 40 dB to either side, with peaks and dips of 8 dB a few points wide.
    fn rugged() -> [f32; POINTS] {
        std::array::from_fn(|point| {
            let bump = |index: i32| Noise::new(3).at(point as i32 + index);
            let rough = (bump(-2) + bump(2)) + 2.0 * (bump(-1) + bump(1)) + 3.0 * bump(0);
            -40.0 * ((point as f32 - 128.0) / 128.0).powi(2) + rough
        })
    }

    #[test]
    fn its_gain_follows_a_rugged_curve_with_little_delay_at_any_rate() {
        let (curve, weights) = (rugged(), Weights::new(&rugged()));
        for ((name, level), rate) in levels()
            .into_iter()
            .cycle()
            .zip([44100.0, 48000.0, 96000.0, 192000.0])
        {
            let (mut filter, mut motion) = (CurveFilter::new(rate), Motion::default());
            filter.set(&weights);
            let mut response = Vec::new();
            for chunk in 0..rate as usize / CHUNK {
                let input = std::array::from_fn(|frame| f32::from(chunk + frame == 0));
                response
                    .extend(dispatch!(level, simd => filter.process(simd, &mut motion, &input)));
            }
            let error = |point: usize| {
                let hertz = point_hertz(point as f32 + 0.5);
                let turn = |frame: usize| (frame as f64 * f64::from(hertz / rate)).fract() as f32;
                let terms = response.iter().enumerate();
                let gain: Complex32 = terms
                    .map(|(frame, it)| Complex32::from_polar(*it, -TAU * turn(frame)))
                    .sum();
                (20.0 * gain.norm().log10() - value_at(&curve, hertz)).abs()
            };
            let errors = Vec::from_iter((20..POINTS - 20).step_by(3).map(error));
            let mean = errors.iter().sum::<f32>() / errors.len() as f32;
            assert!(
                mean < 0.5 && measure::peak(&errors) < 2.0,
                "{name}, {rate}: {errors:?}"
            );
            let (early, late) = response.split_at((0.01 * rate) as usize);
            let energy = |part: &[f32]| part.iter().map(|it| it * it).sum::<f32>();
            assert!(energy(late) < 0.1 * energy(early), "{name}, {rate}");
        }
    }
}
