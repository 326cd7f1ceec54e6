//! Chord shapes: the grip that a guitarist takes for a set of pitch classes.

use crate::sound::{Fingering, Neck};

/// Each string's key and place, or `None` for one that is not struck.
pub type Shape = [Option<(u8, Fingering)>; Neck::MOST_STRINGS];

/// The fingers cover so many frets, and every chord has a shape within so many positions.
const SPAN: u8 = 4;
const POSITIONS: u8 = 10;
const FINGERS: u32 = 4;
/// The grips that are tried in one position. Six strings have fewer, and the limit keeps twelve quick.
const MOST_GRIPS: u32 = 600;

/// The following are costs, in frets up the neck.
const WRONG_BASS: f32 = 60.0;
const HIGH_BASS: f32 = 12.0;
const MISSING_NOTE: f32 = 25.0;
const MISSING_FIFTH: f32 = 2.2;
const EXTRA_FINGER: f32 = 8.0;
const SILENT_STRING: f32 = 1.2;
const UNISON: f32 = 1.5;
const WIDE_STRETCH: f32 = 2.6;
/// All four fingers lie apart, over three frets, where a barre would be easier.
const SPRAWL: f32 = 2.5;

/// A bit for each pitch class among some keys, which have a bit each.
pub fn pitch_classes(keys: u128) -> u16 {
    (0..128).step_by(12).fold(0, |classes, octave| {
        classes | (keys >> octave) as u16 & 0xfff
    })
}

/// A chord on a neck. Frets count from the capo here.
struct Search<'a> {
    neck: &'a Neck,
    capo: u8,
    classes: u16,
    bass_class: u8,
}

/// Each string's fret, or `None`.
type Grip = [Option<u8>; Neck::MOST_STRINGS];

/// The shape for some keys, which have a bit each. The lowest key's pitch class goes in the bass.
pub fn shape(neck: &Neck, capo: u8, keys: u128) -> Shape {
    let search = Search {
        neck,
        capo,
        classes: pitch_classes(keys),
        bass_class: (keys.trailing_zeros() % 12) as u8,
    };
    let mut best = (f32::MAX, Grip::default());
    for position in 1..=POSITIONS {
        if best.0 > f32::from(position) {
            search.extend(
                &mut Grip::default(),
                0,
                position,
                &mut MOST_GRIPS.clone(),
                &mut best,
            );
        }
    }
    std::array::from_fn(|string| {
        let key = search.key(string, best.1[string]?);
        Some((
            key,
            neck.fingering(string, key.into(), capo)
                .filter(|_| key < 128)?,
        ))
    })
}

