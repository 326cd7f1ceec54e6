//! Who strikes which string when: keys, channels, pedals and the sequencer.

pub mod channels;
mod keys;
pub mod player;
pub mod sequencer;
pub mod striker;
