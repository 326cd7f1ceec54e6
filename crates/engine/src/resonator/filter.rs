//! A string's low-pass, which has the response that it has at 48 kHz at every sample rate.
//!
//! A partial passes the filter hundreds of times a second, so the small warp of a digital filter
//! near half the sample rate adds up to tens of decibels. With T = tan²(π·f / rate), the same
//! quantity at 48 kHz is very nearly a·T / (1 − b·T). Putting that into the low-pass gives another
//! filter of the second order, with a pair of zeros.

use std::f32::consts::FRAC_1_SQRT_2;

use crate::dsp::filter::{Svf, prewarp};

/// The rate at which the strings' tone is defined.
pub const REFERENCE_RATE: f32 = 48000.0;

/// The two responses agree exactly at this share of the lower rate, and at the bottom.
const MATCHED_SHARE: f32 = 0.27;

#[derive(Clone, Copy)]
pub struct LowPass {
    /// The prewarped frequency of the poles, and their 1/Q.
    pub cutoff: f32,
    pub damping: f32,
    /// The b above. The zeros' gain is 1 − b·T.
    pub warp: f32,
    /// The inverse of the largest gain.
    pub headroom: f32,
}

impl LowPass {
    pub fn new(hertz: f32, q: f32, rate: f32) -> Self {
        let (cutoff, damping) = (prewarp(hertz, REFERENCE_RATE), 1.0 / q);
        let headroom = if q > FRAC_1_SQRT_2 {
            (1.0 - 0.25 / (q * q)).sqrt() / q
        } else {
            1.0
        };
        if rate == REFERENCE_RATE {
            return Self {
                cutoff,
                damping,
                warp: 0.0,
                headroom,
            };
        }
        let (a, matched) = (
            (rate / REFERENCE_RATE).powi(2),
            MATCHED_SHARE * rate.min(REFERENCE_RATE),
        );
        let b = prewarp(matched, rate).powi(-2) - a / prewarp(matched, REFERENCE_RATE).powi(2);
        // At 48 kHz the inverse of the power gain is 1 + droop·w + w², with w = reach·T / (1 − b·T).
        let (droop, reach) = (damping * damping - 2.0, a / (cutoff * cutoff));
        // A larger b would lift what lies above 24 kHz over a gain of one.
        let b = if droop > 0.0 { b.min(reach / droop) } else { b };
        let second = (b * b - droop * reach * b + reach * reach).sqrt();
        let first = (2.0 * (second - b) + droop * reach).max(0.0).sqrt();
        Self {
            cutoff: 1.0 / second.sqrt(),
            damping: first / second.sqrt(),
            warp: b,
            headroom,
        }
    }

    /// Below 48 kHz the zeros are real, and both at this over the prewarped frequency. Above, they are a notch.
    pub fn lead(&self) -> f32 {
        (-self.warp).max(0.0).sqrt()
    }

    /// The weights of the state-variable filter, and then those of its low-pass, its band-pass and its
    /// input in the output.
    pub fn coefficients(&self) -> [f32; 6] {
        let [a1, a2, a3] = Svf::new(self.cutoff, 1.0 / self.damping).weights;
        let (band, high) = (
            2.0 * self.lead() * self.cutoff,
            self.warp.abs() * self.cutoff.powi(2),
        );
        [a1, a2, a3, 1.0 - high, band - high * self.damping, high]
    }

    /// The gain, and the lag in radians, at a prewarped frequency.
    pub fn response(&self, tan: f32) -> (f32, f32) {
        let w = tan / self.cutoff;
        let (x, y) = (1.0 - w * w, w * self.damping);
        (
            (1.0 - self.warp * tan * tan).abs() / x.hypot(y),
            y.atan2(x) - 2.0 * (self.lead() * tan).atan(),
        )
    }
}
