//! The events of one track.

use std::ops::Range;

use super::damage::Damage;
use super::message::Message;
use super::setup::{self, Setup, Standard};
use super::tuning::{Retuning, is_tuning};
use crate::performance::Event;

const DEVICE_NAME: u8 = 0x09;
const PORT: u8 = 0x21;
const END_OF_TRACK: u8 = 0x2f;
const SET_TEMPO: u8 = 0x51;
const SEQUENCER_SPECIFIC: u8 = 0x7f;
const SYSEX_START: u8 = 0xf0;
const SYSEX_END: u8 = 0xf7;

#[derive(Default)]
pub struct Track<'a> {
    /// Each with its tick, counted from the track's start.
    pub items: Vec<(u64, Item<'a>)>,
    pub ticks: u64,
}

pub enum Item<'a> {
    Message(Message),
    /// Where the messages that follow are sent.
    Port(Address<'a>),
}

#[derive(Clone, Copy)]
pub enum Address<'a> {
    Number(u8),
    Name(&'a [u8]),
}

pub fn read<'a>(bytes: &'a [u8], span: Range<usize>, damage: &mut Option<Damage>) -> Track<'a> {
    let mut reader = Reader {
        bytes: &bytes[..span.end],
        position: span.start,
        running_status: None,
        sysex: None,
        has_ended: false,
        track: Track::default(),
        damage,
    };
    while !reader.has_ended {
        if reader.event().is_none() {
            reader.complain("a track that breaks off");
            break;
        }
    }
    reader.end_sysex();
    reader.track
}

/// Each method returns `None` where the track cannot be followed any further.
struct Reader<'a, 'b> {
    bytes: &'a [u8],
    position: usize,
    running_status: Option<u8>,
    /// A SysEx message whose end has not come yet, without its first byte, and its tick.
    sysex: Option<(u64, Vec<u8>)>,
    has_ended: bool,
    track: Track<'a>,
    damage: &'b mut Option<Damage>,
}

impl<'a> Reader<'a, '_> {
    fn event(&mut self) -> Option<()> {
        let delta = self.variable_length()?;
        let first = self.byte()?;
        self.track.ticks += u64::from(delta);
        // Some files leave out the byte that ends a SysEx message.
        if first <= SYSEX_START {
            self.end_sysex();
        }
        match first {
            0x00..=0x7f => {
                self.position -= 1;
                self.channel_message(self.running_status?)
            }
            0x80..=0xef => self.channel_message(first),
            SYSEX_START | SYSEX_END => self.packet(first),
            0xff => self.meta(),
            _ => {
                self.complain("a system message that belongs on a cable");
                let data_bytes = match first {
                    0xf1 | 0xf3 => 1,
                    0xf2 => 2,
                    _ => 0,
                };
                self.take(data_bytes).map(drop)
            }
        }
    }

    fn push(&mut self, item: Item<'a>) {
        self.track.items.push((self.track.ticks, item));
    }

    fn channel_message(&mut self, status: u8) -> Option<()> {
        self.running_status = Some(status);
        let first = self.data_byte()?;
        let message = match status >> 4 {
            0xc => Some(Message::ProgramChange {
                channel: status & 0xf,
                program: first,
            }),
            0xd => Event::from_midi(&[status, first]).map(Message::Event),
            _ => Event::from_midi(&[status, first, self.data_byte()?]).map(Message::Event),
        };
        if let Some(message) = message {
            self.push(Item::Message(message));
        }
        Some(())
    }

    /// A packet that begins with F7 continues a message, or else holds any bytes for the cable.
    fn packet(&mut self, first: u8) -> Option<()> {
        let start = (first == SYSEX_START).then_some(&SYSEX_START);
        for &byte in start.into_iter().chain(self.block()?) {
            match (byte, &mut self.sysex) {
                (SYSEX_START, _) => {
                    self.end_sysex();
                    self.sysex = Some((self.track.ticks, Vec::new()));
                }
                (SYSEX_END, _) => self.end_sysex(),
                (_, Some((_, body))) => body.push(byte),
                (_, None) => {}
            }
        }
        Some(())
    }

    fn end_sysex(&mut self) {
        let Some((tick, body)) = self.sysex.take() else {
            return;
        };
        let whole = [&[SYSEX_START], &body[..], &[SYSEX_END]].concat();
        let messages = if let Some(reset @ Event::Reset) = Event::from_midi(&whole) {
            let setup = Setup::Reset(Standard::of_reset(&body));
            vec![Message::Setup(setup), Message::Event(reset)]
        } else if let Some(master) = Event::from_midi(&whole) {
            vec![Message::Event(master)]
        } else if is_tuning(&body) {
            let Some(retuning) = Retuning::parse(&body) else {
                return self.complain("a malformed tuning message");
            };
            vec![Message::Retune(retuning.into())]
        } else {
            setup::parse(&body)
                .into_iter()
                .map(Message::Setup)
                .collect()
        };
        let items = messages.into_iter().map(|it| (tick, Item::Message(it)));
        self.track.items.extend(items);
    }

    fn meta(&mut self) -> Option<()> {
        let kind = self.byte()?;
        if kind == END_OF_TRACK {
            self.has_ended = true;
            return Some(());
        }
        match (kind, self.block()?) {
            (SET_TEMPO, &[a, b, c, ..]) if [a, b, c] != [0; 3] => {
                let microseconds = u32::from_be_bytes([0, a, b, c]);
                self.push(Item::Message(Message::Tempo(microseconds)));
            }
            (SET_TEMPO, _) => self.complain("an impossible tempo"),
            // Yamaha's sequencers have an event of their own for the port.
            (PORT, &[number]) | (SEQUENCER_SPECIFIC, &[0x43, 0, 1, number]) => {
                self.push(Item::Port(Address::Number(number)));
            }
            (DEVICE_NAME, name) => self.push(Item::Port(Address::Name(name))),
            _ => {}
        }
        Some(())
    }

    fn data_byte(&mut self) -> Option<u8> {
        loop {
            match self.byte()? {
                byte @ 0x00..=0x7f => return Some(byte),
                0xf8..=0xfe => self.complain("a real-time byte inside a message"),
                _ => {
                    self.complain("a value above 127");
                    return Some(0x7f);
                }
            }
        }
    }

    fn variable_length(&mut self) -> Option<u32> {
        let mut value = 0;
        for _ in 0..4 {
            let byte = self.byte()?;
            value = value << 7 | u32::from(byte & 0x7f);
            if byte < 0x80 {
                return Some(value);
            }
        }
        None
    }

    fn block(&mut self) -> Option<&'a [u8]> {
        let length = self.variable_length()?;
        self.take(length as usize)
    }

    fn byte(&mut self) -> Option<u8> {
        self.take(1).map(|bytes| bytes[0])
    }

    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        let bytes = self.bytes[self.position..].get(..count)?;
        self.position += count;
        Some(bytes)
    }

    fn complain(&mut self, what: &'static str) {
        Damage::note(self.damage, self.position.saturating_sub(1), what);
    }
}
