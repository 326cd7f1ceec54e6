//! From an instrument's sound to the modes that audio can excite.
//!
//! Each key has the partials and the decays of its played note. That note's levels hold the spectrum of a pick or a
//! hammer, and audio has a spectrum of its own, so the two together would be dull. The levels are therefore evened
//! out over octaves, which leaves the body's peaks and the differences between neighbours.

use super::effects::body_response;
use super::playing::stretch::stretch_of;
use super::preview::partials_and_overtones;
use crate::dsp::curve::value_at;
use crate::dsp::noise::Noise;
use crate::dsp::pitch::key_hertz;
use crate::dsp::vector::LANES;
use crate::dsp::{NEPERS_IN_60_DB, decibels_to_gain};
use crate::params::{Param, Patch};
use crate::sound::{KeyPitches, KeyString, ModeRow, SoundTables, StringSet};

const VELOCITY: f32 = 0.75;
const HERTZ: std::ops::Range<f32> = 16.0..10_000.0;
/// The first string of a course has so many partials, and the others so many.
const PARTIALS: [usize; 2] = [48, 12];
/// A mode with less than this share of the power of its key's strongest is left out.
const FAINTEST: f32 = 1e-3;

/// A closed string is damped within this time, even a harp's, or one chord would run into the next.
const SLOWEST_DAMPER_SECONDS: f32 = 0.8;

/// The evening goes this share of the way to a response that is flat up to this frequency, as the four strings' is.
const EVENING: f32 = 0.8;
const CORNER_HERTZ: f32 = 3000.0;
const LARGEST_EVENING_DB: f32 = 24.0;
/// It looks at the modes within about so many octaves.
const EVENING_OCTAVES: f32 = 0.7;

#[derive(Clone, Copy)]
struct Mode {
    hertz: f32,
    loss: f32,
    gain: f32,
}

impl Mode {
    /// The integral of its power gain over frequency.
    fn area(&self) -> f32 {
        (self.gain * StringSet::RATE).powi(2) / (8.0 * self.loss)
    }

    /// Its power gain for noise that lies midway between white and pink.
    fn power(&self) -> f32 {
        const TOP_HERTZ: f32 = 20_000.0;
        self.area() / (2.0 * (self.hertz * TOP_HERTZ).sqrt())
    }
}

pub fn string_set(patch: &Patch, tables: &SoundTables) -> StringSet {
    let mut patch = patch.clone();
    if !patch.is_struck() {
        patch.set(Param::Bow, 0.0);
        patch.set(Param::Exciter, 0.0);
    }
    let stretch = stretch_of(
        &patch,
        tables.key_table.as_deref(),
        tables.pitches == KeyPitches::default(),
    );
    let pitch = |key: u8| {
        Some(tables.pitches.get(key)?.clamp(0.0, 140.0) as f32 + stretch[usize::from(key)])
    };
    let radiation = radiation(&patch, tables);
    let modes_of = |key| pitch(key).map(|pitch| course(&patch, tables, (key, pitch), &radiation));
    let mut keys =
        Vec::from_iter(StringSet::KEYS.map(|key| (key, modes_of(key).unwrap_or_default())));

    let open = if patch.is_on(Param::Neck) {
        let stopped = tables
            .neck
            .open_strings()
            .iter()
            .map(|key| key + patch[Param::Capo] as u8);
        stopped
            .filter(|key| StringSet::KEYS.contains(key))
            .fold(0, |open, key| open | 1 << key)
    } else {
        u128::MAX
    };
    let usual = keys
        .iter()
        .filter(|it| open >> it.0 & 1 == 1)
        .flat_map(|it| it.1.iter().copied());
    let evening = evening(&Vec::from_iter(usual));
    for mode in keys.iter_mut().flat_map(|it| &mut it.1) {
        mode.gain *= evening(mode.hertz);
    }
    StringSet {
        strings: keys
            .into_iter()
            .map(|(key, modes)| in_rows(modes, key, pitch(key)))
            .collect(),
        open,
        damper_loss: NEPERS_IN_60_DB / patch[Param::Release].min(SLOWEST_DAMPER_SECONDS),
        width: patch.fraction(Param::Width),
    }
}

/// The gain of all that lies between the strings and the air.
fn radiation<'a>(patch: &'a Patch, tables: &'a SoundTables) -> impl Fn(f32) -> f32 + 'a {
    let (body, blend) = (body_response(patch), patch.fraction(Param::Blend));
    move |hertz| {
        let measured = tables
            .key_table
            .iter()
            .flat_map(|it| it.radiations().into_iter().zip([1.0 - blend, blend]));
        let whole_db: f32 = measured
            .filter(|it| it.0.is_whole)
            .map(|(it, share)| share * value_at(&it.levels_db, hertz))
            .sum();
        let measured_db = patch.fraction(Param::Voicing) * whole_db;
        body(hertz) * decibels_to_gain(measured_db)
            / (patch[Param::LowCut] / hertz).powi(2).hypot(1.0)
    }
}

