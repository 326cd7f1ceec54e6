//! A loop's losses as a formula, for the resonators that have to follow the same controls.

use std::f32::consts::PI;

use fearless_simd::prelude::*;

use super::design::*;
use crate::dsp::NEPERS_IN_60_DB;
use crate::dsp::vector::splat;

/// A loop that carries only upper partials has allpasses of this share of its period at most. They
/// then still disperse around partial 60, where longer ones would only sharpen them all alike.
const UPPER_DISPERSION: f32 = 0.005;

/// In nepers a second.
#[derive(Clone, Copy, Debug)]
pub struct Losses {
    /// The first partial's, with the damper lifted.
    pub first: f32,
    pub growth: f32,
    /// What the damper adds to every partial.
    pub damper: f32,
}

impl Losses {
    /// With the damper lifted. `treble` is the square of a multiple of the pitch, less one.
    #[inline(always)]
    pub fn at(&self, treble: f32) -> f32 {
        self.first + self.growth * treble
    }
}

impl StringParams {
    fn log2_t60(&self, key: f32) -> f32 {
        (self.log2_decay - self.decay_track * (key - 60.0) / 12.0).min(LONGEST_T60_SECONDS.log2())
    }

    /// The first partial's nepers a second, with the damper lifted.
    fn first_loss(&self, key: f32) -> f32 {
        NEPERS_IN_60_DB * (-self.log2_t60(key)).exp2()
    }

    fn brightness_on(&self, key: f32) -> f32 {
        self.brightness + self.brightness_track * (key - 60.0) / 12.0
    }

    /// `brightness` is added to the patch's, and `lift` is how far the damper is from the string.
    #[inline(always)]
    pub fn losses<S: Simd>(
        &self,
        simd: S,
        key: f32,
        hertz: f32,
        brightness: f32,
        lift: f32,
    ) -> Losses {
        let free = self.log2_t60(key);
        let damped = free.min(self.log2_release);
        let first = self.first_loss(key);
        // The filter's strength times this is the nepers that it takes from the first partial.
        let per_strength = 0.5 * (PI * hertz / self.rate()).powi(2);
        let most = (FILTER_SHARE * first / hertz).min(FILTER_LIMIT) / per_strength;
        let brightness = splat(simd, (self.brightness_on(key) + brightness).clamp(0.0, 1.0));
        let (u2, v2) = loss_filter(
            simd,
            self,
            brightness,
            splat(simd, hertz),
            splat(simd, most),
        );
        Losses {
            first,
            growth: (v2 - u2)[0] * per_strength * hertz,
            damper: first * (((free - damped) * (1.0 - lift)).exp2() - 1.0),
        }
    }

    /// The trim with which a loop loses `loss` nepers a second, and `treble_loss` times the square
    /// of the kilohertz, and disperses no more than a string of this `stretch`. An `amount` below
    /// one goes only that share of the way.
    pub fn trim_to(
        &self,
        key: f32,
        (loss, treble_loss): (f32, f32),
        stretch: f32,
        amount: f32,
    ) -> Trim {
        let natural = treble_loss * (NATURAL_HERTZ / 1000.0).powi(2) / NATURAL_LEAST;
        let brightness = 1.0 - natural.max(1.0).log2() / NATURAL_OCTAVES;
        let dispersion = self.dispersion * (((key - 60.0) / 12.0).max(-1.25) * GROWTH).exp2();
        let wanted = dispersion_for(stretch).min(UPPER_DISPERSION);
        Trim {
            log2_decay: amount * ((NEPERS_IN_60_DB / loss).log2() - self.log2_t60(key)),
            brightness: amount * (brightness - self.brightness_on(key)),
            slack: amount * (1.0 - wanted / dispersion.max(1e-9)).max(0.0),
        }
    }
}
