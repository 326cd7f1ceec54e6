//! Which note a spectrum is.
//!
//! The right series of partials accounts for most of the lines, and has lines in most of its own
//! places. One an octave too high fails the first test, and one an octave too low the second.

use super::peaks::{Line, Peaks};
use super::series::{Series, stiffest};
use crate::dsp::pitch::key_hertz;
use crate::matching::signal::best;
use crate::sound::voicing::table::stretched;

pub const LOWEST_HERTZ: f32 = 24.5;
const HIGHEST_HERTZ: f32 = 4600.0;

/// So many of the strongest lines are accounted for, and so many are tried as each of the partials.
const LINES: usize = 48;
const ANCHORS: usize = 4;
const ANCHOR_NUMBERS: usize = 24;
const STRETCHES: i32 = 56;
const PLACES: usize = 96;

/// A note's partials hold at least this share of its power. The thump below them does not count.
const LEAST_SHARE: f32 = 0.4;

/// Above this, strings fade so quickly that their lines are blunt, and a third of that share will do.
const TOP_HERTZ: f32 = 1500.0;

/// If the best series holds less of the power, up to so many others are tried, as long as they have
/// this share of its score.
const RUNNERS_UP: usize = 300;
const RUNNER_UP: f32 = 0.3;

/// From this partial on, one does not tower over both of its neighbours by more than this in weight.
const CROWDED: usize = 5;
const TOWERING: f32 = 1.5;

/// With `key`, the pitch is looked for within a semitone and a half, which takes in baroque pitch.
pub fn detect(peaks: &Peaks, key: Option<u8>) -> Option<Series> {
    let mut lines = peaks.lines.clone();
    lines.sort_by(|a, b| b.amplitude.total_cmp(&a.amplitude));
    lines.truncate(LINES);
    let strongest = lines.first()?.amplitude;
    // A thump's lines are strong but blunt, and a string's are sharp.
    let weight =
        |line: &Line| (line.amplitude / strongest).powf(0.6) * line.prominence.min(100.0).ln();
    let mut weighted: Vec<(Line, f32)> = lines.iter().map(|line| (*line, weight(line))).collect();
    weighted.sort_by(|a, b| b.1.total_cmp(&a.1));
    let range = key.map_or(LOWEST_HERTZ..HIGHEST_HERTZ, |key| {
        key_hertz(f32::from(key) - 1.5)..key_hertz(f32::from(key) + 1.5)
    });
    let mut candidates = Vec::new();
    for (anchor, _) in weighted.iter().take(ANCHORS) {
        for number in (1..=ANCHOR_NUMBERS).map(|it| it as f32) {
            let most = stiffest(anchor.hertz / number);
            candidates.extend((0..STRETCHES).map(|step| {
                let stretch = most * 0.89f32.powi(step);
                let hertz = anchor.hertz / stretched(number, stretch);
                Series { hertz, stretch }
            }));
        }
    }
    candidates.retain(|series| range.contains(&series.hertz));
    let fit = |series: &Series| Fit::of(series, &weighted, peaks.resolution_hertz);
    let mut scored: Vec<_> = candidates
        .iter()
        .map(|it| (fit(it).score(strongest), *it))
        .collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    // At the top of a piano the thump is louder than the note, and has a few lines of its own.
    let good = scored
        .iter()
        .take_while(|it| it.0 >= RUNNER_UP * scored[0].0);
    let holds = |series: &Series| {
        let share = LEAST_SHARE / if series.hertz > TOP_HERTZ { 3.0 } else { 1.0 };
        fit(series).power > share * peaks.power_above(0.7 * series.hertz)
    };
    good.map(|it| it.1).take(RUNNERS_UP).find(holds)
}

/// The pitch of a bar or a tine, whose other partials form no series: a line at the key that it is said
/// to be, within 26 dB of the strongest.
pub fn lone_line(peaks: &Peaks, key: u8) -> Option<Series> {
    let hertz = key_hertz(key.into());
    let strongest = best(&peaks.lines, |it| it.amplitude)?;
    let line = best(peaks.near(hertz, 0.04 * hertz), |it| it.amplitude)?;
    (line.amplitude > 0.05 * strongest.amplitude).then_some(Series {
        hertz: line.hertz,
        stretch: 0.0,
    })
}

/// What lies nearer to one partial than to any other.
#[derive(Clone, Copy, Default)]
struct Place {
    /// The weight and the amplitude of the line that is where the partial should be.
    weight: f32,
    amplitude: f32,
    /// The power of the lines that miss it.
    rivals_power: f32,
}

/// How the lines fall on a series.
struct Fit {
    places: [Place; PLACES],
    power: f32,
}

impl Fit {
    fn of(series: &Series, lines: &[(Line, f32)], resolution_hertz: f32) -> Self {
        let (mut places, mut power) = ([Place::default(); PLACES], 0.0);
        for (line, weight) in lines {
            let number = series.number_at(line.hertz).round();
            let Some(place) = places.get_mut((number as usize).wrapping_sub(1)) else {
                continue;
            };
            let reach = (0.3 * resolution_hertz + 0.007 * line.hertz).min(0.15 * series.hertz);
            let miss = (line.hertz - series.partial(number)).abs() / reach;
            if miss < 1.0 {
                place.weight = place.weight.max(weight * (1.0 - miss * miss));
                place.amplitude = place.amplitude.max(line.amplitude);
                power += line.amplitude * line.amplitude;
            } else {
                place.rivals_power += line.amplitude * line.amplitude;
            }
        }
        for index in CROWDED - 1..PLACES - 1 {
            let beside = places[index - 1].weight.max(places[index + 1].weight);
            places[index].weight = places[index].weight.min(TOWERING * beside);
        }
        Self { places, power }
    }

    fn score(&self, strongest: f32) -> f32 {
        // Among many lines, as where other strings ring along, any series meets some by chance.
        let lead =
            |it: &Place| it.amplitude.powi(2) / (it.amplitude.powi(2) + it.rivals_power).max(1e-30);
        let explained: f32 = self.places.iter().map(|it| it.weight * lead(it)).sum();
        let (mut passed, mut filled, mut count) = (0.0, 0.0, 0.0);
        for place in &self.places {
            // A line counts fully down to 30 dB under the strongest, and not at all from 55 dB.
            let depth_db = -20.0 * (place.amplitude / strongest).max(1e-6).log10();
            filled += lead(place) * ((55.0 - depth_db) / 25.0).clamp(0.0, 1.0);
            (passed, count) = (passed + place.weight * lead(place), count + 1.0);
            if passed >= 0.85 * explained {
                break;
            }
        }
        explained * (filled / count).powf(0.8)
    }
}
