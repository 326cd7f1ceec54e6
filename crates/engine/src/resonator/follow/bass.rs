//! Gives a bass note the first partial that its instrument is too small to radiate.
//!
//! The partials of a chord are a series too, so a new note needs a long one, with partials that no
//! chord has in tune.

use std::ops::{Range, RangeInclusive};

use super::candidates::WEAKEST_FIRST;
use super::spectrum::Line;

const BASS_HERTZ: Range<f32> = 30.0..110.0;

/// The partials that are looked for, each within this share of the pitch from where it is expected.
const PARTIALS: RangeInclusive<u8> = 2..=13;
const TOLERANCE: f32 = 0.12;

/// A new note needs so many of them, and two of the seventh, the eleventh and the thirteenth.
const FEWEST_PARTIALS: u32 = 7;
const TELLING: u16 = 1 << 7 | 1 << 11 | 1 << 13;

/// A note goes on while it has so many, an odd one among them.
const FEWEST_LASTING: u32 = 3;
const ODD: u16 = 0xaaaa;

/// The stretch of the partials above this one would sharpen the pitch.
const HIGHEST_IN_TUNE: u8 = 7;

#[derive(Default)]
pub struct Bass {
    /// The first partial that the last hop was given.
    hertz: Option<f32>,
}

/// The series on a first partial near `hertz`: a bit for each partial, and the pitch that they give.
fn series(lines: &[Line], hertz: f32) -> (u16, f32) {
    let (mut found, mut spacing, mut sums) = (0, hertz, (hertz, 1.0));
    for number in PARTIALS {
        let expected = f32::from(number) * spacing;
        if let Some(line) = lines
            .iter()
            .find(|it| (it.hertz - expected).abs() < TOLERANCE * hertz)
        {
            // A stiff string's partials drift upwards, so each is looked for from the last.
            (found, spacing) = (found | 1 << number, line.hertz / f32::from(number));
            if number <= HIGHEST_IN_TUNE {
                sums = (sums.0 + line.hertz, sums.1 + f32::from(number));
            }
        }
    }
    (found, sums.0 / sums.1)
}

impl Bass {
    pub fn complete(&mut self, lines: &mut Vec<Line>) {
        let amplitude = WEAKEST_FIRST * lines.iter().map(|line| line.amplitude).fold(0.0, f32::max);
        let strong = lines.iter().filter(|line| line.amplitude >= amplitude);
        let lowest = strong.clone().next().map_or(0.0, |line| line.hertz);
        let firsts = strong
            .take(2)
            .flat_map(|line| [2.0, 3.0, 4.0].map(|it| line.hertz / it));
        let new = (firsts
            .filter(|it| BASS_HERTZ.contains(it))
            .map(|it| series(lines, it)))
        .find(|(found, _)| {
            found.count_ones() >= FEWEST_PARTIALS && (found & TELLING).count_ones() >= 2
        });
        let lasting = (self.hertz.map(|it| series(lines, it)))
            .filter(|(found, _)| found.count_ones() >= FEWEST_LASTING && found & ODD != 0);
        self.hertz = new.or(lasting).map(|(_, hertz)| hertz);
        if let Some(hertz) = self.hertz.filter(|hertz| lowest > 1.5 * hertz) {
            lines.retain(|line| line.hertz > 1.5 * hertz);
            lines.insert(0, Line { hertz, amplitude });
        }
    }
}
