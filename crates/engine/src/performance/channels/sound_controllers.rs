//! General MIDI 2's sound controllers, CC 71 to 74, which move the preset's own values.

use crate::params::{Param, Patch};

/// Either end of the harmonic intensity moves `tilt` or `timbre` by this share of its range upwards.
const INTENSITY_REACH: f32 = 0.5;

/// Either end of the brightness moves an exciter's low-pass by so many octaves.
const CUTOFF_OCTAVES: f32 = 2.0;

/// Either end of the attack and of the release multiplies or divides its time by two to this power.
const TIME_OCTAVES: f32 = 4.0;

/// At the top of the attack, a note fades in for this long.
const LONGEST_FADE_IN_SECONDS: f32 = 1.5;

/// Each runs from −1 to 1, and leaves the preset alone at 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SoundControllers {
    pub(super) intensity: f32,
    pub(super) release: f32,
    pub(super) attack: f32,
    pub(super) brightness: f32,
}

impl SoundControllers {
    pub const NEUTRAL: Self = Self {
        intensity: 0.0,
        release: 0.0,
        attack: 0.0,
        brightness: 0.0,
    };

    /// What is added to the `tilt` of a pluck or a hammer, and to the `timbre` of the other exciters.
    pub fn intensity(&self) -> f32 {
        INTENSITY_REACH * self.intensity
    }

    /// The patch's `timbre` under the harmonic intensity, from 0 to 1.
    pub fn timbre(&self, patch: &Patch) -> f32 {
        (patch.fraction(Param::Timbre) + self.intensity()).clamp(0.0, 1.0)
    }

    /// The octaves by which the exciter's low-pass moves.
    pub fn cutoff_octaves(&self) -> f32 {
        CUTOFF_OCTAVES * self.brightness
    }

    /// The base-two logarithm of the factor on `release`.
    pub fn log2_release(&self) -> f32 {
        TIME_OCTAVES * self.release
    }

    /// The factor, up to one, on the time in which a bow or the oscillators bring a note up.
    pub fn rise_factor(&self) -> f32 {
        (TIME_OCTAVES * self.attack.min(0.0)).exp2()
    }

    /// The time for which a note of any exciter fades in.
    pub fn fade_in_seconds(&self, patch: &Patch) -> f32 {
        patch[Param::Attack] * self.rise_factor()
            + LONGEST_FADE_IN_SECONDS * self.attack.max(0.0).powi(3)
    }
}
