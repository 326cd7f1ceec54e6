//! The events that pass between this host and a plugin.

use clack_host::events::event_types::{
    MidiEvent, NoteChokeEvent, NoteExpressionEvent, NoteExpressionType, NoteOffEvent, NoteOnEvent,
    ParamModEvent, ParamValueEvent,
};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::prelude::*;

use crate::Clock;

/// The notes that an event names. A field of −1 matches any.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Address {
    /// From 0 to 15.
    pub channel: i16,
    /// From 0 to 127.
    pub key: i16,
    /// The host's own number for a note.
    pub id: i32,
}

impl Address {
    /// Every note.
    pub const ANY: Self = Self {
        channel: -1,
        key: -1,
        id: -1,
    };

    /// A key on the first channel.
    pub fn key(key: i16) -> Self {
        Self {
            channel: 0,
            key,
            id: -1,
        }
    }

    /// The same on another channel.
    pub fn on_channel(self, channel: i16) -> Self {
        Self { channel, ..self }
    }

    /// The same with a note id.
    pub fn with_id(self, id: i32) -> Self {
        Self { id, ..self }
    }

    fn to_pckn(self) -> Pckn {
        Pckn::from_raw(0, self.channel, self.key, self.id)
    }
}

/// An event for a plugin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Message {
    /// With a velocity from 0 to 1.
    NoteOn(Address, f64),
    /// Releases notes.
    NoteOff(Address),
    /// Silences notes.
    Choke(Address),
    /// A note expression and its value.
    Expression(Address, NoteExpressionType, f64),
    /// Three bytes of MIDI 1.0.
    Midi([u8; 3]),
    /// A parameter's id and its value in the host's range.
    Param(u32, f64),
    /// A parameter's id and an offset to its value, for some notes or with [`Address::ANY`] for all.
    Modulation(Address, u32, f64),
    /// A change of the transport, which the host then runs on.
    Clock(Clock),
}

/// A message and its time in seconds.
pub type Timed = (f64, Message);

impl Message {
    /// This message at a time in seconds.
    pub fn at(self, seconds: f64) -> Timed {
        (seconds, self)
    }

    pub(crate) fn push_to(self, events: &mut EventBuffer, frame: u32) {
        let all = Pckn::match_all();
        match self {
            Self::NoteOn(notes, velocity) => {
                events.push(&NoteOnEvent::new(frame, notes.to_pckn(), velocity));
            }
            Self::NoteOff(notes) => {
                events.push(&NoteOffEvent::new(frame, notes.to_pckn(), 64.0 / 127.0))
            }
            Self::Choke(notes) => events.push(&NoteChokeEvent::new(frame, notes.to_pckn())),
            Self::Expression(notes, kind, value) => {
                let notes = notes.to_pckn();
                events.push(&NoteExpressionEvent::new(frame, notes, kind, value));
            }
            Self::Midi(bytes) => events.push(&MidiEvent::new(frame, 0, bytes)),
            Self::Param(id, value) => {
                events.push(&ParamValueEvent::new(frame, ClapId::new(id), all, value));
            }
            Self::Modulation(notes, id, amount) => {
                events.push(&ParamModEvent::new(
                    frame,
                    ClapId::new(id),
                    notes.to_pckn(),
                    amount,
                ));
            }
            Self::Clock(clock) => events.push(&clock.to_event(frame)),
        }
    }
}

/// An event from a plugin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sent {
    /// A note has ended.
    NoteEnd(Address),
    /// The user has taken hold of the parameter with this id.
    Begin(u32),
    /// A parameter's id and its new value in the host's range.
    Value(u32, f64),
    /// The user has let go of the parameter with this id.
    End(u32),
}

impl Sent {
    pub(crate) fn from_event(event: &UnknownEvent) -> Option<Self> {
        Some(match event.as_core_event()? {
            CoreEventSpace::NoteEnd(end) => Self::NoteEnd(Address {
                channel: end.pckn().raw_channel(),
                key: end.pckn().raw_key(),
                id: end.pckn().raw_note_id(),
            }),
            CoreEventSpace::ParamGestureBegin(begin) => Self::Begin(begin.param_id()?.get()),
            CoreEventSpace::ParamValue(set) => Self::Value(set.param_id()?.get(), set.value()),
            CoreEventSpace::ParamGestureEnd(end) => Self::End(end.param_id()?.get()),
            _ => return None,
        })
    }
}
