//! Which parameters have moved, so that the audio thread reads no others.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::patch::Param;

const WORD_BITS: usize = u64::BITS as usize;

/// One bit for each parameter. Any thread marks; the audio thread takes.
#[derive(Default)]
pub struct Changes([AtomicU64; Param::COUNT.div_ceil(WORD_BITS)]);

impl Changes {
    /// Call this after the value is stored.
    pub fn mark(&self, param: Param) {
        let index = param as usize;
        self.0[index / WORD_BITS].fetch_or(1 << (index % WORD_BITS), Ordering::Release);
    }

    /// Visits the marked parameters in the table's order, and clears their marks.
    pub fn take(&self, mut visit: impl FnMut(Param)) {
        for (word, params) in self.0.iter().zip(Param::ALL.chunks(WORD_BITS)) {
            // A load is far cheaper than a swap, and nearly every block finds nothing.
            if word.load(Ordering::Relaxed) == 0 {
                continue;
            }
            let mut marks = word.swap(0, Ordering::Acquire);
            while let Some(&param) = params.get(marks.trailing_zeros() as usize) {
                visit(param);
                marks &= marks - 1;
            }
        }
    }
}
