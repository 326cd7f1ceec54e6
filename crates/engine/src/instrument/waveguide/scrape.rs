//! The scraping of a bow that has not yet caught the string, or that holds it loosely.
//!
//! Slips that come at uneven times and with uneven strengths spread each harmonic into a band. Multiplying
//! the string by slow noise does the same, and unlike real chaos it cannot make the bow lose the note.

use fearless_simd::{i32x8, prelude::*};

use crate::dsp::lanes::{Glide, lanewise};
use crate::dsp::noise::Noise;
use crate::dsp::vector::{LANES, Lanes, Vector, load, splat};

/// The noise is low-passed at this multiple of the pitch.
const BANDWIDTH: f32 = 0.7;

/// The scraping of eight courses.
#[derive(Clone, Copy, Default)]
pub struct Scrape {
    pub amount: Glide<1>,
    seeds: [i32; LANES],
    noise: Lanes,
}
lanewise!(Scrape {
    amount,
    seeds,
    noise
});

impl Scrape {
    /// Puts a new voice at the amount that it is aimed at.
    pub fn arrive(&mut self, lane: usize, noise: Noise) {
        self.amount.arrive(lane);
        self.seeds[lane] = noise.at(-1).to_bits() as i32;
    }

    /// Roughens a chunk of strings whose first partials have `half_angle` radians in half a frame.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        half_angle: Vector<S>,
        chunks_left: u32,
        frames: &mut [Lanes],
    ) {
        let mut amount = load(simd, self.amount.now[0]);
        let [slope] = self.amount.advance(simd, chunks_left);
        if amount
            .max(load(simd, self.amount.now[0]))
            .simd_eq(0.0)
            .all_true()
        {
            return;
        }
        let share = (half_angle * (2.0 * BANDWIDTH)).min(0.5);
        // This scale gives the low-passed noise a variance of one.
        let scale = ((splat(simd, 2.0) - share) * share * 3.0).sqrt() * (1.0 / i32::MAX as f32);
        let (keep, slope) = (splat(simd, 1.0) - share, load(simd, slope));
        let (mut seeds, mut noise) = (i32x8::load_array(simd, self.seeds), load(simd, self.noise));
        for frame in frames {
            seeds = seeds * 1_664_525 + 1_013_904_223;
            noise = noise.mul_add(keep, seeds.to_float::<Vector<S>>() * scale);
            amount += slope;
            let string = load(simd, *frame);
            *frame = (noise * amount).mul_add(string, string).to_array();
        }
        (self.seeds, self.noise) = (seeds.to_array(), noise.to_array());
    }
}
