//! The end of a note that is damped: how fast it falls, and how much noise that makes.

use super::{RANGE_DB, strongest};
use crate::matching::measuring::Frames;
use crate::matching::signal::{Clip, median, power_db};

/// A note is damped once it falls by so much more in a span than it has been falling.
const SPAN_SECONDS: f32 = 0.12;
const DAMPED_DB: f32 = 9.0;
/// The recording goes on for so long after that. Otherwise the fall is an editor's fade.
const AFTER_SECONDS: f32 = 0.3;
/// The damper's pace is that of the steepest part of this length.
const STEEPEST_SECONDS: f32 = 0.045;
const SHORTEST_RELEASE_SECONDS: f32 = 0.04;

/// The treble has to rise by this factor in power to be a noise. If it comes within the second figure of the
/// attack's, it is the next note.
const NOISE_RISE: f32 = 2.0;
const NEXT_NOTE_DB: f32 = -18.0;
const NOISE_SECONDS: f32 = 0.01;

#[derive(Clone, Copy, Debug)]
pub struct Damping {
    /// The frame at which it begins.
    pub start: usize,
    /// The time in which the damper would take 60 dB.
    pub seconds: f32,
    /// The treble of its noise against that of the attack, unless another note hides it.
    pub noise_db: Option<f32>,
}

impl Damping {
    /// `tracks` has the levels of the note's partials in each frame, and its attack is over at frame `settled`.
    pub fn of(clip: &Clip, frames: &Frames, tracks: &[Vec<f32>], settled: usize) -> Option<Self> {
        let after = |frame: usize, seconds: f32| {
            (frame..frames.count())
                .find(|it| frames.seconds(*it) >= frames.seconds(frame) + seconds)
        };
        // The decibels a second by which most of a frame's partials fall. Another note only holds some of them up.
        let pace_between = |from: usize, to: usize| {
            let faintest_db =
                strongest(&Vec::from_iter(tracks.iter().map(|it| it[from]))) - RANGE_DB;
            let heard = tracks.iter().filter(|it| it[from] > faintest_db);
            median(heard.map(|it| it[from] - it[to])) / (frames.seconds(to) - frames.seconds(from))
        };
        let pace = |frame: usize, seconds: f32| Some(pace_between(frame, after(frame, seconds)?));
        let first = after(settled, 0.06)?;
        let is_damped = |frame: &usize| {
            pace(*frame, SPAN_SECONDS).is_some_and(|it| {
                it > 1.5 * pace_between(settled, *frame).max(0.0) + DAMPED_DB / SPAN_SECONDS
            })
        };
        let start = (first..frames.count()).find(is_damped)?;
        after(start, SPAN_SECONDS + AFTER_SECONDS)?;
        let paces =
            (start..after(start, 2.0 * SPAN_SECONDS)?).filter_map(|it| pace(it, STEEPEST_SECONDS));
        Some(Self {
            start,
            seconds: (60.0 / paces.reduce(f32::max)?).max(SHORTEST_RELEASE_SECONDS),
            noise_db: noise_db(clip, frames.seconds(start)),
        })
    }
}

/// The fall begins within a span after `seconds`.
fn noise_db(clip: &Clip, seconds: f32) -> Option<f32> {
    // A difference of neighbouring frames weighs each frequency by itself, whatever the rate.
    let treble = |samples: &[f32]| {
        samples
            .windows(2)
            .map(|it| (it[1] - it[0]).powi(2))
            .sum::<f32>()
    };
    let loudest = |from: f32, to: f32| {
        let spans = clip
            .between(from.max(0.0), to)
            .chunks_exact((NOISE_SECONDS * clip.rate) as usize);
        spans.map(treble).fold(0.0, f32::max)
    };
    let (before, burst) = (
        loudest(seconds - 0.05, seconds),
        loudest(seconds, seconds + 2.5 * SPAN_SECONDS),
    );
    let noise = if burst > NOISE_RISE * before {
        burst - before
    } else {
        0.0
    };
    Some(power_db(noise / loudest(0.0, 0.05))).filter(|it| *it < NEXT_NOTE_DB)
}
