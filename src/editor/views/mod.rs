//! The pictures: of the model, of what sounds, and of what can be played.

mod bow;
pub mod found;
pub mod key_switches;
pub mod keyboard;
pub mod meter;
pub mod partials;
mod pick;
mod pickup;
mod playable;
mod plot;
pub mod portrait;
pub mod resonator_string;
pub mod response;
pub mod ribbon;
pub mod ringing;
pub mod room;
pub mod sequence;
pub mod sounding;
pub mod spectrograms;
pub mod stereo;
pub mod wheels;
