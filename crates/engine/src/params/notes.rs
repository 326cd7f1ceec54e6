//! Keys by name. Key 60 is C4.

const NAMES: [&str; 12] = [
    "C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B",
];

/// A key's name, such as `C#3`.
pub fn note_name(key: i32) -> String {
    let name = NAMES[key.rem_euclid(12) as usize];
    format!("{name}{}", key.div_euclid(12) - 1)
}

/// The key with a name such as `C#3` or `db3`.
pub(crate) fn named_key(name: &str) -> Option<i32> {
    let (letter, rest) = name.split_at_checked(1)?;
    let natural = NAMES
        .iter()
        .position(|name| name.eq_ignore_ascii_case(letter))?;
    let (accidental, octave) = if let Some(octave) = rest.strip_prefix(['#', '♯']) {
        (1, octave)
    } else if let Some(octave) = rest.strip_prefix(['b', '♭']) {
        (-1, octave)
    } else {
        (0, rest)
    };
    let octave = i32::from(octave.parse::<i8>().ok()?);
    Some((octave + 1) * 12 + natural as i32 + accidental)
}
