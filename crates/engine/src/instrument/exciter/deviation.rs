//! How one pluck or blow differs from what the patch asks for: by chance, by its technique, and under the soft pedal.

use super::Technique;
use crate::dsp::noise::Noise;
use crate::params::{Articulation, Exciter, Param, Patch};

/// These are the deviations of a plucking hand at full `life`.
const VELOCITY_SHARE: f32 = 0.06;
const POSITION_OCTAVES: f32 = 0.17;
const HARDNESS_OCTAVES: f32 = 0.4;
const SCATTER: f32 = 0.14;
/// A thicker string is stiffer, which lowers the pick's low-pass by this much for each fret.
const THICKNESS_OCTAVES: f32 = 0.06;
/// A hammer always meets the same place, and its other deviations are this share of a hand's.
const HAMMER_SHARE: f32 = 0.4;
/// At full `una_corda`, the soft pedal lowers the felt's low-pass by so many octaves, and tilts the attack.
const UNA_CORDA_OCTAVES: f32 = 0.4;
const UNA_CORDA_TILT: f32 = 0.08;

/// The default is no deviation.
#[derive(Clone, Copy, Debug, Default)]
pub struct Deviation {
    /// The share that is added to the velocity.
    pub velocity: f32,
    /// The base-two logarithm of the factor on the distance from the bridge.
    pub position_octaves: f32,
    /// The octaves by which the low-pass of the pick or the felt moves.
    pub hardness_octaves: f32,
    /// The offset from `tilt`, as a fraction.
    pub tilt: f32,
    /// The share by which each partial of a voiced note strays besides, in amplitude and in phase.
    pub scatter: f32,
}

impl Deviation {
    /// `soft` is how far the soft pedal is down, from 0 to 1.
    pub fn draw(patch: &Patch, technique: &Technique, noise: Noise, soft: f32) -> Self {
        let is_hammer = patch.exciter() == Exciter::Hammer && !patch.is_on(Param::Bow);
        let life = patch.fraction(Param::Life) * if is_hammer { HAMMER_SHARE } else { 1.0 };
        let una_corda = soft * patch.fraction(Param::UnaCorda);
        // A hand on the string softens the pluck's corner before it has reached the bridge.
        let (velocity, hardness_octaves, tilt) = match technique.articulation {
            _ if technique.is_bowed(patch) => (0.0, 0.0, 0.0),
            Articulation::Muted => (0.05, -0.7, -0.1),
            Articulation::Dead => (-0.1, -0.5, 0.0),
            Articulation::Harmonic => (-0.15, -0.7, -0.35),
            _ => (0.0, 0.0, 0.0),
        };
        Self {
            velocity: velocity + life * VELOCITY_SHARE * noise.at(0),
            position_octaves: f32::from(!is_hammer) * life * POSITION_OCTAVES * noise.at(1),
            hardness_octaves: hardness_octaves - THICKNESS_OCTAVES * technique.excess()
                + life * HARDNESS_OCTAVES * noise.at(2)
                - una_corda * UNA_CORDA_OCTAVES,
            tilt: tilt - una_corda * UNA_CORDA_TILT,
            scatter: life * SCATTER,
        }
    }
}
