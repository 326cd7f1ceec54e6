//! The dynamic of each file in a set, and which of the files are worth reading.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::ops::RangeInclusive;

use super::{Entry, Sample};
use crate::matching::finding::{Clues, Dynamic, layer_velocity, nearest_step};

/// A layer's number is its rank if none in the set is higher than this, and otherwise its velocity.
const MOST_LAYERS: u32 = 24;
/// Beyond so many notes, layers are thinned out: tone is blended between those that remain.
const MOST_NOTES: usize = 640;

/// The velocity at which a layer is most often heard, a little above the middle of its range.
fn usual_velocity(range: &RangeInclusive<u8>) -> u8 {
    nearest_step(f32::from(*range.start()) + 0.6 * f32::from(range.end() - range.start()))
}

/// The velocity that a map gives a file, if it has layers there. A map may lend a file to other layers.
/// Its own is the one nearest to what its name says, or else the loudest.
fn mapped_velocity(entry: &Entry, named: Option<u8>) -> Option<u8> {
    let ranges = entry.regions.iter().map(|it| &it.velocities);
    let layers = ranges.filter(|it| *it.start() > 1 || *it.end() < 127);
    layers
        .map(usual_velocity)
        .min_by_key(|it| it.abs_diff(named.unwrap_or(127)))
}

fn dynamics(entries: &[Entry]) -> Vec<Dynamic> {
    let layers: BTreeSet<u32> = entries.iter().filter_map(|it| it.name.layer).collect();
    let of_layer = |number: u32| match layers.last() {
        Some(..=MOST_LAYERS) => layer_velocity(layers.range(..number).count(), layers.len()),
        _ => nearest_step(number.min(127) as f32),
    };
    // One mark among several layers is a part of the instrument's name.
    let marks: BTreeSet<_> = entries.iter().filter_map(|it| it.name.mark).collect();
    let named = |entry: &Entry| match (entry.name.mark, entry.name.layer.map(of_layer)) {
        (mark, layer) if layers.len() > marks.len() => layer.or(mark),
        (mark, layer) => mark.or(layer),
    };
    let mapped = |entry: &Entry| mapped_velocity(entry, named(entry));
    // The velocities of a map and those of names are not on one scale, so a set has one or the other.
    let follows_map = entries
        .iter()
        .all(|it| mapped(it).is_some() || named(it).is_none());
    let dynamic = |entry: &Entry| match mapped(entry).filter(|_| follows_map).or(named(entry)) {
        Some(velocity) => Dynamic::Velocity(velocity),
        None if !entry.regions.is_empty() => Dynamic::Velocity(layer_velocity(0, 1)),
        None if entry.name.counters.is_empty() => Dynamic::Unknown,
        None => Dynamic::Counted(entry.name.counters.clone()),
    };
    entries.iter().map(dynamic).collect()
}

/// The files to read. Of the round robins of one key and dynamic, that is the longest; but of many, the
/// longest quarter are passed over, as they are the hardest strokes.
pub fn choose(mut entries: Vec<Entry>) -> Vec<Sample> {
    entries.sort_by_cached_key(|it| Reverse(fs::metadata(&it.path).map_or(0, |it| it.len())));
    let (mut samples, mut keys) = (Vec::new(), BTreeMap::<_, BTreeMap<_, Vec<_>>>::new());
    for (entry, dynamic) in entries.iter().zip(dynamics(&entries)) {
        let words = if dynamic == Dynamic::Unknown {
            entry.words()
        } else {
            Vec::new()
        };
        let (key, path) = (entry.key(), entry.path.clone());
        let sample = Sample {
            path,
            clues: Clues {
                key,
                dynamic: dynamic.clone(),
                has_releases: false,
            },
        };
        match key {
            Some(key) => keys
                .entry(key)
                .or_default()
                .entry((dynamic, words))
                .or_default()
                .push(sample),
            None => samples.push(sample),
        }
    }
    let most = (MOST_NOTES / keys.len().max(1)).max(3);
    for layers in keys.into_values() {
        let last = layers.len() - 1;
        let is_kept =
            |index: usize| (0..most).any(|it| (it * last + most / 2 - 1) / (most - 1) == index);
        let kept = layers
            .into_values()
            .enumerate()
            .filter(|(index, _)| is_kept(*index));
        samples.extend(kept.map(|(_, mut takes)| takes.swap_remove(takes.len() / 4)));
    }
    samples.sort_by(|a, b| a.path.cmp(&b.path));
    samples
}
