//! Each take's key, from its sound and its name together.

use std::collections::BTreeMap;
use std::f32::consts::TAU;

use num_complex::Complex32;

use super::clues::{KeyClue, Scheme};
use super::contents::Contents;
use super::recording::Recording;
use crate::matching::work::{Failure, Stage, Watcher};
use crate::presets::FileError;

type Heard = Result<Contents, FileError>;

/// A note is the key that its name says, if it has a pitch within this of it in the instrument's tuning.
const REACH_CENTS: f32 = 75.0;
/// A note that is not what its name says may lie so many keys beyond the named ones.
const MARGIN_KEYS: u8 = 5;

/// How sharp the whole instrument is, from −50 to 50 cents. Notes that do not agree on it give zero.
fn tuning_cents(heard: &[Heard]) -> f32 {
    let takes = || heard.iter().flatten().flat_map(|it| &it.takes);
    let sum: Complex32 = takes()
        .map(|it| Complex32::cis(TAU * it.cents() / 100.0))
        .sum();
    if sum.norm() > 0.5 * takes().count() as f32 {
        100.0 * sum.arg() / TAU
    } else {
        0.0
    }
}

/// For each scheme that the sound bears out, the semitones from its numbers to the keys.
///
/// Each vote is a file's clue and the key that was heard in it. An offset needs more than half of its
/// scheme's votes, and two at least; a mere count needs four.
fn offsets(votes: impl Iterator<Item = (KeyClue, u8)>) -> BTreeMap<Scheme, i32> {
    let mut schemes = BTreeMap::<_, BTreeMap<_, usize>>::new();
    for (KeyClue { scheme, number }, heard) in votes {
        *schemes
            .entry(scheme)
            .or_default()
            .entry(i32::from(heard) - number)
            .or_default() += 1;
    }
    let winner = |(scheme, votes): (Scheme, BTreeMap<i32, usize>)| {
        let fewest = if scheme == Scheme::Count { 4 } else { 2 };
        let needed = (votes.values().sum::<usize>() / 2 + 1).max(fewest);
        votes
            .into_iter()
            .find(|it| it.1 >= needed)
            .map(|it| (scheme, it.0))
    };
    schemes.into_iter().filter_map(winner).collect()
}

/// Puts the takes on the keys of the instrument's own tuning. Where most names agree with those, the
/// names settle the files whose sound is unclear.
pub fn settle(
    recordings: &[impl Recording],
    heard: &mut [Heard],
    is_bowed: bool,
    stage: Stage,
    watcher: &dyn Watcher,
) -> Result<(), Failure> {
    let tuning = tuning_cents(heard);
    for take in heard.iter_mut().flatten().flat_map(|it| &mut it.takes) {
        take.key = take
            .key
            .saturating_add_signed(((take.cents() - tuning) / 100.0).round() as i8);
    }
    let files = Vec::from_iter(recordings.iter().zip(&*heard));
    let offsets = offsets(files.iter().filter_map(|(recording, contents)| {
        Some((
            recording.clues().key?,
            contents.as_ref().ok()?.loudest()?.key,
        ))
    }));
    let named_key = |clue: KeyClue| {
        let key = u8::try_from(clue.number + offsets.get(&clue.scheme)?).ok();
        key.filter(|key| (12..=120).contains(key))
    };
    let named = || {
        recordings
            .iter()
            .filter_map(|it| named_key(it.clues().key?))
    };
    let range = named().min().unwrap_or(0).saturating_sub(MARGIN_KEYS)
        ..=named().max().unwrap_or(0) + MARGIN_KEYS;

    let settled = stage.map(&files, |(recording, contents)| {
        let key = named_key(recording.clues().key?)?;
        if contents
            .as_ref()
            .is_ok_and(|it| it.takes.iter().all(|it| it.key == key))
        {
            return None;
        }
        let mut named = Contents::of(*recording, is_bowed, Some(key), watcher).ok()?;
        // What follows the note that a file is named for is its release, or a stray sound.
        let take = named.loudest()?.clone();
        if (take.cents() - tuning).abs() < REACH_CENTS {
            named.takes = vec![take];
            return Some(Ok(named));
        }
        let is_plausible = range.contains(&contents.as_ref().ok()?.loudest()?.key);
        (!is_plausible).then(|| Err(take.fault("does not have the pitch that its name says")))
    })?;
    for (heard, settled) in heard.iter_mut().zip(settled) {
        if let Some(settled) = settled {
            *heard = settled;
        }
    }
    Ok(())
}
