//! What passes between a host and the plugin within a block, in either format.

use crate::link::{HostParams, Slot, Zero};
use crate::params::Param;
use crate::performance::{Event, Note, NoteFilter, Transport};

/// What a host sends within a block.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Message<'a> {
    Play(Event),
    /// A MIDI program change, on any channel.
    Program(u8),
    /// A whole message, from F0 to F7.
    SysEx(&'a [u8]),
    /// A parameter's new normalized value.
    Move(Slot, f32),
    /// The normalized value that is added to a knob's own.
    Modulate(Slot, f32),
    /// The same for some notes alone. It takes the place of that for all.
    ModulateNotes(NoteFilter, Param, f32),
    /// The clock at the message's own frame.
    Clock(Option<Transport>),
}

impl Message<'_> {
    /// The message for one of MIDI's channel messages, if it means anything here.
    pub fn from_midi(bytes: &[u8]) -> Option<Self> {
        match *bytes {
            [0xc0..=0xcf, number @ 0..=127, ..] => Some(Self::Program(number)),
            _ => Event::from_midi(bytes).map(Self::Play),
        }
    }

    /// The same message with its SysEx read, so that it borrows nothing from the host. Unknown SysEx gives `None`.
    pub fn parsed(self) -> Option<Message<'static>> {
        Some(match self {
            Self::Play(event) => Message::Play(event),
            Self::Program(number) => Message::Program(number),
            Self::SysEx(bytes) => Message::Play(Event::from_midi(bytes)?),
            Self::Move(slot, normalized) => Message::Move(slot, normalized),
            Self::Modulate(slot, normalized) => Message::Modulate(slot, normalized),
            Self::ModulateNotes(notes, param, normalized) => {
                Message::ModulateNotes(notes, param, normalized)
            }
            Self::Clock(clock) => Message::Clock(clock),
        })
    }

    /// What the message zeroes, if a host that wipes its controllers could have sent it.
    pub fn zero(&self) -> Option<Zero> {
        match *self {
            Self::Play(event) => Zero::of(event),
            Self::Program(0) => Some(Zero::Program),
            _ => None,
        }
    }

    pub fn is_for_parameter(&self) -> bool {
        matches!(self, Self::Move(..) | Self::Modulate(..))
    }

    /// Stores a parameter's change, which needs no engine, and ignores anything else.
    pub fn store(self, params: &HostParams) {
        match self {
            Self::Move(slot, normalized) => params.set_normalized(slot, normalized),
            Self::Modulate(slot, normalized) => params.modulate(slot, normalized),
            Self::Play(_)
            | Self::Program(_)
            | Self::SysEx(_)
            | Self::ModulateNotes(..)
            | Self::Clock(_) => {}
        }
    }
}

/// What a plugin tells its host within a block.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Report {
    NoteEnd(Note),
    /// The new normalized value of a parameter that MIDI has set, by an MPE zone, a learnt controller or
    /// a program change.
    Setting(Slot, f32),
}
