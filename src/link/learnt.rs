//! The MIDI controllers that the user has given to parameters.

use std::fmt::{self, Display};

use crate::params::Param;

/// A controller, and the knob's normalized values at its bottom and at its top. They may be either way round.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Assignment {
    pub number: u8,
    pub ends: [f32; 2],
}

impl Assignment {
    pub const WHOLE_RANGE: [f32; 2] = [0.0, 1.0];

    /// A controller that turns a knob through its whole range.
    pub fn new(number: u8) -> Self {
        Self {
            number,
            ends: Self::WHOLE_RANGE,
        }
    }

    /// The knob's normalized value at the controller's.
    pub fn apply(self, normalized: f32) -> f32 {
        self.ends[0] + (self.ends[1] - self.ends[0]) * normalized
    }

    /// Reads `74`, or with its ends `74:0.2:0.8`.
    fn from_text(text: &str) -> Option<Self> {
        let mut parts = text.split(':');
        let number = parts.next()?.parse().ok()?;
        let end = |whole: f32| {
            parts
                .next()
                .and_then(|it| it.parse().ok())
                .filter(|it| (0.0..=1.0).contains(it))
                .unwrap_or(whole)
        };
        Some(Self {
            number,
            ends: Self::WHOLE_RANGE.map(end),
        })
    }
}

/// For each parameter, its controller. One controller may move several.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Learnt([Option<Assignment>; Param::COUNT]);

impl Default for Learnt {
    fn default() -> Self {
        Self([None; _])
    }
}

impl Learnt {
    /// Whether a controller can be learnt. Bank select, the entry of RPNs, the prefix of a fine
    /// velocity and the channel's modes cannot, since they are parts of other messages.
    pub fn can_take(number: u8) -> bool {
        !matches!(number, 0 | 6 | 32 | 38 | 88 | 96..=101 | 120..)
    }

    pub fn get(&self, param: Param) -> Option<Assignment> {
        self.0[param as usize]
    }

    pub fn set(&mut self, param: Param, assignment: Option<Assignment>) {
        self.0[param as usize] = assignment.filter(|it| Self::can_take(it.number));
    }

    pub fn iter(&self) -> impl Iterator<Item = (Param, Assignment)> {
        (Param::ALL.iter().zip(&self.0))
            .filter_map(|(&param, &assignment)| Some((param, assignment?)))
    }

    /// The parameters that a controller moves.
    pub fn params_of(&self, number: u8) -> impl Iterator<Item = (Param, Assignment)> {
        self.iter().filter(move |it| it.1.number == number)
    }

    /// Reads words such as `decay=74`, and passes over any that it does not know.
    pub fn from_text(text: &str) -> Self {
        let mut learnt = Self::default();
        for (id, assignment) in text.split_whitespace().filter_map(|it| it.split_once('=')) {
            if let Some(param) = Param::from_id(id) {
                learnt.set(param, Assignment::from_text(assignment));
            }
        }
        learnt
    }
}

impl Display for Learnt {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let word = |(param, Assignment { number, ends }): (Param, Assignment)| match ends {
            Assignment::WHOLE_RANGE => format!("{}={number}", param.spec().id),
            [bottom, top] => format!("{}={number}:{bottom}:{top}", param.spec().id),
        };
        out.write_str(&self.iter().map(word).collect::<Vec<_>>().join(" "))
    }
}
