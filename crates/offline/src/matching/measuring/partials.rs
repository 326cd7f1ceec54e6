//! The partials of a note, each with as many modes as it is worth.

use std::f32::consts::TAU;

use num_complex::Complex64;

use super::course::Track;
use super::fading::Fading;
use super::modes::{Mode, Problem};
use super::tracks::{Frames, Swell};
use crate::matching::finding::series::Series;
use crate::matching::signal::{BLACKMAN_BANDWIDTH, Clip, Spectrum, best, mean_power, median};
use crate::sound::voicing::table::*;

const HIGHEST_HERTZ: f32 = 16000.0;

const RISES_SECONDS: [f32; 12] = [
    0.001, 0.002, 0.0035, 0.006, 0.009, 0.013, 0.018, 0.025, 0.034, 0.046, 0.062, 0.085,
];

const RISE_ROUNDS: usize = 4;

/// A further mode has to take this much from a partial's mean square error. An error of a tenth of
/// the level, which is about a decibel, has a square of 0.01.
const LEAST_GAIN: f64 = 0.002;

/// Where a low partial is still off by this much, its strongest mode is tried as two that beat.
const LOW_PARTIALS: usize = 10;
const POOR_FIT: f64 = 0.015;
const BEATS_HERTZ: [f64; 8] = [-3.0, -1.5, -0.7, -0.25, 0.25, 0.7, 1.5, 3.0];

/// A first partial alone gives the pitch if the next two are under this share of it, as on a tine or a high string. Its modes
/// then have to follow its phase too. Otherwise they might follow its level better, but out of tune.
const LONE_PARTIAL: f32 = 0.3;

/// One way to describe a partial.
struct Fit {
    partial: MeasuredPartial,
    error: f64,
}

/// The ways to describe a partial that are still open. The first has the fewest modes, and is used.
struct Choice {
    fits: Vec<Fit>,
    /// How much the ear makes of this partial's errors, up to one.
    worth: f64,
}

impl Choice {
    /// The most that each further mode would take from the error that is heard.
    fn gain(&self) -> f64 {
        let fits = &self.fits;
        let gains = (1..fits.len()).map(|more| (fits[0].error - fits[more].error) / more as f64);
        self.worth * gains.fold(0.0, f64::max)
    }
}

pub fn fit(clip: &Clip, series: &Series, tail: &Spectrum, fading: &Fading) -> Vec<MeasuredPartial> {
    let (frames, peaks) = (Frames::new(clip, series.hertz), series.peaks(clip));
    let amplitude_of = |number| {
        series
            .line(&peaks, number)
            .map_or(0.0, |line| line.amplitude)
    };
    let fitter = Fitter {
        is_first_alone: amplitude_of(2).max(amplitude_of(3)) < LONE_PARTIAL * amplitude_of(1),
        swells: RISES_SECONDS.map(|rise| frames.swells(rise)),
        amplitude: (2.0 * mean_power(clip.between(0.0, LOUDNESS_SECONDS))).sqrt(),
        frames,
        fading,
    };
    let (mut choices, mut misses) = (Vec::new(), Vec::new());
    for number in 1..=MAX_PARTIALS {
        let expected = series.partial(number as f32);
        if expected > HIGHEST_HERTZ.min(0.47 * clip.rate) {
            break;
        }
        // Real strings leave the formula little by little, so the last few partials show the way.
        let miss = median(misses.iter().rev().take(5).copied()) * f32::from(number > 8);
        let near = Series {
            hertz: series.hertz * (1.0 + miss),
            ..*series
        };
        let line = near.line(&peaks, number).map(|line| line.hertz);
        misses.extend(line.map(|hertz| hertz / expected - 1.0));
        let hertz = line.unwrap_or(near.partial(number as f32));
        let density = tail.noise_density(hertz, series.hertz.clamp(60.0, 300.0));
        let noise = (density * BLACKMAN_BANDWIDTH / fitter.frames.window_seconds()).sqrt();
        let fits = fitter.fits(number, hertz, hertz - expected, noise);
        // Partials that share a band of the ear are heard as a group, so each one's own course
        // counts less. The band's width is Glasberg and Moore's.
        let worth: f32 = (1.4 * series.hertz / (24.7 + 0.108 * hertz))
            .min(1.0)
            .powi(2);
        choices.extend((!fits.is_empty()).then_some(Choice {
            fits,
            worth: worth.into(),
        }));
    }
    choose(choices)
}

/// Gives the modes that there is room for to the partials that gain most by them.
fn choose(mut choices: Vec<Choice>) -> Vec<MeasuredPartial> {
    for _ in choices.len()..MAX_STRING_MODES {
        match best(choices.iter_mut(), |it| it.gain() as f32) {
            Some(choice) if choice.gain() > LEAST_GAIN => _ = choice.fits.remove(0),
            _ => break,
        }
    }
    let chosen = |mut choice: Choice| choice.fits.remove(0).partial;
    choices.into_iter().map(chosen).collect()
}

