//! Whether a recording's notes are held by a bow, or left to fade.

use super::onsets::{self, note_start};
use super::sustained::{self, Held};
use crate::matching::signal::{Clip, mean_power, median, peak, power_db};

/// Half a second on, a bowed note is typically 4 to 9 dB stronger than at its start. The struck
/// notes that last longest, an electric piano's, are 5 dB weaker.
const LEAST_RISE_DB: f32 = -2.0;
/// A stroke in a fast run is over sooner, and holds its level until then. A piano's note has lost 1.4 dB by that time.
const LEAST_QUICK_RISE_DB: f32 = -0.7;
/// A steady tone under this level is a room's, and so is one within 1 % of the mains' frequencies.
const FAINTEST: f32 = 0.01;
const MAINS_HERTZ: [f32; 2] = [50.0, 60.0];

/// How much a note gains from its first `early` seconds to the half of it that ends at `late`: in its
/// level or in its treble, whichever is less.
fn rise_db(note: &[f32], rate: f32, [early, late]: [f32; 2]) -> f32 {
    let frames = |seconds: f32| ((seconds * rate) as usize).min(note.len() - 1);
    let treble: Vec<f32> = note[..=frames(late)]
        .windows(2)
        .map(|it| it[1] - it[0])
        .collect();
    let level_db = |span: &[f32]| power_db(mean_power(span));
    let rise =
        |it: &[f32]| level_db(&it[frames(late) / 2..frames(late)]) - level_db(&it[..frames(early)]);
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
    let held_db = notes.iter().map(|held| {
        let note = &clip.samples[held.frames.clone()];
        let start = note_start(&note[..(0.25 * clip.rate) as usize], 0.0, clip.rate);
        rise_db(&note[start..], clip.rate, [0.12, 1.0])
    });
    let starts = onsets::find(clip);
    let begun_db = |seconds| {
        median(
            starts
                .iter()
                .map(|it| rise_db(&clip.samples[*it..], clip.rate, seconds)),
        )
    };
    // A key that is plucked again and again holds its pitch too, but each pluck fades at once.
    let are_strokes =
        begun_db([0.06, 0.2]) > LEAST_RISE_DB || begun_db([0.03, 0.12]) > LEAST_QUICK_RISE_DB;
    !notes.is_empty() && median(held_db) > LEAST_RISE_DB && are_strokes
}
