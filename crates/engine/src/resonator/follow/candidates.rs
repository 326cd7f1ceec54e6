//! The notes that a spectrum's lines are the partials of.
//!
//! From the lowest up, each line that is left begins a note, which takes its partials from the
//! lines above. It takes its octaves whole. Of the others it takes only as much as their neighbours
//! make likely, so that a chord's fifth is still found on its root's third partial.

use super::spectrum::{Line, MOST_LINES};

/// A note's first partial is at least this share of the strongest line.
pub const WEAKEST_FIRST: f32 = 0.08;

/// A line above this is far more often a partial than a note, unless it is the lowest one left.
const HIGHEST_USUAL_HERTZ: f32 = 1400.0;

/// How far a partial may lie from its harmonic: a share of its frequency, but no more than a share
/// of the pitch.
const STRETCH: f32 = 0.02;
const WIDEST_MISS: f32 = 0.25;

/// A partial that is no octave or fifth may be this many times its neighbours' mean. A wrong third
/// is worse than a missing one.
const THIRD_ALLOWANCE: f32 = 3.0;

/// A note counts if it has this share of the strongest one's strength.
const WEAKEST_NOTE: f32 = 0.2;

const MOST_PARTIALS: usize = 64;

/// A note that one spectrum suggests. It takes several in a row to be believed.
#[derive(Clone, Copy, Default)]
pub struct Candidate {
    /// The pitch as a key number, with A4 at 440 Hz.
    pub pitch: f32,
    pub strength: f32,
    /// Whether it has a series of partials, which a drum has not.
    pub is_harmonic: bool,
    /// Whether it may be no more than a strong partial of a lower note.
    pub is_doubtful: bool,
}

/// Replaces `candidates`, which needs room for one to a line, with the strongest first.
pub fn find(lines: &[Line], candidates: &mut Vec<Candidate>) {
    candidates.clear();
    let mut left = [0.0; MOST_LINES];
    for (left, line) in left.iter_mut().zip(lines) {
        *left = line.amplitude;
    }
    let strongest = left.iter().copied().fold(0.0, f32::max);
    for (index, first) in lines.iter().enumerate() {
        let is_likely = first.hertz <= HIGHEST_USUAL_HERTZ || candidates.is_empty();
        if left[index] >= WEAKEST_FIRST * strongest && is_likely {
            candidates.push(take_partials(
                &lines[index..],
                &mut left[index..],
                strongest,
            ));
        }
    }
    candidates.sort_unstable_by(|a, b| b.strength.total_cmp(&a.strength));
    let least = candidates
        .first()
        .map_or(0.0, |it| WEAKEST_NOTE * it.strength);
    candidates.retain(|candidate| candidate.strength > least);
}

/// The note that the first line begins. `left` is what no lower note has taken of each line.
fn take_partials(lines: &[Line], left: &mut [f32], strongest: f32) -> Candidate {
    let hertz = lines[0].hertz;
    let number = |line: &Line| {
        let number = (line.hertz / hertz).round();
        let reach = (STRETCH * line.hertz + 2.0).min(WIDEST_MISS * hertz);
        let fits = (line.hertz - number * hertz).abs() < reach;
        Some(number as usize).filter(|number| fits && (1..MOST_PARTIALS).contains(number))
    };
    let mut partials = [0.0f32; MOST_PARTIALS + 1];
    for (line, left) in lines.iter().zip(&*left) {
        if let Some(number) = number(line) {
            partials[number] = partials[number].max(*left);
        }
    }
    let heard = partials[1..=6].iter().filter(|it| **it > 0.01 * strongest);
    let mut candidate = Candidate {
        pitch: lines[0].pitch(),
        strength: 0.0,
        is_harmonic: heard.count() >= 3,
        is_doubtful: left[0] < lines[0].amplitude,
    };
    for (line, left) in lines.iter().zip(left) {
        let Some(number) = number(line) else { continue };
        let likely = 0.5 * (partials[number - 1] + partials[number + 1]);
        let taken = match number {
            _ if number.is_power_of_two() => *left,
            3 | 6 => left.min(likely),
            _ => left.min(THIRD_ALLOWANCE * likely),
        };
        *left -= taken;
        candidate.strength += taken / (number as f32).sqrt();
    }
    candidate
}
