//! The name in a preset's text, read and changed without touching the rest.

use std::io::Read;
use std::ops::Range;
use std::path::Path;

use toml::Value;
use toml::de::DeTable;

use super::one_line;
use crate::reading::{decode, open};

/// Tautline writes the name within so many bytes of a file's start.
const START_BYTES: u64 = 512;

/// Where the value of a top-level field stands, and its text if it is a string.
fn field(document: &DeTable, name: &str) -> Option<(Range<usize>, Option<String>)> {
    let (_, value) = document
        .iter()
        .find(|(key, _)| key.get_ref().trim().eq_ignore_ascii_case(name))?;
    Some((value.span(), value.get_ref().as_str().map(one_line)))
}

/// The name that a text gives its preset, as far as it can be read.
pub fn declared_name(text: &str) -> Option<String> {
    let (document, _) = DeTable::parse_recoverable(text);
    field(document.get_ref(), "name")?
        .1
        .filter(|name| !name.is_empty())
}

/// The name that a file gives its preset, if it does so in its first lines.
pub fn name_at_start(path: &Path) -> Option<String> {
    let mut start = Vec::new();
    open(path)
        .ok()?
        .take(START_BYTES)
        .read_to_end(&mut start)
        .ok()?;
    declared_name(decode(&start).rsplit_once('\n')?.0)
}

/// A preset's text with another name. Its comments, its order and its format stay.
pub fn with_name(text: &str, name: &str) -> Option<String> {
    let (document, name) = (DeTable::parse(text).ok()?, Value::from(name));
    let mut text = text.to_owned();
    if let Some((span, _)) = field(document.get_ref(), "name") {
        text.replace_range(span, &name.to_string());
    } else {
        let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
        let format = field(document.get_ref(), "format")?.0.end;
        let after = text[format..]
            .find(line_end)
            .map_or(text.len(), |it| format + it);
        text.insert_str(after, &format!("{line_end}name = {name}"));
    }
    Some(text)
}
