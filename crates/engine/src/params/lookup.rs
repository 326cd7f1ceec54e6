//! Finding things by a name that may be mistyped.

use unicode_normalization::UnicodeNormalization;

/// Jaro-Winkler similarity below which a suggestion would be a wild guess.
const LEAST_SIMILARITY: f64 = 0.7;

/// The end of a message that offers the name nearest to `typed`, or nothing if none is near.
pub fn suggestion<'a>(typed: &str, names: impl IntoIterator<Item = &'a str>) -> String {
    let typed: String = folded(typed).chars().take(100).collect();
    let similarity = |name: &str| {
        let name = folded(name);
        // "piano" should find "Grand Piano", though the two begin differently.
        let as_part = if name.contains(&typed) { 0.9 } else { 0.0 };
        strsim::jaro_winkler(&typed, &name).max(as_part)
    };
    names
        .into_iter()
        .map(|name| (similarity(name), name))
        .filter(|&(similarity, _)| similarity >= LEAST_SIMILARITY)
        .reduce(|best, next| if next.0 > best.0 { next } else { best })
        .map(|(_, name)| format!("; did you mean {name:?}?"))
        .unwrap_or_default()
}

/// Text as names are compared: in lower case, and with each accent joined to its letter, which
/// macOS keeps apart in file names.
pub fn folded(text: &str) -> String {
    text.to_lowercase().nfc().collect()
}

/// Whether two names differ only in letter case, spacing and the encoding of their accents.
pub fn same_name(one: &str, other: &str) -> bool {
    // Reading the factory's presets compares every id many times, and no id has an accent.
    let is_plain = |name: &str| name.bytes().all(|it| it.is_ascii_graphic());
    if is_plain(one) && is_plain(other) {
        return one.eq_ignore_ascii_case(other);
    }
    let words = |name| str::split_whitespace(name).map(folded);
    words(one).eq(words(other))
}
