//! The bows of eight courses, and what their bridges hear.
//!
//! A thick string rounds its corner far more than a loop under a bow can and still speak. So the
//! course's sum passes a voicing's shelves on its way to a ring of its own, which is what is heard.

use std::cell::Cell;

use fearless_simd::prelude::*;

use super::MAX_STRINGS;
use super::bow::{Bow, Bowing};
use super::design::row;
use super::scrape::Scrape;
use super::strings::Strings;
use crate::dsp::CHUNK;
use crate::dsp::delay_lines::DelayLines;
use crate::dsp::lanes::lanewise;
use crate::dsp::noise::Noise;
use crate::dsp::shelves::Shelves;
use crate::dsp::vector::{LANES, STEP, Vector, load, load_all, out_of_line, splat};

/// How each of eight courses is bowed, and the noise from which its rosin starts.
pub struct BowInputs {
    pub bowings: [Bowing; LANES],
    pub noises: [Noise; LANES],
}

impl Default for BowInputs {
    fn default() -> Self {
        Self {
            bowings: Default::default(),
            noises: [Noise::new(0); LANES],
        }
    }
}

#[derive(Clone, Copy)]
pub struct Bows {
    pub bows: [Bow; MAX_STRINGS],
    scrape: Scrape,
    shelves: Shelves,
    pub heard: DelayLines,
}

lanewise!(Bows {
    bows,
    scrape,
    shelves,
    heard
});

impl Bows {
    pub fn idle() -> Self {
        Self {
            bows: [Bow::idle(); MAX_STRINGS],
            scrape: Scrape::default(),
            shelves: Shelves::default(),
            heard: DelayLines::default(),
        }
    }

    #[inline(always)]
    pub fn aim_tone<S: Simd>(&mut self, simd: S, strokes: &[Bowing; LANES], rate: f32) {
        let steps_db = std::array::from_fn(|shelf| strokes.each_ref().map(|it| it.tone_db[shelf]));
        self.scrape.amount.target = [strokes.each_ref().map(|stroke| stroke.scrape)];
        self.shelves.aim(simd, &steps_db, rate);
    }

    /// Puts a new voice at the tone that it is aimed at.
    pub fn arrive(&mut self, lane: usize, noise: Noise) {
        self.scrape.arrive(lane, noise);
        self.shelves.arrive(lane);
    }

    /// One chunk, of the `chunks_left` to the targets. Returns the strings' peak.
    #[inline(always)]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        strings: &mut [Strings],
        chunks_left: u32,
        memory: &[Cell<f32>],
    ) -> Vector<S> {
        let (mut peak, mut sums) = (splat(simd, 0.0), [[0.0; LANES]; CHUNK]);
        let half_angle = load(simd, strings[0].design.now[row::HALF_ANGLE]);
        for (bow, string) in self.bows.iter_mut().zip(strings) {
            peak = peak.max(out_of_line!(simd, bow.run(simd, string, memory, &mut sums)));
        }
        self.scrape
            .process(simd, half_angle, chunks_left, &mut sums);
        self.shelves.process(simd, chunks_left, &mut sums);
        let heads = self.heard.heads(simd, memory);
        for (step, frames) in sums.as_chunks::<STEP>().0.iter().enumerate() {
            heads.scatter(simd, load_all(simd, frames), step * STEP);
        }
        peak
    }
}
