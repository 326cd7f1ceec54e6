//! Tautline: a physical model of strings, as an instrument and as a resonator effect.

mod cli;

#[cfg(feature = "plugin")]
mod editor;
#[cfg(feature = "plugin")]
mod link;
#[cfg(feature = "plugin")]
mod plugin;

#[cfg(feature = "plugin")]
use tautline_engine::sound;
use tautline_engine::{dsp, engine, params, performance};
use tautline_offline::{files, matching};
use tautline_presets as presets;

pub use cli::run_command_line;
#[cfg(fuzzing)]
pub use files::fuzzing::check_parsers;
#[cfg(feature = "plugin")]
pub use plugin::{Effect, Instrument};
