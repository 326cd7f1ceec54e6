//! Sets of parameters, with a bit for each, however many there are.

use std::sync::atomic::{AtomicU64, Ordering};

use super::{Design, Param};

const WORD_BITS: usize = u64::BITS as usize;
const WORDS: usize = Param::COUNT.div_ceil(WORD_BITS);

/// The word and the bit that stand for a parameter.
const fn place(param: Param) -> (usize, u64) {
    (
        param as usize / WORD_BITS,
        1 << (param as usize % WORD_BITS),
    )
}

/// Iterating over a set takes its parameters out, in the order of their table.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ParamSet([u64; WORDS]);

impl ParamSet {
    pub const ALL: Self = Self::of(Param::ALL);

    pub const fn of(mut params: &[Param]) -> Self {
        let mut set = Self([0; WORDS]);
        while let [first, rest @ ..] = params {
            set.insert(*first);
            params = rest;
        }
        set
    }

    /// The parameters that make a design stale.
    pub const fn behind(design: Design) -> Self {
        let (mut set, mut params) = (Self([0; WORDS]), Param::ALL);
        while let [first, rest @ ..] = params {
            if first.spec().redesigns[design as usize] {
                set.insert(*first);
            }
            params = rest;
        }
        set
    }

    pub const fn insert(&mut self, param: Param) {
        let (word, bit) = place(param);
        self.0[word] |= bit;
    }

    pub fn remove(&mut self, param: Param) {
        let (word, bit) = place(param);
        self.0[word] &= !bit;
    }

    #[inline]
    pub fn contains(&self, param: Param) -> bool {
        let (word, bit) = place(param);
        self.0[word] & bit != 0
    }

    #[inline]
    pub fn intersects(&self, other: &Self) -> bool {
        self.0
            .iter()
            .zip(other.0)
            .any(|(own, other)| own & other != 0)
    }
}

impl Iterator for ParamSet {
    type Item = Param;

    #[inline]
    fn next(&mut self) -> Option<Param> {
        let word = self.0.iter().position(|word| *word != 0)?;
        let param = Param::ALL[word * WORD_BITS + self.0[word].trailing_zeros() as usize];
        self.0[word] &= self.0[word] - 1;
        Some(param)
    }
}

/// A set that any thread adds to, and that one thread empties. Neither waits.
#[derive(Default)]
pub struct AtomicParamSet([AtomicU64; WORDS]);

impl AtomicParamSet {
    /// Whoever takes the parameter sees all that this thread stored before the call.
    pub fn insert(&self, param: Param) {
        let (word, bit) = place(param);
        self.0[word].fetch_or(bit, Ordering::Release);
    }

    #[inline]
    pub fn take(&self) -> ParamSet {
        // A load is far cheaper than a swap, and nearly every block finds nothing.
        ParamSet(
            self.0
                .each_ref()
                .map(|word| match word.load(Ordering::Relaxed) {
                    0 => 0,
                    _ => word.swap(0, Ordering::Acquire),
                }),
        )
    }
}
