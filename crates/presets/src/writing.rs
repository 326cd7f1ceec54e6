//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::FileError;

/// A file that is written beside its destination and takes its place only when complete. If it is
/// dropped before that, nothing is left of it.
pub struct AtomicFile {
    draft: NamedTempFile,
    destination: PathBuf,
}

impl AtomicFile {
    pub fn create(path: &Path) -> io::Result<Self> {
        let destination = behind_links(path)?;
        let mut builder = tempfile::Builder::new();
        builder.prefix(".tautline-").suffix(".part");
        let existing = fs::metadata(&destination).ok();
        if existing.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(io::Error::other("it is not a file"));
        }
        let permissions = existing.map(|old| old.permissions());
        if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
            return Err(io::Error::other("it is read-only"));
        }
        let folder = destination.parent().unwrap_or(&destination);
        // Made here so that it gets a new file's usual permissions, not a temporary file's.
        let draft = builder.make_in(folder, |path| File::create_new(path))?;
        if let Some(permissions) = permissions {
            // Some file systems have no permissions to set; the contents matter more.
            draft.as_file().set_permissions(permissions).ok();
        }
        Ok(Self { draft, destination })
    }

    pub fn file(&self) -> &File {
        self.draft.as_file()
    }

    pub fn commit(self) -> io::Result<()> {
        self.file().sync_all()?;
        self.draft.persist(self.destination)?;
        Ok(())
    }
}

/// Where a path leads. A link is written through and stays a link, even if its target is yet to be made.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    /// As many as Linux follows.
    const MOST_LINKS: usize = 40;
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(target) => path = path.parent().unwrap_or(&path).join(target),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("its links lead in a circle"))
}

/// Writes a whole text file, and makes its folder if there is none.
pub fn write_text(path: &Path, text: &str) -> Result<(), FileError> {
    let attempt = || {
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        let draft = AtomicFile::create(path)?;
        draft.file().write_all(text.as_bytes())?;
        draft.commit()
    };
    attempt().map_err(|error| FileError::io(path, "written", &error))
}
