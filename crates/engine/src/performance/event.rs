//! What a player or a host does.

use crate::params::Param;

/// A note, as its host knows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Note {
    /// A MIDI channel from 0 to 15, or [`Note::EDITOR_CHANNEL`].
    pub channel: u8,
    pub key: u8,
    pub id: Option<i32>,
}

impl Note {
    /// The channel of notes played in the editor. Their ends are not reported.
    pub const EDITOR_CHANNEL: u8 = 16;

    /// The note's key, in a set that has a bit for each.
    pub fn key_bit(self) -> u128 {
        1 << (self.key % 128)
    }

    /// Whether both are on one key of one channel, and so on one string.
    pub fn shares_key_with(self, other: Self) -> bool {
        (self.channel, self.key) == (other.channel, other.key)
    }
}

/// The notes that an event is meant for. `None` matches any.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct NoteFilter {
    pub channel: Option<u8>,
    pub key: Option<u8>,
    pub id: Option<i32>,
}

impl NoteFilter {
    /// From a host's numbers, of which a negative one matches any. A channel or a key that MIDI
    /// does not have matches no note.
    pub fn from_host(channel: i16, key: i16, id: i32) -> Self {
        let below = |number: i16, limit: i16| {
            (number >= 0).then_some(if number < limit {
                number as u8
            } else {
                u8::MAX
            })
        };
        Self {
            channel: below(channel, 16),
            key: below(key, 128),
            id: (id >= 0).then_some(id),
        }
    }

    /// The note that this names, on the first channel if it names none. It has to name a key, and
    /// both have to be ones that MIDI has.
    pub fn to_note(self) -> Option<Note> {
        let (channel, key) = (self.channel.unwrap_or(0), self.key?);
        (channel < 16 && key < 128).then_some(Note {
            channel,
            key,
            id: self.id,
        })
    }

    /// Whether it is meant for one note, and not for all of a key or a channel.
    pub fn names_a_note(&self) -> bool {
        self.id.is_some() || self.channel.and(self.key).is_some()
    }

    /// A note that began without an id is found by its channel and key alone.
    pub fn matches(&self, note: Note) -> bool {
        let by_id = match (self.id, note.id) {
            (Some(wanted), Some(id)) => wanted == id,
            (Some(_), None) => self.key.is_some(),
            (None, _) => true,
        };
        by_id
            && self.channel.is_none_or(|channel| channel == note.channel)
            && self.key.is_none_or(|key| key == note.key)
    }
}

impl From<Note> for NoteFilter {
    fn from(note: Note) -> Self {
        Self {
            channel: Some(note.channel),
            key: Some(note.key),
            id: note.id,
        }
    }
}

/// A change to single notes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Expression {
    /// An offset in semitones.
    Tuning(f32),
    /// A gain from 0 to 4.
    Volume(f32),
    /// From 0 to 1, where it changes nothing. It is to one note what CC 11 is to a bow.
    Swell(f32),
    /// A place from −1 (left) to 1 (right).
    Pan(f32),
    /// A brightness from 0 to 1, where 0.5 leaves the patch's.
    Brightness(f32),
    /// A share of the vibrato's depth, from 0 to 1.
    Vibrato(f32),
    /// A pressure from 0 to 1, which adds vibrato under MPE.
    Pressure(f32),
    /// A share of a parameter's travel, from −1 to 1, which is added for these notes alone.
    Offset(Param, f32),
}

/// A setting for all channels at once, which a SysEx message carries.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Master {
    /// The fader's position, from 0 to 1.
    Volume(f32),
    /// An offset in semitones. The two tunings add up.
    FineTuning(f32),
    CoarseTuning(f32),
}

/// The engine takes any values here, NaN included, and makes them safe itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    /// `velocity` runs from 0 to 1, and 0 is the softest note, not a release.
    NoteOn {
        note: Note,
        velocity: f32,
    },
    /// The number is the speed at which the keys come up, from 0 to 1. Zero stands for the usual speed,
    /// since most keyboards send it for lack of a sensor.
    NoteOff(NoteFilter, f32),
    /// Silences notes at once, whatever the pedals do.
    Choke(NoteFilter),
    Expression(NoteFilter, Expression),
    /// A MIDI control change, with its 7-bit value.
    Controller {
        channel: u8,
        number: u8,
        value: u8,
    },
    /// The pitch wheel, from −1 to 1.
    Bend {
        channel: u8,
        amount: f32,
    },
    /// Channel pressure, from 0 to 1.
    Pressure {
        channel: u8,
        amount: f32,
    },
    /// A General MIDI, GS or XG reset: every channel falls silent and forgets its controllers.
    Reset,
    Master(Master),
    /// The piece is over. A bow, a breath or an oscillator that only a pedal keeps going stops, and
    /// struck notes ring out.
    End,
    /// Plucks one of the resonator's four strings, or under an instrument the string of this key.
    PluckResonator(u8),
}

/// The host's clock at the next frame that the engine renders.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transport {
    pub playing: bool,
    /// Quarter notes a minute.
    pub tempo: Option<f64>,
    /// Quarter notes since the song's start; negative in a pre-roll.
    pub beats: Option<f64>,
    /// The start and the end of the host's loop in quarter notes, while it loops.
    pub loop_beats: Option<(f64, f64)>,
}

impl Transport {
    /// For a host that has never given a tempo.
    pub const USUAL_TEMPO: f64 = 120.0;

    /// The tempo, if it is one that can be played.
    pub fn sane_tempo(self) -> Option<f64> {
        self.tempo
            .filter(|tempo| *tempo > 0.0)
            .map(|tempo| tempo.clamp(1.0, 2000.0))
    }

    /// The position, while the song plays and has one.
    pub fn playing_beats(self) -> Option<f64> {
        self.beats.filter(|beats| self.playing && beats.abs() < 1e9)
    }

    /// `None` for a clock that says nothing, as a host without a transport gives: it is not playing
    /// and has neither a tempo nor a position.
    pub fn if_telling(self) -> Option<Self> {
        (self.playing || self.tempo.is_some() || self.beats.is_some()).then_some(self)
    }
}
