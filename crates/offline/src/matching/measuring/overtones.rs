//! Telling a bar or a tine from a string. Its overtones form no series, so they are measured as modes
//! between the partials; but unlike a body's modes, they move with the key.

use crate::matching::signal::{median, power_db};
use crate::sound::voicing::Envelope;
use crate::sound::voicing::table::{MeasuredNote, SILENT_DB};

/// A bar has next to nothing at two and three times its pitch. A string's typical note has one of them
/// within 15 dB of its first partial.
const MISSING_DB: f32 = -30.0;
/// From this key up, a string's note is nearly a sine too.
const HIGHEST_KEY: u8 = 84;
/// The first overtone of a free bar is at 2.76 times its pitch. What lies lower is the frame's.
const LOWEST_RATIO: f32 = 2.5;

fn level_db(note: &MeasuredNote, number: usize) -> f32 {
    let partial = note.partials.iter().find(|it| it.number == number);
    partial.map_or(SILENT_DB, |it| {
        power_db(Envelope::of(&it.modes, it.rise_seconds).power)
    })
}

pub fn mark_overtones(notes: &mut [MeasuredNote]) {
    let telling = notes.iter().filter(|it| it.key < HIGHEST_KEY);
    if median(telling.map(|it| level_db(it, 2).max(level_db(it, 3)) - level_db(it, 1))) < MISSING_DB
    {
        for note in notes {
            let lowest = LOWEST_RATIO * note.hertz();
            note.body
                .iter_mut()
                .for_each(|it| it.is_overtone = it.ring.hertz > lowest);
        }
    }
}
