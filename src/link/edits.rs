//! Edits that the host has yet to hear of.
//!
//! Each format names the thread on which its host may be told, and on Linux that is never the
//! editor's. So an edit waits here. Each parameter has one word, in which a newer value replaces
//! an older one, so nothing overflows however long the host takes.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use super::Slot;
use crate::params::Param;

/// The bits of the latest normalized value.
const NORMALIZED: u64 = u32::MAX as u64;
/// The normalized value has not been told.
const MOVED: u64 = 1 << 32;
/// The user holds the parameter now.
const HELD: u64 = 1 << 33;
/// The user has taken hold of it since the host was last told.
const TOUCHED: u64 = 1 << 34;
/// The host was told of a gesture's beginning, and not yet of its end.
const OPEN: u64 = 1 << 35;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    Begin,
    /// The normalized value, from 0 to 1.
    Move(f32),
    End,
}

/// Any thread posts. One thread at a time takes.
pub struct Edits {
    words: [AtomicU64; Param::COUNT],
    /// Raised after each post, so that a thread that takes need not read every word.
    has_news: AtomicBool,
}

impl Default for Edits {
    fn default() -> Self {
        Self {
            words: [const { AtomicU64::new(0) }; Param::COUNT],
            has_news: AtomicBool::new(false),
        }
    }
}

impl Edits {
    pub fn post(&self, param: Param, edit: Edit) {
        self.words[param as usize].update(Ordering::AcqRel, Ordering::Acquire, |word| match edit {
            Edit::Begin => word | HELD | TOUCHED,
            Edit::Move(normalized) => word & !NORMALIZED | MOVED | u64::from(normalized.to_bits()),
            Edit::End => word & !HELD,
        });
        self.has_news.store(true, Ordering::Release);
    }

    /// Hands over what was posted. Every beginning is followed by one end, in this call or later.
    pub fn take(&self, mut tell: impl FnMut(Slot, Edit)) {
        // A load is far cheaper than a swap, and nearly every block finds nothing.
        if !self.has_news.load(Ordering::Relaxed) || !self.has_news.swap(false, Ordering::AcqRel) {
            return;
        }
        for (word, &param) in self.words.iter().zip(Param::ALL) {
            let told = |word| if word & HELD == 0 { 0 } else { HELD | OPEN };
            let word = word.update(Ordering::AcqRel, Ordering::Acquire, told);
            let has = |flags| word & flags != 0;
            if has(TOUCHED) && !has(OPEN) {
                tell(Slot::Sound(param), Edit::Begin);
            }
            if has(MOVED) {
                tell(Slot::Sound(param), Edit::Move(f32::from_bits(word as u32)));
            }
            if has(TOUCHED | OPEN) && !has(HELD) {
                tell(Slot::Sound(param), Edit::End);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Edit::*;
    use super::*;

    fn told(edits: &Edits, posted: &[Edit]) -> Vec<Edit> {
        for &edit in posted {
            edits.post(Param::Decay, edit);
        }
        let mut told = Vec::new();
        edits.take(|slot, edit| {
            assert_eq!(slot, Slot::Sound(Param::Decay));
            told.push(edit);
        });
        told
    }

    #[test]
    fn a_host_hears_whole_gestures_and_the_last_value_however_late_it_listens() {
        let edits = &Edits::default();
        assert_eq!(told(edits, &[Begin, Move(0.1)]), [Begin, Move(0.1)]);
        assert_eq!(told(edits, &[]), []);
        assert_eq!(told(edits, &[End, Begin, Move(0.2)]), [Move(0.2)]);
        assert_eq!(told(edits, &[End]), [End]);

        let many = [Begin, Move(0.3), Move(0.4), End].repeat(10_000);
        assert_eq!(told(edits, &many), [Begin, Move(0.4), End]);
        assert_eq!(told(edits, &[Move(0.5)]), [Move(0.5)]);
    }
}
