//! How a voice was set going.

use crate::instrument::bank::Kind;
use crate::instrument::exciter::{Exciter, Strike};
use crate::patch::Patch;

#[derive(Clone, Copy)]
pub struct Blow {
    pub strike: Strike,
    pub kind: Kind,
    /// In frames since the last reset.
    pub time: u64,
    /// As it was played, before the patch's sensitivity and the soft pedal.
    pub velocity: f32,
    pub is_hammer_on: bool,
    /// The share of the patch's knock and click that it makes.
    pub knock: f32,
    /// The phase of the first partial of a vibration that it must not cancel, if it meets one.
    pub meets: Option<f32>,
}

impl Blow {
    pub fn exciter(&self, patch: &Patch) -> Exciter {
        if self.is_hammer_on {
            Exciter::finger(patch, &self.strike)
        } else {
            Exciter::new(patch, &self.strike)
        }
    }
}
