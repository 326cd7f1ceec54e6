//! An audio file as a recording.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use crate::files::audio::Input;
use crate::matching::finding::{Clues, Listener, Recording};
use crate::presets::FileError;

const MAX_MINUTES: u64 = 20;

#[derive(Clone, Debug)]
pub struct Sample {
    pub path: PathBuf,
    pub(super) clues: Clues,
}

impl Sample {
    /// A file of which nothing is known.
    pub fn new(path: &Path) -> Self {
        Self {
            path: path.to_owned(),
            clues: Clues::default(),
        }
    }
}

impl Recording for Sample {
    fn label(&self) -> &Path {
        &self.path
    }

    fn clues(&self) -> Clues {
        self.clues.clone()
    }

    fn play(&self, listener: Listener) -> Result<Option<&'static str>, FileError> {
        let mut input = Input::open(&self.path)?;
        let (rate, stated, mut frames) = (input.rate, input.frames.unwrap_or(0), 0);
        while let Some([left, right]) = input.next_block()? {
            frames += left.len() as u64;
            if frames.max(stated) > MAX_MINUTES * 60 * u64::from(rate) {
                let cause = format!(
                    "is longer than the limit of {MAX_MINUTES} minutes; cut it into pieces"
                );
                return Err(FileError::new(&self.path, cause));
            }
            if listener(rate, [left, right]) == ControlFlow::Break(()) {
                break;
            }
        }
        Ok(input.damage())
    }
}
