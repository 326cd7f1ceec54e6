//! Where a sound is between the speakers, and how wide it is there.

use std::f32::consts::FRAC_PI_4;

/// The side's gain at full width.
const WIDEST: f32 = 0.8;

/// The difference of the outlet's pair of taps is √3 times a partial that is not in the middle, and
/// nothing of one that is. This gain gives a usual note the power that the single tap gives it.
const PAIR_GAIN: f32 = 0.62;

/// How each string is spread between the speakers.
#[derive(Clone, Copy, Default)]
pub struct Image {
    /// From 0 to 1.
    pub width: f32,
    pub is_balanced: bool,
}

impl Image {
    /// The gains of a sound in the middle.
    #[inline]
    pub fn gains(self) -> Gains {
        let side = WIDEST * self.width;
        let mid = 1.0 / (1.0 + side * side).sqrt();
        Gains {
            mid,
            lean: 0.0,
            width: mid * side,
        }
    }

    /// The same for each string of a course, whose side signal comes from the outlet's taps.
    pub fn string_gains(self, strings: usize) -> Gains {
        let mut gains = self.gains().placed(1.0 / strings as f32, 0.0);
        if self.is_balanced {
            gains.width *= PAIR_GAIN;
        }
        gains
    }
}

/// How a sound reaches the mid and side channels.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Gains {
    pub mid: f32,
    /// Of the same signal in the side channel.
    pub lean: f32,
    /// Of the signal that is a quarter turn from it, in the side channel.
    pub width: f32,
}

impl Gains {
    /// Moves a sound from the middle to a `pan` between −1 and 1, at the same power, and applies a gain.
    #[inline]
    pub fn placed(self, gain: f32, pan: f32) -> Self {
        let (lean, mid) = if pan == 0.0 {
            (0.0, 1.0)
        } else {
            (-FRAC_PI_4 * pan).sin_cos()
        };
        Self {
            mid: gain * self.mid * mid,
            lean: gain * self.mid * lean,
            width: gain * self.width * (1.0 - pan.abs()),
        }
    }
}
