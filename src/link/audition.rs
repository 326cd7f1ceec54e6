//! Plays a short clip from the editor on top of the engine's sound.

use triple_buffer::Output;

/// A clip that is cut short fades over so many frames.
const FADE_FRAMES: usize = 256;

pub struct Audition {
    /// The buffer frees a clip on the editor's thread, when that writes over it.
    clips: Output<Vec<[f32; 2]>>,
    frame: usize,
    /// The frames of the fade so far. It begins when a newer clip arrives, which plays after it.
    faded: usize,
}

impl Audition {
    pub fn new(clips: Output<Vec<[f32; 2]>>) -> Self {
        Self {
            clips,
            frame: 0,
            faded: 0,
        }
    }

    #[inline]
    pub fn add_to(&mut self, left: &mut [f32], right: &mut [f32]) {
        let is_over = self.frame >= self.clips.output_buffer().len() || self.faded == FADE_FRAMES;
        if is_over && self.clips.update() {
            (self.frame, self.faded) = (0, 0);
        }
        let is_replaced = self.clips.updated();
        let rest = self
            .clips
            .output_buffer()
            .get(self.frame..)
            .unwrap_or_default();
        for ((left, right), frame) in left.iter_mut().zip(right).zip(rest) {
            self.faded = (self.faded + usize::from(is_replaced)).min(FADE_FRAMES);
            let gain = 1.0 - self.faded as f32 / FADE_FRAMES as f32;
            (*left, *right, self.frame) = (
                *left + gain * frame[0],
                *right + gain * frame[1],
                self.frame + 1,
            );
        }
    }
}
