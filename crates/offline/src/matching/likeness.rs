//! How near the engine's note is to its recording.

use super::finding::Take;
use super::playing::play;
use super::signal::Clip;
use super::spectrogram::Spectrogram;
use crate::dsp::pitch::key_hertz;
use crate::presets::Preset;

/// So much of a note is compared.
pub const SECONDS: f32 = 2.0;

/// Cells count if either note has them within this of the recording's peak.
const RANGE_DB: f32 = 60.0;

/// A bowed note's start is the player's, so only its mean spectrum over this time is compared.
const HELD_SECONDS: std::ops::Range<f32> = 0.3..1.3;
const HELD_RANGE_DB: f32 = 50.0;

#[derive(Clone, Debug)]
pub struct Likeness {
    /// The mean difference of the spectrograms: half that of the attack, which is sharp in time,
    /// and half that of the first two seconds, which is sharp in frequency. For a bowed note, that
    /// of the mean spectra.
    pub distance_db: f32,
    /// The spectrograms of the first two seconds.
    pub recorded: Spectrogram,
    pub played: Spectrogram,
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
            let [played, recorded] =
                both(0.09, 64, HELD_SECONDS.end).map(|it| it.mean_after(HELD_SECONDS.start));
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
