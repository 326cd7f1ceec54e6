//! Scala scales (`.scl`).
//!
//! The `tune` crate is not used because it refuses two things that the format allows and real
//! files have: an empty description, and text after the last note.

use tautline_engine::params::plain_minus;

use super::lines::{MAX_CENTS, MAX_ENTRIES, decimal, lines, missing};
use crate::error::Fault;

/// The cents of degrees 1 and up. The last is the period at which the scale repeats.
#[derive(Clone, Debug, PartialEq)]
pub struct Scale(Vec<f64>);

impl Default for Scale {
    fn default() -> Self {
        Self((1..=12).map(|degree| f64::from(degree) * 100.0).collect())
    }
}

impl Scale {
    pub fn parse(text: &str) -> Result<Self, Fault> {
        let begins_blank = lines(text).next().is_some_and(|line| line.is_blank());
        let mut lines = lines(text).filter(|line| !line.is_blank()).peekable();
        // A blank first line is an empty description if the count follows, and a stray line if not.
        lines.next_if(|line| !(begins_blank && line.text.parse::<u64>().is_ok()));
        let count = lines
            .next()
            .ok_or_else(|| missing(text, "the number of notes"))?
            .whole("the number of notes", 1..=MAX_ENTRIES)?;
        let degrees = (1..=count).map(|degree| match lines.next() {
            Some(line) => cents(line.text).ok_or_else(|| {
                line.is_not("a pitch; write cents with a point (701.955) or a ratio (3/2)")
            }),
            None => Err(missing(text, &format!("note {degree} of its {count}"))),
        });
        degrees.collect::<Result<_, _>>().map(Self)
    }

    pub fn len(&self) -> i64 {
        self.0.len() as i64
    }

    /// The distance of any degree from degree 0.
    pub fn cents(&self, degree: i64) -> f64 {
        let period = self.0[self.0.len() - 1];
        let within = match degree.rem_euclid(self.len()) {
            0 => 0.0,
            degree => self.0[degree as usize - 1],
        };
        degree.div_euclid(self.len()) as f64 * period + within
    }
}

/// The pitch with which a line begins. Any text may follow it, with or without a space.
fn cents(line: &str) -> Option<f64> {
    let line = plain_minus(line);
    let (whole, rest) = split_digits(line.strip_prefix(['-', '+']).unwrap_or(&line));
    let cents = if let Some(fraction) = after_point(rest) {
        let (_, rest) = split_digits(fraction);
        let text = after_exponent(rest, whole.len()).unwrap_or(rest);
        // A ratio with a point in it, such as 1.5/1, is not that many cents.
        if text.strip_prefix('/').is_some_and(begins_with_digit) {
            return None;
        }
        decimal(&line[..line.len() - text.len()])?
    } else {
        1200.0 * ratio(&line)?.log2()
    };
    (cents.abs() <= MAX_CENTS).then_some(cents)
}

fn ratio(line: &str) -> Option<f64> {
    let (above, rest) = split_digits(line);
    let (below, text) = match rest.trim_start().strip_prefix('/') {
        Some(rest) => split_digits(rest.trim_start()),
        None => ("1", rest),
    };
    // What follows may show that the number is mistyped, as in 7O0.0, 3/2.5, 1l/8 or 700c.
    let attached = text.split([' ', '\t', ',', ';']).next()?;
    let goes_on = |mark| {
        let (_, after) = attached.split_once(mark).unwrap_or_default();
        begins_with_digit(after)
    };
    let is_lone = text.len() == rest.len();
    let is_in_cents = ["c", "ct", "cent", "cents"].contains(&attached);
    if goes_on('.') || (is_lone && (goes_on('/') || is_in_cents)) {
        return None;
    }
    Some(above.parse::<f64>().ok()? / below.parse::<f64>().ok()?)
}

/// A comma is a decimal one only before a digit.
fn after_point(text: &str) -> Option<&str> {
    let after_comma = text.strip_prefix(',').filter(|it| begins_with_digit(it));
    text.strip_prefix('.').or(after_comma)
}

/// An exponent is told from a note's name, as in 386.3E4, by its sign or by a single digit before
/// the point.
fn after_exponent(text: &str, whole_digits: usize) -> Option<&str> {
    let exponent = text.strip_prefix(['e', 'E'])?;
    let unsigned = exponent.strip_prefix(['-', '+']);
    let digits = unsigned.or((whole_digits == 1).then_some(exponent))?;
    begins_with_digit(digits).then(|| split_digits(digits).1)
}

fn begins_with_digit(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_digit())
}

fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}
