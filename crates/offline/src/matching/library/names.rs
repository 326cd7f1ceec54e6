//! What the paths of a library's files say, by how they differ from each other.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::LazyLock;

use regex_lite::Regex;

use super::words::{LAYERS, ROUND_ROBINS, STRINGS, velocity_of};
use crate::matching::finding::{KeyClue, MARKS, Scheme};

const NOTE: &str = "([a-h])(#|♯|♭|sharp|flat|is|es|s|b)?(-1|[0-9])";

static WHOLE_NOTE: LazyLock<Regex> = LazyLock::new(|| pattern(&format!("^{NOTE}$")));
static CAMEL_CASE: LazyLock<Regex> = LazyLock::new(|| pattern("([a-z])([A-Z])"));
/// A note, a word in any script, or a number. A note that runs on in digits, as C414 does, is a word.
static TOKEN: LazyLock<Regex> =
    LazyLock::new(|| pattern(&format!(r"{NOTE}[0-9]*|[^\x00-@\[-`{{-\x7f]+#?|[0-9]+")));

pub fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the source's patterns are tested")
}

/// The key of a name such as `C#4`, `db4` or `Cis4`, where C4 is 60.
pub fn note_key(name: &str) -> Option<i32> {
    let name = name.to_lowercase();
    let parts = WHOLE_NOTE.captures(&name)?;
    // H is the German B.
    let step = "c d ef g a b".find(&parts[1]).unwrap_or(11) as i32;
    let accidental = match parts.get(2).map(|it| it.as_str()) {
        Some("b" | "♭" | "flat" | "es") => -1,
        Some(_) => 1,
        None => 0,
    };
    Some(12 * (parts[3].parse::<i32>().ok()? + 1) + step + accidental)
}

#[derive(Debug)]
enum Token {
    Note(i32),
    Word(String),
    Layer(u32),
    /// A number that no word explains.
    Number(u32),
}

