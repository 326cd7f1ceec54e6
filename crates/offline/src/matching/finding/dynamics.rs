//! How hard each take was played.

use std::collections::BTreeSet;
use std::path::Path;

use super::take::Take;

const MARKS: [(&str, u8); 9] = [
    ("ppp", 12),
    ("pp", 24),
    ("p", 40),
    ("mp", 64),
    ("m", 88),
    ("mf", 88),
    ("f", 120),
    ("ff", 127),
    ("fff", 127),
];

/// Every take gets one of these velocities, so that a dynamic is the same on all keys.
const LADDER: [u8; 11] = [12, 24, 40, 52, 64, 76, 88, 99, 110, 120, 127];

/// Numbers after a v count layers if none is higher than this, and are velocities otherwise.
const MOST_LAYERS: u8 = 24;

#[derive(Clone, Copy, PartialEq)]
enum Named {
    Velocity(u8),
    Number(u8),
}

fn named(path: &Path) -> Option<Named> {
    let stem = path.file_stem()?.to_string_lossy().to_lowercase();
    let (_, ending) = stem.rsplit_once(['-', '_', ' ', '.']).unwrap_or_default();
    // A capital F at the end may be a note's name, but is far more often a forte.
    if let Some((_, velocity)) = MARKS.iter().find(|(mark, _)| *mark == ending) {
        return Some(Named::Velocity(*velocity));
    }
    // Libraries write "A4v12" too, but a word that ends in v, as in "rev2", is no dynamic.
    let (head, number) = stem.rsplit_once('v')?;
    let is_word = head.ends_with(char::is_alphabetic);
    number
        .parse()
        .ok()
        .filter(|it| *it < 128 && !is_word)
        .map(Named::Number)
}

/// The velocity of the take with this rank among so many, which span p to f.
fn ranked(rank: usize, count: usize) -> f32 {
    match 2.0 * rank as f32 / (count as f32 - 1.0) {
        _ if count == 1 => 88.0,
        place @ ..1.0 => 40.0 + 48.0 * place,
        place => 88.0 + 32.0 * (place - 1.0),
    }
}

/// Each take's velocity, from its file's name or else from its loudness among its key's takes.
pub fn velocities(takes: &[Take]) -> Vec<u8> {
    let names: Vec<_> = takes.iter().map(|take| named(&take.label)).collect();
    let powers: Vec<_> = takes.iter().map(Take::power).collect();
    let number = |name: &Option<Named>| match name {
        Some(Named::Number(number)) => Some(*number),
        _ => None,
    };
    let numbers: BTreeSet<u8> = names.iter().filter_map(number).collect();
    let are_layers = numbers.last().is_some_and(|last| *last <= MOST_LAYERS);
    let velocity = |index: usize| match names[index] {
        Some(Named::Number(number)) if are_layers => {
            ranked(numbers.range(..number).count(), numbers.len())
        }
        Some(Named::Velocity(velocity) | Named::Number(velocity)) => velocity.into(),
        None => {
            let is_peer =
                |other: &usize| names[*other].is_none() && takes[*other].key == takes[index].key;
            let peers = (0..takes.len()).filter(is_peer);
            let softer = peers
                .clone()
                .filter(|other| (powers[*other], *other) < (powers[index], index));
            ranked(softer.count(), peers.count())
        }
    };
    let rung = |velocity: f32| {
        LADDER
            .into_iter()
            .min_by_key(|it| it.abs_diff(velocity.round() as u8))
    };
    (0..takes.len())
        .filter_map(|index| rung(velocity(index)))
        .collect()
}

/// The mark of a velocity that has one, and otherwise v and its number.
pub fn dynamic_name(velocity: u8) -> String {
    let mark = MARKS.iter().find(|(_, marked)| *marked == velocity);
    mark.map_or(format!("v{velocity}"), |(mark, _)| (*mark).to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matching::finding::series::Series;
    use crate::matching::signal::Clip;

    fn of(takes: &[(&str, u8, f32)]) -> Vec<u8> {
        let take = |&(name, key, level): &(&str, u8, f32)| Take {
            is_bowed: false,
            label: name.into(),
            start_seconds: 0.0,
            clip: Clip {
                samples: vec![level; 10],
                rate: 48000.0,
            },
            before: Vec::new(),
            key,
            series: Series {
                hertz: 440.0,
                stretch: 0.0,
            },
        };
        velocities(&takes.iter().map(take).collect::<Vec<_>>())
    }

    #[test]
    fn names_give_dynamics_whatever_the_loudness() {
        let marks = [
            ("a-p.wav", 60, 0.9),
            ("a_MF.wav", 60, 0.5),
            ("a-f.flac", 60, 0.1),
        ];
        assert_eq!(of(&marks), [40, 88, 120]);
        let layers = [
            ("A4v1.wav", 69, 0.5),
            ("A4v8.wav", 69, 0.5),
            ("C4-v16.wav", 60, 0.5),
        ];
        assert_eq!(of(&layers), [40, 88, 120]);
        assert_eq!(
            of(&[("a-v25.wav", 69, 0.5), ("a-v100.wav", 69, 0.5)]),
            [24, 99]
        );
    }

    #[test]
    fn other_takes_of_a_key_are_ordered_by_loudness() {
        let takes = [
            ("rev1.wav", 60, 0.9),
            ("b.wav", 60, 0.1),
            ("harp.wav", 60, 0.5),
            ("d.wav", 62, 0.01),
        ];
        assert_eq!(of(&takes), [120, 40, 88, 88]);
    }
}
