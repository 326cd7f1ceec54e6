//! A finger's squeak on a wound string. The windings pass under it at a rate that follows the hand's speed, so the
//! squeak rises and falls in pitch. Recorded ones have two such lines in a band of noise.

use std::f32::consts::PI;

use crate::dsp::filter::{Svf, prewarp};
use crate::dsp::noise::Noise;
use crate::dsp::{CHUNK, Chunk};

/// Each band's share of the highest pitch, its Q, and its share of the amplitude.
const BANDS: [(f32, f32, f32); 3] = [(1.0, 22.0, 0.6), (0.72, 22.0, 0.6), (0.8, 1.3, 0.5)];

#[derive(Clone, Copy)]
pub struct Squeak {
    seconds: f32,
    highest_hertz: f32,
    amplitude: f32,
    pub pan: f32,
    noise: Noise,
    frame: i32,
    states: [[f32; 2]; BANDS.len()],
}

impl Squeak {
    /// A shift of so many frets, as loud at its middle as a sine of this amplitude. A longer one is faster too.
    pub fn new(frets: f32, amplitude: f32, pan: f32, noise: Noise) -> Self {
        Self {
            seconds: (0.07 + 0.012 * frets).min(0.22) * noise.between(-1, [0.85, 1.2]),
            highest_hertz: (1700.0 + 280.0 * frets).min(4400.0) * noise.between(-2, [0.85, 1.1]),
            amplitude: amplitude * noise.between(-3, [0.5, 1.3]),
            pan,
            noise,
            frame: 0,
            states: Default::default(),
        }
    }

    /// The next chunk, or `None` once the hand has arrived.
    pub fn render(&mut self, rate: f32) -> Option<Chunk> {
        let progress = self.frame as f32 / (self.seconds * rate);
        if progress >= 1.0 {
            return None;
        }
        let (speed, mut chunk) = ((PI * progress).sin(), Chunk::default());
        for ((share, q, weight), state) in BANDS.into_iter().zip(&mut self.states) {
            let hertz = (share * self.highest_hertz * (0.3 + 0.7 * speed)).min(0.4 * rate);
            let filter = Svf::new(prewarp(hertz, rate), q);
            // The band passes π·hertz/(q·rate) of the noise's power, and a sine has half its amplitude's square.
            let gain = self.amplitude * weight * speed * (0.5 * q * rate / (PI * hertz)).sqrt();
            for (frame, sum) in (self.frame..).zip(&mut chunk) {
                *sum += gain * filter.band(state, self.noise.at(frame));
            }
        }
        self.frame += CHUNK as i32;
        Some(chunk)
    }
}
