//! From bowed takes to the body that they share, and the noise of the bow.
//!
//! Every bowed string gives its bridge nearly the same sawtooth. So each harmonic of a recording,
//! over the same harmonic of the engine's bare string, is the body's gain at that frequency, but for
//! the note's own loudness and its string's broad tone. Other keys and a vibrato fill in the
//! frequencies between.

mod evidence;
mod harmonics;
mod noise;
mod strings;

use std::f32::consts::PI;

pub use self::evidence::{controls, measure};
pub use self::harmonics::is_one_string;

use self::evidence::{Evidence, Sighting};
use self::strings::Tone;
use crate::dsp::curve::{POINTS, point_hertz, point_of, value_at};
use crate::dsp::noise::Noise;
use crate::dsp::swell;
use crate::sound::voicing::table::BowedBody;

/// The widths, in points of the curve, at which what is left unexplained is smoothed in turn. Each
/// comes with the weight of harmonics that is believed by half.
const SCALES: [(f32, f32); 5] = [
    (24.0, 1e-6),
    (8.0, 0.3),
    (2.5, 0.6),
    (0.7, 0.5),
    (0.45, 0.5),
];
/// From `CROWDED_HERTZ` up a body has a peak every so many points, which stands this far above the notches.
const POINTS_A_PEAK: f32 = 3.3;
const RUGGEDNESS_DB: f32 = 14.0;
const CROWDED_HERTZ: f32 = 1000.0;
const ROUNDS: usize = 12;

/// Below its lowest note, a body is taken to radiate this much less in each octave.
const FALL_DB: f32 = 12.0;
const DEEPEST_DB: f32 = 70.0;

/// Fits the body's curve and each take's tone in turns, as each depends on the other.
///
/// There has to be some evidence, in the order of its keys and then of its velocities.
pub fn body(evidence: &[Evidence]) -> BowedBody {
    let mut tones = vec![Tone::default(); evidence.len()];
    let mut levels_db = curve(evidence, &tones);
    for _ in 0..ROUNDS {
        tones = evidence.iter().map(|it| Tone::of(it, &levels_db)).collect();
        levels_db = curve(evidence, &tones);
    }
    let hiss = noise::hiss(evidence, &tones, &levels_db);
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

/// A real body's modes overlap at random, so its curve has peaks and notches a few per cent apart, which a vibrato
/// sweeps each partial through. Harmonics show only some points of that. The fit starts from this curve, so
/// that what lies between them stays as rugged.
fn peaks_and_notches() -> [f32; POINTS] {
    let noise = Noise::new(0);
    std::array::from_fn(|point| {
        // The notches are narrower than the peaks, as they are where modes cancel.
        let turns = (point as f32 + 0.9 * noise.wander(0.3 * point as f32)) / POINTS_A_PEAK;
        let depth = RUGGEDNESS_DB * (1.0 + 0.3 * noise.stream(0).wander(0.25 * point as f32));
        let crowding = swell(point_hertz(point as f32) / CROWDED_HERTZ).powi(2);
        crowding * depth * ((PI * turns).sin().abs() - 2.0 / PI)
    })
}

/// The harmonics near one frequency.
#[derive(Clone, Copy, Default)]
struct Bin {
    weight: f32,
    weighted_db: f32,
}

/// The curve through all harmonics: broad strokes first, and fine ones where enough agree.
fn curve(evidence: &[Evidence], tones: &[Tone]) -> [f32; POINTS] {
    /// Harmonics are gathered in so many bins for each point.
    const FINER: usize = 4;
    let mut bins = vec![Bin::default(); FINER * POINTS];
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
                bin.weighted_db += weight * (level_db - tone.at(*hertz));
                bin.weight += weight;
            }
        }
    }
    let mut curve = peaks_and_notches();
    for (width, doubt) in SCALES {
        let place = |bin: usize| bin as f32 / FINER as f32;
        let left = |(
            bin,
            Bin {
                weight,
                weighted_db,
            },
        ): (usize, &Bin)| {
            weighted_db - weight * value_at(&curve, point_hertz(place(bin)))
        };
        let left: Vec<f32> = bins.iter().enumerate().map(left).collect();
        for (point, level) in curve.iter_mut().enumerate() {
            let (mut sum, mut weights) = (0.0, doubt);
            for (bin, (left, Bin { weight, .. })) in left.iter().zip(&bins).enumerate() {
                let nearness = (1.0 + ((place(bin) - point as f32) / width).powi(2) / 8.0).powi(-4);
                (sum, weights) = (sum + nearness * left, weights + nearness * weight);
            }
            *level += sum / weights;
        }
    }
    curve
}
