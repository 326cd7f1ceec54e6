//! From a take to the figures of a voicing.
//!
//! The partials are fitted first, as decaying cosines with their phases, so that they can be
//! subtracted. The body's modes are found in what is left, and the rest is the thump.

mod bands;
mod body;
mod course;
mod fading;
mod modes;
mod noise;
mod overtones;
mod partials;
mod residue;
mod solver;
mod steadying;
mod tracks;
mod upper;

pub use self::fading::{Fading, Fall};
pub use self::overtones::mark_overtones;
use self::residue::{remove_lines, subtract};
pub use self::tracks::Frames;
use super::finding::Take;
use super::signal::{Spectrum, power_db};
use crate::dsp::pitch::key_hertz;
use crate::presets::note_text;
use crate::sound::voicing::Envelope;
use crate::sound::voicing::table::{MeasuredNote, Ring, SILENT_DB};

/// A note's text stays below this, which leaves room in 4 kB for its share of the preset.
const MOST_BYTES: usize = 3600;
const THUMP_BYTES: usize = 700;

/// `None` if no partial rings for long enough to be measured.
pub fn measure(take: &Take, velocity: u8, fading: &Fading) -> Option<MeasuredNote> {
    let (mut clip, mut series) = steadying::steady(&take.clip, take.series);
    // From here on the note is taken to be in tune, as if its sample rate were a little different.
    let hertz = key_hertz(take.key.into());
    (clip.rate, series.hertz) = (clip.rate * hertz / series.hertz, hertz);
    let tail = Spectrum::of_tail(&clip);

    let mut note = MeasuredNote::new(take.key, velocity);
    note.stretch = series.stretch;
    note.partials = partials::fit(&clip, &series, &tail, fading);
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

/// Lowers all of a note's levels, so that they are against its own loudness.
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
