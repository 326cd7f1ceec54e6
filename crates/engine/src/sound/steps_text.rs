//! The sequencer's pattern as text, which is also its stored form.
//!
//! `7` is an offset, `7@80` an offset with a velocity, `-` a rest, and `(7@80)` a rest that keeps
//! its note. A pattern of fewer than 32 steps repeats to fill them.

use std::fmt::{self, Display};
use std::str::FromStr;

use crate::params::{ValueError, excerpt, plain_minus};
use crate::sound::{STEP_COUNT, Step, Steps};

const STEPS_PER_LINE: usize = 8;
const PLAIN_REST: Step = Step {
    offset: 0,
    velocity: Step::DEFAULT_VELOCITY,
    rest: true,
};

fn write_step(step: Step) -> String {
    let note = match step.velocity {
        Step::DEFAULT_VELOCITY => step.offset.to_string(),
        velocity => format!("{}@{velocity}", step.offset),
    };
    match step {
        PLAIN_REST => "-".to_owned(),
        Step { rest: true, .. } => format!("({note})"),
        _ => note,
    }
}

fn read_step(word: &str) -> Option<Step> {
    if word == "-" {
        return Some(PLAIN_REST);
    }
    let muted = word
        .strip_prefix('(')
        .and_then(|word| word.strip_suffix(')'));
    let note = muted.unwrap_or(word);
    let (offset, velocity) = match note.split_once('@') {
        Some((offset, velocity)) => (offset, velocity.parse().ok()?),
        None => (note, Step::DEFAULT_VELOCITY),
    };
    let offset = offset.parse().ok()?;
    let valid =
        (-Step::MAX_OFFSET..=Step::MAX_OFFSET).contains(&offset) && (1..=127).contains(&velocity);
    valid.then_some(Step {
        offset,
        velocity,
        rest: muted.is_some(),
    })
}

impl Display for Steps {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let words = self.0.map(write_step);
        words
            .chunks(STEPS_PER_LINE)
            .try_for_each(|line| writeln!(out, "{}", line.join(" ")))
    }
}

impl FromStr for Steps {
    type Err = ValueError;

    fn from_str(text: &str) -> Result<Self, ValueError> {
        let read = |(number, word): (usize, &str)| {
            read_step(word).ok_or_else(|| {
                let (word, max) = (excerpt(word), Step::MAX_OFFSET);
                ValueError(format!(
                    "step {number} is {word}; write an offset from -{max} to {max}, \
                     with a velocity from 1 to 127 if you like (7@80), or - for a rest"
                ))
            })
        };
        let text = plain_minus(text).replace([',', '|'], " ");
        let steps = (1..).zip(text.split_whitespace()).map(read);
        let steps = steps.collect::<Result<Vec<_>, _>>()?;
        match steps.len() {
            count @ 1..=STEP_COUNT => Ok(Self(std::array::from_fn(|index| steps[index % count]))),
            count => Err(ValueError(format!(
                "a pattern has 1 to {STEP_COUNT} steps, not {count}"
            ))),
        }
    }
}
