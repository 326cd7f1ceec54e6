//! Match: recordings of single notes in, a preset with a voicing out.
//!
//! [`find`] turns [recordings](Recording) into takes, and [`build`] turns takes into a preset. In between, a caller
//! may correct a take's dynamic or leave it out. Neither prints anything or writes a file.

mod bowed;
mod building;
mod controls;
mod finding;
mod hearing;
mod likeness;
mod measuring;
mod picture;
mod playing;
mod report;
mod signal;
mod spectrogram;
#[cfg(test)]
mod tests;
mod work;

pub use building::{Matched, build};
pub use finding::{Audio, Findings, Recording, Search, Take, dynamic_name, find, is_audio, list};
pub use hearing::{Side, hear};
pub use likeness::Likeness;
pub use picture::Picture;
pub use work::{Failure, Watcher};
