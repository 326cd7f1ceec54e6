//! The sound, measured.

mod amplifier;
mod articulations;
mod blend;
mod bow;
mod bowed_string;
mod buzz;
mod chords;
mod clicks;
mod controllers;
mod controls;
mod courses;
mod drawing;
mod effects;
mod evenness;
mod exciters;
mod follow;
mod friction;
mod keys;
mod lines;
mod modulation;
mod mpe;
mod neck;
mod patterns;
mod pedals;
mod piano;
mod pickup;
mod players;
mod portamento;
mod presets;
mod resonator;
mod retuning;
mod ringing;
mod sound_controllers;
mod sounding_pitch;
mod storm;
mod string;
mod strum;
mod support;
mod sympathy;
mod touch;
mod twang;
mod views;
mod voiced_extremes;
mod voiced_playing;
mod voiced_presets;
mod voiced_tables;
mod waveguide;
mod width;

// Each file of tests takes these with `use super::*`.
use std::ops::Range;

use measure::{Partial, hertz};
use tautline_engine::engine::Engine;
use tautline_engine::params::{Mode, Param, Patch};
use tautline_engine::performance::{Event, Expression, Note};
use tautline_presets::{Preset, Voicing};

use support::*;
