//! Tautline's sound: the strings, the resonator, and the plain data that describes them. It knows no
//! host or window, and reads no file.
//!
//! It is a part of the `tautline` crate, and is apart only so that an edit elsewhere does not build
//! the vector code again. Nothing here is a stable interface.

// What is public here is so for that crate alone, and is documented where its name does not say all.
#![allow(missing_docs, clippy::new_without_default)]

pub mod dsp;
pub mod engine;
pub mod instrument;
mod modulation;
pub mod params;
pub mod performance;
mod resonator;
pub mod sound;
