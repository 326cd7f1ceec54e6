//! The exact pitch and stretch of a note.

use super::peaks::{Line, Peaks};
use crate::matching::signal::{Clip, Trend, best, line_through, median};
use crate::sound::voicing::table::{MAX_PARTIALS, stretched};

/// Above this, the ear goes by the first partial alone, and below it by the first three.
const TREBLE_HERTZ: f32 = 508.0;

/// The partials of a stiff string.
#[derive(Clone, Copy, Debug)]
pub struct Series {
    /// The frequency of the first partial.
    pub hertz: f32,
    pub stretch: f32,
}

/// The largest stretch that a string of this pitch is believed to have.
pub fn stiffest(hertz: f32) -> f32 {
    1.5e-3 * (hertz / 300.0).max(1.0).powf(1.3)
}

impl Series {
    pub fn partial(&self, number: f32) -> f32 {
        self.hertz * stretched(number, self.stretch)
    }

    /// Undoes [`Series::partial`].
    pub fn number_at(&self, hertz: f32) -> f32 {
        let square = (hertz / self.hertz).powi(2) * (1.0 + self.stretch);
        (2.0 * square / (1.0 + (1.0 + 4.0 * self.stretch * square).sqrt())).sqrt()
    }

    /// A partial's own line in the spectrum, if it has one.
    pub fn line(&self, peaks: &Peaks, number: usize) -> Option<Line> {
        let hertz = self.partial(number as f32);
        let reach = (0.5 * peaks.resolution_hertz + 0.006 * hertz).min(0.15 * self.hertz);
        best(peaks.near(hertz, reach), |line| line.amplitude).copied()
    }

    pub fn peaks(&self, note: &Clip) -> Peaks {
        Peaks::of(note, &[], 0.3 + 30.0 / self.hertz)
    }

    /// Searches pitch and stretch together around a guess. Following the partials upwards one by
    /// one would slip wherever one is missing.
    pub fn find(note: &Clip, guess: Self) -> Self {
        let peaks = guess.peaks(note);
        let standing = Standing::of(&peaks, guess.hertz);
        let mut found = (f32::MIN, guess);
        for step in 0..360 {
            let stretch = stiffest(guess.hertz) * 0.978f32.powi(step);
            let ratios: [f32; MAX_PARTIALS] =
                std::array::from_fn(|it| stretched((it + 1) as f32, stretch));
            for step in -40..=40 {
                let hertz = guess.hertz * (1.0 + 3e-4 * step as f32);
                let score: f32 = ratios.iter().map(|ratio| standing.at(hertz * ratio)).sum();
                // Of equals, the least stretched wins, as one line alone says nothing of stretch.
                if score >= found.0 {
                    found = (score, Self { hertz, stretch });
                }
            }
        }
        let series = found.1.through_lines(&peaks).through_lines(&peaks);
        let lowest = (1..=MAX_PARTIALS).filter_map(|number| {
            Some(series.line(&peaks, number)?.hertz / stretched(number as f32, series.stretch))
        });
        let lowest: Vec<f32> = lowest
            .take(if series.hertz < TREBLE_HERTZ { 3 } else { 1 })
            .collect();
        Self {
            hertz: if lowest.is_empty() {
                series.hertz
            } else {
                median(lowest)
            },
            ..series
        }
    }

    /// The series that best fits the lines near its partials. The square of a partial's frequency
    /// over its number rises evenly with the square of that number.
    fn through_lines(self, peaks: &Peaks) -> Self {
        let points = (1..=MAX_PARTIALS).filter_map(|number| {
            let line = self.line(peaks, number)?;
            let (hertz, trust) = (line.hertz, line.trust());
            let miss = (hertz / self.partial(number as f32) - 1.0) / 0.001;
            let square = (hertz / (number as f32 * self.hertz)).powi(2);
            Some((
                (number * number) as f32,
                square,
                trust * trust / (1.0 + miss * miss),
            ))
        });
        let points: Vec<_> = points.collect();
        if points.len() < 2 {
            return self;
        }
        let Trend { start, slope } = line_through(points);
        let stretch = (slope / start).clamp(0.0, stiffest(self.hertz));
        Self {
            hertz: self.hertz * (start + slope).sqrt(),
            stretch,
        }
    }
}

/// How much each frequency speaks for a partial being there.
struct Standing {
    scores: Vec<f32>,
    per_hertz: f32,
}

impl Standing {
    fn of(peaks: &Peaks, pitch: f32) -> Self {
        let per_hertz = 8.0 / peaks.resolution_hertz;
        let top = peaks.lines.last().map_or(0.0, |line| 1.01 * line.hertz);
        let mut scores = vec![0.0f32; (top * per_hertz) as usize + 16];
        for line in &peaks.lines {
            let reach =
                (0.6 * peaks.resolution_hertz + 0.0015 * line.hertz).min(0.15 * pitch) * per_hertz;
            let (middle, height) = (line.hertz * per_hertz, line.trust().powi(2));
            let bins = scores
                .iter_mut()
                .enumerate()
                .take((middle + reach) as usize + 1);
            for (bin, score) in bins.skip((middle - reach) as usize) {
                *score = score.max(height * (1.0 - ((bin as f32 + 0.5 - middle) / reach).powi(2)));
            }
        }
        Self { scores, per_hertz }
    }

    fn at(&self, hertz: f32) -> f32 {
        self.scores
            .get((hertz * self.per_hertz) as usize)
            .copied()
            .unwrap_or(0.0)
    }
}
