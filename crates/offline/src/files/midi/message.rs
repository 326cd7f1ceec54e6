//! What a MIDI file says, and when.

use std::sync::Arc;

use super::setup::Setup;
use super::tuning::{Retuning, TuningProgram};
use crate::performance::Event;

#[derive(Clone, Debug)]
pub enum Message {
    /// Microseconds per beat.
    Tempo(u32),
    Event(Event),
    ProgramChange {
        channel: u8,
        program: u8,
    },
    Setup(Setup),
    Retune(Arc<Retuning>),
    /// What RPN 3 and 4 amount to. It is found only among a [`Part`](super::Part)'s cues.
    SelectTuning(TuningProgram),
}

#[derive(Clone, Debug)]
pub struct Cue {
    pub seconds: f64,
    pub beats: f64,
    /// Counted from 0. Each port has sixteen channels of its own.
    pub port: u8,
    pub message: Message,
}

/// A key on one channel of one port.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key {
    pub port: u8,
    pub channel: u8,
    pub number: u8,
}

impl Message {
    /// `None` for a message that is not sent on a channel.
    pub fn channel(&self) -> Option<u8> {
        match *self {
            Self::Event(Event::NoteOn { note, .. }) => Some(note.channel),
            Self::Event(Event::NoteOff(filter, _) | Event::Expression(filter, _)) => filter.channel,
            Self::Event(
                Event::Controller { channel, .. }
                | Event::Bend { channel, .. }
                | Event::Pressure { channel, .. },
            )
            | Self::ProgramChange { channel, .. } => Some(channel),
            _ => None,
        }
    }

    pub fn is_note_on(&self) -> bool {
        matches!(self, Self::Event(Event::NoteOn { .. }))
    }
}

impl Cue {
    /// The key of a note that begins or ends here, and whether it begins.
    pub(super) fn key_change(&self) -> Option<(Key, bool)> {
        let number = match self.message {
            Message::Event(Event::NoteOn { note, .. }) => note.key,
            Message::Event(Event::NoteOff(filter, _)) => filter.key?,
            _ => return None,
        };
        let key = Key {
            port: self.port,
            channel: self.message.channel()?,
            number,
        };
        Some((key, self.message.is_note_on()))
    }
}
