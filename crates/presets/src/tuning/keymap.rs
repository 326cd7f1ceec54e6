//! Scala key maps (`.kbm`).

use std::ops::RangeInclusive;

use tautline_engine::dsp::pitch::{USUAL_A4_HERTZ, hertz_to_pitch};
use tautline_engine::sound::KeyPitches;

use super::lines::{Line, MAX_ENTRIES, frequency, lines, missing};
use super::scale::Scale;
use crate::error::Fault;

/// Maps made for larger keyboards name keys beyond MIDI's.
const KEYS: RangeInclusive<i64> = -1000..=1000;
const DEGREES: RangeInclusive<i64> = -100_000..=100_000;

/// Which degree of a scale each key plays, and the pitch of one key.
#[derive(Clone, Debug, PartialEq)]
pub struct KeyMap {
    /// Keys outside this range keep their usual pitch.
    retuned: RangeInclusive<i64>,
    middle_key: i64,
    reference_key: i64,
    reference_pitch: f64,
    /// Degrees from one repeat of the pattern to the next; 0 stands for the scale's period.
    octave_degree: i64,
    /// Empty for one degree per key.
    pattern: Vec<Option<i64>>,
}

impl KeyMap {
    /// One degree per key, with degree 0 on key 60 at the given pitch.
    pub fn linear(middle_pitch: f64) -> Self {
        Self {
            retuned: 0..=127,
            middle_key: 60,
            reference_key: 60,
            reference_pitch: middle_pitch,
            octave_degree: 0,
            pattern: Vec::new(),
        }
    }

    pub fn parse(text: &str) -> Result<Self, Fault> {
        let mut lines = lines(text);
        let mut next = |what| {
            let line = lines.find(|line| !line.is_blank());
            line.ok_or_else(|| missing(text, what))
        };
        let mut whole =
            |what, range| next(what).and_then(|line| Ok((line.whole(what, range)?, line)));
        let (size, _) = whole("the size of the map", 0..=MAX_ENTRIES)?;
        let (first, _) = whole("the first key to retune", KEYS)?;
        let (last, _) = whole("the last key to retune", first..=*KEYS.end())?;
        let (middle_key, _) = whole("the middle key", KEYS)?;
        let (reference_key, reference_line) = whole("the reference key", KEYS)?;
        let reference_hertz = hertz(next("the reference frequency")?)?;
        let what = "the degree of the formal octave";
        let map = Self {
            retuned: first..=last,
            middle_key,
            reference_key,
            reference_pitch: hertz_to_pitch(reference_hertz, USUAL_A4_HERTZ),
            octave_degree: next(what)?.whole(what, DEGREES)?,
            pattern: pattern(lines, size as usize)?,
        };
        if map.degree(reference_key).is_none() {
            let cause = format!(
                "the reference key {reference_key} is unmapped, so nothing has its frequency"
            );
            return Err(Fault::at(reference_line.number, cause));
        }
        Ok(map)
    }

    pub fn pitches(&self, scale: &Scale) -> KeyPitches {
        let cents = |key| {
            let (repeats, degree) = self.degree(key)?;
            let octave = match self.octave_degree {
                0 => scale.len(),
                degree => degree,
            };
            Some(repeats as f64 * scale.cents(octave) + scale.cents(degree))
        };
        KeyPitches(std::array::from_fn(|key| match key as i64 {
            key if self.retuned.contains(&key) => {
                Some(self.reference_pitch + (cents(key)? - cents(self.reference_key)?) / 100.0)
            }
            key => Some(key as f64),
        }))
    }

    /// How often the pattern has repeated at a key, and the key's degree within it.
    fn degree(&self, key: i64) -> Option<(i64, i64)> {
        let (distance, size) = (key - self.middle_key, self.pattern.len() as i64);
        if size == 0 {
            return Some((0, distance));
        }
        let degree = self.pattern[distance.rem_euclid(size) as usize]?;
        Some((distance.div_euclid(size), degree))
    }
}

fn hertz(line: Line) -> Result<f64, Fault> {
    frequency(line.first_word().trim_end_matches(['H', 'h', 'Z', 'z']))
        .ok_or_else(|| line.is_not("the reference frequency, in hertz"))
}

fn pattern<'a>(
    lines: impl Iterator<Item = Line<'a>> + Clone,
    size: usize,
) -> Result<Vec<Option<i64>>, Fault> {
    let entries: Vec<Line> = lines
        .clone()
        .filter(|line| !line.is_blank())
        .take(size)
        .collect();
    // Unmapped keys at the end may be left out, so in a short map a gap could be a lost entry.
    if let [first, .., last] = entries[..]
        && entries.len() < size
        && let Some(gap) = { lines }
            .find(|line| line.is_blank() && (first.number..last.number).contains(&line.number))
    {
        let cause = "an entry is empty; write its degree, or x for a silent key";
        return Err(Fault::at(gap.number, cause));
    }
    let degree = |line: &Line| match line.first_word() {
        "x" | "X" => Ok(None),
        _ => match line.whole("a degree", DEGREES) {
            Ok(degree) => Ok(Some(degree)),
            Err(_) => Err(line.is_not("a degree of the scale, or x for a silent key")),
        },
    };
    let mut pattern = entries.iter().map(degree).collect::<Result<Vec<_>, _>>()?;
    pattern.resize(size, None);
    Ok(pattern)
}
