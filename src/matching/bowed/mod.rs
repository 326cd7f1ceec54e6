//! From bowed takes to the body that they share, and the noise of the bow.
//!
//! Every bowed string gives its bridge nearly the same sawtooth. So each harmonic of a recording,
//! over the same harmonic of the engine's bare string, is the body's gain at that frequency, but for
//! the note's own loudness and its string's broad tone. Other keys and a vibrato fill in the
//! frequencies between.

mod harmonics;
mod strings;

use self::strings::Tone;
use super::finding::Take;
use super::likeness::play;
use super::signal::{best, median, power_db};
use crate::dsp::curve::{POINTS, point_hertz, point_of, value_at};
use crate::dsp::decibels_to_gain;
use crate::dsp::pitch::key_hertz;
use crate::patch::voicing::table::{BowedBody, Hiss};
use crate::patch::{Mode, Param, Patch, Preset};

/// The widths, in points of the curve, at which what is left unexplained is smoothed in turn. Each
/// comes with the weight of harmonics that is believed by half.
const SCALES: [(f32, f32); 4] = [(24.0, 1e-6), (8.0, 0.3), (2.5, 0.6), (0.7, 0.5)];
const ROUNDS: usize = 12;

/// A harmonic with this share of its note's power counts by half. It may be the recorder's noise.
const FAINT: f32 = 3e-7;

/// The few strong harmonics set a note's loudness, and so count up to this many times more.
const STRONG: f32 = 8.0;

/// Below its lowest note, a body is taken to radiate this much less in each octave.
const FALL_DB: f32 = 12.0;
const DEEPEST_DB: f32 = 70.0;

/// Below this the gaps between harmonics hold the room's rumble, and above it the recorder's hiss.
const NOISE_HERTZ: std::ops::Range<f32> = 500.0..9000.0;

/// The controls under which the body is measured, and played.
pub fn controls() -> Patch {
    let mut patch = Patch::default();
    for (param, value) in [
        (Param::Bow, 1.0),
        (Param::Timbre, 45.0),
        (Param::PickPosition, 9.6),
        (Param::Body, 0.0),
        (Param::Release, 0.6),
    ] {
        patch.set(param, value);
    }
    patch
}

/// How far a recording stands above the bare string, at one frequency and moment.
#[derive(Clone, Copy)]
struct Sighting {
    hertz: f32,
    level_db: f32,
    /// A take's add up to about one for each harmonic, or for each point of the curve if that is less.
    weight: f32,
}

/// What one take says of the body.
pub struct Evidence {
    key: u8,
    /// From 0 to 1.
    velocity: f32,
    harmonics: Vec<Sighting>,
    /// In a kilohertz, against the whole of the bare string.
    noise: Vec<Sighting>,
}

/// `None` if the take is too short for its pitch.
pub fn measure(take: &Take, velocity: u8) -> Option<Evidence> {
    let (bare, glimpses) = (
        bare_string(take.key, velocity),
        harmonics::glimpses(&take.clip, take.series.hertz),
    );
    let mut evidence = Evidence {
        key: take.key,
        harmonics: Vec::new(),
        noise: Vec::new(),
        velocity: f32::from(velocity) / 127.0,
    };
    for glimpse in &glimpses {
        let harmonics = glimpse.powers.iter().zip(&glimpse.noise).zip(&bare);
        for (((power, noise), bare), number) in harmonics.zip(1..) {
            let hertz = number as f32 * glimpse.hertz;
            let points = point_of(hertz + glimpse.hertz) - point_of(hertz);
            let heard = (1.0 + STRONG * power.sqrt()) / (1.0 + FAINT * points.min(1.0) / power);
            let weight = points.min(1.0) * heard / glimpses.len() as f32;
            evidence.harmonics.push(Sighting {
                hertz,
                level_db: power_db(power / bare),
                weight,
            });
            evidence.noise.push(Sighting {
                hertz: hertz + 0.5 * glimpse.hertz,
                level_db: power_db(*noise),
                weight,
            });
        }
    }
    (!evidence.harmonics.is_empty()).then_some(evidence)
}

/// The power of each harmonic of the engine's string. The notches of the bow's position are filled
/// in, as the recording's bow was somewhere else.
fn bare_string(key: u8, velocity: u8) -> Vec<f32> {
    const REACH: usize = 4;
    let mut preset = Preset::new(Mode::Instrument, "");
    preset.patch = controls();
    let hertz = key_hertz(key.into());
    let glimpses = harmonics::glimpses(&play(&preset, key, velocity, 0.3 + 20.0 / hertz), hertz);
    let count = glimpses.iter().map(|it| it.powers.len()).min().unwrap_or(0);
    let flattened = |index: usize| {
        let power = glimpses.iter().map(|it| it.powers[index]).sum::<f32>() / glimpses.len() as f32;
        (power * ((index + 1) as f32).powi(2)).ln()
    };
    let smoothed = |index: usize| {
        let reach = REACH.min(index / 2);
        let around = index - reach..count.min(index + reach + 1);
        let mean = around.clone().map(flattened).sum::<f32>() / around.len() as f32;
        mean.exp() / ((index + 1) as f32).powi(2)
    };
    (0..count).map(smoothed).collect()
}

