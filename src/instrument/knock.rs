//! The thump of a hammer or a finger on the instrument itself, which does not pass the string.

use fearless_simd::prelude::*;

use super::exciter::Strike;
use crate::dsp::filter::{FirstOrder, Shelf};
use crate::dsp::modes::{Modes, Motion, Resonance};
use crate::dsp::{ANTI_SUBNORMAL, Chunk};

/// Well-damped modes of a wooden frame: hertz, Q, and the amplitude that a blow gives each.
const MODES: [(f32, f32, f32); 8] = [
    (67.0, 5.0, 0.7),
    (104.0, 7.0, -1.0),
    (163.0, 8.0, 0.9),
    (247.0, 9.0, -0.8),
    (389.0, 11.0, 0.7),
    (571.0, 12.0, -0.6),
    (893.0, 14.0, 0.5),
    (1420.0, 15.0, -0.4),
];

/// The modes' amplitude against the note's, at the top of the control.
const LOUDEST: f32 = 0.8;

/// The blow is softened by felt or skin.
const SOFTNESS: Shelf = Shelf::low_pass(1800.0);

pub struct Knock {
    rate: f32,
    modes: Modes<1>,
    motion: Motion<1>,
    softness: FirstOrder,
    /// The blows of the next chunk.
    blows: Chunk,
    awake: bool,
}

impl Knock {
    pub fn new(rate: f32) -> Self {
        // A band-pass of unit peak answers an impulse with an amplitude of its bandwidth.
        let resonance = |(hertz, q, amplitude): (f32, f32, f32)| Resonance {
            hertz,
            q,
            gain: amplitude * q / hertz,
        };
        Self {
            rate,
            modes: Modes::new(MODES.map(resonance), rate),
            motion: Motion::default(),
            softness: FirstOrder::new(SOFTNESS.coefficients(rate)),
            blows: Chunk::default(),
            awake: false,
        }
    }

    pub fn clear(&mut self) {
        (self.motion, self.blows, self.awake) = Default::default();
        self.softness = FirstOrder::new(self.softness.coefficients);
    }

    pub fn is_sounding(&self) -> bool {
        self.awake
    }

    /// The blows of a chord add in power, as no two fingers land together.
    pub fn strike(&mut self, strike: &Strike, amount: f32) {
        if amount > 0.0 {
            let blow =
                LOUDEST * amount * amount * strike.level() * self.rate / std::f32::consts::TAU;
            self.blows[strike.offset] = self.blows[strike.offset].hypot(blow);
            self.awake = true;
        }
    }

    #[inline(always)]
    pub fn add_to<S: Simd>(&mut self, simd: S, mid: &mut Chunk) {
        if !self.awake {
            return;
        }
        let force =
            std::mem::take(&mut self.blows).map(|blow| self.softness.tick(blow + ANTI_SUBNORMAL));
        for (mid, thump) in mid
            .iter_mut()
            .zip(self.modes.process(simd, &mut self.motion, &force))
        {
            *mid += thump;
        }
        if self.motion.is_quiet() {
            self.clear();
        }
    }
}
