//! Whether a recording's notes are held by a bow, or left to fade.

use super::onsets::note_start;
use super::sustained::{self, Held};
use crate::matching::signal::{Clip, mean_power, median, peak, power_db};

/// Half a second on, a bowed note is typically 4 to 9 dB stronger than at its start. The struck
/// notes that last longest, an electric piano's, are 5 dB weaker.
const LEAST_RISE_DB: f32 = -2.0;
/// A steady tone under this level is a room's, and so is one within 1 % of the mains' frequencies.
const FAINTEST: f32 = 0.01;
const MAINS_HERTZ: [f32; 2] = [50.0, 60.0];

/// How much a held note gains after its start, in its level or in its treble, whichever is less.
fn rise_db(clip: &Clip, held: &Held) -> f32 {
    let frames = |seconds: f32| (seconds * clip.rate) as usize;
    let note = &clip.samples[held.frames.clone()];
    let note = &note[note_start(&note[..frames(0.25)], 0.0, clip.rate)..];
    let note = &note[..note.len().min(frames(1.0))];
    let treble: Vec<f32> = note.windows(2).map(|it| it[1] - it[0]).collect();
    let rise = |it: &[f32]| {
        power_db(mean_power(&it[it.len() / 2..])) - power_db(mean_power(&it[..frames(0.12)]))
    };
    rise(note).min(rise(&treble))
}

pub fn is_bowed(clip: &Clip, is_cancelled: impl Fn() -> bool) -> bool {
    let mut notes = sustained::find(clip, is_cancelled);
    let is_hum = |held: &Held| {
        MAINS_HERTZ
            .iter()
            .any(|it| (held.hertz / it - 1.0).abs() < 0.01)
    };
    notes.retain(|it| !is_hum(it) && peak(&clip.samples[it.frames.clone()]) > FAINTEST);
    !notes.is_empty() && median(notes.iter().map(|it| rise_db(clip, it))) > LEAST_RISE_DB
}
