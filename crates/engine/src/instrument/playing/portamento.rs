//! General MIDI's portamento, under which a note glides from the last key of its line.

use crate::instrument::voice::Segment;
use crate::performance::channels::{CHANNELS, index};

/// Notes that come within this time are a chord, and all glide from the key before it.
const CHORD_SECONDS: f32 = 0.02;

pub struct Portamento {
    chord_frames: u64,
    /// The slide of each line's last note.
    last: [Option<Segment>; CHANNELS],
}

impl Portamento {
    pub fn new(rate: f32) -> Self {
        Self {
            chord_frames: (CHORD_SECONDS * rate) as u64,
            last: [None; _],
        }
    }

    /// The pitch that a note at `time` glides from, if its line has had an earlier one.
    pub fn origin(&self, line: u8, time: u64) -> Option<f32> {
        let last = self.last[index(line)]?;
        if time - last.start > self.chord_frames {
            Some(last.to)
        } else {
            Some(last.from).filter(|_| last.frames > 0.0)
        }
    }

    /// Notes the slide of a line's latest note, whether or not it glides.
    pub fn remember(&mut self, line: u8, slide: Segment) {
        self.last[index(line)] = Some(slide);
    }
}
