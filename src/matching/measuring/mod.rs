//! From a take to the figures of a voicing.
//!
//! The partials are fitted first, as decaying cosines with their phases, so that they can be
//! subtracted. The body's modes are found in what is left, and the rest is the thump.

mod body;
mod modes;
mod noise;
mod partials;
mod solver;
mod steadying;
mod tracks;

use std::f32::consts::TAU;

use num_complex::Complex64;

use super::finding::Take;
use super::finding::series::Series;
use super::signal::{Clip, Spectrum, hann, power_db, restore, transform};
use crate::dsp::pitch::key_hertz;
use crate::dsp::{decibels_to_gain, swell};
use crate::patch::voicing::table::{MeasuredNote, Ring, SILENT_DB};
use crate::patch::voicing::{Envelope, note_text};

/// A note's text stays below this, which leaves room in 4 kB for its share of the preset.
const MOST_BYTES: usize = 3600;
const THUMP_BYTES: usize = 700;

/// The end of a recording is taken for its noise.
const TAIL_SECONDS: f32 = 0.4;

/// `None` if no partial rings for long enough to be measured.
pub fn measure(take: &Take, velocity: u8) -> Option<MeasuredNote> {
    let (mut clip, mut series) = steadying::steady(&take.clip, take.series);
    // From here on the note is taken to be in tune, as if its sample rate were a little different.
    let hertz = key_hertz(take.key.into());
    (clip.rate, series.hertz) = (clip.rate * hertz / series.hertz, hertz);
    let end = clip.seconds();
    let tail = Spectrum::of(
        clip.between(end - TAIL_SECONDS.min(0.3 * end), end),
        clip.rate,
    );

    let mut note = MeasuredNote::new(take.key, velocity);
    note.stretch = series.stretch;
    note.partials = partials::fit(&clip, &series, &tail);
    let powers = note
        .partials
        .iter()
        .map(|it| Envelope::of(&it.modes, it.rise_seconds).power);
    let power = powers.reduce(|sum, power| sum + power)?;

    let mut residue = clip;
    let mut lines = Vec::new();
    for partial in &note.partials {
        let hertz = series.partial(partial.number as f32);
        lines.push(hertz + Envelope::of(&partial.modes, partial.rise_seconds).hertz);
        for mode in &partial.modes {
            let ring = Ring {
                hertz: hertz + mode.hertz,
                ..*mode
            };
            subtract(&mut residue, &ring, partial.rise_seconds);
        }
    }
    remove_lines(&mut residue, &lines, &series);
    let surroundings = body::Surroundings {
        lines: &lines,
        tail: &tail,
        before: &take.before,
        power,
    };
    note.body = body::extract(&mut residue, &body::LOW, &surroundings);
    // A low note's text is full by now, and its treble is crowded with partials.
    if note_text(&note).len() + THUMP_BYTES < MOST_BYTES {
        (note.body).extend(body::extract(&mut residue, &body::HIGH, &surroundings));
    }
    noise::describe(&residue, &series, &tail, &mut note);

    turn_down(&mut note, power_db(power));
    while note_text(&note).len() > MOST_BYTES && note.body.pop().is_some() {}
    Some(note)
}

fn subtract(clip: &mut Clip, ring: &Ring, rise_seconds: f32) {
    let step = (Complex64::new((-ring.loss).into(), (TAU * ring.hertz).into())
        / f64::from(clip.rate))
    .exp();
    let start = Complex64::from_polar(
        decibels_to_gain(ring.level_db).into(),
        (TAU * ring.turns).into(),
    );
    // Four frames at a time, as each step has to wait for the last.
    let mut values = [0, 1, 2, 3].map(|frame| start * step.powi(frame));
    let (step, rise_frames) = (step.powi(4), rise_seconds * clip.rate);
    let frames = clip
        .samples
        .len()
        .min((14.0 / ring.loss * clip.rate) as usize);
    for (index, samples) in clip.samples[..frames].chunks_mut(4).enumerate() {
        for (frame, (sample, value)) in (4 * index..).zip(samples.iter_mut().zip(&mut values)) {
            let gain = if frame as f32 >= rise_frames {
                1.0
            } else {
                swell(frame as f32 / rise_frames)
            };
            *sample -= gain * value.re as f32;
            *value *= step;
        }
    }
}

/// Late in a note the modes follow a partial's level but no longer its phase, so subtracting them
/// leaves a line behind. That is notched out. The attack is spared, as a notch would ring after it.
fn remove_lines(residue: &mut Clip, lines: &[f32], series: &Series) {
    const SPARED_SECONDS: f32 = 0.04;
    const FADE_SECONDS: f32 = 0.16;
    let (rate, length) = (residue.rate, residue.samples.len());
    let late = |frame: usize| swell((frame as f32 / rate - SPARED_SECONDS) / FADE_SECONDS);
    // The end is faded too, or its edge would spread the lines beyond the notches.
    let ending = |frame: usize| swell((length - frame) as f32 / (0.1 * rate));
    let size = (length + rate as usize / 4).next_power_of_two();
    let faded = residue
        .samples
        .iter()
        .enumerate()
        .map(|(frame, it)| it * late(frame) * ending(frame));
    let mut bins = transform(faded, size);
    let per_hertz = size as f32 / rate;
    for hertz in lines {
        let reach = (9.0 + 0.006 * hertz).min(0.45 * series.hertz) * per_hertz;
        let middle = hertz * per_hertz;
        let notched = bins.iter_mut().enumerate().take((middle + reach) as usize);
        for (index, bin) in notched.skip((middle - reach) as usize) {
            *bin *= hann(((index as f32 - middle).abs() / reach - 0.5).clamp(0.0, 0.5));
        }
    }
    for (frame, (sample, notched)) in residue.samples.iter_mut().zip(restore(bins)).enumerate() {
        *sample = *sample * (1.0 - late(frame)) + notched;
    }
}

fn turn_down(note: &mut MeasuredNote, decibels: f32) {
    /// Noise this far under the note is left out.
    const FAINTEST_DB: f32 = -88.0;
    let strings = note.partials.iter_mut().flat_map(|it| &mut it.modes);
    for ring in strings.chain(note.body.iter_mut().map(|it| &mut it.ring)) {
        ring.level_db -= decibels;
    }
    let upper = note.upper.iter_mut().flat_map(|it| &mut it.levels_db);
    for level in upper.chain(note.thump_db.as_flattened_mut()) {
        *level = Some(*level - decibels)
            .filter(|it| *it > FAINTEST_DB)
            .unwrap_or(SILENT_DB);
    }
}
