//! Finding things by a name that may be mistyped.

/// Jaro-Winkler similarity below which a suggestion would be a wild guess.
const LEAST_SIMILARITY: f64 = 0.7;

/// The end of a message that offers the name nearest to `typed`, or nothing if none is near.
pub fn suggestion<'a>(typed: &str, names: impl IntoIterator<Item = &'a str>) -> String {
    let typed: String = typed.to_lowercase().chars().take(100).collect();
    let similarity = |name: &str| {
        let name = name.to_lowercase();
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

/// Whether two names differ only in letter case and spacing.
pub fn same_name(one: &str, other: &str) -> bool {
    let words = |name| str::split_whitespace(name).map(str::to_lowercase);
    words(one).eq(words(other))
}
