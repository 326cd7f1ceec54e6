//! What a voicing does to a bowed string: its body, its hiss, and each key's own tone.

use super::profile::{Response, Survey};
use super::table::{BOWED_VELOCITY, BowedBody, Hiss};
use crate::dsp::curve::{Weights, point_hertz, value_at};
use crate::dsp::decibels_to_gain;
use crate::dsp::pitch::key_hertz;
use crate::dsp::shelves::{self, LARGEST_STEP_DB, Steps};

const KEYS: usize = 128;

/// No key is turned up or down by more than this to make up for the body.
const LARGEST_EVENING_DB: f32 = 14.0;

/// The softest and the loudest velocity at which a key's tone is worked out.
const VELOCITIES: [f32; 2] = [0.2, 1.0];

#[derive(Clone)]
pub struct Radiation {
    pub weights: Weights,
    pub hiss: Hiss,
    pub strings: BowedStrings,
    /// Whether it is the whole instrument, and so sounds under a pluck too. The body of a struck
    /// note is in that note's partials already.
    pub is_whole: bool,
}

/// For each key at both [`VELOCITIES`], its shelves and the decibels that keep its loudness.
#[derive(Clone, Copy)]
pub struct BowedStrings([[(Steps, f32); 2]; KEYS]);

impl Default for BowedStrings {
    fn default() -> Self {
        Self([Default::default(); KEYS])
    }
}

impl BowedStrings {
    pub fn at(&self, key: f32, velocity: f32) -> (Steps, f32) {
        let between = |[from, to]: [(Steps, f32); 2], share: f32| {
            let steps = std::array::from_fn(|it| from.0[it] + share * (to.0[it] - from.0[it]));
            (steps, from.1 + share * (to.1 - from.1))
        };
        let (key, [soft, loud]) = (key.clamp(0.0, KEYS as f32 - 2.0), VELOCITIES);
        let share = ((velocity - soft) / (loud - soft)).clamp(0.0, 1.0);
        between(
            [0, 1].map(|it| between(self.0[key as usize + it], share)),
            key.fract(),
        )
    }
}

impl Radiation {
    pub(super) fn new(bowed: Option<&BowedBody>, survey: &Survey) -> Self {
        let shared = |point: usize| {
            survey
                .level
                .at(Response::place(point_hertz(point as f32)), 0.0)
        };
        let mut levels_db = bowed.map_or_else(|| std::array::from_fn(shared), |it| it.levels_db);
        // The keys that it is made for are the loud ones.
        let power =
            |key: usize| decibels_to_gain(2.0 * sawtooth_db(key, |it| value_at(&levels_db, it)));
        let usual_db = 10.0 * ((24..100).map(power).sum::<f32>() / 76.0).log10();
        levels_db.iter_mut().for_each(|level| *level -= usual_db);

        let tone = |key: usize, velocity: f32| {
            let steps = bowed.map_or(Steps::default(), |it| steps_of(it, key as u8, velocity));
            let own_db = sawtooth_db(key, |it| shelves::gain_db(&steps, it));
            let whole_db = sawtooth_db(key, |it| {
                shelves::gain_db(&steps, it) + value_at(&levels_db, it)
            });
            (
                steps,
                -own_db - (whole_db - own_db).clamp(-LARGEST_EVENING_DB, LARGEST_EVENING_DB),
            )
        };
        Self {
            weights: Weights::new(&levels_db),
            hiss: bowed.map_or(Hiss::USUAL, |it| it.hiss),
            strings: BowedStrings(std::array::from_fn(|key| {
                VELOCITIES.map(|it| tone(key, it))
            })),
            is_whole: bowed.is_some(),
        }
    }
}

/// Straight between the measured keys, and beyond them as on the last.
fn steps_of(body: &BowedBody, key: u8, velocity: f32) -> Steps {
    let next = body
        .strings
        .partition_point(|(measured, _)| *measured <= key);
    let (below, above) = (
        body.strings.get(next.saturating_sub(1)),
        body.strings.get(next),
    );
    let (low, from) = below.copied().unwrap_or_default();
    let (high, to) = above.copied().unwrap_or((low, from));
    let share = f32::from(key.saturating_sub(low)) / f32::from((high - low).max(1));
    std::array::from_fn(|shelf| {
        let step = from[shelf] + share * (to[shelf] - from[shelf]);
        (step + (velocity - BOWED_VELOCITY) * body.effort_db[shelf])
            .clamp(-LARGEST_STEP_DB, LARGEST_STEP_DB)
    })
}

/// By how much a filter changes the loudness of a key's sawtooth.
fn sawtooth_db(key: usize, gain_db: impl Fn(f32) -> f32) -> f32 {
    let (hertz, mut heard, mut all) = (key_hertz(key as f32), 0.0, 0.0);
    for number in 1..=(8000.0 / hertz).clamp(1.0, 48.0) as usize {
        let power = 1.0 / (number * number) as f32;
        heard += power * decibels_to_gain(2.0 * gain_db(number as f32 * hertz));
        all += power;
    }
    10.0 * (heard / all).log10()
}
