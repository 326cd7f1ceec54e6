//! The raw material of an excitation: a period of noise, and the comb of a plucking point.

use std::f32::consts::PI;

use super::Excitation;
use crate::dsp::filter::{FirstOrder, Svf};
use crate::dsp::noise::Noise;
use crate::dsp::{ANTI_SUBNORMAL, CHUNK, Chunk};

/// A chunk of a signal that is known at every frame, from `start` on.
pub fn sampled(start: i32, signal: impl Fn(i32) -> f32) -> Chunk {
    std::array::from_fn(|frame| signal(start + frame as i32))
}

pub fn impulse(frame: i32) -> f32 {
    f32::from(frame == 0)
}

/// 1 − z^−delay, for a signal that is known at every frame.
#[derive(Clone, Copy)]
pub struct Comb {
    whole: i32,
    fraction: FirstOrder,
}

impl Comb {
    pub fn new(delay: f32) -> Self {
        let whole = (delay - 0.5).max(0.0) as i32;
        let fraction = delay - whole as f32;
        let coefficient = (1.0 - fraction) / (1.0 + fraction);
        Self {
            whole,
            fraction: FirstOrder::new([coefficient, 1.0, -coefficient]),
        }
    }

    pub fn render(&mut self, start: i32, signal: impl Fn(i32) -> f32) -> Chunk {
        let (mut direct, late) = (
            sampled(start, &signal),
            sampled(start - self.whole, &signal),
        );
        for (direct, late) in direct.iter_mut().zip(late) {
            *direct -= self.fraction.tick(late + ANTI_SUBNORMAL);
        }
        direct
    }
}

/// A unit impulse that roughens into a period of white noise with the same expected spectrum.
///
/// Left alone, noise would give each note a random fundamental. So the burst is the impulse plus a
/// grain, its difference from the impulse, and the grain passes a notch at the pitch.
#[derive(Clone, Copy)]
pub struct Burst {
    noise: Noise,
    frames: u32,
    clean: f32,
    rough: f32,
    notch: Svf,
    state: [f32; 2],
}

impl Burst {
    /// The periods after which the notch has rung out, by 100 dB.
    pub const PERIODS: f32 = 4.7;

    /// `roughness` runs from 0 to 1.
    pub fn new(excitation: &Excitation, roughness: f32) -> Self {
        let frames = excitation.period().round();
        let (rough, clean) = (roughness * PI / 2.0).sin_cos();
        let notch = Svf::new((PI / excitation.period()).tan(), 1.0);
        Self {
            noise: excitation.noise,
            frames: frames as u32,
            clean,
            rough: rough / frames.sqrt(),
            notch,
            state: [0.0; 2],
        }
    }

    /// The share of the impulse that is left.
    pub fn coherence(&self) -> f32 {
        self.clean
    }

    /// The length of its noise.
    pub fn frames(&self) -> u32 {
        self.frames
    }

    pub fn is_rough(&self) -> bool {
        self.rough > 0.0
    }

    pub fn grain(&self, frame: i32) -> f32 {
        let rough = if (frame as u32) < self.frames {
            self.rough
        } else {
            0.0
        };
        rough * self.noise.at(frame) + (self.clean - 1.0) * impulse(frame)
    }

    /// Adds a chunk of the grain to one of the impulse.
    pub fn add(&mut self, grain: &Chunk, sum: &mut Chunk) {
        let mut state = self.state;
        for frame in 0..CHUNK {
            let bands = self.notch.tick(&mut state, grain[frame] + ANTI_SUBNORMAL);
            sum[frame] += bands.low + bands.high;
        }
        self.state = state;
    }
}
