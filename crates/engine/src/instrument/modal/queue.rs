//! Spreads the work of a large chord over a few chunks.
//!
//! Laying out a voiced note takes as long as playing it for twenty chunks. Ten at once would use a
//! fifth of a short block's time, so they start in pairs, still far closer than a MIDI cable has them.

use crate::instrument::waveguide::{MAX_VOICES, VoiceId};

const NOTES_A_CHUNK: usize = 2;

/// Taking in so many notes at once is work enough for a short block, which is so many chunks.
const CROWD: usize = 6;
const REST_CHUNKS: usize = 2;

/// No note waits for more chunks than this, however many there are.
const LONGEST_WAIT: usize = 6;

pub struct OnsetQueue {
    /// From the oldest on, each with the chunks that it has waited.
    waiting: Vec<(VoiceId, usize)>,
}

impl OnsetQueue {
    pub fn new() -> Self {
        Self {
            waiting: Vec::with_capacity(MAX_VOICES),
        }
    }

    pub fn clear(&mut self) {
        self.waiting.clear();
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    pub fn holds(&self, id: VoiceId) -> bool {
        self.waiting.iter().any(|(other, _)| *other == id)
    }

    /// The voice is not among them yet.
    pub fn push(&mut self, id: VoiceId) {
        self.waiting.push((id, 0));
    }

    pub fn remove(&mut self, id: VoiceId) {
        self.waiting.retain(|(other, _)| *other != id);
    }

    /// Gives `start` the notes whose turn it is, each with its wait, and moves on to the next chunk.
    pub fn take_due(&mut self, mut start: impl FnMut(VoiceId, usize)) {
        let Some(&(_, longest)) = self.waiting.first() else {
            return;
        };
        let needed = self.waiting.len() / (LONGEST_WAIT + 1 - longest);
        let due = if self.waiting.len() >= CROWD && longest < REST_CHUNKS {
            0
        } else {
            NOTES_A_CHUNK.max(needed).min(self.waiting.len())
        };
        for (id, wait) in self.waiting.drain(..due) {
            start(id, wait);
        }
        self.waiting.iter_mut().for_each(|(_, wait)| *wait += 1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn waits(count: usize) -> Vec<usize> {
        let (mut queue, mut waits) = (OnsetQueue::new(), Vec::new());
        (0..count).for_each(|id| queue.push(id));
        while !queue.is_empty() {
            queue.take_due(|id, wait| {
                assert_eq!(id, waits.len());
                waits.push(wait);
            });
        }
        waits
    }

    #[test]
    fn a_chord_starts_in_pairs_and_no_note_waits_long() {
        assert_eq!(waits(2), [0, 0]);
        assert_eq!(waits(5), [0, 0, 1, 1, 2]);
        assert_eq!(waits(10), [2, 2, 3, 3, 4, 4, 5, 5, 6, 6]);
        for count in 1..=MAX_VOICES {
            assert!(waits(count)[count - 1] <= LONGEST_WAIT, "{count}");
        }
    }
}
