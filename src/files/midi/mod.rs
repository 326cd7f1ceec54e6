//! Standard MIDI files, read as forgivingly as players read them.
//!
//! The `midly` crate is not used because it silently ends a track at a real-time byte, or where
//! running status carries across a meta or SysEx event, and real files have both.

mod chunks;
mod song;
mod track;

use std::fmt::{self, Display};

pub use song::{Cue, Song};

/// The first thing found wrong with a file, and how many more there are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Damage {
    offset: usize,
    what: &'static str,
    others: usize,
}

impl Damage {
    fn note(record: &mut Option<Self>, offset: usize, what: &'static str) {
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
