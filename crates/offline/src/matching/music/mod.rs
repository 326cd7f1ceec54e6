//! Music, whose notes overlap: each key's takes are pooled into one note that is free of the others.
//!
//! Another note only ever adds to a take, and it is another one each time that the key is played. So what
//! rang before a take, what rises after its start, and what its key's other takes lack is not its own.

mod frames;
mod pooling;
mod sighting;
mod tone;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use self::pooling::{MOST_TAKES, pool, tones};
use self::tone::Strokes;
use super::finding::{Dynamic, Take, is_full};
use super::measuring::Fading;
use super::signal::{Spectrum, mean_power, peak};
use super::work::{Failure, Stage};
use crate::presets::FileError;

/// A take overlaps the one before if that still has this share of its power, which is 30 dB under it.
const OVERLAPPING: f32 = 1e-3;

/// A key with no more takes than this is heard seldom.
const SELDOM: usize = 2;

/// How the takes of a recording follow each other.
#[derive(Default)]
pub struct Texture {
    /// The moments at which notes began, and those at which another key rang or had just been damped.
    starts: usize,
    overlaps: usize,
}

impl Texture {
    pub fn hear(&mut self, takes: &[Take]) {
        let overlaps = |pair: &&[Take]| {
            let last = &pair[1].before[pair[1].before.len() * 2 / 3..];
            !pair[1].is_bowed
                && pair[0].key != pair[1].key
                && pair[0].start_seconds < pair[1].start_seconds
                && mean_power(last) > OVERLAPPING * pair[1].power()
        };
        self.overlaps += takes.windows(2).filter(overlaps).count();
        self.starts += takes
            .chunk_by(|a, b| a.start_seconds == b.start_seconds)
            .count();
    }

    pub fn is_music(&self) -> bool {
        self.overlaps > 0 && 5 * self.overlaps >= 2 * self.starts
    }
}

/// Keeps only those takes of each key that pooling has a use for, the ones that ring alone for longest. So a long
/// piece takes no more memory than a short one.
pub fn thin(takes: &mut Vec<Take>) {
    let mut counts = BTreeMap::<u8, usize>::new();
    takes.sort_by_key(|it| Reverse(it.clip.samples.len()));
    takes.retain(|it| {
        let count = counts.entry(it.key).or_default();
        *count += 1;
        *count <= MOST_TAKES
    });
    takes.sort_by(|a, b| a.start_seconds.total_cmp(&b.start_seconds));
}

/// A note with the dynamic of its recording, or why a key has none.
type Note = Result<(Take, Dynamic), FileError>;

pub fn notes(takes: Vec<(Take, Dynamic)>, stage: Stage) -> Result<Vec<Note>, Failure> {
    let mut keys = BTreeMap::<_, Vec<_>>::new();
    for (take, dynamic) in takes {
        // The numbers of takes mean nothing to the notes in them.
        let dynamic = if matches!(dynamic, Dynamic::Velocity(_)) {
            dynamic
        } else {
            Dynamic::Unknown
        };
        keys.entry((take.key, dynamic)).or_default().push(take);
    }
    let mut strokes = BTreeMap::<_, Vec<_>>::new();
    let [listening, pooling] = stage.halves();
    let heard = listening.map(&Vec::from_iter(keys.values()), |takes| tones(takes))?;
    for ((_, dynamic), tones) in keys.keys().zip(heard) {
        strokes.entry(dynamic).or_default().extend(tones);
    }
    let strokes = BTreeMap::from_iter(
        strokes
            .into_iter()
            .map(|(dynamic, tones)| (dynamic, Strokes::new(tones))),
    );
    pooling.map(&Vec::from_iter(&keys), |((key, dynamic), takes)| {
        if is_unsure(takes) {
            return Err(takes[0].fault("is heard too seldom, among others, and is not sure"));
        }
        let fading = Fading::near(*key, keys.values().flatten());
        let note = pool(takes, &strokes[dynamic], &fading)
            .ok_or_else(|| takes[0].fault("cannot be parted from the notes around it"))?;
        Ok((note, dynamic.clone()))
    })
}

/// A key that is heard seldom may be a harmonic of another. One that is heard once, in a chord, counts only if
/// the other note is known and can be taken out.
fn is_unsure(takes: &[Take]) -> bool {
    match takes {
        [only] if only.is_chord && !(only.partner.is_some() && is_full(only)) => true,
        _ => takes.len() <= SELDOM && takes.iter().all(may_be_harmonic),
    }
}

/// A note whose low partials rang already passes for one of its own harmonics.
fn may_be_harmonic(take: &Take) -> bool {
    let spectrum = Spectrum::of(take.clip.between(0.02, 0.3), take.clip.rate);
    let level = |hertz: f32| peak(spectrum.around(hertz, 0.02 * hertz));
    let [own, lower @ ..] = [1.0, 2.0, 3.0, 4.0].map(|it| level(take.series.hertz / it));
    peak(&lower) > 0.3 * own
}
