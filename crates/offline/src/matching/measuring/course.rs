//! A partial's course as its modes have to follow it: what was heard, and how it goes on after a short take.

use num_complex::{Complex32, Complex64};

use super::modes::Sample;
use super::tracks::{Frames, Swell};
use crate::matching::signal::{line_through, mean_power};

/// Against the note's amplitude: a partial that never reaches the first is left out, and errors
/// count less where it is below the second.
const FAINTEST: f32 = 1.5e-4;
const FAINT: f32 = 1e-3;

/// A partial has to stand this far above the noise.
const CLEARANCE: f32 = 2.5;

/// A shorter take shows neither how its partials beat nor how they ring out. They are carried on for as
/// long again, in so many frames, each of which counts as this many that were heard.
const SHORT_SECONDS: f64 = 1.2;
const ONWARD_FRAMES: u8 = 30;
const ONWARD_WEIGHT: f64 = 2.0;
/// A partial's loss differs from the usual one at its frequency by this share of that, and a beat moves
/// its level by so many nepers.
const LOSS_SPREAD: f64 = 0.6;
const BEAT_NEPERS: f64 = 0.3;
/// Other notes and the room hold a partial up, so a loss below this share of the usual one is theirs.
const LEAST_SHARE: f64 = 0.8;

pub struct Course {
    /// From the second frame on, against `peak`.
    pub samples: Vec<Sample>,
    pub peak: f32,
    /// The count of samples that were heard, and the moments of the others.
    pub heard: usize,
    pub onward: Vec<Swell>,
    /// In nepers a second: the loss of all that was heard, and the least that a mode may have.
    pub loss: f64,
    pub least_loss: f64,
}

/// A partial's track, and what it is judged against.
pub struct Track<'a> {
    pub frames: &'a Frames<'a>,
    /// How the frames see a partial that starts at once.
    pub swells: &'a [Swell],
    pub values: Vec<Complex32>,
    pub hertz: f32,
    /// The amplitudes of the noise around it, and of the whole note.
    pub noise: f32,
    pub note_amplitude: f32,
}

impl Track<'_> {
    /// The amplitude below which errors count less.
    fn faint(&self) -> f32 {
        (2.0 * self.noise).hypot(FAINT * self.note_amplitude)
    }

    /// The track as far as it stands above the noise, and its peak.
    fn samples(&self) -> Option<(Vec<Sample>, f32)> {
        let sizes: Vec<f32> = self.values.iter().map(|it| it.norm()).collect();
        let around = |frame: usize| {
            let near = &sizes[frame.saturating_sub(3)..sizes.len().min(frame + 4)];
            mean_power(near).sqrt()
        };
        let floor = (CLEARANCE * self.noise).max(FAINTEST * self.note_amplitude);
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
                let scale = (0.6 * around(frame) + 0.4 * sizes[frame]).hypot(self.faint());
                let value = self.values[frame] / peak;
                Sample {
                    value: Complex64::new(value.re.into(), value.im.into()),
                    size: (sizes[frame] / peak).into(),
                    weight: (0.5 * span * heed * (peak / scale).powi(2)).into(),
                    phase_share: Some((0.02 + 0.98 / (1.0 + (seconds / 0.2).powi(2))).into()),
                }
            })
            .collect();
        (samples.len() >= 4).then_some((samples, peak))
    }

    /// `usual_loss` is that of the instrument's other partials at this frequency.
    pub fn course(&self, usual_loss: impl Fn() -> Option<f32>) -> Option<Course> {
        let (samples, peak) = self.samples()?;
        let levels = samples.iter().zip(&self.swells[1..]).map(|(it, at)| {
            (
                at.seconds as f32,
                it.size.max(1e-6).ln() as f32,
                (it.weight * it.size * it.size) as f32,
            )
        });
        let loss = f64::from(-line_through(levels.clone()).slope).max(0.1);
        let seconds = self.frames.seconds(samples.len());
        // What is not seen to fade may be noise, and has to fade all the same.
        let least_loss = f64::from(
            (0.3 / seconds)
                .max(0.02 * (self.hertz / 1e3).powi(2))
                .max(0.1),
        );
        // One that has sunk out of sight must not come to rest just below it.
        let has_sunk = samples.len() + 1 < self.frames.count();
        let sinking = -samples[samples.len() - 1].size.max(1e-4).ln() / f64::from(seconds);
        // A mode that only comes out at the recording's end would hang on for ever after it.
        let late_loss = f64::from(-line_through(levels.filter(|it| it.0 > 0.5 * seconds)).slope);
        let least_loss = least_loss
            .max(0.25 * loss)
            .max(0.6 * late_loss.min(loss))
            .max(0.5 * sinking * f64::from(has_sunk));
        let mut course = Course {
            heard: samples.len(),
            samples,
            peak,
            onward: Vec::new(),
            loss,
            least_loss,
        };
        let is_short = f64::from(self.frames.seconds(self.frames.count() - 1)) < SHORT_SECONDS;
        match is_short.then(usual_loss).flatten().map(f64::from) {
            Some(usual) if has_sunk => course.least_loss = least_loss.max(0.5 * usual),
            Some(usual) => self.carry_on(&mut course, late_loss, usual),
            None => {}
        }
        Some(course)
    }

    /// Adds frames in which the partial fades evenly, at a loss between its `own` and the `usual` one.
    fn carry_on(&self, course: &mut Course, own: f64, usual: f64) {
        let end = f64::from(self.frames.seconds(course.heard));
        let [spread, error] = [LOSS_SPREAD * usual, BEAT_NEPERS / (0.5 * end)].map(|it| it * it);
        let loss = (usual + (own - usual) * spread / (spread + error)).max(LEAST_SHARE * usual);
        let late = course
            .samples
            .iter()
            .zip(&self.swells[1..])
            .filter(|it| it.1.seconds > 0.5 * end);
        let ends = late.map(|(it, at)| (it.size * (loss * (at.seconds - end)).exp()) as f32);
        let last_size = f64::from(mean_power(&Vec::from_iter(ends)).sqrt());
        let span = SHORT_SECONDS / f64::from(ONWARD_FRAMES);
        for after in (1..=ONWARD_FRAMES).map(|it| span * f64::from(it)) {
            let size = last_size * (-loss * after).exp();
            let scale = size.hypot((self.faint() / course.peak).into());
            course.samples.push(Sample {
                value: size.into(),
                size,
                weight: 0.5 * span * ONWARD_WEIGHT / (scale * scale),
                phase_share: None,
            });
            course.onward.push(Swell {
                seconds: end + after,
                share: 1.0,
            });
        }
        course.least_loss = 0.7 * loss;
    }
}
