//! What the engine shows of itself to the editor.

use crate::sound::{Fingering, KeyPitches, Source};

/// The most strings that a [`View`] pictures: the latest ones to be struck.
pub const VIEWED_STRINGS: usize = 12;
pub const STRING_POINTS: usize = 64;

/// One sounding string.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StringView {
    /// Counts up with each strike, and names the string from one view to the next.
    pub serial: u64,
    pub key: u8,
    /// The pitch now, with bends and glides, as a key number.
    pub pitch: f32,
    pub held: bool,
    /// Where the note is played, if it is on the neck.
    pub fingering: Option<Fingering>,
    /// The string's amplitude at the output; a hard note starts near 0.3.
    pub level: f32,
    /// The displacement from the bridge to the nut, read from the delay line, within ±1.
    pub shape: [f32; STRING_POINTS],
    /// Under a bow, a bit for each 64th of the last period, from now back: whether it slipped.
    pub slips: Option<u64>,
}

/// One of the resonator's strings.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ResonatorView {
    /// The frequency now, with MIDI and the tuning but without the LFO.
    pub hertz: f32,
    /// The string's amplitude at the output.
    pub level: f32,
}

/// The wheels and the pedals that the editor's notes follow.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Controllers {
    pub channel: u8,
    /// The pitch wheel runs from −1 to 1, and the others from 0 to 1.
    pub bend: f32,
    pub wheel: f32,
    pub sustain: f32,
    pub sostenuto: f32,
    pub soft: f32,
}

/// The engine at one moment.
#[derive(Clone, Debug, PartialEq)]
pub struct View {
    /// In order of their keys, with the empty places last.
    pub strings: [Option<StringView>; VIEWED_STRINGS],
    /// Each key's amplitude; zero unless it rings.
    pub key_levels: [f32; 128],
    /// The amplitude with which each key's string rings in sympathy.
    pub sympathy_levels: [f32; 128],
    pub keys_held: [bool; 128],
    pub controllers: Controllers,
    pub voices: usize,
    /// The fret of the hand's first finger.
    pub hand: u8,
    /// The key and the velocity of the last note.
    pub last_note: Option<(u8, f32)>,
    /// The pitches of a tuning master, while they overrule the sound's own.
    pub absolute_pitches: Option<KeyPitches>,
    /// The step that sounds, while the sequencer runs.
    pub playhead: Option<usize>,
    pub resonator: [ResonatorView; 4],
    /// While the resonator rings with an instrument: a bit for each key that is open, and each key's amplitude.
    pub open_keys: u128,
    pub ringing_levels: [f32; 128],
    /// The pitches that the resonator has heard in its input, and follows.
    pub followed: [Option<f32>; 4],
    /// The value of each [`Source`] for the latest note, while anything sounds under a route.
    pub sources: Option<[f32; Source::ALL.len()]>,
    /// Whether a limiter has turned the level down since the last view.
    pub limiting: bool,
}

impl Default for View {
    fn default() -> Self {
        Self {
            strings: [None; VIEWED_STRINGS],
            key_levels: [0.0; 128],
            sympathy_levels: [0.0; 128],
            keys_held: [false; 128],
            controllers: Controllers::default(),
            voices: 0,
            hand: 1,
            last_note: None,
            absolute_pitches: None,
            playhead: None,
            resonator: Default::default(),
            open_keys: 0,
            ringing_levels: [0.0; 128],
            followed: [None; 4],
            sources: None,
            limiting: false,
        }
    }
}

/// One partial of a note, as the string and its exciter are designed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Partial {
    /// Partials count from 1. A voicing may lack some.
    pub number: usize,
    pub hertz: f32,
    /// The level at the attack, relative to the strongest partial.
    pub level_db: f32,
    pub t60_seconds: f32,
}

impl Partial {
    pub fn new(number: usize, hertz: f32, amplitude: f32, t60_seconds: f32) -> Self {
        let level_db = 20.0 * amplitude.max(1e-12).log10();
        Self {
            number,
            hertz,
            level_db,
            t60_seconds,
        }
    }
}
