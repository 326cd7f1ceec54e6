//! Twang: a string that swings widely is stretched, and so is sharp until it has faded.

use crate::instrument::exciter::Excitation;

/// How sharp the hardest pluck starts at full `twang`.
const SHARPEST_SEMITONES: f32 = 0.5;

/// A string that is driven beyond the hardest pluck gets no sharper than at this share of it.
const WIDEST_SWING: f32 = 1.2;

/// A hundredth of a cent. Below it a string is left at its pitch, and needs no more designing.
const LEAST_SEMITONES: f32 = 1e-4;

/// The semitones by which a string is sharp while this `share` of a strike's amplitude is left.
/// Its added length, and so its added tension, goes with the amplitude's square.
pub fn sharpening(twang: f32, share: f32, excitation: &Excitation) -> f32 {
    let hardest = Excitation {
        velocity: 1.0,
        ..*excitation
    };
    let swing = (share * excitation.level() / hardest.level()).min(WIDEST_SWING);
    let semitones = twang * SHARPEST_SEMITONES * swing * swing;
    if semitones < LEAST_SEMITONES {
        0.0
    } else {
        semitones
    }
}
