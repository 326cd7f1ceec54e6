//! The one place where small files are read and text is decoded.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use super::error::FileError;

pub const MEBIBYTE: u64 = 1 << 20;

/// What Windows' Western code page has at 0x80 to 0x9F. Elsewhere it equals Latin-1.
const WINDOWS_1252: &str = "€�‚ƒ„…†‡ˆ‰Š‹Œ�Ž��‘’“”•–—˜™š›œ�žŸ";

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

pub(super) fn read_text(path: &Path, limit_bytes: u64) -> Result<String, FileError> {
    let text = decode(&read_bytes(path, limit_bytes)?);
    if text.contains('\0') {
        return Err(FileError::new(path, "is not a text file"));
    }
    Ok(text)
}

/// Decodes UTF-8, UTF-16 in either byte order, or Latin-1, and [tidies](tidy) the result.
pub fn decode(bytes: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.as_chunks().0.iter().copied().map(unit).collect();
        String::from_utf16_lossy(&units)
    };
    let western = |&byte: &u8| match byte {
        0x80..=0x9f => WINDOWS_1252.chars().nth(usize::from(byte - 0x80)),
        _ => Some(char::from(byte)),
    };
    // Every format read here begins with an ASCII character, which gives unmarked UTF-16 away.
    tidy(&match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => utf16(u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, ..] => String::from_utf8_lossy(bytes).into_owned(),
        _ => str::from_utf8(bytes).map_or_else(
            |_| bytes.iter().filter_map(western).collect(),
            str::to_owned,
        ),
    })
}

/// Text with `\n` for every line end and plain spaces for no-break ones, and without a byte-order
/// mark or DOS's end-of-file mark.
pub(super) fn tidy(text: &str) -> String {
    text.trim_start_matches('\u{feff}')
        .trim_end_matches(['\u{1a}', '\0'])
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace('\u{a0}', " ")
}

/// Text with a hyphen wherever a word processor has put a minus sign or a dash.
pub(super) fn plain_minus(text: &str) -> String {
    text.replace(['−', '–', '—'], "-")
}
