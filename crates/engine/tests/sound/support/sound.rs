//! What an engine has played, and measurements of it.

use std::ops::Range;

use measure::{Partial, hertz};

/// By this time the excitation is over, and [`Sound::partial`] begins to measure.
const SETTLED_SECONDS: f64 = 0.2;

pub struct Sound {
    pub left: Vec<f32>,
    pub right: Vec<f32>,
    pub rate: f64,
}

impl Sound {
    pub fn frames(&self, seconds: Range<f64>) -> Range<usize> {
        (seconds.start * self.rate) as usize
            ..((seconds.end * self.rate) as usize).min(self.left.len())
    }

    /// The left channel.
    pub fn span(&self, seconds: Range<f64>) -> &[f32] {
        &self.left[self.frames(seconds)]
    }

    pub fn both(&self) -> Vec<f32> {
        [&self.left[..], &self.right[..]].concat()
    }

    pub fn level_db(&self, seconds: Range<f64>) -> f64 {
        measure::level_db(self.span(seconds))
    }

    pub fn mid(&self) -> Vec<f32> {
        let sides = self.left.iter().zip(&self.right);
        sides.map(|(left, right)| 0.5 * (left + right)).collect()
    }

    pub fn mid_db(&self, seconds: Range<f64>) -> f64 {
        measure::level_db(&self.mid()[self.frames(seconds)])
    }

    /// The decibels of one of a key's harmonics in the left channel.
    pub fn harmonic_db(&self, key: u8, number: u8, seconds: Range<f64>) -> f64 {
        let base = hertz(key.into());
        let track = measure::follow(
            self.span(seconds),
            self.rate,
            f64::from(number) * base,
            base,
        );
        let power = track.iter().map(|it| 10f64.powf(it.level_db / 10.0));
        10.0 * (power.sum::<f64>() / track.len() as f64).log10()
    }

    /// The seconds in which the energy that is still to come falls by 30 dB.
    pub fn ringing(&self) -> f64 {
        let energy = |sample: &f32| f64::from(*sample).powi(2);
        let (all, mut tail) = (self.left.iter().map(energy).sum::<f64>(), 0.0);
        let last = self.left.iter().rposition(|sample| {
            tail += energy(sample);
            tail > 1e-3 * all
        });
        last.unwrap_or(0) as f64 / self.rate
    }

    pub fn brightness(&self, seconds: Range<f64>) -> f64 {
        measure::brightness(self.span(seconds))
    }

    /// The cents by which a key's first partial is off, at each moment.
    pub fn cents_track(&self, key: u8, seconds: Range<f64>) -> Vec<f64> {
        let base = hertz(key.into());
        let track = measure::follow(self.span(seconds), self.rate, base, base);
        // Each figure spans a hundredth of a second.
        let stride = (0.01 / (track[1].seconds - track[0].seconds)).ceil() as usize;
        let track = Vec::from_iter(track.into_iter().step_by(stride));
        let beat = |pair: &[measure::Glimpse]| {
            (pair[1].phase - pair[0].phase) / (pair[1].seconds - pair[0].seconds)
        };
        track
            .windows(2)
            .map(|pair| measure::cents(base + beat(pair), base))
            .collect()
    }

    /// How much louder the left side is than the right.
    pub fn lean_db(&self) -> f64 {
        measure::level_db(&self.left) - measure::level_db(&self.right)
    }

    /// How far the line near a pitch is from it. The line has to be a strong one.
    #[track_caller]
    pub fn cents_from(&self, pitch: f64, seconds: Range<f64>) -> f64 {
        let (base, span) = (hertz(pitch), self.span(seconds));
        let partial = Partial::near(span, self.rate, base, base);
        let share = partial.level_db - measure::level_db(span);
        assert!(share > -25.0, "pitch {pitch} is {share} dB of the sound");
        measure::cents(partial.hertz, base)
    }

    /// The line at `ratio` times a key's frequency, once the excitation is over.
    pub fn partial(&self, key: impl Into<f64>, ratio: f64) -> Partial {
        let base = hertz(key.into());
        Partial::near(
            self.span(SETTLED_SECONDS..f64::MAX),
            self.rate,
            ratio * base,
            base,
        )
    }
}

/// The level that a line from [`Sound::partial`] had at the note's start.
pub fn starting_db(partial: Partial) -> f64 {
    partial.level_db + 60.0 * SETTLED_SECONDS / partial.t60
}
