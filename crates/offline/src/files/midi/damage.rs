//! What is wrong with a file that can be played all the same.

use std::fmt::{self, Display};

/// The first thing found wrong with a file, and how many more there are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Damage {
    offset: usize,
    what: &'static str,
    others: usize,
}

impl Damage {
    pub(super) fn note(record: &mut Option<Self>, offset: usize, what: &'static str) {
        match record {
            Some(first) => first.others += 1,
            None => {
                *record = Some(Self {
                    offset,
                    what,
                    others: 0,
                })
            }
        }
    }
}

impl Display for Damage {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} at byte {}", self.what, self.offset)?;
        match self.others {
            0 => Ok(()),
            others => write!(out, ", and {others} more"),
        }
    }
}
