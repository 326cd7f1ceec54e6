//! How one voice's strings differ from those that the patch describes.

use std::ops::Add;

use super::{STRONGEST_COUPLING, StringParams};
use crate::params::{Param, Patch};

/// By default they do not.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Trim {
    /// These are offsets from what all strings share. The detuning is in semitones.
    pub log2_decay: f32,
    pub brightness: f32,
    pub dispersion: f32,
    pub detune: f32,
    pub coupling: f32,
    /// The share by which the dispersion allpasses are shortened.
    pub slack: f32,
}

impl Trim {
    /// The trim that gives a key's strings the sound of their `own` patch.
    pub fn between(shared: &Patch, own: &Patch, key: f32) -> Self {
        let ([from, to], octaves) = (
            [shared, own].map(|it| StringParams::settled(it, 1.0)),
            (key - 60.0) / 12.0,
        );
        let change = |param: Param| own.fraction(param) - shared.fraction(param);
        Self {
            log2_decay: to.log2_decay
                - from.log2_decay
                - octaves * (to.decay_track - from.decay_track),
            brightness: to.brightness - from.brightness
                + octaves * (to.brightness_track - from.brightness_track),
            dispersion: to.dispersion - from.dispersion,
            detune: change(Param::Detune),
            coupling: STRONGEST_COUPLING * change(Param::Coupling),
            slack: 0.0,
        }
    }
}

impl Add for Trim {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            log2_decay: self.log2_decay + other.log2_decay,
            brightness: self.brightness + other.brightness,
            dispersion: self.dispersion + other.dispersion,
            detune: self.detune + other.detune,
            coupling: self.coupling + other.coupling,
            slack: self.slack + other.slack,
        }
    }
}

impl StringParams {
    /// The parameters of strings that lose as trimmed ones do.
    pub fn trimmed(mut self, trim: &Trim) -> Self {
        self.log2_decay += trim.log2_decay;
        self.brightness += trim.brightness;
        self
    }
}
