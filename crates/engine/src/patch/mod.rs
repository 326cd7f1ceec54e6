//! What a sound is made of, as plain data: parameters, steps, tunings and presets.

mod display;
mod drawing;
mod error;
mod formats;
mod lookup;
mod mode;
mod notes;
mod params;
mod pitches;
mod preset;
mod reading;
mod spec;
mod steps;
mod steps_text;
mod tuning;
mod typed;
mod values;
pub mod voicing;
mod writing;

pub use drawing::{DRAWN_PARTIALS, Drawing, Drawn};
pub use error::FileError;
pub use formats::FORMAT;
pub use lookup::{folded, same_name, suggestion};
pub use mode::Mode;
pub use notes::note_name;
pub use params::{Param, ResonatorParams};
pub use pitches::KeyPitches;
pub use preset::{Library, Listing, Preset, UserPreset};
pub use reading::{MEBIBYTE, decode, open, read_bytes};
pub use spec::{Group, Range, Spec, Taper};
pub use steps::{STEP_COUNT, Step, Steps};
pub use tuning::{Tuning, TuningFiles};
pub use values::{Body, Exciter, MpeSlide, Patch, ResFollow, ResMidi, StrumDirection, VoiceMode};
pub use voicing::Voicing;
pub use writing::AtomicFile;

#[cfg(test)]
mod tests;
