//! How a voice was set going.

use crate::instrument::exciter::{Excitation, Exciter};
use crate::instrument::waveguide::CourseKind;
use crate::params::Patch;

#[derive(Clone, Copy)]
pub struct NoteOnset {
    pub excitation: Excitation,
    pub kind: CourseKind,
    /// The moment of the onset, in frames since the last reset.
    pub time: u64,
    /// The velocity as it was played, before the patch's sensitivity and the soft pedal.
    pub velocity: f32,
    pub is_hammer_on: bool,
    /// The share of the patch's knock and click that it makes.
    pub knock: f32,
    /// The phase of the first partial of a vibration that it must not cancel, if it meets one.
    pub meets: Option<f32>,
}

impl NoteOnset {
    pub fn exciter(&self, patch: &Patch) -> Exciter {
        if self.is_hammer_on {
            Exciter::finger(patch, &self.excitation)
        } else {
            Exciter::new(patch, &self.excitation)
        }
    }
}
