//! What a voicing does to a bowed string: its body, its hiss, and each key's own tone.

use super::profile::{Response, Survey};
use super::table::{BOWED_VELOCITY, BowedBody, Hiss};
use crate::dsp::curve::{POINTS, Weights, point_hertz, value_at};
use crate::dsp::decibels_to_gain;
use crate::dsp::pitch::key_hertz;
use crate::dsp::shelves::{self, LARGEST_STEP_DB, Steps};

const KEYS: usize = 128;

/// The body's peaks are closer than the keys, so the loudness is worked out at so many pitches a key.
const PITCHES_A_KEY: usize = 4;
const PITCHES: usize = KEYS * PITCHES_A_KEY;

/// No key is turned up or down by more than this to make up for the body.
const LARGEST_EVENING_DB: f32 = 14.0;

/// No key is turned up by more than this to make up for its shelves. What lies below its pitch passes
/// them whole, and would thump.
const LARGEST_MAKE_UP_DB: f32 = 40.0;
/// The softest and the loudest velocity at which a key's tone is worked out.
const VELOCITIES: [f32; 2] = [0.2, 1.0];

#[derive(Clone, Copy)]
pub struct Radiation {
    /// The body's response, and the filter that has it.
    pub levels_db: [f32; POINTS],
    pub weights: Weights,
    pub hiss: Hiss,
    strings: BowedStrings,
    /// Whether it is the whole instrument, and so sounds under a pluck too. The body of a struck
    /// note is in that note's partials already.
    pub is_whole: bool,
}

/// For each pitch at both [`VELOCITIES`], its shelves and the decibels that keep its loudness.
#[derive(Clone, Copy)]
struct BowedStrings([[(Steps, f32); 2]; PITCHES]);

impl Default for Radiation {
    /// It changes nothing.
    fn default() -> Self {
        Self {
            levels_db: [0.0; POINTS],
            weights: Weights::FLAT,
            hiss: Hiss::USUAL,
            strings: BowedStrings([Default::default(); PITCHES]),
            is_whole: false,
        }
    }
}

fn between([from, to]: [(Steps, f32); 2], share: f32) -> (Steps, f32) {
    let steps = std::array::from_fn(|it| from.0[it] + share * (to.0[it] - from.0[it]));
    (steps, from.1 + share * (to.1 - from.1))
}

impl BowedStrings {
    fn at(&self, pitch: f32, velocity: f32) -> (Steps, f32) {
        let place = (pitch * PITCHES_A_KEY as f32).clamp(0.0, PITCHES as f32 - 2.0);
        let [soft, loud] = VELOCITIES;
        let share = ((velocity - soft) / (loud - soft)).clamp(0.0, 1.0);
        between(
            [0, 1].map(|it| between(self.0[place as usize + it], share)),
            place.fract(),
        )
    }
}

impl Radiation {
    /// The shelves and the decibels of a pitch at a velocity, a share of the way to those of another body.
    pub fn strings_towards(
        &self,
        other: &Self,
        share: f32,
        (pitch, velocity): (f32, f32),
    ) -> (Steps, f32) {
        let own = self.strings.at(pitch, velocity);
        if share == 0.0 {
            own
        } else {
            between([own, other.strings.at(pitch, velocity)], share)
        }
    }

    pub(super) fn new(bowed: Option<&BowedBody>, survey: &Survey) -> Self {
        let shared = |point: usize| {
            survey
                .level
                .at(Response::place(point_hertz(point as f32)), 0.0)
        };
        let mut levels_db = bowed.map_or_else(|| std::array::from_fn(shared), |it| it.levels_db);
        // The keys that it is made for are the loud ones.
        let power = |key: u8| {
            let [body_db] = sawtooth_db(key.into(), |it| [value_at(&levels_db, it)]);
            decibels_to_gain(2.0 * body_db)
        };
        let usual_db = 10.0 * ((24..100).map(power).sum::<f32>() / 76.0).log10();
        levels_db.iter_mut().for_each(|level| *level -= usual_db);

        let tone = |pitch: f32, velocity: f32| {
            let steps = bowed.map_or(Steps::default(), |it| steps_of(it, pitch, velocity));
            let [own_db, whole_db] = sawtooth_db(pitch, |it| {
                let own_db = bowed.map_or(0.0, |_| shelves::gain_db(&steps, it));
                [own_db, own_db + value_at(&levels_db, it)]
            });
            (
                steps,
                -own_db.max(-LARGEST_MAKE_UP_DB)
                    - (whole_db - own_db).clamp(-LARGEST_EVENING_DB, LARGEST_EVENING_DB),
            )
        };
        Self {
            levels_db,
            weights: Weights::new(&levels_db),
            hiss: bowed.map_or(Hiss::USUAL, |it| it.hiss),
            strings: BowedStrings(std::array::from_fn(|place| {
                VELOCITIES.map(|it| tone(place as f32 / PITCHES_A_KEY as f32, it))
            })),
            is_whole: bowed.is_some(),
        }
    }
}

/// Straight between the measured keys, and beyond them as on the last.
fn steps_of(body: &BowedBody, pitch: f32, velocity: f32) -> Steps {
    let next = body
        .strings
        .partition_point(|(measured, _)| f32::from(*measured) <= pitch);
    let (below, above) = (
        body.strings.get(next.saturating_sub(1)),
        body.strings.get(next),
    );
    let (low, from) = below.copied().unwrap_or_default();
    let (high, to) = above.copied().unwrap_or((low, from));
    let share = (pitch - f32::from(low)).max(0.0) / f32::from((high - low).max(1));
    std::array::from_fn(|shelf| {
        let step = from[shelf] + share * (to[shelf] - from[shelf]);
        (step + (velocity - BOWED_VELOCITY) * body.effort_db[shelf])
            .clamp(-LARGEST_STEP_DB, LARGEST_STEP_DB)
    })
}

/// By how much each of some filters changes the loudness of a sawtooth at a pitch.
fn sawtooth_db<const N: usize>(pitch: f32, gains_db: impl Fn(f32) -> [f32; N]) -> [f32; N] {
    let (hertz, mut heard, mut all) = (key_hertz(pitch), [0.0; N], 0.0);
    for number in 1..=(8000.0 / hertz).clamp(1.0, 48.0) as usize {
        let power = 1.0 / (number * number) as f32;
        for (heard, gain_db) in heard.iter_mut().zip(gains_db(number as f32 * hertz)) {
            *heard += power * decibels_to_gain(2.0 * gain_db);
        }
        all += power;
    }
    heard.map(|heard| 10.0 * (heard / all).log10())
}