fn tokens(path: &Path) -> Vec<Token> {
    let (mut tokens, path) = (Vec::new(), path.with_extension(""));
    for (index, part) in path.iter().enumerate() {
        let is_folder = index + 1 < path.iter().count();
        let part = CAMEL_CASE
            .replace_all(&part.to_string_lossy(), "$1 $2")
            .to_lowercase();
        let mut texts = TOKEN.find_iter(&part).peekable();
        while let Some(found) = texts.next() {
            let text = found.as_str();
            let next = texts
                .peek()
                .and_then(|it| Some((it.as_str().parse().ok()?, it.start())));
            let token = match (note_key(text), text.parse(), next) {
                (Some(key), ..) => Token::Note(key),
                (_, Ok(number), _) => Token::Number(number),
                (.., Some((number, start))) => {
                    let is_model = is_folder && start == found.end() && !STRINGS.contains(&text);
                    let token = match text {
                        _ if LAYERS.contains(&text) => Some(Token::Layer(number)),
                        _ if ROUND_ROBINS.contains(&text) => None,
                        // These numbers tell microphones apart, as in mic2 and SM57.
                        _ if text == "mic" || is_model => {
                            Some(Token::Word(format!("{text}{number}")))
                        }
                        _ => {
                            tokens.push(Token::Word(text.to_owned()));
                            continue;
                        }
                    };
                    tokens.extend(token);
                    texts.next();
                    continue;
                }
                _ => Token::Word(text.to_owned()),
            };
            tokens.push(token);
        }
    }
    tokens
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Name {
    pub key: Option<KeyClue>,
    /// The velocity of its dynamic mark.
    pub mark: Option<u8>,
    /// The number after a word for a layer or a velocity.
    pub layer: Option<u32>,
    /// The other numbers, which may count layers, takes or strings.
    pub counters: Vec<u32>,
    /// The words that not every file has. They tell sets and roles apart.
    pub words: Vec<String>,
}

/// A note's letter without an octave.
fn bare_letter(token: &Token) -> Option<&str> {
    match token {
        Token::Word(word) if note_key(&format!("{word}4")).is_some() && word != "h" => Some(word),
        _ => None,
    }
}

impl Name {
    /// With `has_letters`, the first bare letter is a note's, even if it is an F.
    fn of(tokens: &[Token], mut has_letters: bool) -> Self {
        let mut name = Self::default();
        for token in tokens {
            match token {
                _ if has_letters && bare_letter(token).is_some() => has_letters = false,
                Token::Note(key) => name.key = Some(KeyClue::new(Scheme::Name, *key)),
                Token::Layer(number) => name.layer = Some(*number),
                Token::Number(number) => name.counters.push(*number),
                Token::Word(word) => match velocity_of(word) {
                    Some(velocity) => name.mark = Some(velocity),
                    None if STRINGS.contains(&word.as_str()) => {}
                    None => name.words.push(word.clone()),
                },
            }
        }
        name
    }
}

/// The names of files by their paths from the folder that they share.
pub fn read(paths: &[&Path]) -> Vec<Name> {
    let tokens: Vec<_> = paths.iter().map(|path| tokens(path)).collect();
    let letters = tokens
        .iter()
        .filter_map(|it| it.iter().find_map(bare_letter));
    let has_letters = letters.collect::<BTreeSet<_>>().len() >= 3;
    let mut names: Vec<_> = tokens.iter().map(|it| Name::of(it, has_letters)).collect();

    // A dynamic that no other differs from may be a title's word, unless it is a mark at the very end.
    if BTreeSet::from_iter(names.iter().filter_map(|it| it.mark)).len() < 2 {
        for (name, tokens) in names.iter_mut().zip(&tokens) {
            let is_mark = |word: &str| MARKS.iter().any(|it| it.0 == word);
            name.mark
                .take_if(|_| !matches!(tokens.last(), Some(Token::Word(word)) if is_mark(word)));
        }
    }
    let mut shared = names.first().map_or(Vec::new(), |it| it.words.clone());
    shared.retain(|word| names.iter().all(|it| it.words.contains(word)));
    for name in &mut names {
        name.words.retain(|word| !shared.contains(word));
    }
    let pitches = names.iter().filter_map(|it| Some(it.key?.number % 12));
    if pitches.collect::<BTreeSet<_>>().len() < 2 {
        take_numbers_as_keys(&mut names);
    }
    names
}

/// Where no notes are named, the number that takes most values stands for the key, if any does.
fn take_numbers_as_keys(names: &mut [Name]) {
    let values = |place: usize| -> BTreeSet<u32> {
        names
            .iter()
            .filter_map(|it| it.counters.get(place).copied())
            .collect()
    };
    let places = names.iter().map(|it| it.counters.len()).max().unwrap_or(0);
    let are_keys = |place: &usize| values(*place).len() > 1 && values(*place).last() < Some(&128);
    let Some(place) = (0..places)
        .filter(are_keys)
        .max_by_key(|it| values(*it).len())
    else {
        return;
    };
    let numbers = values(place);
    let is_midi = 2 * numbers.range(12..).count() > numbers.len() && !numbers.contains(&1);
    let notes: BTreeSet<_> = names.iter().filter_map(|it| it.key).collect();
    if !is_midi && !notes.is_empty() {
        return;
    }
    let scheme = if is_midi { Scheme::Midi } else { Scheme::Count };
    for name in names.iter_mut().filter(|it| it.counters.len() > place) {
        name.key = Some(KeyClue::new(scheme, name.counters.remove(place) as i32));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each name's key, mark, layer and words.
    fn of(paths: &[&str]) -> Vec<String> {
        let text = |it: Name| {
            let (key, mark) = (it.key.map_or(0, |it| it.number), it.mark.unwrap_or(0));
            format!(
                "{key} {mark} {} {}",
                it.layer.unwrap_or(0),
                it.words.join("+")
            )
        };
        let names = read(&Vec::from_iter(paths.iter().map(Path::new)));
        names
            .into_iter()
            .map(|it| text(it).trim().to_owned())
            .collect()
    }

    #[test]
    fn keys_and_dynamics_are_read_from_any_part_of_a_path() {
        assert_eq!(
            of(&["f2f.wav", "bb3pp.wav", "Cs4-MF.wav"]),
            ["41 120 0", "58 24 0", "61 88 0"]
        );
        assert_eq!(
            of(&["PianoA4v12.wav", "PianoH2v3.wav"]),
            ["69 0 12", "47 0 3"]
        );
        assert_eq!(of(&["soft/45.wav", "loud/54.wav"]), ["45 40 0", "54 120 0"]);
        assert_eq!(
            of(&["LAYER1_045.wav", "Layer 2/054.wav"]),
            ["45 0 1", "54 0 2"]
        );
        assert_eq!(of(&["60_f1.wav", "64_f2.wav"]), ["60 0 0", "64 0 0"]);
    }

    #[test]
    fn a_lone_dynamic_counts_only_as_a_mark_at_the_end() {
        assert_eq!(of(&["Hard rock, I'm late.wav"]), ["0 0 0"]);
        assert_eq!(of(&["too quiet.wav"]), ["0 0 0"]);
        assert_eq!(of(&["lute-pp.wav"]), ["0 24 0"]);
    }

    #[test]
    fn only_the_words_that_differ_are_kept() {
        let paths = [
            "Lute SM57/a2_rr1.wav",
            "Lute C414/e3_rr2_rev2.wav",
            "Lute/琴_e3_mic2.wav",
        ];
        assert_eq!(
            of(&paths),
            ["45 0 0 sm57", "52 0 0 c414+rev", "52 0 0 琴+mic2"]
        );
    }

    #[test]
    fn an_f_among_other_letters_is_a_note_and_otherwise_a_forte() {
        assert_eq!(of(&["E.wav", "F.wav", "F#.wav"]), ["0 0 0"; 3]);
        assert_eq!(of(&["a-p.wav", "a-f.wav"]), ["0 40 0", "0 120 0"]);
    }
}
