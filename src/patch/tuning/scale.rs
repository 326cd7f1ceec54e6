//! Scala scales (`.scl`).
//!
//! The `tune` crate is not used because it refuses two things that the format allows and real
//! files have: an empty description, and text after the last note.

use super::lines::{Line, MAX_ENTRIES, decimal, lines, missing};
use crate::patch::error::Fault;

/// A hundred octaves: far past hearing, and small enough that sums of intervals stay exact.
const MAX_CENTS: f64 = 120_000.0;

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
            Some(line) => cents(line).ok_or_else(|| {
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

fn cents(line: Line) -> Option<f64> {
    // A unit or a note's name may follow without a space.
    let number = |word: &str| {
        let word = word.split_whitespace().next()?;
        Some(
            word.trim_end_matches(|c: char| !c.is_ascii_digit() && c != '.')
                .to_owned(),
        )
    };
    let whole = |word: &str| {
        let digits = word.bytes().all(|byte| byte.is_ascii_digit());
        word.parse::<f64>().ok().filter(|_| digits)
    };
    let cents = match line.text.split_once('/') {
        Some((above, below)) if above.split_whitespace().count() == 1 => {
            1200.0 * (whole(above.trim())? / whole(&number(below)?)?).log2()
        }
        _ => match number(line.text)? {
            word if word.contains(['.', ',']) => decimal(&word)?,
            _ => 1200.0 * whole(line.first_word())?.log2(),
        },
    };
    (cents.abs() <= MAX_CENTS).then_some(cents)
}
