//! What all readers of typed text share.

/// Why typed text is not a value. The message names the parameter and what it accepts.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ValueError(pub String);

/// The start of a piece of a file, in quotes, to show in a message.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// Text with a hyphen wherever a word processor has put a minus sign or a dash.
pub fn plain_minus(text: &str) -> String {
    text.replace(['−', '–', '—'], "-")
}
