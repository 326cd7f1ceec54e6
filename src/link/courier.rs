//! Sends the steps, the tuning and the voicing to the audio thread, which must never free anything.

use std::sync::Arc;

use triple_buffer::{Input, Output};

use super::saved::{Saved, Score};
use crate::patch::voicing::Chart;

pub struct Courier {
    input: Input<Score>,
    sent: Score,
    /// Every chart that the engine or the buffer may still hold. As each is held here too, the
    /// audio thread never lets go of the last handle.
    lent: Vec<Arc<Chart>>,
}

impl Courier {
    pub fn new(saved: &Saved) -> (Self, Output<Score>) {
        let sent = saved.score();
        let (input, output) = triple_buffer::triple_buffer(&sent);
        let lent = sent.chart.iter().cloned().collect();
        (Self { input, sent, lent }, output)
    }

    /// Sends what has changed. Returns whether anything had.
    pub fn send(&mut self, saved: &Saved, is_new_voicing: bool) -> bool {
        let pitches = saved.tuning.pitches();
        if !is_new_voicing && (saved.steps, pitches) == (self.sent.steps, self.sent.pitches) {
            return false;
        }
        if is_new_voicing {
            self.sent = saved.score();
            self.lent.extend(self.sent.chart.clone());
        }
        (self.sent.steps, self.sent.pitches) = (saved.steps, pitches);
        self.input.write(self.sent.clone());
        self.lent.retain(|chart| Arc::strong_count(chart) > 1);
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::patch::Voicing;

    #[test]
    fn the_audio_thread_never_holds_the_last_handle_and_old_charts_are_freed() {
        let mut saved = Saved::default();
        let (mut courier, mut output) = Courier::new(&saved);
        let mut playing: Option<Arc<Chart>> = None;
        for round in 0..40 {
            let text = format!("note {} 88 0\np 1 5 0 0 0 10", 40 + round);
            saved.voicing = Voicing::from_text("", &text);
            assert!(courier.send(&saved, true));
            // The audio thread takes only some, and the buffer has long moved on by the next.
            if round % 7 == 0 {
                let next = output.read().chart.clone();
                assert!(next.is_some());
                assert!(playing.iter().all(|last| Arc::strong_count(last) > 1));
                playing = next;
            }
            assert!(courier.lent.len() <= 4, "{}", courier.lent.len());
        }
        assert!(!courier.send(&saved, false));
    }
}
