//! How hard each take was played, where its library does not say.

use std::collections::BTreeMap;

use super::clues::Dynamic;
use super::take::Take;
use crate::matching::signal::{median, peak, power_db};

pub const MARKS: [(&str, u8); 9] = [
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
pub const VELOCITY_STEPS: [u8; 11] = [12, 24, 40, 52, 64, 76, 88, 99, 110, 120, 127];

/// A tone that is an octave brighter speaks for a harder stroke as much as these decibels do. In
/// normalised recordings the tone is all that is left of it.
const DB_AN_OCTAVE: f32 = 12.0;
/// Up to so many takes of each key are a layer each, if they usually lie so far apart.
const FEW_TAKES: usize = 4;
const LAYER_STEP_DB: f32 = 3.0;
/// Otherwise, takes that lie within this are one layer.
const LAYER_WIDTH_DB: f32 = 6.0;

pub fn nearest_step(velocity: f32) -> u8 {
    let steps = VELOCITY_STEPS.into_iter();
    steps
        .min_by_key(|it| it.abs_diff(velocity.round() as u8))
        .unwrap_or_default()
}

/// The velocity of the layer with this rank. Up to seven layers span p to f, and more span all steps.
pub fn layer_velocity(rank: usize, count: usize) -> u8 {
    let place = 2.0 * rank as f32 / (count as f32 - 1.0);
    match count {
        0 | 1 => 88,
        2..=7 if place < 1.0 => nearest_step(40.0 + 48.0 * place),
        2..=7 => nearest_step(56.0 + 32.0 * place),
        _ => VELOCITY_STEPS[(0.5 * place * (VELOCITY_STEPS.len() - 1) as f32).round() as usize],
    }
}

/// The mark of a velocity that has one, and otherwise v and its number.
pub fn dynamic_name(velocity: u8) -> String {
    let mark = MARKS.iter().find(|(_, marked)| *marked == velocity);
    mark.map_or(format!("v{velocity}"), |(mark, _)| (*mark).to_owned())
}

/// A take whose dynamic the sound has to tell.
struct Stroke<'a> {
    index: usize,
    effort_db: f32,
    dynamic: &'a Dynamic,
}

/// The steps in effort from each of a key's strokes to the next.
fn steps<'a>(keys: &'a [Vec<Stroke>]) -> impl Iterator<Item = f32> + 'a {
    keys.iter()
        .flat_map(|it| it.windows(2))
        .map(|it| it[1].effort_db - it[0].effort_db)
}

/// Puts each key's strokes in the order of their numbers, softest first. Returns whether those count
/// layers, which they do if the sound mostly follows them.
fn order_by_count(keys: &mut [Vec<Stroke>]) -> bool {
    keys.iter_mut()
        .for_each(|it| it.sort_by_key(|it| it.dynamic));
    if median(steps(keys)) < 0.0 {
        keys.iter_mut().for_each(|it| it.reverse());
    }
    let are_counted = keys
        .iter()
        .flatten()
        .all(|it| *it.dynamic != Dynamic::Unknown);
    let (count, rising) = (
        steps(keys).count(),
        steps(keys).filter(|it| *it > 0.0).count(),
    );
    are_counted && count >= 6 && 5 * rising >= 4 * count && median(steps(keys)) > 1.0
}

pub fn velocities(takes: &[(Take, Dynamic)]) -> Vec<u8> {
    let (mut velocities, mut keys) = (vec![0; takes.len()], BTreeMap::<_, Vec<_>>::new());
    for (index, (take, dynamic)) in takes.iter().enumerate() {
        if let Dynamic::Velocity(velocity) = dynamic {
            velocities[index] = *velocity;
        } else {
            let effort_db =
                2.0 * power_db(peak(&take.clip.samples)) + DB_AN_OCTAVE * take.brightness_octaves();
            keys.entry(take.key).or_default().push(Stroke {
                index,
                effort_db,
                dynamic,
            });
        }
    }
    let mut keys: Vec<_> = keys.into_values().collect();
    let is_each_a_layer = order_by_count(&mut keys) || {
        keys.iter_mut()
            .for_each(|it| it.sort_by(|a, b| a.effort_db.total_cmp(&b.effort_db)));
        let is_even = keys
            .iter()
            .all(|it| it.len() == keys[0].len() && it.len() <= FEW_TAKES);
        is_even && steps(&keys).sum::<f32>() > LAYER_STEP_DB * steps(&keys).count() as f32
    };
    for strokes in keys {
        let (mut ranks, mut floors_db) = (Vec::new(), Vec::<f32>::new());
        for stroke in &strokes {
            if is_each_a_layer
                || floors_db
                    .last()
                    .is_none_or(|it| stroke.effort_db > it + LAYER_WIDTH_DB)
            {
                floors_db.push(stroke.effort_db);
            }
            ranks.push(floors_db.len() - 1);
        }
        for (stroke, rank) in strokes.iter().zip(ranks) {
            velocities[stroke.index] = layer_velocity(rank, floors_db.len());
        }
    }
    velocities
}
