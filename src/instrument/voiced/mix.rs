//! Where the resonators and the noise of all voiced notes are added up.

use std::f32::consts::FRAC_PI_4;

use fearless_simd::prelude::*;

use crate::dsp::doubler::{Doubler, HALF_CHUNK};
use crate::dsp::rotors::{Routing, Sums, drain};
use crate::dsp::{CHUNK, Stereo};
use crate::instrument::bank::Image;

/// How a sound reaches the mid and side channels, by the same law as the loops.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Gains {
    pub mid: f32,
    /// Of the same signal in the side channel.
    pub lean: f32,
    /// Of the signal that is a quarter turn from it, in the side channel.
    pub width: f32,
}

impl Gains {
    /// `pan` runs from −1 to 1.
    #[inline]
    pub fn new(image: Image, gain: f32, pan: f32) -> Self {
        let (bridge, taps) = image.gains();
        let (lean, mid) = if pan == 0.0 {
            (0.0, 1.0)
        } else {
            (-FRAC_PI_4 * pan).sin_cos()
        };
        Self {
            mid: gain * bridge * mid,
            lean: gain * bridge * lean,
            width: gain * taps * (1.0 - pan.abs()),
        }
    }

    /// From these gains to others in a straight line.
    #[inline(always)]
    pub fn routing<const STEPS: usize>(self, to: Self) -> Routing<STEPS> {
        let mut routing = Routing {
            real_to_mid: [to.mid; STEPS],
            real_to_side: [to.lean; STEPS],
            imaginary_to_side: [to.width; STEPS],
        };
        if self == to {
            return routing;
        }
        for step in 0..STEPS {
            let share = (step + 1) as f32 / STEPS as f32;
            routing.real_to_mid[step] = self.mid + (to.mid - self.mid) * share;
            routing.real_to_side[step] = self.lean + (to.lean - self.lean) * share;
            routing.imaginary_to_side[step] = self.width + (to.width - self.width) * share;
        }
        routing
    }
}

/// Its sums are zero between chunks.
#[derive(Default)]
pub struct Mix {
    fast: Sums<CHUNK>,
    has_fast: bool,
    slow: Sums<HALF_CHUNK>,
    /// For every other frame of two chunks, and its mid and side once the first of them is over.
    pair: Sums<CHUNK>,
    second_halves: Option<[[f32; HALF_CHUNK]; 2]>,
    doublers: [Doubler; 2],
}

impl Mix {
    pub fn clear(&mut self) {
        self.doublers.iter_mut().for_each(Doubler::clear);
        self.second_halves = None;
    }

    pub fn is_ringing(&self) -> bool {
        self.second_halves.is_some() || self.doublers.iter().any(Doubler::is_ringing)
    }

    pub fn fast(&mut self) -> &mut Sums<CHUNK> {
        self.has_fast = true;
        &mut self.fast
    }

    /// For every other frame.
    pub fn slow(&mut self) -> &mut Sums<HALF_CHUNK> {
        &mut self.slow
    }

    /// Whether this chunk is the first of a pair.
    pub fn begins_a_pair(&self) -> bool {
        self.second_halves.is_none()
    }

    pub fn slow_pair(&mut self) -> &mut Sums<CHUNK> {
        &mut self.pair
    }

    #[inline(always)]
    pub fn add_to<S: Simd>(&mut self, simd: S, [mid, side]: &mut Stereo) {
        if std::mem::take(&mut self.has_fast) {
            drain(simd, &mut self.fast.mid, mid);
            drain(simd, &mut self.fast.side, side);
        }
        let [mut slow_mid, mut slow_side] = match self.second_halves.take() {
            Some(halves) => halves,
            None => {
                let mut pair = Stereo::default();
                drain(simd, &mut self.pair.mid, &mut pair[0]);
                drain(simd, &mut self.pair.side, &mut pair[1]);
                let half = |index: usize| pair.map(|it| it.as_chunks().0[index]);
                self.second_halves = Some(half(1));
                half(0)
            }
        };
        drain(simd, &mut self.slow.mid, &mut slow_mid);
        drain(simd, &mut self.slow.side, &mut slow_side);
        self.doublers[0].add_to(simd, &slow_mid, mid);
        self.doublers[1].add_to(simd, &slow_side, side);
    }
}
