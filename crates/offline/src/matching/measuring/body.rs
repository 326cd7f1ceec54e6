//! The modes that ring between a note's partials, found one by one in what those leave.

use std::f32::consts::TAU;

use num_complex::Complex32;

use super::residue::subtract;
use crate::dsp::swell;
use crate::matching::signal::{Clip, Spectrum, best, median, peak, transform, transform_complex};
use crate::sound::voicing::table::{BODY_HERTZ, BodyMode, MAX_BODY_MODES, Ring};

const FRAMES: usize = 4096;
const AROUND_BINS: usize = 512;

/// A part of the spectrum in which modes are looked for.
pub struct Region {
    lowest_hertz: f32,
    /// The search covers so much of the note, which sets the highest frequency too.
    seconds: f32,
    /// The losses, in nepers a second, with which the search for each mode begins.
    losses: [f32; 4],
    /// A mode has so many times the energy of what is usual around it.
    prominence: f32,
    most_modes: usize,
}

/// The body's own modes, up to about 3 kHz. Above that they crowd into noise.
pub const LOW: Region = Region {
    lowest_hertz: 35.0,
    seconds: 1.3,
    losses: [4.0, 10.0, 25.0, 60.0],
    prominence: 0.0,
    most_modes: 32,
};

/// Up to about 12 kHz, only clear lines count: a unison that is far out of tune, or the partials that
/// a string makes by stretching. Left to the thump, they would be played as a hiss.
pub const HIGH: Region = Region {
    lowest_hertz: BODY_HERTZ,
    seconds: 0.33,
    losses: [6.0, 15.0, 35.0, 80.0],
    prominence: 25.0,
    most_modes: MAX_BODY_MODES - LOW.most_modes,
};

const RISES_SECONDS: [f32; 5] = [0.002, 0.005, 0.01, 0.02, 0.04];

/// In nepers a second. What fades more slowly is hum, or another note.
const LEAST_LOSS: f32 = 1.2;
const MOST_LOSS: f32 = 90.0;
/// In a short take, a mode has to be seen to fall by so much, which is 22 dB, to be told from those.
const LEAST_NEPERS: f32 = 2.5;

/// A mode is heard for its length as well as its energy, so its loss counts against it by this power.
const LENGTH_BIAS: f32 = 0.7;

/// A mode whose power is below this share of the note's, which is 68 dB, is not worth having.
const FAINTEST: f32 = 1.6e-7;

pub struct Surroundings<'a> {
    /// The partials' frequencies.
    pub lines: &'a [f32],
    pub tail: &'a Spectrum,
    /// What sounded before the note.
    pub before: &'a [f32],
    /// The square of the note's amplitude.
    pub power: f32,
}

#[derive(Clone, Copy)]
struct Shape {
    hertz: f32,
    loss: f32,
    rise_seconds: f32,
}

/// The low part of the residue, as an analytic signal at a low rate.
struct Baseband<'a> {
    region: &'a Region,
    values: Vec<Complex32>,
    rate: f32,
}

/// Finds the modes, the most prominent first, and subtracts them.
pub fn extract(residue: &mut Clip, region: &Region, surroundings: &Surroundings) -> Vec<BodyMode> {
    let mut baseband = Baseband::new(residue, region);
    let before = Spectrum::of(surroundings.before, residue.rate);
    let has_before = surroundings.before.len() as f32 > 0.1 * residue.rate;
    let thresholds = baseband.thresholds(surroundings);
    let mut found: Vec<(Shape, Complex32)> = Vec::new();
    let least_loss = LEAST_LOSS.max(LEAST_NEPERS / residue.seconds());
    let is_own = |(shape, amplitude): &(Shape, Complex32)| {
        let rang_before =
            has_before && peak(before.around(shape.hertz, 1.0)) > 0.4 * amplitude.norm();
        shape.loss > least_loss
            && !rang_before
            && amplitude.norm_sqr() > FAINTEST * surroundings.power
    };
    while found.iter().filter(|it| is_own(it)).count() < region.most_modes
        && found.len() < 2 * region.most_modes
    {
        let Some(shape) = baseband.strongest(&thresholds, surroundings.power) else {
            break;
        };
        found.push(baseband.take(shape));
    }
    // Each was fitted among others that had yet to be found.
    for _ in 0..2 {
        for (shape, amplitude) in &mut found {
            baseband.add(shape, *amplitude);
            (*shape, *amplitude) = baseband.take(*shape);
        }
    }
    let mut modes = Vec::new();
    for mode @ (shape, amplitude) in &found {
        let ring = Ring {
            hertz: shape.hertz,
            level_db: 20.0 * amplitude.norm().max(1e-12).log10(),
            turns: amplitude.arg() / TAU,
            loss: shape.loss,
        };
        subtract(residue, &ring, shape.rise_seconds);
        if is_own(mode) && modes.len() < region.most_modes {
            modes.push(BodyMode {
                is_overtone: false,
                ring,
                rise_seconds: shape.rise_seconds,
            });
        }
    }
    modes
}

impl<'a> Baseband<'a> {
    fn new(residue: &Clip, region: &'a Region) -> Self {
        // Twice the length, so that the end does not wrap around to the start.
        let size = 512 * (2.0 * region.seconds * residue.rate / 512.0) as usize;
        let mut values = transform(residue.samples.iter().copied().take(size * 3 / 4), size);
        values.resize(2 * FRAMES, Complex32::ZERO);
        for (bin, value) in values.iter_mut().enumerate() {
            *value *= 2.0 / size as f32 * swell(20.0 * (1.0 - bin as f32 / (2 * FRAMES) as f32));
        }
        transform_complex(&mut values, true);
        let rate = residue.rate * (2 * FRAMES) as f32 / size as f32;
        values.truncate(FRAMES.min((residue.seconds() * rate) as usize));
        Self {
            region,
            values,
            rate,
        }
    }

