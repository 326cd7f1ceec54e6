//! Sounds as people store them: presets, tuning files, voicings, and the library on disk.
//!
//! It is a part of the `tautline` crate. Nothing here is a stable interface.

// What is public here is so for that crate alone, and is documented where its name does not say all.
#![allow(missing_docs)]

mod error;
mod preset;
mod reading;
mod ringing;
mod sound;
#[cfg(test)]
mod tests;
mod tuning;
mod voicing;
mod writing;

pub use error::FileError;
pub use preset::{Family, Library, Listing, Preset, UserPreset};
pub use reading::{MEBIBYTE, decode, open, read_bytes};
pub use ringing::RingingInstrument;
pub use sound::Sound;
pub use tuning::{Tuning, TuningFiles};
pub use voicing::{MAX_LAYERS, MAX_NOTES, Voicing, note_text};
pub use writing::{AtomicFile, write_text};
