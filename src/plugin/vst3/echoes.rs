//! Values that a host has given to the controller, and has yet to deliver in a block.
//!
//! They must not sound before their frame, nor after a later value, so the parameters do not take
//! them. But a host that asks the controller expects to hear what it has just set.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::link::{HostParams, Slot};

/// The word of a slot without an echo. Both halves are NaN, so no normalized value is equal to either.
const NONE: u64 = u64::MAX;

pub struct Echoes {
    /// For each slot, the bits of the normalized value that it had are the upper half, and those of the
    /// normalized value given are the lower. One word keeps the two together when another thread forgets them.
    words: [AtomicU64; Slot::COUNT],
    /// Spares the audio thread the clearing of every word after every block.
    has_any: AtomicBool,
}

impl Echoes {
    pub fn new() -> Self {
        Self {
            words: [const { AtomicU64::new(NONE) }; Slot::COUNT],
            has_any: AtomicBool::new(false),
        }
    }

    pub fn keep(&self, params: &HostParams, slot: Slot, normalized: f32) {
        let travels = [params.normalized(slot), normalized.clamp(0.0, 1.0)];
        let [before, given] = travels.map(|it| u64::from(it.to_bits()));
        self.words[slot.index()].store(before << 32 | given, Relaxed);
        self.has_any.store(true, Relaxed);
    }

    /// The normalized value given, unless the parameter has moved since.
    pub fn normalized(&self, params: &HostParams, slot: Slot) -> f32 {
        let (word, now) = (
            self.words[slot.index()].load(Relaxed),
            params.normalized(slot),
        );
        let [before, given] = [word >> 32, word].map(|bits| f32::from_bits(bits as u32));
        if before == now { given } else { now }
    }

    /// To be called after a block or a state, either of which has the last word.
    pub fn forget(&self) {
        if self.has_any.load(Relaxed) && self.has_any.swap(false, Relaxed) {
            self.words.iter().for_each(|word| word.store(NONE, Relaxed));
        }
    }
}
