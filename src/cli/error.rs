//! Why a command failed.

use crate::matching::Failure;
use crate::presets::FileError;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    File(#[from] FileError),
    /// Something is wrong with an argument.
    #[error("{0}")]
    Usage(String),
    /// The recordings as a whole make no preset.
    #[error("{0}")]
    Match(String),
    #[error("interrupted; nothing was written")]
    Interrupted,
}

impl Error {
    pub fn exit_code(&self) -> u8 {
        match self {
            Self::File(_) | Self::Match(_) => 1,
            Self::Usage(_) => 2,
            // Shells give this to a program that Ctrl-C has ended.
            Self::Interrupted => 130,
        }
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Cancelled => Self::Interrupted,
            failure => Self::Match(failure.to_string()),
        }
    }
}
