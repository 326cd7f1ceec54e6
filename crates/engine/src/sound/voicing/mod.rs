//! A voicing: the figures by which one real instrument differs from the plain string.
//!
//! A [`table::Table`] holds the notes that were measured. A [`KeyTable`] is what the engine plays: those
//! notes spread over all keys, which is worked out once and away from the audio thread.

mod blend;
mod envelope;
mod hybrid;
mod key_table;
mod profile;
mod radiation;
pub mod table;
mod tone;

pub use envelope::Envelope;
pub use key_table::KeyTable;
pub use radiation::Radiation;
pub use tone::{Tone, ToneMode};
