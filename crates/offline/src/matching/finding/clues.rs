//! What a library says of a recording.

/// A way of numbering keys. Each may be off by an amount of its own: middle C is C3 for some and C4
/// for others, a guitar is written an octave high, and a piano's keys are counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scheme {
    Map,
    Name,
    Midi,
    /// Numbers that may count keys, or only files.
    Count,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct KeyClue {
    pub scheme: Scheme,
    pub number: i32,
}

impl KeyClue {
    pub fn new(scheme: Scheme, number: i32) -> Self {
        Self { scheme, number }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Dynamic {
    Velocity(u8),
    /// Numbers that may count layers, or only takes.
    Counted(Vec<u32>),
    #[default]
    Unknown,
}

#[derive(Clone, Debug, Default)]
pub struct Clues {
    pub key: Option<KeyClue>,
    pub dynamic: Dynamic,
    /// Whether the library has samples of the notes' releases.
    pub has_releases: bool,
}
