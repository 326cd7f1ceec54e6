//! The part of what a project stores that the audio thread needs, in a form that is ready to play.

use super::learnt::Learnt;
use super::programs::{Program, ProgramChange, Programs};
use crate::engine::Engine;
use crate::sound::{KeyPitches, SoundTables};

/// The publisher writes this state, and the audio thread reads its own copy.
#[derive(Clone, Default)]
pub struct AudioState {
    pub tables: SoundTables,
    pub learnt: Learnt,
    pub programs: Programs,
    /// The pitches for a program that brings no tuning: those of a tuning that the user has
    /// loaded, or else the usual ones.
    pub fallback_pitches: KeyPitches,
    /// The last program change that the other fields take account of.
    pub program_change: ProgramChange,
}

impl AudioState {
    /// Gives the engine the state's tables. If the audio thread's `latest` program change is one that
    /// the state has yet to catch up with, the engine gets that program instead.
    pub fn apply(&self, latest: ProgramChange, engine: &mut Engine) {
        if latest != self.program_change
            && let Some(program) = latest.among(&self.programs)
        {
            return self.apply_program(program, engine);
        }
        engine.set_tables(&self.tables);
    }

    pub fn apply_program(&self, program: &Program, engine: &mut Engine) {
        let mut tables = program.tables.clone();
        if program.preset.sound.tuning.is_default() {
            tables.pitches = self.fallback_pitches;
        }
        engine.set_tables(&tables);
    }
}
