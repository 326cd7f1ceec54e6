//! Tautline: a physical model of strings, as an instrument and as a resonator effect.

mod engine;
mod patch;
mod performance;

#[cfg(feature = "plugin")]
mod link;
#[cfg(feature = "plugin")]
mod plugin;

#[cfg(feature = "plugin")]
pub use plugin::{Effect, Instrument};
