//! The built plugins in a real host. In a debug build, which `cargo test` makes, a plugin
//! aborts these tests if it allocates on the audio thread.

mod alone;
mod bad_input;
mod bare;
mod buses;
mod clap;
mod effect;
mod endurance;
mod expression;
mod fixtures;
mod hosting;
mod mono;
mod parameters;
mod playing;
mod presets;
mod remote;
mod rig;
mod sequencer;
mod set_up;
mod spectrum;
mod state;
mod storm;
mod tuning;
mod voicing;
mod vst3;
mod vst3_parameters;
