//! The pitches that the keys have now: the sound's own, or those of a tuning master.

use crate::params::{Param, Patch};
use crate::sound::KeyPitches;

/// A new table of pitches.
#[derive(Clone, Copy)]
pub enum Retuning<'a> {
    /// The sound's own tuning, which the `tune` parameter shifts.
    Own(&'a KeyPitches),
    /// Pitches with A4 at 440 Hz that overrule the sound's own and `tune`; `None` withdraws them.
    Absolute(Option<&'a KeyPitches>),
}

#[derive(Default)]
pub struct Intonation {
    own: KeyPitches,
    absolute: Option<KeyPitches>,
}

impl Intonation {
    /// Returns whether the table differs from the last of its kind.
    pub fn retune(&mut self, retuning: Retuning) -> bool {
        match retuning {
            Retuning::Own(pitches) if *pitches != self.own => self.own = *pitches,
            Retuning::Absolute(pitches) if pitches != self.absolute.as_ref() => {
                self.absolute = pitches.copied();
            }
            _ => return false,
        }
        true
    }

    pub fn pitches(&self) -> &KeyPitches {
        self.absolute.as_ref().unwrap_or(&self.own)
    }

    /// Whether the keys have neither a scale nor a tuning master.
    pub fn is_equal_tempered(&self) -> bool {
        self.absolute.is_none() && self.own == KeyPitches::default()
    }

    /// A tuning master's pitches, if there is one.
    pub fn absolute(&self) -> Option<&KeyPitches> {
        self.absolute.as_ref()
    }

    /// The frequency of pitch 69.
    pub fn a4_hertz(&self, patch: &Patch) -> f32 {
        if self.absolute.is_some() {
            440.0
        } else {
            patch[Param::Tune]
        }
    }

    /// The semitones from A4 at 440 Hz up to the one in use.
    pub fn transposition(&self, patch: &Patch) -> f32 {
        12.0 * (self.a4_hertz(patch) / 440.0).log2()
    }
}
