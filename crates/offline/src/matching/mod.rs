//! Match: recordings of notes or of music in, a preset with a voicing out.
//!
//! A [`Library`] chooses the files to read.
//! [`find`] turns [recordings](Recording) into takes, and [`build`] turns takes into a preset. In between, a caller
//! may correct a take's dynamic or leave it out. Neither prints anything or writes a file.

mod bowed;
mod building;
mod controls;
mod family;
mod finding;
mod hearing;
mod library;
mod likeness;
mod manner;
mod measuring;
mod music;
mod picture;
mod playing;
mod report;
mod signal;
mod spectrogram;
#[cfg(test)]
mod tests;
mod verdict;
mod work;

pub use building::{Matched, build};
pub use finding::{
    Doubt, Findings, Listener, Recording, Search, Take, VELOCITY_STEPS, dynamic_name, find,
};
pub use hearing::{Side, hear, preview};
#[cfg(any(test, fuzzing))]
pub use library::sfz;
pub use library::{Library, SetName, is_audio, is_source};
pub use likeness::Likeness;
pub use picture::Picture;
pub use work::{Failure, Watcher};