struct Fitter<'a> {
    frames: Frames<'a>,
    /// For each of [`RISES_SECONDS`], how the frames see a partial that swells for so long.
    swells: [Vec<Swell>; RISES_SECONDS.len()],
    amplitude: f32,
    is_first_alone: bool,
    fading: &'a Fading,
}

impl Fitter<'_> {
    /// A partial's fits with one mode, with two, and so on. It lies at `hertz`, which is `offset`
    /// above its place in the series.
    fn fits(&self, number: usize, hertz: f32, offset: f32, noise: f32) -> Vec<Fit> {
        let track = Track {
            frames: &self.frames,
            swells: &self.swells[0],
            values: self.frames.track(hertz),
            hertz,
            noise,
            note_amplitude: self.amplitude,
        };
        let Some(course) = track.course(|| self.fading.loss(hertz)) else {
            return Vec::new();
        };
        let (loss, window) = (course.loss, self.frames.window_seconds());
        let most_loss = f64::from(6.0 / window).min(120.0);
        let swells =
            (self.swells.each_ref()).map(|it| [&it[1..=course.heard], &course.onward].concat());
        let phase_weight = f64::from(number == 1 && self.is_first_alone);
        let problem = |rise: usize| Problem {
            samples: &course.samples,
            swells: &swells[rise],
            least_loss: course.least_loss.min(0.5 * most_loss),
            most_loss,
            widest_hertz: (0.7 / window).min(8.0 + 0.004 * hertz).min(18.0).into(),
        };

        let (mut modes, mut fits, mut rise) = (Vec::new(), Vec::<Fit>::new(), 3);
        while modes.len() < MAX_PARTIAL_MODES.min(course.heard / 4) {
            let losses = [loss, 0.4 * loss, 3.0 * loss, 8.0 * loss + 10.0];
            let losses = if modes.is_empty() {
                &losses[..1]
            } else {
                &losses
            };
            let mut next = modes.clone();
            next.push(problem(rise).next_mode(&modes, losses));
            problem(rise).refine(&mut next, 1.0);
            // Few modes cannot follow the phase of a beat, and trying would cost them its level.
            let mut least = problem(rise).refine(&mut next, phase_weight);
            if number <= LOW_PARTIALS && least > POOR_FIT && !modes.is_empty() {
                for beat in BEATS_HERTZ {
                    let mut tried = split(&modes, beat);
                    let error = problem(rise).refine(&mut tried, phase_weight);
                    if error < least {
                        (least, next) = (error, tried);
                    }
                }
            }
            modes = next;
            // The swell and the modes each depend on the other, so they are fitted in turns.
            let mut error = least;
            for _ in 0..RISE_ROUNDS {
                let error_with = |rise: &usize| -problem(*rise).error(&modes, phase_weight) as f32;
                let better = best(0..RISES_SECONDS.len(), error_with).unwrap_or(rise);
                if std::mem::replace(&mut rise, better) == better {
                    break;
                }
                error = problem(rise).refine(&mut modes, phase_weight);
            }
            let partial = MeasuredPartial {
                number,
                rise_seconds: RISES_SECONDS[rise],
                modes: rings(&modes, course.peak, offset),
            };
            fits.push(Fit { partial, error });
            if error < 1.5 * LEAST_GAIN {
                break;
            }
        }
        fits
    }
}

/// The modes with one more, which takes a part of the strongest one and beats with it.
fn split(modes: &[Mode], beat_hertz: f64) -> Vec<Mode> {
    let mut modes = modes.to_vec();
    let energy = |mode: &&mut Mode| (mode.amplitude.norm_sqr() / -mode.pole.re) as f32;
    let twin = best(&mut modes, energy).map(|mode| {
        mode.amplitude *= 0.6;
        Mode {
            amplitude: mode.amplitude * 0.7,
            pole: mode.pole + Complex64::I * (f64::from(TAU) * beat_hertz),
        }
    });
    modes.extend(twin);
    modes
}

/// The modes as a voicing has them, the one with most energy first.
fn rings(modes: &[Mode], scale: f32, offset_hertz: f32) -> Vec<Ring> {
    let ring = |mode: &Mode| Ring {
        hertz: offset_hertz + mode.pole.im as f32 / TAU,
        level_db: 20.0 * (mode.amplitude.norm() as f32 * scale).max(1e-12).log10(),
        turns: mode.amplitude.arg() as f32 / TAU,
        loss: -mode.pole.re as f32,
    };
    let mut rings: Vec<Ring> = modes.iter().map(ring).collect();
    let energy_db = |ring: &Ring| ring.level_db - 10.0 * ring.loss.log10();
    rings.sort_by(|a, b| energy_db(b).total_cmp(&energy_db(a)));
    rings
}
