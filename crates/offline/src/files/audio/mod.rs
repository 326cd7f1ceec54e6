//! Audio files, read and written a block at a time.

mod input;
mod level;
mod output;

pub use input::Input;
#[cfg(any(test, fuzzing))]
pub use input::check_containers;
pub use level::peak;
pub use output::{Depth, Encoding, Output, Summary};
