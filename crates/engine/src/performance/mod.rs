//! What passes between the engine and whoever plays or watches it, as plain data.

pub mod channels;
pub mod controller;
mod endings;
mod event;
mod expressions;
mod intonation;
mod key_switch;
mod keys;
mod midi;
mod offsets;
mod smoothed_patch;
mod view;

pub use endings::Endings;
pub use event::{Event, Expression, Master, Note, NoteFilter, Transport};
pub use expressions::Expressions;
pub use intonation::{Intonation, Retuning};
pub use key_switch::KeySwitch;
pub use keys::{Keys, Press, keys_in};
pub use offsets::Offsets;
pub use smoothed_patch::{SMOOTHING_SECONDS, SmoothedPatch, modulated};
pub use view::{
    Controllers, Partial, ResonatorView, STRING_POINTS, StringView, VIEWED_STRINGS, View,
};
