//! The changes that a user has drawn into the lowest partials. They hold on every key.
//!
//! As text, `3:-6` lowers the third partial by 6 dB, `3*0.5` halves its decay, and `3:-6*0.5` does both.

use std::fmt::{self, Display};
use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::dsp::decibels_to_gain;
use crate::params::{ValueError, excerpt, plain_minus};

pub const DRAWN_PARTIALS: usize = 32;

/// The change to one partial.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Drawn {
    pub level_db: f32,
    /// Multiplies its time of decay.
    pub decay: f32,
}

impl Drawn {
    pub const NONE: Self = Self {
        level_db: 0.0,
        decay: 1.0,
    };
    const LEVELS_DB: RangeInclusive<f32> = -66.0..=66.0;
    const DECAYS: RangeInclusive<f32> = 0.01..=100.0;

    /// The shares of the note's strongest partial between which a partial is raised. A weaker one
    /// starts from the lowest share, so that one in a notch of the pick can be raised too. None goes
    /// past the highest, as it may be far stronger on another key than on the one that it was drawn on.
    pub const SHARES: RangeInclusive<f32> = 0.001..=2.0;

    /// What becomes of a partial with this share of the strongest one's amplitude.
    pub fn level(self, share: f32) -> f32 {
        let gain = decibels_to_gain(self.level_db);
        if self.level_db > 0.0 {
            (share.max(*Self::SHARES.start()) * gain).min(*Self::SHARES.end())
        } else {
            share * gain
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Drawing([Drawn; DRAWN_PARTIALS]);

impl Default for Drawing {
    fn default() -> Self {
        Self([Drawn::NONE; _])
    }
}

impl Drawing {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Partials count from 1.
    pub fn get(&self, partial: usize) -> Drawn {
        let drawn = self.0.get(partial.wrapping_sub(1));
        drawn.copied().unwrap_or(Drawn::NONE)
    }

    /// Takes the nearest change that the text can hold.
    pub fn set(&mut self, partial: usize, drawn: Drawn) {
        let nearest = |value: f32, range: RangeInclusive<f32>, scale: f32| {
            // Adding zero turns −0 into 0.
            (value.max(*range.start()).min(*range.end()) * scale).round() / scale + 0.0
        };
        if let Some(slot) = self.0.get_mut(partial.wrapping_sub(1)) {
            slot.level_db = nearest(drawn.level_db, Drawn::LEVELS_DB, 10.0);
            slot.decay = nearest(drawn.decay, Drawn::DECAYS, 1000.0);
        }
    }
}

impl Display for Drawing {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let word = |(partial, Drawn { level_db, decay }): (usize, Drawn)| match (level_db, decay) {
            (0.0, 1.0) => None,
            (_, 1.0) => Some(format!("{partial}:{level_db}")),
            (0.0, _) => Some(format!("{partial}*{decay}")),
            _ => Some(format!("{partial}:{level_db}*{decay}")),
        };
        let words: Vec<_> = (1..).zip(self.0).filter_map(word).collect();
        out.write_str(&words.join(" "))
    }
}

fn read_word(word: &str) -> Option<(usize, Drawn)> {
    let (rest, decay) = word.split_once('*').unwrap_or((word, "1"));
    let (partial, level_db) = rest.split_once(':').unwrap_or((rest, "0"));
    let within =
        |text: &str, range: RangeInclusive<f32>| text.parse().ok().filter(|it| range.contains(it));
    let drawn = Drawn {
        level_db: within(level_db, Drawn::LEVELS_DB)?,
        decay: within(decay, Drawn::DECAYS)?,
    };
    let partial = partial.parse().ok()?;
    (1..=DRAWN_PARTIALS)
        .contains(&partial)
        .then_some((partial, drawn))
}

impl FromStr for Drawing {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        let mut drawing = Self::default();
        for word in plain_minus(text).split_whitespace() {
            let (partial, drawn) = read_word(word).ok_or_else(|| {
                ValueError(format!(
                    "the drawing has {}; write a partial from 1 to {DRAWN_PARTIALS} with up to {} dB \
                     either way (3:-6), a factor from {} to {} for its decay (3*0.5), or both",
                    excerpt(word),
                    Drawn::LEVELS_DB.end(),
                    Drawn::DECAYS.start(),
                    Drawn::DECAYS.end(),
                ))
            })?;
            drawing.set(partial, drawn);
        }
        Ok(drawing)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_drawing_comes_back_from_its_text_and_a_wrong_word_is_named() {
        let text = "1:-6 2*0.25 32:12.5*3";
        assert_eq!(text.parse::<Drawing>().unwrap().to_string(), text);
        assert!("".parse::<Drawing>().unwrap().is_empty());
        for word in ["0:3", "33:3", "2:NaN", "2:99", "2*0", "2*inf", "two"] {
            let error = format!("1:3 {word}").parse::<Drawing>().unwrap_err();
            assert!(error.to_string().contains(word), "{error}");
        }
    }
}
