//! What went wrong with a file.

use std::fmt::{self, Display};
use std::io;
use std::path::Path;

/// A message that names the file, the line if there is one, and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileError {
    file: String,
    fault: Fault,
}

impl FileError {
    /// A failure of the file as a whole.
    pub fn new(path: &Path, cause: impl Display) -> Self {
        Fault::new(cause).in_file(path.display())
    }

    /// The message with the file's name alone, for where its folder is known.
    pub fn without_folder(&self) -> String {
        let name = Path::new(&self.file).file_name().unwrap_or_default();
        self.fault.clone().in_file(name.display()).to_string()
    }

    /// A failure of the system, such as `cannot be read: permission denied`.
    pub fn io(path: &Path, verb: &str, error: &io::Error) -> Self {
        let reason = error.to_string();
        let reason = reason.split(" (os error").next().unwrap_or_default();
        Self::new(path, format!("cannot be {verb}: {reason}"))
    }
}

impl Display for FileError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (file, cause) = (&self.file, &self.fault.cause);
        match self.fault.line {
            Some(line) => write!(out, "{file}, line {line}: {cause}"),
            None => write!(out, "{file}: {cause}"),
        }
    }
}

impl std::error::Error for FileError {}

/// What a parser knows of an error: not the file's name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Fault {
    pub line: Option<usize>,
    pub cause: String,
}

impl Fault {
    pub fn new(cause: impl Display) -> Self {
        Self {
            line: None,
            cause: cause.to_string(),
        }
    }

    pub fn at(line: usize, cause: impl Display) -> Self {
        Self {
            line: Some(line),
            ..Self::new(cause)
        }
    }

    pub fn in_file(self, file: impl Display) -> FileError {
        FileError {
            file: file.to_string(),
            fault: self,
        }
    }
}
