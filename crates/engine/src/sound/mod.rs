//! The parts of a sound that are tables and no parameters: the steps, the neck, the drawing, the pitches and the voicing.

mod drawing;
mod neck;
mod pitches;
mod steps;
mod steps_text;
pub mod voicing;

use std::sync::Arc;

pub use drawing::{DRAWN_PARTIALS, Drawing, Drawn};
pub use neck::{Fingering, Neck};
pub use pitches::KeyPitches;
pub use steps::{STEP_COUNT, Step, Steps};

use self::voicing::KeyTable;

/// All that an engine needs of a sound beside its parameters. The audio thread can take it without allocating.
#[derive(Clone, Default)]
pub struct SoundTables {
    pub steps: Steps,
    pub neck: Neck,
    /// The changes that were drawn into the partials of new notes.
    pub drawing: Drawing,
    /// The sound's own tuning, which the parameter `tune` shifts.
    pub pitches: KeyPitches,
    /// The voicing of new notes.
    pub key_table: Option<Arc<KeyTable>>,
}
