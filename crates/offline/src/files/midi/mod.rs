//! Standard MIDI files, read as forgivingly as players read them.
//!
//! The `midly` crate is not used because it silently ends a track at a real-time byte, or where
//! running status carries across a meta or SysEx event, and real files have both.

mod chunks;
mod damage;
mod message;
mod mpe;
mod parts;
mod ports;
mod presses;
mod roles;
mod setup;
mod song;
mod track;
mod tuner;
mod tuning;

pub use message::{Cue, Message};
pub use mpe::unannounced_zone;
pub use parts::{Part, split};
pub use presses::most_keys_held;
pub use roles::Role;
pub use song::Song;
pub use tuner::Tuner;