/// There has to be some evidence, in the order of its keys and then of its velocities.
pub fn body(evidence: &[Evidence]) -> BowedBody {
    let mut tones = vec![Tone::default(); evidence.len()];
    let mut levels_db = curve(evidence, &tones);
    for _ in 0..ROUNDS {
        tones = evidence.iter().map(|it| Tone::of(it, &levels_db)).collect();
        levels_db = curve(evidence, &tones);
    }
    let hiss = hiss(evidence, &tones, &levels_db);
    let (strings, effort_db) = strings::by_key(evidence, &tones);

    let lowest = evidence
        .iter()
        .map(|take| take.harmonics[0].hertz)
        .fold(f32::MAX, f32::min);
    let at_lowest = value_at(&levels_db, lowest);
    for (point, level) in levels_db
        .iter_mut()
        .enumerate()
        .take(point_of(lowest) as usize)
    {
        *level = at_lowest + FALL_DB * (point_hertz(point as f32) / lowest).log2();
    }
    let top = levels_db.iter().copied().fold(f32::MIN, f32::max);
    BowedBody {
        levels_db: levels_db.map(|it| (it - top).max(-DEEPEST_DB)),
        hiss,
        strings,
        effort_db,
    }
}

/// The curve through all harmonics: broad strokes first, and fine ones where enough agree.
fn curve(evidence: &[Evidence], tones: &[Tone]) -> [f32; POINTS] {
    /// Harmonics are gathered in so many bins for each point.
    const FINER: usize = 4;
    let mut bins = vec![(0.0, 0.0); FINER * POINTS];
    for (take, tone) in evidence.iter().zip(tones) {
        // The takes of one key share their string, so they count less together than apart.
        let others = evidence.iter().filter(|it| it.key == take.key).count();
        for Sighting {
            hertz,
            level_db,
            weight,
        } in &take.harmonics
        {
            let weight = weight / (others as f32).sqrt();
            if let Some(bin) = bins.get_mut((FINER as f32 * point_of(*hertz) + 0.5) as usize) {
                *bin = (
                    bin.0 + weight * (level_db - tone.at(*hertz)),
                    bin.1 + weight,
                );
            }
        }
    }
    let mut curve = [0.0; POINTS];
    for (width, doubt) in SCALES {
        let place = |bin: usize| bin as f32 / FINER as f32;
        let left = |(bin, (sum, weight)): (usize, &(f32, f32))| {
            sum - weight * value_at(&curve, point_hertz(place(bin)))
        };
        let left: Vec<f32> = bins.iter().enumerate().map(left).collect();
        for (point, level) in curve.iter_mut().enumerate() {
            let (mut sum, mut weights) = (0.0, doubt);
            for (bin, (left, (_, weight))) in left.iter().zip(&bins).enumerate() {
                let nearness = (1.0 + ((place(bin) - point as f32) / width).powi(2) / 8.0).powi(-4);
                (sum, weights) = (sum + nearness * left, weights + nearness * weight);
            }
            *level += sum / weights;
        }
    }
    curve
}

/// The noise that, through the body, best fills the gaps between the harmonics.
fn hiss(evidence: &[Evidence], tones: &[Tone], levels_db: &[f32; POINTS]) -> Hiss {
    const BANDS: usize = 12;
    let span = (NOISE_HERTZ.end / NOISE_HERTZ.start).ln() / BANDS as f32;
    let mut bands = vec![Vec::new(); BANDS];
    for (take, tone) in evidence.iter().zip(tones) {
        // The power that reaches the body, if the bare string is taken for a sawtooth.
        let first = take.harmonics[0].hertz;
        let power = |number: u8| {
            0.61 * decibels_to_gain(2.0 * tone.at(f32::from(number) * first))
                / f32::from(number).powi(2)
        };
        let gain_db = power_db((1..32).map(power).sum());
        for Sighting {
            hertz, level_db, ..
        } in take
            .noise
            .iter()
            .filter(|it| NOISE_HERTZ.contains(&it.hertz))
        {
            let band = ((hertz / NOISE_HERTZ.start).ln() / span) as usize;
            bands[band.min(BANDS - 1)].push(level_db - gain_db - value_at(levels_db, *hertz));
        }
    }
    let middle = |band: usize| NOISE_HERTZ.start * ((band as f32 + 0.5) * span).exp();
    let heard = bands
        .into_iter()
        .enumerate()
        .filter(|(_, levels)| !levels.is_empty());
    let heard: Vec<(f32, f32)> = heard
        .map(|(band, levels)| (middle(band), median(levels)))
        .collect();
    let flattened = |corner: f32| {
        heard
            .iter()
            .map(move |(hertz, level)| level + power_db(1.0 + (hertz / corner).powi(2)))
    };
    let hiss = |step: i32| {
        let hertz = 200.0 * (step as f32 / 3.0).exp2();
        Hiss {
            level_db: median(flattened(hertz)),
            hertz,
        }
    };
    let fit = |it: &Hiss| {
        -flattened(it.hertz)
            .map(|level| (level - it.level_db).abs())
            .sum::<f32>()
    };
    let found = best((0..20).map(hiss), fit).filter(|_| !heard.is_empty());
    found.unwrap_or(Hiss::USUAL)
}
