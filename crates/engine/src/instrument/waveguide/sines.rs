//! The notes that are too high for a loop.
//!
//! A loop needs some frames for its delay and its filters, so it has a highest pitch. Above that a
//! string has little but its first partial below half the sample rate. There the loop goes on unheard
//! at its highest pitch, under any exciter and damper, and a sine at the true pitch takes its amplitude.

use std::cell::Cell;
use std::f32::consts::{PI, TAU};

use fearless_simd::prelude::*;

use super::MAX_STRINGS;
use crate::dsp::CHUNK;
use crate::dsp::delay_lines::DelayLines;
use crate::dsp::lanes::{Glide, lanewise};
use crate::dsp::ramp::{FRAMES_LEFT, PROGRESS};
use crate::dsp::vector::{LANES, Lanes};
use crate::instrument::bus::{BUS_CHANNELS, Bus, BusGains, mid};

/// A course goes back to its loop only this many semitones below the loop's highest pitch, so that
/// a vibrato does not switch between them.
pub const RETURN_SEMITONES: f32 = 4.0;

/// The first rows are the strings' turns a frame. From this one on they are the gains on the bus.
const GAINS: usize = MAX_STRINGS;

#[derive(Clone, Copy, Default)]
pub struct Sines {
    rows: Glide<{ GAINS + BUS_CHANNELS }>,
    /// Each string's phase in turns, and its amplitude, at the end of the last chunk.
    turns: [Lanes; MAX_STRINGS],
    amplitudes: [Lanes; MAX_STRINGS],
    is_chosen: [bool; LANES],
}

lanewise!(Sines {
    rows,
    turns,
    amplitudes,
    is_chosen
});

impl Sines {
    /// Chooses between a course's loops and its sines, when its highest string is so many semitones
    /// above the loop's highest pitch. Returns whether the sines are to be heard.
    pub fn choose(&mut self, lane: usize, excess: f32) -> bool {
        let is_chosen = &mut self.is_chosen[lane];
        *is_chosen = excess > if *is_chosen { -RETURN_SEMITONES } else { 0.0 };
        *is_chosen
    }

    /// Aims a course at its strings' turns a frame. With `at_once`, it is there at once.
    pub fn aim(&mut self, lane: usize, speeds: [f32; MAX_STRINGS], gains: BusGains, at_once: bool) {
        if self.gain(lane) == 0.0 {
            for (now, speed) in self.rows.now.iter_mut().zip(speeds) {
                now[lane] = speed;
            }
        }
        let rows = speeds.into_iter().chain(gains);
        for (target, value) in self.rows.target.iter_mut().zip(rows) {
            target[lane] = value;
        }
        if at_once {
            self.rows.arrive(lane);
        }
    }

    pub fn gain(&self, lane: usize) -> f32 {
        mid(std::array::from_fn(|channel| {
            self.rows.now[GAINS + channel][lane]
        }))
    }

    /// Adds a chunk of the first `count` courses, whose `strings` have just written theirs.
    pub fn mix<S: Simd>(
        &mut self,
        simd: S,
        (strings, count, memory): (&[&DelayLines], usize, &[Cell<f32>]),
        chunks_left: u32,
        bus: &mut Bus,
    ) {
        let slopes = self.rows.advance(simd, chunks_left);
        for lane in 0..count {
            if self.gain(lane) == 0.0 && slopes[GAINS..].iter().all(|slope| slope[lane] == 0.0) {
                continue;
            }
            let at = |row: usize, frame: usize| {
                self.rows.now[row][lane] + slopes[row][lane] * FRAMES_LEFT[frame]
            };
            for (string, rings) in strings.iter().enumerate() {
                let written = &memory[rings.start(lane, 0) as usize..][..CHUNK];
                let is_audible = at(string, CHUNK - 1) < 0.5;
                let to = if is_audible { amplitude(written) } else { 0.0 };
                let from = std::mem::replace(&mut self.amplitudes[string][lane], to);
                let turns = &mut self.turns[string][lane];
                for frame in 0..CHUNK {
                    *turns = (*turns + at(string, frame)).fract();
                    let amplitude = from + (to - from) * PROGRESS[frame];
                    let sample = amplitude * (TAU * *turns).sin();
                    for (channel, sums) in bus.iter_mut().enumerate() {
                        sums[frame] += sample * at(GAINS + channel, frame);
                    }
                }
            }
        }
    }
}

/// The amplitude of a sine with the power of a chunk. The window keeps the waveform out of it.
fn amplitude(chunk: &[Cell<f32>]) -> f32 {
    let (mut mean, mut power) = (0.0, 0.0);
    for (sample, progress) in chunk.iter().zip(PROGRESS) {
        let weight = (PI * progress).sin().powi(4) * (8.0 / 3.0 / CHUNK as f32);
        mean += weight * sample.get();
        power += weight * sample.get().powi(2);
    }
    (2.0 * (power - mean * mean).max(0.0)).sqrt()
}
