//! Audio files, read and written a block at a time.

mod chunks;
mod format;
mod input;
mod output;

#[cfg(any(test, fuzzing))]
pub use chunks::layout;
pub use input::Input;
pub use output::{Depth, Output, Summary, peak};
