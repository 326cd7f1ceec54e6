//! Taking out of a recording what all of its partials do together: a fade, and a drift in pitch.
//!
//! Neither is what a string does when it is left alone, and a fit would spend its modes on them.

use std::f32::consts::TAU;

use num_complex::Complex32;

use super::tracks::Frames;
use crate::matching::finding::series::Series;
use crate::matching::signal::{
    BLACKMAN_BANDWIDTH, Clip, Interpolator, Spectrum, line_through, median, peak, power_db,
};

const PARTIALS: usize = 16;

/// A sample that is looped has its loop in about so much of its end.
const LOOP_SECONDS: f32 = 0.2;

/// A string's decay only slows down. One that speeds up until it has lost so much more than it
/// would have, at so many decibels a second or more, has been faded or damped.
const FADE_DB: f32 = 3.0;
const FADE_DB_A_SECOND: f32 = 4.0;

/// No fade is looked for before this share of a note, as the fall of a slow beat looks the same.
const EARLIEST_FADE: f32 = 0.6;

/// So many partials have to agree on a drift, and it has to move them by this share of the pitch.
const WITNESSES: usize = 4;
const LEAST_DRIFT: f32 = 6e-4;

/// A partial's track, as far as it stands above the noise.
struct Witness {
    hertz: f32,
    track: Vec<Complex32>,
}

/// The part of a note in which it rings freely, at a steady pitch, and the series that it then has.
pub fn steady(clip: &Clip, series: Series) -> (Clip, Series) {
    let frames = Frames::new(clip, series.hertz);
    let witnesses = witnesses(clip, &series, &frames);
    let first = (0..frames.count())
        .position(|it| frames.seconds(it) > 0.02 + 0.5 * frames.window_seconds());
    let Some(first) = first else {
        return (clip.clone(), series);
    };
    let unlooped = clip.seconds() - LOOP_SECONDS.min(0.1 * clip.seconds());
    let free = fade_seconds(&frames, &witnesses, first)
        .unwrap_or(unlooped)
        .min(unlooped);
    let free = Clip {
        samples: clip
            .between(0.0, free.max(0.3 + 8.0 / series.hertz))
            .to_vec(),
        rate: clip.rate,
    };
    match drift(&frames, &witnesses, first) {
        Some(drift) => {
            let steady = warp(&free, &frames, &drift);
            let series = Series::find(&steady, series);
            (steady, series)
        }
        None => (free, series),
    }
}

fn witnesses(clip: &Clip, series: &Series, frames: &Frames) -> Vec<Witness> {
    let (peaks, tail) = (series.peaks(clip), Spectrum::of_tail(clip));
    let faintest = 3e-4 * peak(&clip.samples);
    let witness = |number: usize| {
        let hertz = series.line(&peaks, number)?.hertz;
        let noise = tail.noise_density(hertz, series.hertz.max(60.0)) * BLACKMAN_BANDWIDTH
            / frames.window_seconds();
        let mut track = frames.track(hertz);
        let last = track
            .iter()
            .rposition(|it| it.norm() > (5.0 * noise.sqrt()).max(faintest))?;
        track.truncate(last + 1);
        Some(Witness { hertz, track })
    };
    (1..=PARTIALS).filter_map(witness).collect()
}

/// Where a fade begins, if there is one. `first` is the first frame after the attack.
fn fade_seconds(frames: &Frames, witnesses: &[Witness], first: usize) -> Option<f32> {
    let last = witnesses.iter().map(|it| it.track.len()).max()? - 1;
    let early =
        (first..last).position(|it| frames.seconds(it) > 0.4 * frames.seconds(last))? + first;
    let level = |witness: &Witness, frame: usize| power_db(witness.track[frame].norm_sqr());
    let lasting: Vec<_> = witnesses
        .iter()
        .filter(|it| it.track.len() > early)
        .collect();
    let slope = |witness: &&Witness| {
        line_through((first..=early).map(|it| (frames.seconds(it), level(witness, it), 1.0))).slope
    };
    let slopes: Vec<f32> = lasting.iter().map(slope).collect();
    // The level against that of a decay which is a little faster than the early one.
    let (mut lead, mut highest_lead, mut highest_frame) = (0.0, 0.0, early);
    for frame in early..last {
        let seconds = frames.seconds(frame + 1) - frames.seconds(frame);
        let heard = lasting
            .iter()
            .zip(&slopes)
            .filter(|(it, _)| it.track.len() > frame + 1);
        let steps = heard
            .map(|(it, slope)| level(it, frame + 1) - level(it, frame) - slope.min(0.0) * seconds);
        lead += median(steps) + FADE_DB_A_SECOND * seconds;
        if lead > highest_lead || frames.seconds(frame) < EARLIEST_FADE * frames.seconds(last) {
            (highest_lead, highest_frame) = (lead, frame + 1);
        }
    }
    (highest_lead - lead > FADE_DB).then(|| frames.seconds(highest_frame))
}

/// For the span after each frame, the share by which the note is sharp, if that changes enough.
fn drift(frames: &Frames, witnesses: &[Witness], first: usize) -> Option<Vec<f32>> {
    let sharpness = |witness: &Witness| -> Vec<f32> {
        let step = |frame: usize| {
            let turns = (witness.track[frame + 1] * witness.track[frame].conj()).arg() / TAU;
            turns / (witness.hertz * (frames.seconds(frame + 1) - frames.seconds(frame)))
        };
        (0..witness.track.len() - 1).map(step).collect()
    };
    let all: Vec<Vec<f32>> = witnesses.iter().map(sharpness).collect();
    let mut drift = Vec::new();
    for frame in 0..frames.count() {
        let heard = || {
            all.iter()
                .filter_map(|it| it.get(frame.max(first)).copied())
        };
        let middle = median(heard());
        // Beats move each partial its own way, and then nothing is common to them.
        let scatter = median(heard().map(|it| (it - middle).abs()));
        let last = drift.last().copied().unwrap_or(0.0);
        let is_agreed = heard().count() >= WITNESSES && scatter < (0.7 * middle.abs()).max(2e-4);
        drift.push(if is_agreed { middle } else { 0.8 * last });
    }
    let smooth = |frame: usize| {
        median(
            drift[frame.saturating_sub(3)..drift.len().min(frame + 4)]
                .iter()
                .copied(),
        )
    };
    let drift: Vec<f32> = (0..drift.len()).map(smooth).collect();
    (peak(&drift) > LEAST_DRIFT).then_some(drift)
}

/// Reads the note more slowly wherever it is sharp.
fn warp(clip: &Clip, frames: &Frames, drift: &[f32]) -> Clip {
    let interpolator = Interpolator::new(1.0);
    let (mut samples, mut place, mut frame) = (Vec::new(), 0.0, 0);
    while place < clip.samples.len() as f64 {
        while frame + 1 < drift.len() && f64::from(frames.seconds(frame + 1) * clip.rate) < place {
            frame += 1;
        }
        samples.push(interpolator.at(&clip.samples, place));
        place += 1.0 / (1.0 + f64::from(drift[frame].clamp(-0.1, 0.1)));
    }
    Clip {
        samples,
        rate: clip.rate,
    }
}
