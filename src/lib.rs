//! Tautline: a physical model of strings, as an instrument and as a resonator effect.

mod cli;
mod dsp;
mod engine;
mod files;
mod instrument;
mod matching;
mod patch;
mod performance;
mod resonator;

#[cfg(feature = "plugin")]
mod editor;
#[cfg(feature = "plugin")]
mod link;
#[cfg(feature = "plugin")]
mod plugin;

pub use cli::run_command_line;
#[cfg(fuzzing)]
pub use files::fuzzing::check_parsers;
#[cfg(feature = "plugin")]
pub use plugin::{Effect, Instrument};
