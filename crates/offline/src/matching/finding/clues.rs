//! What a library says of a recording, and how far the sound bears that out.

use std::collections::BTreeMap;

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
}

/// For each scheme that the sound bears out, the semitones from its numbers to the keys.
pub struct Offsets(BTreeMap<Scheme, i32>);

impl Offsets {
    /// Each vote is a file's clue and the key that was heard in it. An offset needs more than half of
    /// its scheme's votes, and two at least; a mere count needs four.
    pub fn by_vote(votes: impl IntoIterator<Item = (KeyClue, u8)>) -> Self {
        let mut schemes = BTreeMap::<_, BTreeMap<_, usize>>::new();
        for (KeyClue { scheme, number }, heard) in votes {
            *schemes
                .entry(scheme)
                .or_default()
                .entry(i32::from(heard) - number)
                .or_default() += 1;
        }
        let winner = |(scheme, votes): (Scheme, BTreeMap<i32, usize>)| {
            let fewest = if scheme == Scheme::Count { 4 } else { 2 };
            let needed = (votes.values().sum::<usize>() / 2 + 1).max(fewest);
            votes
                .into_iter()
                .find(|it| it.1 >= needed)
                .map(|it| (scheme, it.0))
        };
        Self(schemes.into_iter().filter_map(winner).collect())
    }

    pub fn key(&self, clue: KeyClue) -> Option<u8> {
        let key = clue.number + self.0.get(&clue.scheme)?;
        u8::try_from(key)
            .ok()
            .filter(|key| (12..=120).contains(key))
    }
}
