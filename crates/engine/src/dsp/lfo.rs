//! A slow sine that moves a chunk at a time.

use std::f64::consts::TAU;

use super::CHUNK;

#[derive(Clone, Copy, Default)]
pub struct Lfo {
    /// In double precision, so that it does not drift over hours.
    turns: f64,
}

impl Lfo {
    #[inline]
    pub fn advance(&mut self, hertz: f32, rate: f32) {
        self.turns += f64::from(hertz * CHUNK as f32 / rate);
        self.turns -= f64::from(self.turns >= 1.0);
    }

    #[inline]
    pub fn sine(self) -> f32 {
        ((TAU * self.turns) as f32).sin()
    }
}
