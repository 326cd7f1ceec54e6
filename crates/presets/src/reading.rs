//! The one place where small files are read and text is decoded.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use crate::FileError;

pub const MEBIBYTE: u64 = 1 << 20;

/// Opens a file to read. Folders, pipes and devices are refused, as reading them can block for ever.
pub fn open(path: &Path) -> Result<File, FileError> {
    let failed = |error| FileError::io(path, "read", &error);
    if !fs::metadata(path).map_err(failed)?.is_file() {
        return Err(FileError::new(path, "is not a file"));
    }
    File::open(path).map_err(failed)
}

/// The whole of a file of at most `limit_bytes`.
pub fn read_bytes(path: &Path, limit_bytes: u64) -> Result<Vec<u8>, FileError> {
    let mut bytes = Vec::new();
    open(path)?
        .take(limit_bytes + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| FileError::io(path, "read", &error))?;
    if bytes.len() as u64 > limit_bytes {
        let limit = limit_bytes / MEBIBYTE;
        let cause = format!("is larger than the limit of {limit} MiB for this kind of file");
        return Err(FileError::new(path, cause));
    }
    Ok(bytes)
}

pub(crate) fn read_text(path: &Path, limit_bytes: u64) -> Result<String, FileError> {
    let text = decode(&read_bytes(path, limit_bytes)?);
    if text.contains('\0') {
        return Err(FileError::new(path, "is not a text file in UTF-8"));
    }
    Ok(text)
}

/// Decodes UTF-8, or UTF-16 with a byte-order mark, and [tidies](tidy) the result. A byte of any other
/// encoding becomes a replacement character, so a Latin-1 file loses only its accents.
pub fn decode(bytes: &[u8]) -> String {
    tidy(&encoding_rs::UTF_8.decode(bytes).0)
}

/// Text with `\n` for every line end and plain spaces for no-break ones, and without a byte-order
/// mark or DOS's end-of-file mark.
pub(crate) fn tidy(text: &str) -> String {
    text.trim_start_matches('\u{feff}')
        .trim_end_matches(['\u{1a}', '\0'])
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace('\u{a0}', " ")
}