    /// For each bin of the search, the energy that a mode there has to exceed. Near a partial no
    /// energy is enough, and elsewhere it is several times what the recording's noise gives.
    fn thresholds(&self, surroundings: &Surroundings) -> Vec<f32> {
        let bin_hertz = self.rate / FRAMES as f32;
        let noise: Vec<f32> = (0..FRAMES / 32)
            .map(|it| {
                surroundings
                    .tail
                    .noise_density((32 * it + 16) as f32 * bin_hertz, 50.0)
            })
            .collect();
        let threshold = |bin: usize| {
            let hertz = bin as f32 * bin_hertz;
            let is_partial = |line: &f32| (hertz - line).abs() < 3.0 + 0.004 * line;
            if hertz < self.region.lowest_hertz
                || bin > FRAMES * 94 / 100
                || surroundings.lines.iter().any(is_partial)
            {
                f32::INFINITY
            } else {
                7.0 * noise[bin / 32] * self.rate
            }
        };
        (0..FRAMES).map(threshold).collect()
    }

    /// A mode of amplitude one, for as long as it counts.
    fn unit(&self, shape: &Shape) -> impl Iterator<Item = Complex32> + use<> {
        let step = (Complex32::new(-shape.loss, TAU * shape.hertz) / self.rate).exp();
        let frames = self
            .values
            .len()
            .min((5.0 / shape.loss * self.rate) as usize + 100);
        let (mut value, swelling) = (Complex32::ONE, 1.0 / (shape.rise_seconds * self.rate));
        (0..frames).map(move |frame| {
            let now = value * swell(frame as f32 * swelling);
            value *= step;
            now
        })
    }

    fn strongest(&self, thresholds: &[f32], note_power: f32) -> Option<Shape> {
        let with_loss = |loss: f32| {
            let shape = Shape {
                hertz: 0.0,
                loss,
                rise_seconds: RISES_SECONDS[1],
            };
            let (mut bins, mut norm) = (vec![Complex32::ZERO; FRAMES], 1e-9);
            for ((bin, value), unit) in bins.iter_mut().zip(&self.values).zip(self.unit(&shape)) {
                (*bin, norm) = (value * unit.re, norm + unit.re * unit.re);
            }
            transform_complex(&mut bins, false);
            let energies: Vec<f32> = bins.iter().map(|it| it.norm_sqr() / norm).collect();
            let faintest = FAINTEST * note_power * norm;
            let least = |around: &[f32]| match self.region.prominence {
                0.0 => faintest,
                prominence => faintest.max(prominence * median(around.iter().step_by(2).copied())),
            };
            let least: Vec<f32> = energies.chunks(AROUND_BINS).map(least).collect();
            let clear = (energies.into_iter().enumerate())
                .filter(|(bin, energy)| *energy > thresholds[*bin].max(least[bin / AROUND_BINS]));
            let (bin, energy) = best(clear, |it| it.1)?;
            let hertz = bin as f32 * self.rate / FRAMES as f32;
            Some((energy / loss.powf(LENGTH_BIAS), Shape { hertz, ..shape }))
        };
        best(self.region.losses.into_iter().filter_map(with_loss), |it| {
            it.0
        })
        .map(|it| it.1)
    }

    /// The energy that a mode of this shape would take, and its amplitude.
    fn project(&self, shape: &Shape) -> (f32, Complex32) {
        let (mut sum, mut norm) = (Complex32::ZERO, 1e-9);
        for (value, unit) in self.values.iter().zip(self.unit(shape)) {
            (sum, norm) = (sum + value * unit.conj(), norm + unit.norm_sqr());
        }
        (sum.norm_sqr() / norm, sum / norm)
    }

    /// Improves a shape, and subtracts the mode that has it.
    fn take(&mut self, mut shape: Shape) -> (Shape, Complex32) {
        // The search favours long modes, so the first guess at a loss may be far too low.
        let mut strides = vec![0.2, 0.5, 1.0];
        while let Some(stride) = strides.pop() {
            let loss = shape.loss;
            let (away, factor) = (stride * (0.3 + 0.1 * shape.loss), 1.0 + stride);
            let moved = [0.0, -away, away].map(|it| Shape {
                hertz: (shape.hertz + it).max(25.0),
                ..shape
            });
            shape = best(moved, |it| self.project(it).0).unwrap_or(shape);
            let damped = [1.0, factor, 1.0 / factor].map(|it| Shape {
                loss: (shape.loss * it).clamp(0.1, MOST_LOSS),
                ..shape
            });
            shape = best(damped, |it| self.project(it).0).unwrap_or(shape);
            if stride == 1.0 && shape.loss > loss {
                strides.push(stride);
            }
        }
        let swollen = RISES_SECONDS.map(|rise_seconds| Shape {
            rise_seconds,
            ..shape
        });
        shape = best(swollen, |it| self.project(it).0).unwrap_or(shape);
        let amplitude = self.project(&shape).1;
        self.add(&shape, -amplitude);
        (shape, amplitude)
    }

    fn add(&mut self, shape: &Shape, amplitude: Complex32) {
        let unit = self.unit(shape);
        for (value, unit) in self.values.iter_mut().zip(unit) {
            *value += amplitude * unit;
        }
    }
}
