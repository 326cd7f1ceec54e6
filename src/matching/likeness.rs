//! How near the engine's note is to its recording.

use super::finding::{Take, note_start};
use super::signal::{Clip, hann, mean_power, power_db, transform, window};
use crate::dsp::decibels_to_gain;
use crate::dsp::pitch::key_hertz;
use crate::engine::Engine;
use crate::patch::voicing::table::LOUDNESS_SECONDS;
use crate::patch::{Param, Preset};
use crate::performance::{Event, Note};

const RATE: f32 = 48000.0;
pub const SECONDS: f32 = 2.0;
pub const LOWEST_HERTZ: f32 = 40.0;
pub const HIGHEST_HERTZ: f32 = 12000.0;

/// Cells count if either note has them within this of the recording's peak.
const RANGE_DB: f32 = 60.0;

/// A bowed note's start is the player's, so only its mean spectrum over this time is compared.
const HELD_SECONDS: std::ops::Range<f32> = 0.3..1.3;
const HELD_RANGE_DB: f32 = 50.0;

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
    fn of(clip: &Clip, window_seconds: f32, bands: usize, seconds: f32) -> Self {
        let length = (window_seconds * clip.rate) as usize;
        let (shape, size) = (window(hann, length), length.next_power_of_two());
        let loudness = mean_power(clip.between(0.0, LOUDNESS_SECONDS)).max(1e-30);
        let scale = 1.0 / (loudness * (length * size) as f32);
        let place =
            |bin: usize| height_of(bin as f32 * clip.rate / size as f32) * (bands - 1) as f32 + 1.0;
        let places: Vec<f32> = (0..size / 2).map(place).collect();
        let hop_seconds = window_seconds / 4.0;
        let column = |index: usize| {
            let middle = (index as f32 * hop_seconds * clip.rate) as usize;
            let sample = |frame: usize| clip.samples.get((middle + frame).checked_sub(length / 2)?);
            let bins = transform(
                (0..length).map(|it| shape[it] * sample(it).unwrap_or(&0.0)),
                size,
            );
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

    /// One column: the mean of those after the start, with a power of one.
    fn held(&self) -> Self {
        let first = ((HELD_SECONDS.start / self.hop_seconds) as usize).min(self.columns.len() / 2);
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

    fn distance_to(&self, recorded: &Self, range_db: f32) -> f32 {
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

#[derive(Clone, Debug)]
pub struct Likeness {
    /// The mean difference of the spectrograms: half that of the attack, which is sharp in time,
    /// and half that of the first two seconds, which is sharp in frequency. For a bowed note, that
    /// of the mean spectra.
    pub distance_db: f32,
    /// Those of the first two seconds.
    pub recorded: Spectrogram,
    pub played: Spectrogram,
}

/// The preset's note, without its room, from its start.
pub fn play(preset: &Preset, key: u8, velocity: u8, seconds: f32) -> Clip {
    let mut engine = Engine::of(preset, RATE);
    engine.set(Param::ReverbMix, 0.0);
    engine.handle(Event::NoteOn {
        note: Note {
            channel: 0,
            key,
            id: None,
        },
        velocity: f32::from(velocity) / 127.0,
    });
    let [mut left, mut right] = [(); 2].map(|()| vec![0.0; ((seconds + 0.05) * RATE) as usize]);
    engine.process(&mut left, &mut right);
    let mut samples: Vec<f32> = left
        .iter()
        .zip(right)
        .map(|(left, right)| 0.5 * (left + right))
        .collect();
    samples.drain(..note_start(&samples[..(0.1 * RATE) as usize], 0.0, RATE));
    Clip {
        samples,
        rate: RATE,
    }
}

impl Likeness {
    pub fn of(preset: &Preset, take: &Take, velocity: u8) -> Self {
        let played = play(preset, take.key, velocity, SECONDS);
        // The recording is compared as if it had been in tune.
        let recorded = Clip {
            samples: take.clip.between(0.0, 1.1 * SECONDS).to_vec(),
            rate: take.clip.rate * key_hertz(take.key.into()) / take.series.hertz,
        };
        let both = |window_seconds, bands, seconds| {
            [&played, &recorded].map(|clip| Spectrogram::of(clip, window_seconds, bands, seconds))
        };
        let long = both(0.09, 128, SECONDS);
        let distance_db = if take.is_bowed {
            let [played, recorded] = both(0.09, 64, HELD_SECONDS.end).map(|it| it.held());
            played.distance_to(&recorded, HELD_RANGE_DB)
        } else {
            let distance =
                |[played, recorded]: &[Spectrogram; 2]| played.distance_to(recorded, RANGE_DB);
            0.5 * (distance(&both(0.012, 32, 0.15)) + distance(&long))
        };
        let [played, recorded] = long;
        Self {
            distance_db,
            recorded,
            played,
        }
    }
}
