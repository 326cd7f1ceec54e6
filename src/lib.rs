//! Tautline: a physical model of strings, as an instrument and as a resonator effect.

mod engine;
mod patch;
mod performance;
