//! The work that Tautline does off the audio thread: audio and MIDI files, and Match. It knows no
//! host or window.
//!
//! It is a part of the `tautline` crate, and is apart only so that it is built beside the editor
//! and not with it. Nothing here is a stable interface.

// What is public here is so for that crate alone, and is documented where its name does not say all.
#![allow(missing_docs)]

pub mod files;
pub mod matching;

use tautline_engine::{dsp, engine, params, performance, sound};
use tautline_presets as presets;
