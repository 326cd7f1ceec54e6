//! Tautline: a physical model of strings, as an instrument and as a resonator effect.

mod dsp;
mod engine;
mod instrument;
mod offline;
mod patch;
mod performance;
mod resonator;

#[cfg(feature = "plugin")]
mod editor;
#[cfg(feature = "plugin")]
mod link;
#[cfg(feature = "plugin")]
mod plugin;

#[cfg(fuzzing)]
pub use offline::fuzzing::check_parsers;
pub use offline::run_command_line;
#[cfg(feature = "plugin")]
pub use plugin::{Effect, Instrument};
