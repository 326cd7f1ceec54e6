//! Values, tunings and presets as people type and save them.

mod library;
mod presets;
mod tunings;
mod values;
mod voicings;

use std::fmt::{Debug, Display};

/// Asserts that an attempt failed with a message that has all of these parts.
#[track_caller]
fn assert_refused<T: Debug>(attempt: Result<T, impl Display>, parts: &[&str]) {
    let message = attempt.map_err(|error| error.to_string()).unwrap_err();
    for part in parts {
        assert!(message.contains(part), "{part:?} is not in {message:?}");
    }
}

/// A text as different systems and editors save it.
fn encodings(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    vec![
        text.into(),
        text.replace('\n', "\r").into(),
        format!("{text}\u{1a}").into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        marked.into(),
    ]
}

fn latin_1(text: &str) -> Vec<u8> {
    text.chars().map(|letter| letter as u8).collect()
}