/// The modes of one key's strings, which together are as loud as those of any other.
fn course(
    patch: &Patch,
    tables: &SoundTables,
    (key, pitch): (u8, f32),
    radiation: impl Fn(f32) -> f32,
) -> Vec<Mode> {
    let (count, mut modes) = (patch[Param::Strings] as usize, Vec::new());
    for string in 0..count {
        let octave = if string == 1 && f32::from(key) < patch[Param::OctaveBelow] {
            12.0
        } else {
            0.0
        };
        let place = (string as f32 - 0.5 * (count - 1) as f32) / (count - 1).max(1) as f32;
        let hertz = key_hertz(pitch + octave + place * patch[Param::Detune] / 100.0);
        let partials =
            partials_and_overtones(patch, tables.key_table.as_deref(), key, hertz, VELOCITY);
        for partial in partials
            .iter()
            .filter(|it| it.number <= PARTIALS[string.min(1)] && HERTZ.contains(&it.hertz))
        {
            let drawn = tables.drawing.get(partial.number);
            modes.push(Mode {
                hertz: partial.hertz,
                loss: NEPERS_IN_60_DB / (partial.t60_seconds * drawn.decay).clamp(0.01, 60.0),
                gain: drawn.level(decibels_to_gain(partial.level_db)),
            });
        }
    }
    let size = modes.iter().fold(1e-9, |size, it| it.gain.hypot(size));
    modes
        .iter_mut()
        .for_each(|it| it.gain *= radiation(it.hertz) / size);
    modes
}

/// The gain at each frequency that evens out the response of these modes.
fn evening(modes: &[Mode]) -> impl Fn(f32) -> f32 + use<> {
    const POINTS: usize = 20;
    let octaves = Vec::from_iter(modes.iter().map(|it| it.hertz.log2()));
    let lowest = octaves.iter().copied().fold(HERTZ.end.log2(), f32::min);
    let step = (HERTZ.end.log2() - lowest).max(1.0) / (POINTS - 1) as f32;
    let wanting_db: [f32; POINTS] = std::array::from_fn(|point| {
        let middle = lowest + step * point as f32;
        let nearness = |octave: &f32| (-0.5 * ((octave - middle) / EVENING_OCTAVES).powi(2)).exp();
        let power: f32 = modes
            .iter()
            .zip(&octaves)
            .map(|(mode, octave)| nearness(octave) * mode.area() / mode.hertz)
            .sum();
        -10.0
            * EVENING
            * (power.max(1e-12) * (1.0 + (middle.exp2() / CORNER_HERTZ).powi(2))).log10()
    });
    let least_db = wanting_db.into_iter().fold(f32::MAX, f32::min);
    move |hertz| {
        let place = ((hertz.log2() - lowest) / step).clamp(0.0, POINTS as f32 - 1.001);
        let (low, high) = (wanting_db[place as usize], wanting_db[place as usize + 1]);
        decibels_to_gain((low + (high - low) * place.fract() - least_db).min(LARGEST_EVENING_DB))
    }
}

/// A mode's lane is its place between the speakers, so each row begins at another. Modes that all started upwards
/// would pass the input straight through, so their signs are drawn by chance.
fn in_rows(mut modes: Vec<Mode>, key: u8, pitch: Option<f32>) -> KeyString {
    modes.sort_by(|a, b| b.power().total_cmp(&a.power()));
    let faintest = modes.first().map_or(0.0, |it| FAINTEST * it.power());
    let heard = modes.partition_point(|it| it.power() > faintest);
    modes.truncate(
        heard
            .next_multiple_of(LANES)
            .min(StringSet::MOST_ROWS * LANES),
    );
    modes.sort_by(|a, b| a.loss.total_cmp(&b.loss));
    let row = |(modes, index): (&[Mode], u32)| {
        let (chance, mut row) = (Noise::new(key.into()).stream(index), ModeRow::default());
        let first = chance.between(-1, [0.0, LANES as f32]) as usize;
        for (place, mode) in modes.iter().enumerate() {
            let lane = (first + place) % LANES;
            (row.hertz[lane], row.loss[lane]) = (mode.hertz, mode.loss);
            row.gain[lane] = mode.gain.copysign(chance.at(place as i32));
        }
        row
    };
    KeyString {
        pitch,
        power: modes.iter().map(Mode::power).sum(),
        rows: modes.chunks(LANES).zip(0..).map(row).collect(),
    }
}
