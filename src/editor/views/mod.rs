//! The pictures: of the model, of what sounds, and of what can be played.

pub mod body;
pub mod keyboard;
pub mod meter;
pub mod partials;
mod pick;
mod plot;
pub mod response;
pub mod ribbon;
pub mod room;
pub mod sequence;
pub mod stereo;
pub mod strings;
pub mod sympathetic;
