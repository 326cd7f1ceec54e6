//! The parts of a sound that are tables and no parameters: the steps, the neck, the routes, the drawing, the pitches and the voicing.

mod drawing;
mod neck;
mod pitches;
mod routes;
mod steps;
mod steps_text;
mod string_set;
pub mod voicing;

use std::any::Any;
use std::sync::Arc;

pub use drawing::{DRAWN_PARTIALS, Drawing, Drawn};
pub use neck::{Fingering, Neck};
pub use pitches::KeyPitches;
pub use routes::{Route, Routes, Source, Target};
pub use steps::{STEP_COUNT, Step, Steps};
pub use string_set::{KeyString, ModeRow, StringSet};

use self::voicing::KeyTable;

/// All that an engine needs of a sound beside its parameters. The audio thread can take it without allocating.
#[derive(Clone, Default)]
pub struct SoundTables {
    pub steps: Steps,
    pub neck: Neck,
    pub routes: Routes,
    /// The changes that were drawn into the partials of new notes.
    pub drawing: Drawing,
    /// The sound's own tuning, which the parameter `tune` shifts.
    pub pitches: KeyPitches,
    /// The voicing of new notes.
    pub key_table: Option<Arc<KeyTable>>,
    /// The instrument that the resonator can ring with.
    pub string_set: Option<Arc<StringSet>>,
}

/// Keeps a table from being freed.
pub type Handle = Arc<dyn Any + Send + Sync>;

impl SoundTables {
    /// A handle to each table that an engine goes on holding. Whoever gives the tables to the audio thread
    /// keeps these until the engine has let go, so that it frees nothing.
    pub fn handles(&self) -> impl Iterator<Item = Handle> + use<> {
        let key_table = self.key_table.clone().map(|it| it as Handle);
        key_table
            .into_iter()
            .chain(self.string_set.clone().map(|it| it as Handle))
    }
}
