//! Telling a chord from a note. A chord is heard either as one of its notes, with the others' lines
//! left over, or as a root far below them all, with gaps where no note has a partial.

use super::peaks::{Line, Peaks};
use super::pitch;
use super::series::Series;
use crate::matching::signal::Clip;

/// Amplitudes against the strongest line's. Of real single notes, the nearest come within 3 dB of the
/// first bound, and within 5 dB of the last.
const FAINTEST_ROOT: f32 = 0.03;
const STRONGEST_STRAY: f32 = 0.45;
const STRONGEST_SECOND_SERIES: f32 = 0.25;
/// No chord's root is heard higher than this, where a string's own first partial may be blunt.
const HIGHEST_ROOT_HERTZ: f32 = 600.0;
/// A line that is this prominent rings as a string does, and is no thump.
const SHARP: f32 = 30.0;
/// A second note's first partial has at least this share of the strongest line's amplitude.
const FAINTEST_SECOND_NOTE: f32 = 0.15;
/// Where partials are only counted, one has this share.
const FAINTEST_PARTIAL: f32 = 0.02;

fn reach_hertz(hertz: f32, resolution_hertz: f32) -> f32 {
    0.3 * resolution_hertz + 0.007 * hertz
}

fn miss_hertz(series: &Series, line: &Line) -> f32 {
    (line.hertz - series.partial(series.number_at(line.hertz).round().max(1.0))).abs()
}

fn is_partial(series: &Series, line: &Line, resolution_hertz: f32) -> bool {
    miss_hertz(series, line) < reach_hertz(line.hertz, resolution_hertz).min(0.15 * series.hertz)
}

struct Lines<'a> {
    peaks: &'a Peaks,
    series: &'a Series,
    strongest: f32,
}

impl Lines<'_> {
    fn is_partial(&self, line: &Line) -> bool {
        is_partial(self.series, line, self.peaks.resolution_hertz)
    }

    fn level_at(&self, hertz: f32, is_wanted: impl Fn(&&Line) -> bool) -> f32 {
        let near = self
            .peaks
            .near(hertz, reach_hertz(hertz, self.peaks.resolution_hertz))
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
            && miss_hertz(self.series, line) > (0.03 * line.hertz).min(0.2 * self.series.hertz)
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
    let lines = Lines {
        peaks,
        series,
        strongest: strongest(peaks),
    };
    let mut foreign = peaks.lines.iter().filter(|it| lines.is_foreign(it));
    !lines.has_root() || foreign.any(|it| lines.is_stray(it) || lines.begins_series(it))
}

/// How many of these partials of a pitch have a line.
fn count_lines(peaks: &Peaks, hertz: f32, numbers: &[u8]) -> usize {
    let faintest = FAINTEST_PARTIAL * strongest(peaks);
    let has_line = |hertz: &f32| {
        let near = peaks.near(*hertz, reach_hertz(*hertz, peaks.resolution_hertz));
        near.iter().any(|it| it.amplitude > faintest)
    };
    numbers
        .iter()
        .map(|it| hertz * f32::from(*it))
        .filter(has_line)
        .count()
}

/// Whether a series has half of its low partials. A line that has only come out of a beat is alone.
pub fn is_full(peaks: &Peaks, series: &Series) -> bool {
    count_lines(peaks, series.hertz, &[1, 2, 3, 4, 5, 6, 7, 8]) >= 4
}

/// The note of which `series` is only a strong harmonic, if the lines between its partials show one.
fn root_of(peaks: &Peaks, series: Series) -> Option<Series> {
    // For each harmonic, the partials of the root that no note between the two has.
    const ROOTS: [(f32, &[u8]); 4] = [
        (5.0, &[1, 2, 3, 4, 6, 7]),
        (4.0, &[1, 3, 5, 7]),
        (3.0, &[1, 2, 4, 5]),
        (2.0, &[1, 3, 5]),
    ];
    let roots = ROOTS.map(|(harmonic, numbers)| (series.hertz / harmonic, numbers));
    let (hertz, _) = roots.into_iter().find(|(hertz, numbers)| {
        *hertz > pitch::LOWEST_HERTZ && count_lines(peaks, *hertz, numbers) >= 3
    })?;
    Some(Series {
        hertz,
        stretch: 0.0,
    })
}

/// The two notes that began together, if the lines which `first` leaves over clearly are another. Among so many
/// lines, either may have been taken for one of its harmonics.
pub fn two_notes(note: &Clip, peaks: Peaks, first: Series) -> Option<[Series; 2]> {
    let without = |series: Series| {
        let mut rest = peaks.clone();
        rest.set_aside(|line| is_partial(&series, line, peaks.resolution_hertz));
        rest
    };
    let rest = without(first);
    let second = second_note(&rest, strongest(&peaks))?;
    let rooted =
        |rest: &Peaks, series| root_of(rest, series).map_or(series, |it| Series::find(note, it));
    let second = rooted(&rest, second);
    Some([rooted(&without(second), first), second])
}

fn strongest(peaks: &Peaks) -> f32 {
    peaks
        .lines
        .iter()
        .map(|it| it.amplitude)
        .fold(0.0, f32::max)
}

fn second_note(peaks: &Peaks, strongest: f32) -> Option<Series> {
    let (second, resolution_hertz) = (pitch::detect(peaks, None)?, peaks.resolution_hertz);
    let level = |number: f32| {
        let lines = peaks.near(
            second.partial(number),
            reach_hertz(second.partial(number), resolution_hertz),
        );
        lines
            .iter()
            .filter(|it| it.prominence > SHARP)
            .map(|it| it.amplitude)
            .fold(0.0, f32::max)
            / strongest
    };
    (level(1.0) > FAINTEST_SECOND_NOTE && [2.0, 3.0].map(level) != [0.0; 2]).then_some(second)
}
