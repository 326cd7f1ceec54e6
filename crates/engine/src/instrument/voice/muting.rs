//! How an articulation damps a string whose key is still down.

use crate::instrument::exciter::Technique;
use crate::params::{Articulation, Param, Patch};

/// A Short note is let ring for this time.
const STACCATO_SECONDS: f32 = 0.09;

/// A hand, a finger or a short string's own losses, which act as a damper does.
#[derive(Clone, Copy)]
pub struct Muting {
    /// The seconds from the note's start until it acts.
    pub after: f32,
    /// The base-two logarithm of the seconds in which the string then falls by 60 dB.
    pub log2_t60: f32,
    /// What it adds to the patch's brightness.
    pub brightness: f32,
    /// Whether a breath or the oscillators stop with it.
    pub ends_note: bool,
}

impl Muting {
    /// The muting of a note that is so many `octaves` above middle C, if its articulation has one.
    pub fn of(technique: &Technique, octaves: f32, patch: &Patch) -> Option<Self> {
        // A heavy string swings on for longer. Each case has middle C's seconds, and their halvings in an octave.
        let (after, (t60, tracking), brightness) =
            match (technique.articulation, patch.is_on(Param::Bow)) {
                (Articulation::Muted, false) => (0.0, (0.6, 0.45), -0.45),
                (Articulation::Dead, _) => (0.0, (0.085, 0.35), -0.4),
                (Articulation::Short, false) => (STACCATO_SECONDS, (0.11, 0.3), 0.0),
                (Articulation::Short, true) => (0.0, (0.6, 0.5), 0.0),
                (Articulation::Plucked, true) => (0.0, (1.5, 0.7), -0.35),
                _ => return None,
            };
        Some(Self {
            after,
            log2_t60: f32::log2(t60) - tracking * octaves.clamp(-2.0, 3.0),
            brightness,
            ends_note: technique.articulation != Articulation::Muted,
        })
    }
}
