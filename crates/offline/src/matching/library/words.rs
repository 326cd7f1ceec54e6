//! The words by which sample libraries name their files.

use crate::matching::finding::MARKS;

/// These are followed by a number.
pub const LAYERS: [&str; 11] = [
    "v", "vl", "vel", "velo", "velocity", "l", "lv", "level", "layer", "lyr", "dyn",
];
pub const ROUND_ROBINS: [&str; 7] = ["rr", "r", "round", "robin", "seq", "alt", "var"];
/// An instrument's strings are one set.
pub const STRINGS: [&str; 3] = ["string", "strings", "str"];

const DYNAMICS: [(&str, &str); 9] = [
    ("pianissimo", "pp"),
    ("soft", "p"),
    ("quiet", "p"),
    ("med", "mf"),
    ("medium", "mf"),
    ("forte", "f"),
    ("hard", "f"),
    ("loud", "f"),
    ("fortissimo", "ff"),
];

/// The velocity of a dynamic's mark or name.
pub fn velocity_of(word: &str) -> Option<u8> {
    let mark = DYNAMICS
        .iter()
        .find(|it| it.0 == word)
        .map_or(word, |it| it.1);
    MARKS.iter().find(|it| it.0 == mark).map(|it| it.1)
}

/// What a word says of the files that have it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Meaning {
    /// They are no notes.
    Noise,
    /// A way of playing that is not the instrument's usual one.
    Special,
    /// A microphone that hears much of the room.
    Distant,
    /// A usual way of playing, or a microphone nearby.
    Plain,
}

/// A word that ends in `*` stands for all that begin so.
const MEANINGS: [(Meaning, &str); 4] = [
    (
        Meaning::Noise,
        "off nois* knock* perc percussion percussive scrap* scratch* \
         squeak* fingering* thump* thud* click* damping damper* resonance* demo demos preview* \
         fx sfx chord chords strum strums",
    ),
    (
        Meaning::Special,
        "mute* palm pm dead ghost damped dampened harm harmonic* flag flageolet* stac* spic* short \
         trem* trill* slide* gliss* bend* hammeron pulloff legato slap* pop pops snap* bartok pont* \
         tasto legno sord* roll rolls buzz* pedal ped",
    ),
    (
        Meaning::Distant,
        "room far amb ambien* hall distant wet reverb* surround* tree",
    ),
    (
        Meaning::Plain,
        "pizz* pluck* arco bow bowed finger* pick* thumb open sus sustain* vib vibrato novib nv \
         close near dry di direct amp mic* neck bridge",
    ),
];

pub fn meaning(word: &str) -> Option<Meaning> {
    let row = MEANINGS.iter().find(|(_, words)| is_among(word, words));
    row.map(|(meaning, _)| *meaning)
        .or(is_release(word).then_some(Meaning::Noise))
}

/// Whether files with this word have the sound of a key or a finger that lets go.
pub fn is_release(word: &str) -> bool {
    is_among(word, "rel rels releas* keyoff keyup")
}

fn is_among(word: &str, words: &str) -> bool {
    let fits = |known: &str| {
        known
            .strip_suffix('*')
            .map_or(known == word, |it| word.starts_with(it))
    };
    words.split(' ').any(fits)
}
