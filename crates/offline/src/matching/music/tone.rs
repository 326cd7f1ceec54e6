//! The tone of a key's usual stroke. A player's strokes differ far more than neighbouring keys do, so a key
//! that is heard a few times is more surely like the strokes around it than like its own.

use super::sighting::{EARLY, largest};
use crate::dsp::decibels_to_gain;
use crate::matching::finding::series::Series;
use crate::matching::signal::{mean_power, median, peak, power_db};
use crate::sound::voicing::table::MAX_PARTIALS;

const HIGHEST_HERTZ: f32 = 10000.0;
/// A tone is smooth over so many octaves.
const WIDTH_OCTAVES: f32 = 0.5;
/// Tones are compared at so many points, half an octave apart from the pitch up. The first few set the loudness.
const POINTS: usize = 12;
const LOUD_POINTS: usize = 5;
/// The strokes of keys up to so far away count for a key.
const REACH_KEYS: u8 = 7;
/// The variance, in square decibels, of the tones of neighbouring keys. Other notes add as much to two
/// copies of one stroke.
const KEY_VARIANCE: f32 = 3.0;

/// The levels of a note's partials just after its attack.
pub struct Tone {
    key: u8,
    hertz: f32,
    /// Each partial's octaves above the pitch, and its decibels.
    partials: Vec<(f32, f32)>,
}

impl Tone {
    pub fn of(key: u8, series: &Series, sizes: &[Vec<f32>], bin_hertz: f32) -> Self {
        let early = largest(&sizes[EARLY]);
        let partial = |number: usize| {
            let hertz = series.partial(number as f32);
            let bin = (hertz / bin_hertz).round() as usize;
            let level_db = 2.0 * power_db(peak(early.get(bin.saturating_sub(1)..bin + 2)?));
            (hertz < HIGHEST_HERTZ).then_some(((number as f32).log2(), level_db))
        };
        Self {
            key,
            hertz: series.hertz,
            partials: (1..=MAX_PARTIALS).map_while(partial).collect(),
        }
    }

    fn level_db(&self, octaves: f32) -> f32 {
        let octaves = octaves.clamp(0.0, self.partials.last().map_or(0.0, |it| it.0));
        let weight = |it: &(f32, f32)| (-((it.0 - octaves) / WIDTH_OCTAVES).powi(2)).exp();
        let sum = self
            .partials
            .iter()
            .map(|it| weight(it) * it.1)
            .sum::<f32>();
        sum / self.partials.iter().map(weight).sum::<f32>().max(1e-9)
    }

    /// What another has more at each point, once both are equally loud. Half of a tone moves with the pitch.
    fn lacks_db(&self, other: &Self) -> [f32; POINTS] {
        let shift = 0.5 * (self.hertz / other.hertz).log2();
        let lacks: [f32; POINTS] = std::array::from_fn(|point| {
            let octaves = 0.5 * point as f32;
            other.level_db(octaves + shift) - self.level_db(octaves)
        });
        let gain_db = lacks[..LOUD_POINTS].iter().sum::<f32>() / LOUD_POINTS as f32;
        lacks.map(|it| it - gain_db)
    }
}

/// The tones of a piece's strokes at one dynamic.
pub struct Strokes {
    tones: Vec<Tone>,
    /// How much the player's strokes on one key differ, in square decibels.
    variance: f32,
}

impl Strokes {
    /// `tones` are in the order of their keys.
    pub fn new(tones: Vec<Tone>) -> Self {
        let pairs = tones.windows(2).filter(|it| it[0].key == it[1].key);
        let variance = 0.5 * median(pairs.map(|it| mean_power(&it[0].lacks_db(&it[1]))));
        Self {
            tones,
            variance: (variance - KEY_VARIANCE).max(0.0),
        }
    }

    /// The gain at each frequency that takes a pooled note towards the strokes around it.
    pub fn gains(&self, note: &Tone) -> impl Fn(f32) -> f32 {
        let near = self
            .tones
            .iter()
            .filter(|it| it.key.abs_diff(note.key) <= REACH_KEYS);
        let own_count = near.clone().filter(|it| it.key == note.key).count();
        let lacks = Vec::from_iter(near.map(|it| note.lacks_db(it)));
        // A key often comes back in the same figure, played alike, so its strokes count as fewer.
        let share = self.variance / (self.variance + KEY_VARIANCE * (own_count as f32).sqrt());
        let gains_db: [f32; POINTS] =
            std::array::from_fn(|point| share * median(lacks.iter().map(|it| it[point])));
        move |hertz| {
            let place = (2.0 * (hertz / note.hertz).log2()).clamp(0.0, (POINTS - 1) as f32);
            let (below, above) = (gains_db[place as usize], gains_db[place.ceil() as usize]);
            decibels_to_gain(below + place.fract() * (above - below))
        }
    }
}
