//! The reference pitch that an Ableton scale (`.ascl`) holds in a comment.

use tautline_engine::dsp::pitch::{USUAL_A4_HERTZ, hertz_to_pitch};

use super::lines::{Line, frequency};
use super::scale::Scale;
use crate::error::Fault;

const REFERENCE: [&str; 2] = ["@ABL", "REFERENCE_PITCH"];
/// Live calls middle C "C3".
const MIDDLE_OCTAVE: i64 = 3;

/// A scale that was stored in an earlier format, as a text that sounds the same today. Format 1 ignored
/// the reference pitch, and a project of format 2 did unless the text had a mark.
pub fn without_unmarked_reference(mut text: String) -> String {
    const MARK: &str = "! @TAUTLINE USE_REFERENCE_PITCH";
    let is_marked = text.lines().any(|line| line.trim() == MARK);
    while let Some(number) = reference_line(&text)
        .filter(|_| !is_marked)
        .map(|line| line.number)
    {
        let start = text
            .split_inclusive('\n')
            .take(number - 1)
            .map(str::len)
            .sum();
        text.insert(start, '!');
    }
    text
}

/// The pitch that the text gives to degree 0, which lies on key 60.
pub fn middle_pitch(text: &str, scale: &Scale) -> Result<Option<f64>, Fault> {
    let Some(line) = reference_line(text) else {
        return Ok(None);
    };
    let (octave, degree, hertz) = arguments(line, scale).ok_or_else(|| {
        let last = scale.len() - 1;
        line.is_not(&format!(
            "a reference pitch: an octave from -2 to 8, a degree from 0 to {last}, and a frequency"
        ))
    })?;
    let reference = hertz_to_pitch(hertz, USUAL_A4_HERTZ);
    let pitch = |periods: i64| reference - scale.cents(periods * scale.len() + degree) / 100.0;
    // Some files count octaves as scientists do, with middle C in the fourth.
    let is_scientific = octave == MIDDLE_OCTAVE + 1 && (pitch(0) - 60.0).abs() < 3.0;
    let periods = octave - MIDDLE_OCTAVE - i64::from(is_scientific);
    Ok(Some(pitch(periods)))
}

/// A second `!` before a directive switches it off.
fn reference_line(text: &str) -> Option<Line<'_>> {
    (1..).zip(text.lines()).find_map(|(number, line)| {
        let text = line.trim().strip_prefix('!')?.trim();
        let is_reference = text.split_whitespace().take(2).eq(REFERENCE);
        is_reference.then_some(Line { number, text })
    })
}

fn arguments(line: Line, scale: &Scale) -> Option<(i64, i64, f64)> {
    let mut words = line.text.split_whitespace().skip(REFERENCE.len());
    let octave = words.next()?.parse().ok()?;
    let degree = words.next()?.parse().ok()?;
    let hertz = frequency(words.next()?)?;
    let is_possible = (-2..=8).contains(&octave) && (0..scale.len()).contains(&degree);
    is_possible.then_some((octave, degree, hertz))
}
