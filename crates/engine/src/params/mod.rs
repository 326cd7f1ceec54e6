//! The parameters: their table, their values, and the text in which people write those.

mod display;
mod formats;
mod lookup;
mod mode;
mod notes;
mod patch;
mod set;
mod spec;
mod table;
mod text;
mod typed;

pub use formats::FORMAT;
pub use lookup::{folded, same_name, suggestion};
pub use mode::Mode;
pub(crate) use notes::named_key;
pub use notes::note_name;
pub use patch::{
    Articulation, Body, Exciter, MpeSlide, Patch, ResFollow, ResMidi, ResStrings, SeqMode,
    StrumDirection, VoiceMode,
};
pub use set::{AtomicParamSet, ParamSet};
pub use spec::{Design, Group, Range, Spec, Taper, Unit};
pub use table::{Param, ResonatorParams};
pub use text::{ValueError, excerpt, plain_minus};
