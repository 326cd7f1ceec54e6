//! Telling a chord from a note. A chord is heard either as one of its notes, with the others' lines
//! left over, or as a root far below them all, with gaps where no note has a partial.

use super::peaks::{Line, Peaks};
use super::series::Series;

/// Amplitudes against the strongest line's. Of real single notes, the nearest come within 3 dB of the
/// first bound, and within 5 dB of the last.
const FAINTEST_ROOT: f32 = 0.03;
const STRONGEST_STRAY: f32 = 0.45;
const STRONGEST_SECOND_SERIES: f32 = 0.25;
/// No chord's root is heard higher than this, where a string's own first partial may be blunt.
const HIGHEST_ROOT_HERTZ: f32 = 600.0;
/// A line that is this prominent rings as a string does, and is no thump.
const SHARP: f32 = 30.0;

struct Lines<'a> {
    peaks: &'a Peaks,
    series: &'a Series,
    strongest: f32,
}

impl Lines<'_> {
    fn reach_hertz(&self, hertz: f32) -> f32 {
        0.3 * self.peaks.resolution_hertz + 0.007 * hertz
    }

    fn miss_hertz(&self, line: &Line) -> f32 {
        (line.hertz
            - self
                .series
                .partial(self.series.number_at(line.hertz).round().max(1.0)))
        .abs()
    }

    fn is_partial(&self, line: &Line) -> bool {
        self.miss_hertz(line) < self.reach_hertz(line.hertz).min(0.15 * self.series.hertz)
    }

    fn level_at(&self, hertz: f32, is_wanted: impl Fn(&&Line) -> bool) -> f32 {
        let near = self
            .peaks
            .near(hertz, self.reach_hertz(hertz))
            .iter()
            .filter(is_wanted);
        near.map(|it| it.amplitude / self.strongest)
            .fold(0.0, f32::max)
    }

    /// Whether it has a partial that no note of a chord above it would give: the first, or the 7th,
    /// 11th or 13th beside their neighbours.
    fn has_root(&self) -> bool {
        let level = |number: u8| {
            self.level_at(self.series.partial(number.into()), |it| self.is_partial(it))
        };
        let is_there = |number: u8| {
            let beside = (number - 2..=number + 2)
                .map(level)
                .fold(FAINTEST_ROOT, f32::max);
            level(number) > 4.0 * FAINTEST_ROOT * beside
        };
        self.series.hertz > HIGHEST_ROOT_HERTZ
            || level(1) > FAINTEST_ROOT
            || [7, 11, 13].into_iter().any(is_there)
    }

    fn is_foreign(&self, line: &Line) -> bool {
        line.prominence > SHARP && !self.is_partial(line)
    }

    /// A strong line near the pitch, and well away from the partials. A bar's overtones lie higher.
    fn is_stray(&self, line: &Line) -> bool {
        (0.45..2.5).contains(&(line.hertz / self.series.hertz))
            && self.miss_hertz(line) > (0.03 * line.hertz).min(0.2 * self.series.hertz)
            && line.amplitude > STRONGEST_STRAY * self.strongest
    }

    /// Whether two strong lines that are not the note's are harmonics of this one.
    fn begins_series(&self, line: &Line) -> bool {
        let level = |number: f32| self.level_at(number * line.hertz, |it| self.is_foreign(it));
        let mut levels = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0].map(level);
        levels.sort_by(|a, b| b.total_cmp(a));
        (0.4..5.0).contains(&(line.hertz / self.series.hertz))
            && (levels[0] * levels[1]).sqrt() > STRONGEST_SECOND_SERIES
    }
}

/// `series` is the one that fits the peaks best.
pub fn is_chord(peaks: &Peaks, series: &Series) -> bool {
    let strongest = peaks
        .lines
        .iter()
        .map(|it| it.amplitude)
        .fold(0.0, f32::max);
    let lines = Lines {
        peaks,
        series,
        strongest,
    };
    let mut foreign = peaks.lines.iter().filter(|it| lines.is_foreign(it));
    !lines.has_root() || foreign.any(|it| lines.is_stray(it) || lines.begins_series(it))
}
