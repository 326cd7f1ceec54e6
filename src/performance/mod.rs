//! What passes between the engine and whoever plays or watches it, as plain data.

mod controls;
mod event;
mod midi;
mod view;

pub use controls::{Controls, ParamSet, SMOOTHING_SECONDS};
pub use event::{Event, Expression, Note, NoteFilter, Transport};
pub use view::{Partial, ResonatorView, STRING_POINTS, StringView, VIEWED_STRINGS, View};
