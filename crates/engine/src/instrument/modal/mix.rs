//! Where the resonators and the noise of all voiced notes are added up.

use fearless_simd::prelude::*;

use crate::dsp::phasors::Waves;
use crate::dsp::ramp::PROGRESS;
use crate::dsp::upsampler::{HALF_CHUNK, Upsampler};
use crate::dsp::vector::load;
use crate::dsp::{CHUNK, Stereo};
use crate::instrument::waveguide::Gains;

impl Gains {
    /// Adds waves to a mid and a side channel, while these gains go straight to others.
    #[inline(always)]
    pub fn add<S: Simd, const BLOCKS: usize, const STEPS: usize>(
        self,
        to: Self,
        [reals, imaginaries]: Waves<S, BLOCKS>,
        [mid, side]: &mut [[f32; STEPS]; 2],
    ) {
        let simd = reals[0].simd;
        for (block, (mid, side)) in
            (mid.as_chunks_mut().0.iter_mut().zip(side.as_chunks_mut().0)).enumerate()
        {
            let progress = load(simd, PROGRESS.as_chunks().0[block]) * (CHUNK / STEPS) as f32;
            let (real, imaginary) = (reals[block], imaginaries[block]);
            *mid = real
                .mul_add(
                    progress.mul_add(to.mid - self.mid, self.mid),
                    load(simd, *mid),
                )
                .to_array();
            let leant = real.mul_add(
                progress.mul_add(to.lean - self.lean, self.lean),
                load(simd, *side),
            );
            *side = imaginary
                .mul_add(progress.mul_add(to.width - self.width, self.width), leant)
                .to_array();
        }
    }
}

/// The mid and the side channel at every other frame.
pub type Slow = [[f32; HALF_CHUNK]; 2];

/// Its sums are zero between chunks.
#[derive(Default)]
pub struct ModalMix {
    pub fast: Stereo,
    pub slow: Slow,
    /// Every other frame of two chunks, and the second of them once the first is over.
    pub pair: Stereo,
    second_half: Option<Slow>,
    upsamplers: [Upsampler; 2],
}

impl ModalMix {
    pub fn clear(&mut self) {
        self.upsamplers.iter_mut().for_each(Upsampler::clear);
        self.second_half = None;
    }

    pub fn is_ringing(&self) -> bool {
        self.second_half.is_some() || self.upsamplers.iter().any(Upsampler::is_ringing)
    }

    /// Whether this chunk is the first of a pair.
    pub fn begins_a_pair(&self) -> bool {
        self.second_half.is_none()
    }

    #[inline(always)]
    pub fn add_to<S: Simd>(&mut self, simd: S, bus: &mut Stereo) {
        let mut slow = self.second_half.take().unwrap_or_else(|| {
            let pair = std::mem::take(&mut self.pair);
            let half = |index: usize| pair.map(|it| it.as_chunks().0[index]);
            self.second_half = Some(half(1));
            half(0)
        });
        for (channel, output) in bus.iter_mut().enumerate() {
            let sums = output.iter_mut().zip(&mut self.fast[channel]);
            sums.for_each(|(sum, sample)| *sum += std::mem::take(sample));
            let sums = slow[channel].iter_mut().zip(&mut self.slow[channel]);
            sums.for_each(|(sum, sample)| *sum += std::mem::take(sample));
            self.upsamplers[channel].add_to(simd, &slow[channel], output);
        }
    }
}
