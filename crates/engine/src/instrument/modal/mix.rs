//! Where the resonators and the noise of all voiced notes are added up.

use fearless_simd::prelude::*;

use crate::dsp::CHUNK;
use crate::dsp::phasors::Waves;
use crate::dsp::ramp::PROGRESS;
use crate::dsp::upsampler::{HALF_CHUNK, Upsampler};
use crate::dsp::vector::{add_scaled, load};
use crate::instrument::bus::{BUS_CHANNELS, Bus, BusGains};

/// Adds a wave to the bus, while its gains go in a straight line `from` one set `to` another.
#[inline(always)]
pub fn add_wave<S: Simd, const BLOCKS: usize, const STEPS: usize>(
    wave: Waves<S, BLOCKS>,
    [from, to]: [BusGains; 2],
    bus: &mut [[f32; STEPS]; BUS_CHANNELS],
) {
    let simd = wave[0].simd;
    for (channel, sums) in bus.iter_mut().enumerate() {
        let (from, to) = (from[channel], to[channel]);
        if from == 0.0 && to == 0.0 {
            continue;
        }
        for (block, sums) in sums.as_chunks_mut().0.iter_mut().enumerate() {
            let progress = load(simd, PROGRESS.as_chunks().0[block]) * (CHUNK / STEPS) as f32;
            *sums = wave[block]
                .mul_add(progress.mul_add(to - from, from), load(simd, *sums))
                .to_array();
        }
    }
}

/// A chunk of the bus at every other frame.
pub type Slow = [[f32; HALF_CHUNK]; BUS_CHANNELS];

/// The sums of all notes at both rates. They are zero between chunks.
#[derive(Default)]
pub struct ModalMix {
    pub fast: Bus,
    pub slow: Slow,
    /// Every other frame of two chunks, and the second of them once the first is over.
    pub pair: Bus,
    second_half: Option<Slow>,
    upsamplers: [Upsampler; BUS_CHANNELS],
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
    pub fn add_to<S: Simd>(&mut self, simd: S, bus: &mut Bus) {
        let mut slow = self.second_half.take().unwrap_or_else(|| {
            let pair = std::mem::take(&mut self.pair);
            let half = |index: usize| pair.map(|it| it.as_chunks().0[index]);
            self.second_half = Some(half(1));
            half(0)
        });
        for (channel, output) in bus.iter_mut().enumerate() {
            add_scaled(simd, 1.0, &std::mem::take(&mut self.fast[channel]), output);
            add_scaled(
                simd,
                1.0,
                &std::mem::take(&mut self.slow[channel]),
                &mut slow[channel],
            );
            self.upsamplers[channel].add_to(simd, &slow[channel], output);
        }
    }
}
