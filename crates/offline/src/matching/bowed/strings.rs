//! How each key's string differs from the others, and how all change with the dynamic.

use super::evidence::{Evidence, Sighting};
use crate::dsp::curve::{POINTS, value_at};
use crate::dsp::shelves::{self, LARGEST_STEP_DB, SHELVES, Steps};
use crate::sound::voicing::table::BOWED_VELOCITY;

/// A step has to explain this much, in the weight of points of the curve, to be believed by half.
const DOUBT: f32 = 1.5;
/// What the whole range of velocity adds to each shelf, where the takes do not show it. It lies between
/// the figures of a recorded cello and a double bass.
const USUAL_EFFORT_DB: Steps = [2.0, 6.5, 5.0, 2.0];
const SWEEPS: usize = 24;

/// No two strokes of a player are alike, so a key is given the mean of those this near.
const NEAR_KEYS: f32 = 1.8;

/// How one take differs from the body's curve: in loudness, and in a few broad shelves.
#[derive(Clone, Copy, Default)]
pub struct Tone {
    pub gain_db: f32,
    pub steps_db: Steps,
}

/// A take's harmonics in a third of an octave, as sums.
#[derive(Clone, Copy)]
struct Band {
    weight: f32,
    weighted_hertz: f32,
    /// Of the levels, only what the body's curve leaves unexplained is summed.
    weighted_db: f32,
}

impl Band {
    /// It has a trace of weight, so that it has a frequency.
    const EMPTY: Self = Self {
        weight: 1e-9,
        weighted_hertz: 1e-6,
        weighted_db: 0.0,
    };

    fn hertz(&self) -> f32 {
        self.weighted_hertz / self.weight
    }
}

impl Tone {
    pub fn at(&self, hertz: f32) -> f32 {
        self.gain_db + shelves::gain_db(&self.steps_db, hertz)
    }

    /// The tone that brings the body's curve nearest to a take, by least squares.
    pub fn of(take: &Evidence, levels_db: &[f32; POINTS]) -> Self {
        let mut bands = [Band::EMPTY; 32];
        for &Sighting {
            hertz,
            level_db,
            weight,
        } in &take.harmonics
        {
            let band = &mut bands[((3.0 * (hertz / 16.0).log2()) as usize).min(31)];
            let left = level_db - value_at(levels_db, hertz);
            band.weight += weight;
            band.weighted_hertz += weight * hertz;
            band.weighted_db += weight * left;
        }
        let mut tone = Self::default();
        let left =
            |tone: &Self| bands.map(|band| band.weighted_db - band.weight * tone.at(band.hertz()));
        let weights: f32 = bands.iter().map(|band| band.weight).sum();
        for _ in 0..SWEEPS {
            for shelf in 0..SHELVES {
                // A shelf's shape, less its mean, which the gain takes.
                let shape = bands.map(|band| shelves::shelf_db(shelf, 1.0, band.hertz()));
                let mean = (shape.iter().zip(&bands))
                    .map(|(it, band)| it * band.weight)
                    .sum::<f32>()
                    / weights;
                let (mut sum, mut size) = (-DOUBT * tone.steps_db[shelf], DOUBT);
                for ((shape, left), band) in shape.iter().zip(left(&tone)).zip(&bands) {
                    (sum, size) = (
                        sum + (shape - mean) * left,
                        size + band.weight * (shape - mean).powi(2),
                    );
                }
                tone.steps_db[shelf] =
                    (tone.steps_db[shelf] + sum / size).clamp(-LARGEST_STEP_DB, LARGEST_STEP_DB);
                tone.gain_db += left(&tone).iter().sum::<f32>() / weights;
            }
        }
        tone
    }
}

/// Each key's steps, and those of the whole range of velocity.
pub fn by_key(evidence: &[Evidence], tones: &[Tone]) -> (Vec<(u8, Steps)>, Steps) {
    let takes = || evidence.iter().zip(tones);
    let effort_db: Steps = std::array::from_fn(|shelf| {
        // Only takes of one key are compared. A few of them say little against the usual figures.
        let (mut sum, mut size) = (0.2 * USUAL_EFFORT_DB[shelf], 0.2);
        for ((first, low), (second, high)) in takes().zip(takes().skip(1)) {
            let rise = f32::from(first.key == second.key) * (second.velocity - first.velocity);
            (sum, size) = (
                sum + rise * (high.steps_db[shelf] - low.steps_db[shelf]),
                size + rise * rise,
            );
        }
        sum / size
    });
    let steps = |key: u8, shelf: usize| {
        let (mut sum, mut weights) = (0.0, 0.0);
        for (take, tone) in takes() {
            let weight = (-0.5 * (f32::from(take.key.abs_diff(key)) / NEAR_KEYS).powi(2)).exp();
            let own = tone.steps_db[shelf] - (take.velocity - BOWED_VELOCITY) * effort_db[shelf];
            (sum, weights) = (sum + weight * own, weights + weight);
        }
        sum / weights
    };
    let keys = evidence
        .chunk_by(|a, b| a.key == b.key)
        .map(|takes| takes[0].key);
    (
        keys.map(|key| (key, std::array::from_fn(|shelf| steps(key, shelf))))
            .collect(),
        effort_db,
    )
}
