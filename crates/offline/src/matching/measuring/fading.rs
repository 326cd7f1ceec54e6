//! How fast an instrument's partials fade, by all of its takes together. A short take does not show that.

use std::ops::Range;

use super::tracks::Frames;
use crate::matching::finding::Take;
use crate::matching::signal::line_through;
use crate::sound::voicing::table::DECIBELS_PER_NEPER;

/// So many playings speak for a key, the nearest first.
const PLAYINGS: usize = 48;
/// The octaves between two partials at which one counts a quarter for the other.
const WIDTH_OCTAVES: f32 = 0.6;
/// A partial's track counts until it has fallen by this much, as below that lie other sounds.
const RANGE_DB: f32 = 25.0;
/// In nepers a second.
const LEAST_LOSS: f32 = 0.3;

/// The fall of one partial in one playing.
#[derive(Clone, Copy, Debug)]
pub struct Fall {
    hertz: f32,
    /// In nepers a second.
    loss: f32,
    /// For how long it was followed.
    seconds: f32,
}

impl Fall {
    /// `levels_db` is the partial's track, and it rings freely in the frames `free`.
    pub fn of(hertz: f32, frames: &Frames, levels_db: &[f32], free: Range<usize>) -> Option<Self> {
        let (first, floor_db) = (free.start, levels_db[free.start] - RANGE_DB);
        let heard = first..free.rev().find(|it| levels_db[*it] > floor_db)? + 1;
        let seconds = frames.seconds(heard.end - 1) - frames.seconds(first);
        // Later frames lie further apart, and stand for more time.
        let points = heard.map(|it| {
            (
                frames.seconds(it),
                levels_db[it],
                frames.seconds(it) - frames.seconds(it - 1),
            )
        });
        let loss = -line_through(points).slope / DECIBELS_PER_NEPER;
        (seconds > 0.0).then_some(Self {
            hertz,
            loss,
            seconds,
        })
    }
}

/// The falls that were seen near a key, from the slowest up.
pub struct Fading(Vec<Fall>);

impl Fading {
    pub fn near<'a>(key: u8, takes: impl Iterator<Item = &'a Take>) -> Self {
        let mut takes = Vec::from_iter(takes);
        takes.sort_by_key(|it| it.key.abs_diff(key));
        let playings = takes.iter().flat_map(|it| &it.observations).take(PLAYINGS);
        let mut falls = Vec::from_iter(playings.flat_map(|it| it.falls.iter().copied()));
        falls.sort_by(|a, b| a.loss.total_cmp(&b.loss));
        Self(falls)
    }

    /// The usual loss of a partial at a frequency. Above all that were seen, it grows with the frequency.
    pub fn loss(&self, hertz: f32) -> Option<f32> {
        let seen = hertz.min(self.0.iter().map(|it| it.hertz).reduce(f32::max)?);
        // The error of a slope falls with the power of 1.5 of its length.
        let weight = |it: &Fall| {
            it.seconds.powf(1.5)
                / (1.0 + ((it.hertz / seen).log2() / WIDTH_OCTAVES).powi(2)).powi(2)
        };
        let mut left = 0.5 * self.0.iter().map(weight).sum::<f32>();
        let middle = self.0.iter().find(|it| {
            left -= weight(it);
            left <= 0.0
        })?;
        Some(middle.loss.max(LEAST_LOSS) * hertz / seen)
    }
}
