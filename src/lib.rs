//! Tautline: a physical model of strings, as an instrument and as a resonator effect.

mod engine;
mod offline;
mod patch;
mod performance;

#[cfg(feature = "plugin")]
mod link;
#[cfg(feature = "plugin")]
mod plugin;

#[cfg(fuzzing)]
pub use offline::fuzzing::check_parsers;
pub use offline::run_command_line;
#[cfg(feature = "plugin")]
pub use plugin::{Effect, Instrument};