impl Search<'_> {
    fn key(&self, string: usize, fret: u8) -> u8 {
        self.neck.open_strings()[string] + self.capo + fret
    }

    /// Tries every way to go on from a string. Only strings below the first that sounds are left out freely.
    fn extend(
        &self,
        grip: &mut Grip,
        string: usize,
        position: u8,
        tries_left: &mut u32,
        best: &mut (f32, Grip),
    ) {
        if *tries_left == 0 {
            return;
        }
        if string == self.neck.open_strings().len() {
            *tries_left -= 1;
            let cost = self.cost(grip);
            if cost < best.0 {
                *best = (cost, *grip);
            }
            return;
        }
        let mut may_rest = true;
        let has_begun = grip[..string].iter().any(Option::is_some);
        for fret in std::iter::once(0).chain(position..position + SPAN) {
            if self.classes >> (self.key(string, fret) % 12) & 1 == 1
                && self.capo + fret <= self.neck.reach()
            {
                grip[string] = Some(fret);
                self.extend(grip, string + 1, position, tries_left, best);
                may_rest = !has_begun;
            }
        }
        grip[string] = None;
        if may_rest {
            self.extend(grip, string + 1, position, tries_left, best);
        }
    }

    fn cost(&self, grip: &Grip) -> f32 {
        let strings = self.neck.open_strings();
        let sounding = || {
            grip.iter()
                .enumerate()
                .filter_map(|(string, fret)| Some((string, (*fret)?)))
        };
        let keys = sounding().fold(0u128, |keys, (string, fret)| {
            keys | 1 << (self.key(string, fret) % 128)
        });
        let (count, bass) = (sounding().count() as u32, keys.trailing_zeros());
        let missing = self.classes & !pitch_classes(keys);
        let lacks_fifth =
            missing >> ((self.bass_class + 7) % 12) & 1 == 1 && self.classes.count_ones() > 3;

        let stopped = || sounding().map(|(_, fret)| fret).filter(|fret| *fret > 0);
        let (lowest, highest) = (stopped().min().unwrap_or(0), stopped().max().unwrap_or(0));
        // The first finger can lie across all strings from its first one on, unless one of them is open.
        let from_barre = || sounding().skip_while(|(_, fret)| *fret != lowest);
        let barred = if from_barre().all(|(_, fret)| fret > 0) {
            from_barre()
                .filter(|(_, fret)| *fret == lowest)
                .count()
                .saturating_sub(1)
        } else {
            0
        };
        let fingers = (stopped().count() - barred) as u32;
        // An open string beside a hand far up the neck is a colour of its own, and no plain chord.
        let stray_strings = if highest > SPAN {
            count - stopped().count() as u32
        } else {
            0
        };
        let lowest_open = u32::from(strings.iter().min().unwrap_or(&0) + self.capo);

        f32::from(highest)
            + WRONG_BASS * f32::from(bass % 12 != u32::from(self.bass_class))
            + HIGH_BASS * f32::from(bass >= lowest_open + 12)
            + MISSING_NOTE * (missing.count_ones() - u32::from(lacks_fifth)) as f32
            + MISSING_FIFTH * f32::from(lacks_fifth)
            + EXTRA_FINGER * fingers.saturating_sub(FINGERS) as f32
            + SILENT_STRING * (strings.len() as u32 - count + 2 * stray_strings) as f32
            + UNISON * (count - keys.count_ones()) as f32
            + SPRAWL * f32::from(barred == 0 && fingers == FINGERS && highest - lowest > 1)
            + WIDE_STRETCH * f32::from(highest - lowest == SPAN - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tablature(keys: &[u8], capo: u8) -> String {
        let found = shape(
            &Neck::default(),
            capo,
            keys.iter().fold(0, |all, key| all | 1 << key),
        );
        found[..6]
            .iter()
            .map(|string| {
                string.map_or("x".to_owned(), |(_, place)| (place.fret - capo).to_string())
            })
            .collect()
    }

    #[test]
    fn the_common_chords_get_the_shapes_of_a_chord_book() {
        let book = [
            (&[60, 64, 67][..], "x32010"),
            (&[62, 66, 69], "xx0232"),
            (&[64, 68, 71], "022100"),
            (&[65, 69, 72], "133211"),
            (&[55, 59, 62], "320003"),
            (&[57, 61, 64], "x02220"),
            (&[57, 60, 64], "x02210"),
            (&[62, 65, 69], "xx0231"),
            (&[64, 67, 71], "022000"),
            (&[59, 62, 66], "x24432"),
            (&[58, 62, 65], "x13331"),
            (&[54, 57, 61], "244222"),
            (&[55, 59, 62, 65], "320001"),
            (&[64, 68, 71, 74], "020100"),
            (&[59, 63, 66, 69], "x21202"),
            (&[60, 64, 67, 71], "x32000"),
            (&[60, 64, 67, 70], "x35353"),
            (&[54, 57, 62], "200232"),
            (&[60, 63, 67], "x35543"),
            (&[56, 60, 63], "466544"),
        ];
        assert_eq!(
            book.map(|(keys, _)| tablature(keys, 0)),
            book.map(|(_, grip)| grip)
        );
        assert_eq!(tablature(&[62, 66, 69], 2), "x32010");
    }

    #[test]
    fn every_triad_and_seventh_has_its_root_in_the_lowest_octave_and_no_foreign_note() {
        for steps in [
            &[0, 4, 7][..],
            &[0, 3, 7],
            &[0, 3, 6],
            &[0, 4, 8],
            &[0, 5, 7],
            &[0, 4, 7, 10],
            &[0, 3, 7, 10],
            &[0, 4, 7, 11],
        ] {
            for root in 60..72 {
                let keys = steps
                    .iter()
                    .fold(0u128, |all, step| all | 1 << (root + step));
                let played = shape(&Neck::default(), 0, keys)
                    .iter()
                    .flatten()
                    .fold(0u128, |all, (key, _)| all | 1 << key);
                assert_eq!(
                    played.trailing_zeros(),
                    40 + (root - 40) % 12,
                    "{root}, {steps:?}"
                );
                assert_eq!(
                    pitch_classes(played) | 1 << ((root + 7) % 12),
                    pitch_classes(keys) | 1 << ((root + 7) % 12),
                    "{root}, {steps:?}"
                );
            }
        }
    }
}
