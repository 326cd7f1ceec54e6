//! What a test does to an engine, and when.

use tautline_engine::params::Param;
use tautline_engine::performance::{Event, Expression, Note};
use tautline_engine::sound::KeyPitches;
use tautline_presets::Voicing;

#[derive(Clone, Copy)]
pub enum Action {
    Play(Event),
    Set(Param, f32),
    /// Absolute pitches, so many semitones above equal temperament, or none.
    Retune(Option<f64>),
    Voice(Option<&'static Voicing>),
    /// Starts or stops the host's transport.
    Roll(bool),
}

pub type Timed = (f64, Action);

pub fn note(key: u8) -> Note {
    Note {
        channel: 0,
        key,
        id: None,
    }
}

pub fn with_id(key: u8, id: i32) -> Note {
    Note {
        id: Some(id),
        ..note(key)
    }
}

pub fn press(seconds: f64, note: Note, velocity: f32) -> Timed {
    (seconds, Action::Play(Event::NoteOn { note, velocity }))
}

pub fn lift(seconds: f64, note: Note) -> Timed {
    (seconds, Action::Play(Event::NoteOff(note.into(), 0.0)))
}

pub fn on(seconds: f64, key: u8, velocity: f32) -> Timed {
    press(seconds, note(key), velocity)
}

pub fn off(seconds: f64, key: u8) -> Timed {
    lift(seconds, note(key))
}

pub fn express(seconds: f64, note: Note, expression: Expression) -> Timed {
    (
        seconds,
        Action::Play(Event::Expression(note.into(), expression)),
    )
}

pub fn midi(seconds: f64, bytes: [u8; 3]) -> Timed {
    (seconds, Action::Play(Event::from_midi(&bytes).unwrap()))
}

/// The SysEx message with these bytes between F0 and F7.
pub fn sysex(seconds: f64, body: &[u8]) -> Timed {
    let bytes = [&[0xf0], body, &[0xf7]].concat();
    (seconds, Action::Play(Event::from_midi(&bytes).unwrap()))
}

/// Selects a registered parameter and enters both bytes of its value.
pub fn rpn(seconds: f64, channel: u8, number: u8, [coarse, fine]: [u8; 2]) -> Vec<Timed> {
    let messages = [(101, 0), (100, number), (6, coarse), (38, fine)];
    Vec::from(messages.map(|(number, value)| midi(seconds, [0xb0 + channel, number, value])))
}

pub fn shifted(semitones: f64) -> KeyPitches {
    KeyPitches(std::array::from_fn(|key| Some(key as f64 + semitones)))
}

pub fn control(seconds: f64, number: u8, value: u8) -> Timed {
    (
        seconds,
        Action::Play(Event::Controller {
            channel: 0,
            number,
            value,
        }),
    )
}

pub fn bend(seconds: f64, amount: f32) -> Timed {
    (seconds, Action::Play(Event::Bend { channel: 0, amount }))
}

/// A key that is held for a time.
pub fn held(seconds: std::ops::Range<f64>, key: u8) -> [Timed; 2] {
    [on(seconds.start, key, 0.75), off(seconds.end, key)]
}

/// Keys that go down together.
pub fn chord(seconds: f64, keys: &[u8]) -> Vec<Timed> {
    keys.iter().map(|key| on(seconds, *key, 0.75)).collect()
}
