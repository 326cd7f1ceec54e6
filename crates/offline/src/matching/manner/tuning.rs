//! Whether the octaves were tuned wide, to the strings' own partials.

use crate::engine::stretch_tuning;
use crate::matching::finding::Take;
use crate::matching::signal::line_through;
use crate::sound::voicing::KeyTable;

const FEWEST_KEYS: usize = 6;
/// Over the recorded keys, a full stretch has to come to so many cents, or it is lost in the tuner's errors.
const LEAST_CENTS: f32 = 10.0;
const LEAST_SHARE: f32 = 0.4;

/// The share, up to one, of a piano tuner's stretch that the takes have.
pub fn stretch(takes: &[&Take], table: &KeyTable) -> Option<f32> {
    let semitones = stretch_tuning(|key| table.stretch(key, 0.0).unwrap_or(0.0));
    let points = Vec::from_iter(
        takes
            .iter()
            .map(|it| (100.0 * semitones[usize::from(it.key)], it.cents(), 1.0)),
    );
    let widest = points.last()?.0 - points.first()?.0;
    let keys = takes.chunk_by(|a, b| a.key == b.key).count();
    let share = line_through(points).slope;
    (keys >= FEWEST_KEYS && widest > LEAST_CENTS && share > LEAST_SHARE).then_some(share.min(1.0))
}
