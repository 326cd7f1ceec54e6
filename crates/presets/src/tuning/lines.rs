//! What the files of scales and key maps share: comments, numbered lines and counts.

use std::ops::RangeInclusive;

use tautline_engine::params::{excerpt, plain_minus};

use crate::error::Fault;

/// The most notes in a scale and the most entries in a key map.
pub const MAX_ENTRIES: i64 = 10_000;
/// A hundred octaves: far past hearing, and small enough that sums of intervals stay exact.
pub const MAX_CENTS: f64 = 120_000.0;

#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub number: usize,
    /// Without a comment at its end or spaces around it.
    pub text: &'a str,
}

/// The lines that are not comments, blank ones included.
pub fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    (1..)
        .zip(text.lines())
        .filter(|(_, line)| !line.trim_start().starts_with('!'))
        .map(|(number, line)| Line {
            number,
            text: line.split('!').next().unwrap_or_default().trim(),
        })
}

/// The error for a file that ends where `wanted` should be.
pub fn missing(text: &str, wanted: &str) -> Fault {
    let last_line = text.trim_end().lines().count().max(1);
    Fault::at(last_line, format!("the file ends before {wanted}"))
}

/// A number with a decimal point or a decimal comma.
pub fn decimal(word: &str) -> Option<f64> {
    let number: f64 = plain_minus(word).replace(',', ".").parse().ok()?;
    number.is_finite().then_some(number)
}

/// A frequency in hertz. The range is far wider than hearing, and keeps every pitch finite.
pub fn frequency(word: &str) -> Option<f64> {
    decimal(word).filter(|hertz| (1e-3..=1e6).contains(hertz))
}

impl Line<'_> {
    pub fn is_blank(&self) -> bool {
        self.text.is_empty()
    }

    /// The format lets any text follow a value.
    pub fn first_word(&self) -> &str {
        self.text.split_whitespace().next().unwrap_or_default()
    }

    pub fn is_not(&self, wanted: &str) -> Fault {
        let found = excerpt(self.text);
        Fault::at(self.number, format!("{found} is not {wanted}"))
    }

    pub fn whole(&self, what: &str, range: RangeInclusive<i64>) -> Result<i64, Fault> {
        let (min, max) = (range.start(), range.end());
        decimal(self.first_word())
            .filter(|number| number.fract() == 0.0)
            .map(|number| number as i64)
            .filter(|number| range.contains(number))
            .ok_or_else(|| self.is_not(&format!("{what}, a whole number from {min} to {max}")))
    }
}
