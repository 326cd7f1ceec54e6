//! A loop's losses as a formula, for the resonators that have to follow the same controls.

use std::f32::consts::PI;

use fearless_simd::prelude::*;

use super::Trim;
use super::design::*;
use crate::dsp::NEPERS_IN_60_DB;
use crate::dsp::vector::{Vector, splat};

/// A loop that carries only upper partials has allpasses of this share of its period at most. They
/// then still disperse around partial 60, where longer ones would only sharpen them all alike.
const UPPER_DISPERSION: f32 = 0.005;

/// A string's losses, in nepers a second.
#[derive(Clone, Copy, Debug)]
pub struct Losses {
    /// The first partial's, with the damper lifted.
    pub first: f32,
    pub growth: f32,
    /// What the damper adds to every partial.
    pub damper: f32,
}

impl Losses {
    /// A partial's loss with the damper lifted. `treble` is the square of its multiple of the pitch,
    /// less one.
    #[inline(always)]
    pub fn at(&self, treble: f32) -> f32 {
        self.first + self.growth * treble
    }
}

/// The `brightness`, from 0 to 1, at which Natural damping adds so many nepers a second times the square
/// of a partial's kilohertz.
pub fn natural_brightness(treble_loss: f32) -> f32 {
    let natural = treble_loss * (NATURAL_HERTZ / 1000.0).powi(2) / NATURAL_LEAST;
    1.0 - natural.max(1.0).log2() / NATURAL_OCTAVES
}

impl StringParams {
    /// The base-two logarithm of the first partial's T60 with the damper lifted, so many octaves above middle C.
    #[inline(always)]
    pub(super) fn log2_free_t60<S: Simd>(&self, octaves: Vector<S>, trim: Vector<S>) -> Vector<S> {
        octaves
            .mul_add(-self.decay_track, trim + self.log2_decay)
            .min(LONGEST_T60_SECONDS.log2())
    }

    /// The same logarithm under a damper that is lifted by a share. `trim` is added to that of `release`.
    #[inline(always)]
    pub(super) fn log2_damped_t60<S: Simd>(
        &self,
        free: Vector<S>,
        trim: Vector<S>,
        lift: Vector<S>,
    ) -> Vector<S> {
        let damped = free.min(trim + self.log2_release);
        (free - damped).mul_add(lift, damped)
    }

    /// The brightness so many octaves above middle C, before it is kept within its range.
    #[inline(always)]
    pub(super) fn tracked_brightness<S: Simd>(
        &self,
        octaves: Vector<S>,
        trim: Vector<S>,
    ) -> Vector<S> {
        octaves.mul_add(self.brightness_track, trim + self.brightness)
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
        let (octaves, zero) = (splat(simd, (key - 60.0) / 12.0), splat(simd, 0.0));
        let free = self.log2_free_t60(octaves, zero);
        let damped = self.log2_damped_t60(free, zero, splat(simd, lift));
        let [first, with_damper] =
            [free[0], damped[0]].map(|log2_t60| NEPERS_IN_60_DB * (-log2_t60).exp2());
        // The filter's strength times this is the nepers that it takes from the first partial.
        let per_strength = 0.5 * (PI * hertz / self.rate()).powi(2);
        let most = (FILTER_SHARE * first / hertz).min(FILTER_LIMIT) / per_strength;
        let brightness = self
            .tracked_brightness(octaves, splat(simd, brightness))
            .clamp(0.0, 1.0);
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
            damper: with_damper - first,
        }
    }

    /// The trim with which a loop loses `loss` nepers a second, and `treble_loss` times the square
    /// of the kilohertz, and disperses no more than a string of this `stretch`. An `amount` below
    /// one goes only that share of the way.
    #[inline(always)]
    pub fn trim_to<S: Simd>(
        &self,
        simd: S,
        key: f32,
        (loss, treble_loss): (f32, f32),
        stretch: f32,
        amount: f32,
    ) -> Trim {
        let (octaves, zero) = (splat(simd, (key - 60.0) / 12.0), splat(simd, 0.0));
        let brightness = natural_brightness(treble_loss);
        let dispersion = self.dispersion * (((key - 60.0) / 12.0).max(-1.25) * GROWTH).exp2();
        let wanted = dispersion_for(stretch).min(UPPER_DISPERSION);
        Trim {
            log2_decay: amount
                * ((NEPERS_IN_60_DB / loss).log2() - self.log2_free_t60(octaves, zero)[0]),
            brightness: amount * (brightness - self.tracked_brightness(octaves, zero)[0]),
            slack: amount * (1.0 - wanted / dispersion.max(1e-9)).max(0.0),
            ..Trim::default()
        }
    }
}
