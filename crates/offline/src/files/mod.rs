//! MIDI and audio files, in and out.

pub mod audio;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
pub mod midi;
