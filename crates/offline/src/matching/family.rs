//! The family of a matched instrument, and the strings that it is drawn with.

use crate::params::{Exciter, Param, Patch, note_name};
use crate::presets::{Family, Preset};
use crate::sound::voicing::table::Table;

/// A bass ends below the first of these keys, and begins below the second. A guitar begins below the third.
const BASS_TOP: u8 = 72;
const BASS_BOTTOM: u8 = 36;
const GUITAR_BOTTOM: u8 = 53;
/// No neck has so many keys.
const WIDEST_NECK: u8 = 50;

/// A bass guitar's thick strings are stiffer than a piano's of the same pitch. Its keys end with its 24th fret,
/// and a bass line comes down to its open strings.
pub fn is_bass_guitar(patch: &Patch, [lowest, highest]: [u8; 2]) -> bool {
    patch[Param::Stiffness] > 45.0 && lowest <= 43 && highest <= 67
}

/// Sorts a preset by how its notes sound, and by its `lowest` and `highest` key.
pub fn sort(preset: &mut Preset, table: &Table, [lowest, highest]: [u8; 2]) {
    let has_overtones = table
        .notes
        .iter()
        .flat_map(|it| &it.body)
        .any(|it| it.is_overtone);
    preset.family = match () {
        _ if table.bowed.is_some() => Family::Bowed,
        _ if has_overtones => Family::Bars,
        _ if preset.patch.exciter() == Exciter::Hammer => Family::Keys,
        _ if highest - lowest > WIDEST_NECK => Family::Harp,
        _ if lowest < BASS_BOTTOM && highest < BASS_TOP => Family::Bass,
        _ if is_bass_guitar(&preset.patch, [lowest, highest]) => Family::Bass,
        _ if lowest < GUITAR_BOTTOM => Family::Guitar,
        _ => Family::Lute,
    };
    preset.add_tags("Matched");
    // A double bass and a bass guitar are tuned in fourths, and the others with four strings in fifths.
    let (first, interval) = match preset.family {
        Family::Bass => (lowest.min(28), 5),
        Family::Bowed if lowest < BASS_BOTTOM => (lowest.min(28), 5),
        Family::Bowed | Family::Lute => (
            [55, 48, 36]
                .into_iter()
                .find(|it| *it <= lowest)
                .unwrap_or(lowest),
            7,
        ),
        _ => return,
    };
    let (neck, strings) = (
        &mut preset.sound.neck,
        [0, 1, 2, 3].map(|it| note_name(i32::from(first) + interval * it)),
    );
    // These are always notes, and a count of frets.
    neck.set_open_strings(&strings.join(" ")).ok();
    if preset.family == Family::Bowed {
        neck.set_frets("0").ok();
    }
}
