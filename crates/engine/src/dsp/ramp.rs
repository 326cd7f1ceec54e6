//! A gain that moves in a straight line through each chunk.

use super::{CHUNK, Chunk};

/// How far each frame is through its chunk; the last one is all the way.
pub const PROGRESS: Chunk = {
    let mut progress = [0.0; CHUNK];
    let mut frame = 0;
    while frame < CHUNK {
        progress[frame] = (frame + 1) as f32 / CHUNK as f32;
        frame += 1;
    }
    progress
};

/// Each frame's distance from the last of its chunk, which is negative.
pub const FRAMES_LEFT: Chunk = {
    let mut distances = PROGRESS;
    let mut frame = 0;
    while frame < CHUNK {
        distances[frame] = (distances[frame] - 1.0) * CHUNK as f32;
        frame += 1;
    }
    distances
};

#[derive(Clone, Copy, Debug, Default)]
pub struct Ramp {
    from: f32,
    to: f32,
}

impl Ramp {
    pub fn steady(value: f32) -> Self {
        Self {
            from: value,
            to: value,
        }
    }

    /// Begins a chunk that ends at `value`.
    pub fn next(&mut self, value: f32) {
        *self = Self {
            from: self.to,
            to: value,
        };
    }

    /// Begins a chunk that ends at `value`, and with `at_once` starts there too.
    pub fn follow(&mut self, value: f32, at_once: bool) {
        if at_once {
            *self = Self::steady(value);
        } else {
            self.next(value);
        }
    }

    /// Begins a chunk that ends at most `step` nearer to `value`.
    pub fn approach(&mut self, value: f32, step: f32) {
        self.next(value.clamp(self.to - step, self.to + step));
    }

    pub fn end(&self) -> f32 {
        self.to
    }

    pub fn stays_at(&self, value: f32) -> bool {
        self.from == value && self.to == value
    }

    #[inline(always)]
    pub fn at(&self, frame: usize) -> f32 {
        self.from + (self.to - self.from) * PROGRESS[frame]
    }

    #[inline(always)]
    pub fn apply(&self, samples: &mut Chunk) {
        for (frame, sample) in samples.iter_mut().enumerate() {
            *sample *= self.at(frame);
        }
    }
}

/// The step per chunk of a fade from 0 to 1 in about `seconds`.
pub fn fade_step(seconds: f32, rate: f32) -> f32 {
    1.0 / super::chunks_in(seconds, rate) as f32
}

/// The fade of a tail when all sound is turned off. All tails take the same time, or the slower
/// would start the faster again.
#[derive(Clone, Copy)]
pub struct FadeOut {
    gain: Ramp,
    step: f32,
    is_fading: bool,
}

impl FadeOut {
    pub const SECONDS: f32 = 0.02;

    pub fn new(rate: f32) -> Self {
        Self {
            gain: Ramp::steady(1.0),
            step: fade_step(Self::SECONDS, rate),
            is_fading: false,
        }
    }

    pub fn reset(&mut self) {
        (self.gain, self.is_fading) = (Ramp::steady(1.0), false);
    }

    /// Begins the fade, or with `false` returns to the full level within a chunk.
    pub fn set_fading(&mut self, is_fading: bool) {
        self.is_fading = is_fading;
    }

    pub fn is_fading(&self) -> bool {
        self.is_fading
    }

    /// Begins a chunk, and returns its gain.
    #[inline]
    pub fn advance(&mut self) -> Ramp {
        if self.is_fading {
            self.gain.approach(0.0, self.step);
        } else {
            self.gain.next(1.0);
        }
        self.gain
    }
}
