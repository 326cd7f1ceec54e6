//! Fitting a few decaying cosines to the track of one partial.
//!
//! Errors count against the partial's level at their time, as the ear counts them. Its phase counts
//! in the attack, where it makes the waveform, and less and less after that.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::solver::{Equations, Unknowns};
use super::tracks::Swell;
use crate::matching::signal::best;

/// Modes that are large and cancel each other cost this much, against the track's peak.
const THRIFT: f64 = 4e-4;

const STEPS: usize = 14;

/// `amplitude` times e to the power of `pole` times the seconds.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mode {
    pub amplitude: Complex64,
    pub pole: Complex64,
}

/// One frame of a track that peaks at one.
#[derive(Clone, Copy)]
pub struct Sample {
    pub value: Complex64,
    pub size: f64,
    pub weight: f64,
    /// The share of the weight that asks for the phase too. A frame after the take's end has no phase.
    pub phase_share: Option<f64>,
}

impl Sample {
    fn phase_share(&self, least: f64) -> f64 {
        self.phase_share.map_or(0.0, |it| it.max(least))
    }
}

pub struct Problem<'a> {
    pub samples: &'a [Sample],
    pub swells: &'a [Swell],
    /// In nepers a second.
    pub least_loss: f64,
    pub most_loss: f64,
    pub widest_hertz: f64,
}

fn sum_at(modes: &[Mode], swell: &Swell) -> Complex64 {
    let values = modes
        .iter()
        .map(|mode| mode.amplitude * (mode.pole * swell.seconds).exp());
    values.sum::<Complex64>() * swell.share
}

impl Problem<'_> {
    fn frames(&self) -> impl Iterator<Item = (&Sample, &Swell)> + Clone {
        self.samples.iter().zip(self.swells)
    }

    /// `strictness` raises every frame's share of phase to at least itself.
    pub fn error(&self, modes: &[Mode], strictness: f64) -> f64 {
        let errors = self.frames().map(|(sample, swell)| {
            let (value, share) = (sum_at(modes, swell), sample.phase_share(strictness));
            let in_size = value.norm_sqr().sqrt() - sample.size;
            sample.weight
                * (share * (value - sample.value).norm_sqr() + (1.0 - share) * in_size * in_size)
        });
        errors
            .chain(modes.iter().map(|mode| THRIFT * mode.amplitude.norm_sqr()))
            .sum()
    }

    fn equations(&self, modes: &[Mode], strictness: f64) -> Equations {
        let mut equations = Equations::new(4 * modes.len());
        for (sample, swell) in self.frames() {
            let (mut value, mut slopes) = (Complex64::ZERO, [Complex64::ZERO; 12]);
            for (mode, slopes) in modes.iter().zip(slopes.as_chunks_mut().0) {
                let unit = (mode.pole * swell.seconds).exp() * swell.share;
                let in_pole = mode.amplitude * unit * swell.seconds;
                *slopes = [unit, unit * Complex64::I, in_pole, in_pole * Complex64::I];
                value += mode.amplitude * unit;
            }
            // Turned so that the real part is the error in size, and the imaginary that in phase.
            let size = value.norm_sqr().sqrt().max(1e-12);
            let (back, share) = (value.conj() / size, sample.phase_share(strictness));
            let (slopes, wanted) = (slopes.map(|it| it * back), sample.value * back);
            let in_size = size - share * wanted.re - (1.0 - share) * sample.size;
            equations.add(in_size, &slopes.map(|it| it.re), sample.weight);
            equations.add(-wanted.im, &slopes.map(|it| it.im), sample.weight * share);
        }
        for (index, mode) in modes.iter().enumerate() {
            for (part, size) in [mode.amplitude.re, mode.amplitude.im]
                .into_iter()
                .enumerate()
            {
                let mut slopes = Unknowns::default();
                slopes[4 * index + part] = 1.0;
                equations.add(size, &slopes, THRIFT);
            }
            if mode.pole.re >= -self.least_loss && !equations.pulls_down(4 * index + 2) {
                equations.freeze(4 * index + 2);
            }
        }
        equations
    }

    /// Moves the modes to the nearest least error, and returns that.
    pub fn refine(&self, modes: &mut [Mode], strictness: f64) -> f64 {
        let (mut error, mut caution) = (self.error(modes, strictness), 1e-2);
        let widest = TAU * self.widest_hertz;
        for _ in 0..STEPS {
            let (equations, before) = (self.equations(modes, strictness), error);
            for _ in 0..5 {
                let (step, mut tried) = (equations.step(caution), modes.to_vec());
                for (mode, [real, imaginary, growth, turning]) in
                    tried.iter_mut().zip(step.as_chunks().0)
                {
                    mode.amplitude += Complex64::new(*real, *imaginary);
                    mode.pole.re = (mode.pole.re + growth).clamp(-self.most_loss, -self.least_loss);
                    mode.pole.im = (mode.pole.im + turning).clamp(-widest, widest);
                }
                let found = self.error(&tried, strictness);
                if found < error {
                    modes.copy_from_slice(&tried);
                    (error, caution) = (found, caution * 0.2);
                    break;
                }
                caution *= 8.0;
            }
            if error > 0.99 * before {
                break;
            }
        }
        error
    }

    /// The mode that takes most from what the others leave, with a loss near one of those given.
    pub fn next_mode(&self, modes: &[Mode], losses: &[f64]) -> Mode {
        let heard = self.frames().take_while(|it| it.0.phase_share.is_some());
        let seconds = heard.clone().last().map_or(0.0, |it| it.1.seconds);
        let steps = (self.widest_hertz * 2.0 * seconds).clamp(4.0, 80.0) as i32;
        let turning = TAU * self.widest_hertz / f64::from(steps);
        let left: Vec<_> = heard
            .map(|(it, swell)| it.value - sum_at(modes, swell))
            .collect();
        let turns: Vec<_> = self
            .frames()
            .map(|(_, it)| Complex64::cis(-turning * it.seconds))
            .collect();
        let mut candidates = Vec::new();
        for loss in losses
            .iter()
            .map(|it| it.clamp(self.least_loss, self.most_loss))
        {
            let (mut terms, mut norm) = (Vec::new(), THRIFT);
            for ((sample, swell), left) in self.frames().zip(&left) {
                let unit = (-loss * swell.seconds).exp() * swell.share;
                let lowest = Complex64::cis(TAU * self.widest_hertz * swell.seconds);
                terms.push(left * lowest * (sample.weight * unit));
                norm += sample.weight * unit * unit;
            }
            for step in -steps..=steps {
                let mut sum = Complex64::ZERO;
                for (term, turn) in terms.iter_mut().zip(&turns) {
                    (sum, *term) = (sum + *term, *term * turn);
                }
                let pole = Complex64::new(-loss, turning * f64::from(step));
                candidates.push((
                    sum.norm_sqr() / norm,
                    Mode {
                        amplitude: sum / norm,
                        pole,
                    },
                ));
            }
        }
        best(candidates, |it| it.0 as f32)
            .map(|it| it.1)
            .unwrap_or_default()
    }
}
