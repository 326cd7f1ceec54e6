//! The partials of a note, each with as many modes as it is worth.

use std::f32::consts::TAU;

use num_complex::{Complex32, Complex64};

use super::modes::{Mode, Problem, Sample};
use super::tracks::{Frames, Swell};
use crate::matching::finding::series::Series;
use crate::matching::signal::{
    BLACKMAN_BANDWIDTH, Clip, Spectrum, best, line_through, mean_power, median,
};
use crate::sound::voicing::table::*;

const HIGHEST_HERTZ: f32 = 16000.0;

const RISES_SECONDS: [f32; 12] = [
    0.001, 0.002, 0.0035, 0.006, 0.009, 0.013, 0.018, 0.025, 0.034, 0.046, 0.062, 0.085,
];

const RISE_ROUNDS: usize = 4;

/// Against the note's amplitude: a partial that never reaches the first is left out, and errors
/// count less where it is below the second.
const FAINTEST: f32 = 1.5e-4;
const FAINT: f32 = 1e-3;

/// A partial has to stand this far above the noise.
const CLEARANCE: f32 = 2.5;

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

pub fn fit(clip: &Clip, series: &Series, tail: &Spectrum) -> Vec<MeasuredPartial> {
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
}

impl Fitter<'_> {
    /// The track as far as it stands above the noise, and its peak.
    fn samples(&self, track: &[Complex32], noise: f32) -> Option<(Vec<Sample>, f32)> {
        let sizes: Vec<f32> = track.iter().map(|it| it.norm()).collect();
        let around = |frame: usize| {
            let near = &sizes[frame.saturating_sub(3)..sizes.len().min(frame + 4)];
            mean_power(near).sqrt()
        };
        let floor = (CLEARANCE * noise).max(FAINTEST * self.amplitude);
        // A partial that has long been gone does not come back. That would be some other sound.
        let mut last = None;
        for frame in (0..sizes.len()).filter(|frame| around(*frame) > floor) {
            let gone = self.frames.seconds(frame) - last.map_or(0.0, |it| self.frames.seconds(it));
            if gone < 0.6 {
                last = Some(frame);
            }
        }
        let count = (last? + 3).max(8).min(sizes.len());
        let peak = sizes[..count].iter().copied().fold(0.0, f32::max);
        let samples: Vec<Sample> = (1..count)
            .map(|frame| {
                let seconds = self.frames.seconds(frame);
                let span = seconds - self.frames.seconds(frame - 1);
                let heed = (1.0 + 7.0 * (-seconds / 0.12).exp()) / (1.0 + (seconds / 2.5).powi(2));
                let scale = (0.6 * around(frame) + 0.4 * sizes[frame])
                    .hypot(2.0 * noise)
                    .hypot(FAINT * self.amplitude);
                let value = track[frame] / peak;
                Sample {
                    value: Complex64::new(value.re.into(), value.im.into()),
                    size: (sizes[frame] / peak).into(),
                    weight: (0.5 * span * heed * (peak / scale).powi(2)).into(),
                    phase_share: (0.02 + 0.98 / (1.0 + (seconds / 0.2).powi(2))).into(),
                }
            })
            .collect();
        (samples.len() >= 4).then_some((samples, peak))
    }

    /// A partial's fits with one mode, with two, and so on. It lies at `hertz`, which is `offset`
    /// above its place in the series.
    fn fits(&self, number: usize, hertz: f32, offset: f32, noise: f32) -> Vec<Fit> {
        let Some((samples, peak)) = self.samples(&self.frames.track(hertz), noise) else {
            return Vec::new();
        };
        let levels = samples.iter().zip(&self.swells[0][1..]).map(|(it, at)| {
            (
                at.seconds as f32,
                it.size.max(1e-6).ln() as f32,
                (it.weight * it.size * it.size) as f32,
            )
        });
        let loss = f64::from(-line_through(levels.clone()).slope).max(0.1);
        let (window, seconds) = (
            self.frames.window_seconds(),
            self.frames.seconds(samples.len()),
        );
        let most_loss = f64::from(6.0 / window).min(120.0);
        // What is not seen to fade may be noise, and has to fade all the same.
        let least_loss = f64::from((0.3 / seconds).max(0.02 * (hertz / 1e3).powi(2)).max(0.1));
        // One that has sunk out of sight must not come to rest just below it.
        let has_sunk = samples.len() + 1 < self.frames.count();
        let sinking = -samples[samples.len() - 1].size.max(1e-4).ln() / f64::from(seconds);
        // A mode that only comes out at the recording's end would hang on for ever after it.
        let late_loss = f64::from(-line_through(levels.filter(|it| it.0 > 0.5 * seconds)).slope);
        let least_loss = least_loss
            .max(0.25 * loss)
            .max(0.6 * late_loss.min(loss))
            .max(0.5 * sinking * f64::from(has_sunk));
        let phase_weight = f64::from(number == 1 && self.is_first_alone);
        let problem = |rise: usize| Problem {
            samples: &samples,
            swells: &self.swells[rise][1..],
            least_loss: least_loss.min(0.5 * most_loss),
            most_loss,
            widest_hertz: (0.7 / window).min(8.0 + 0.004 * hertz).min(18.0).into(),
        };

        let (mut modes, mut fits, mut rise) = (Vec::new(), Vec::<Fit>::new(), 3);
        while modes.len() < MAX_PARTIAL_MODES.min(samples.len() / 4) {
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
                modes: rings(&modes, peak, offset),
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
