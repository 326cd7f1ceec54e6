//! A note's spectrum through time, in the bands of the ear.

use super::signal::{Clip, hann, mean_power, power_db, windowed};
use crate::dsp::decibels_to_gain;
use crate::sound::voicing::table::LOUDNESS_SECONDS;

const LOWEST_HERTZ: f32 = 40.0;
const HIGHEST_HERTZ: f32 = 12000.0;

/// Decibels against the note's loudness, in bands that are evenly spaced in mels.
#[derive(Clone, Debug)]
pub struct Spectrogram {
    /// From the note's start on, each from its lowest band up.
    pub columns: Vec<Vec<f32>>,
    pub hop_seconds: f32,
}

/// Where a frequency lies between the lowest band, at 0, and the highest, at 1.
pub fn height_of(hertz: f32) -> f32 {
    let mels = |hertz: f32| (hertz / 700.0).ln_1p();
    (mels(hertz) - mels(LOWEST_HERTZ)) / (mels(HIGHEST_HERTZ) - mels(LOWEST_HERTZ))
}

impl Spectrogram {
    pub(super) fn of(clip: &Clip, window_seconds: f32, bands: usize, seconds: f32) -> Self {
        let length = (window_seconds * clip.rate) as usize;
        let size = length.next_power_of_two();
        let mut transform = windowed(hann, length, size);
        let loudness = mean_power(clip.between(0.0, LOUDNESS_SECONDS)).max(1e-30);
        let scale = 1.0 / (loudness * (length * size) as f32);
        let place =
            |bin: usize| height_of(bin as f32 * clip.rate / size as f32) * (bands - 1) as f32 + 1.0;
        let places: Vec<f32> = (0..size / 2).map(place).collect();
        let hop_seconds = window_seconds / 4.0;
        let column = |index: usize| {
            let middle = (index as f32 * hop_seconds * clip.rate) as usize;
            let sample = |frame: usize| clip.samples.get((middle + frame).checked_sub(length / 2)?);
            let bins = transform.bins((0..length).map(|frame| *sample(frame).unwrap_or(&0.0)));
            // One more band at either end takes what is left over.
            let mut powers = vec![0.0; bands + 2];
            for (bin, place) in bins.iter().zip(&places) {
                if (0.0..(bands + 1) as f32).contains(place) {
                    powers[*place as usize] += bin.norm_sqr() * (1.0 - place.fract());
                    powers[*place as usize + 1] += bin.norm_sqr() * place.fract();
                }
            }
            powers[1..=bands]
                .iter()
                .map(|power| power_db(power * scale))
                .collect()
        };
        let count = ((seconds.min(clip.seconds()) - window_seconds / 2.0) / hop_seconds) as usize;
        Self {
            columns: (0..count.max(1)).map(column).collect(),
            hop_seconds,
        }
    }

    pub fn peak_db(&self) -> f32 {
        self.columns
            .iter()
            .flatten()
            .copied()
            .fold(f32::MIN, f32::max)
    }

    /// One column with a power of one: the mean of those after a time, or of the later half if
    /// that begins sooner.
    pub(super) fn mean_after(&self, seconds: f32) -> Self {
        let first = ((seconds / self.hop_seconds) as usize).min(self.columns.len() / 2);
        let power = |band: usize| {
            let levels = self.columns[first..].iter().map(|column| column[band]);
            levels.map(|it| decibels_to_gain(2.0 * it)).sum::<f32>()
        };
        let powers: Vec<f32> = (0..self.columns[0].len()).map(power).collect();
        let all = powers.iter().sum::<f32>().max(1e-30);
        Self {
            columns: vec![powers.iter().map(|it| power_db(it / all)).collect()],
            ..*self
        }
    }

    /// The mean difference in decibels, where either is within `range_db` of the recording's peak.
    pub(super) fn distance_to(&self, recorded: &Self, range_db: f32) -> f32 {
        let floor = recorded.peak_db() - range_db;
        let cells = self
            .columns
            .iter()
            .flatten()
            .zip(recorded.columns.iter().flatten());
        let heard = cells.filter(|(ours, theirs)| ours.max(**theirs) > floor);
        let (sum, count) = heard.fold((0.0, 0.0), |(sum, count), (ours, theirs)| {
            (
                sum + (ours.max(floor) - theirs.max(floor)).abs(),
                count + 1.0,
            )
        });
        sum / f32::max(count, 1.0)
    }
}
