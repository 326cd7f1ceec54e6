//! The harmonics of a held note, and the noise between them.

use crate::matching::finding::sustained;
use crate::matching::signal::{Clip, Spectrum, mean_power, median, power_db};

/// The start is left out, as is all after this time.
const FROM_SECONDS: f32 = 0.12;
const TO_SECONDS: f32 = 2.5;

/// A glimpse is long enough to part the harmonics, and short enough to follow a vibrato.
const PERIODS: f32 = 14.0;
const SHORTEST_SECONDS: f32 = 0.04;
const MOST_GLIMPSES: usize = 32;

const HIGHEST_HERTZ: f32 = 15500.0;

/// The note at one moment. Powers are shares of all that it has then.
pub struct Glimpse {
    pub hertz: f32,
    /// From the first harmonic up, each with the noise around it.
    pub powers: Vec<f32>,
    /// The power in a kilohertz, half-way from each harmonic to the next.
    pub noise: Vec<f32>,
}

impl Glimpse {
    fn of(samples: &[f32], rate: f32, hertz: f32) -> Self {
        let spectrum = Spectrum::of(samples, rate);
        let density = |middle: f32, reach: f32| {
            let bins = spectrum.around(middle * hertz, reach * hertz);
            bins.iter().map(|it| it * it).sum::<f32>() / bins.len() as f32
        };
        let numbers = (1..(HIGHEST_HERTZ.min(0.47 * rate) / hertz) as usize).map(|it| it as f32);
        let powers: Vec<f32> = numbers.clone().map(|it| density(it, 0.5) * hertz).collect();
        let all = powers.iter().sum::<f32>().max(1e-30);
        Self {
            hertz,
            noise: numbers
                .map(|it| density(it + 0.5, 0.15) * 1000.0 / all)
                .collect(),
            powers: powers.iter().map(|it| it / all).collect(),
        }
    }
}

/// There are none if the note is too short for its pitch. Moments that are 12 dB under its loudest
/// are left out.
pub fn glimpses(note: &Clip, hertz: f32) -> Vec<Glimpse> {
    let held = note.between(FROM_SECONDS, TO_SECONDS);
    let length = ((PERIODS / hertz).max(SHORTEST_SECONDS) * note.rate) as usize;
    let hop = (held.len().saturating_sub(length) / MOST_GLIMPSES).max(length / 3);
    let level = |span: &[f32]| power_db(mean_power(span));
    let spans = || held.windows(length).step_by(hop);
    let loudest = spans().map(level).fold(f32::MIN, f32::max);
    let glimpse = |span: &[f32]| {
        let now = sustained::pitch(span, note.rate, 0.94 * hertz..1.06 * hertz);
        Glimpse::of(span, note.rate, now.unwrap_or(hertz))
    };
    spans()
        .filter(|span| level(span) > loudest - 12.0)
        .map(glimpse)
        .collect()
}

/// Whether a held pitch is one string's. A double stop has the period of a root below both of its notes, but
/// lacks that root's first harmonic and those with prime numbers.
pub fn is_one_string(note: &Clip, hertz: f32) -> bool {
    /// Against the strongest of their neighbours, the primes of real single notes lie up to 13 dB down. Less is
    /// telling too if the first harmonic is all but missing, which only a double bass's lowest notes have.
    const FAINTEST_PRIMES_DB: [f32; 2] = [-15.0, -9.0];
    const MISSING_FIRST_DB: f32 = -30.0;
    const RADIATED_HERTZ: f32 = 80.0;
    /// No root is higher than this.
    const HIGHEST_ROOT_HERTZ: f32 = 350.0;
    if hertz > HIGHEST_ROOT_HERTZ {
        return true;
    }
    let glimpses = glimpses(note, hertz);
    let level_db = |number: usize| {
        power_db(
            glimpses
                .iter()
                .filter_map(|it| it.powers.get(number - 1))
                .sum(),
        )
    };
    let against_neighbours_db = |number: usize| {
        let near = (number.saturating_sub(2).max(1)..=number + 2).filter(|it| *it != number);
        level_db(number) - near.map(level_db).fold(f32::MIN, f32::max)
    };
    let lacks_first = hertz > RADIATED_HERTZ && against_neighbours_db(1) < MISSING_FIRST_DB;
    median([5, 7, 11, 13].map(against_neighbours_db)) > FAINTEST_PRIMES_DB[usize::from(lacks_first)]
}
