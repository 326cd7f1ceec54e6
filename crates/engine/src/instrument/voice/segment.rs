//! A value that moves in a straight line for a time.

/// A straight line in time, counted in frames.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub from: f32,
    pub to: f32,
    pub start: u64,
    pub frames: f32,
}

impl Segment {
    #[inline]
    pub fn at(&self, time: u64) -> f32 {
        if self.from == self.to {
            return self.to;
        }
        let elapsed = time.saturating_sub(self.start) as f32;
        if elapsed >= self.frames {
            self.to
        } else {
            self.from + (self.to - self.from) * elapsed / self.frames
        }
    }
}
