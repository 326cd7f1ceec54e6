//! What a sound is made of, as plain data: parameters, steps, tunings and presets.

mod params;
mod pitches;
mod spec;
mod steps;
mod values;

pub use params::{Mode, Param, ResonatorParams};
pub use pitches::{KeyPitches, pitch_to_hertz};
pub use spec::{Group, Range, Spec, Taper, Unit};
pub use steps::{STEP_COUNT, Step, Steps};
pub use values::{Body, Damping, Exciter, Patch, ResMidi, VoiceMode};
