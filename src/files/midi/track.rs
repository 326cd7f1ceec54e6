//! The events of one track.

use std::ops::Range;

use super::Damage;

const END_OF_TRACK: u8 = 0x2f;
const SET_TEMPO: u8 = 0x51;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Message {
    /// A status byte and its data; the last byte is 0 in a message that has only one.
    Channel([u8; 3]),
    /// Microseconds per beat.
    Tempo(u32),
}

/// Appends a track's messages with their ticks, counted from `start_tick`. Returns its last tick.
pub fn read(
    bytes: &[u8],
    span: Range<usize>,
    start_tick: u64,
    messages: &mut Vec<(u64, Message)>,
    damage: &mut Option<Damage>,
) -> u64 {
    let mut reader = Reader {
        bytes: &bytes[..span.end],
        position: span.start,
        running_status: None,
        damage,
    };
    let mut tick = start_tick;
    loop {
        let Some((delta, item)) = reader.event() else {
            reader.complain("a track that breaks off");
            return tick;
        };
        tick += u64::from(delta);
        match item {
            Item::Message(message) => messages.push((tick, message)),
            Item::Ignored => {}
            Item::End => return tick,
        }
    }
}

enum Item {
    Message(Message),
    Ignored,
    End,
}

/// Each method returns `None` where the track cannot be followed any further.
struct Reader<'a> {
    bytes: &'a [u8],
    position: usize,
    running_status: Option<u8>,
    damage: &'a mut Option<Damage>,
}

impl<'a> Reader<'a> {
    fn event(&mut self) -> Option<(u32, Item)> {
        let delta = self.variable_length()?;
        let item = match self.byte()? {
            0x00..=0x7f => {
                self.position -= 1;
                self.channel_message(self.running_status?)?
            }
            status @ 0x80..=0xef => self.channel_message(status)?,
            0xf0 | 0xf7 => self.block().map(|_| Item::Ignored)?,
            0xff => self.meta()?,
            status => {
                self.complain("a system message that belongs on a cable");
                let data_bytes = match status {
                    0xf1 | 0xf3 => 1,
                    0xf2 => 2,
                    _ => 0,
                };
                self.take(data_bytes).map(|_| Item::Ignored)?
            }
        };
        Some((delta, item))
    }

    fn channel_message(&mut self, status: u8) -> Option<Item> {
        self.running_status = Some(status);
        let first = self.data_byte()?;
        let second = if (0xc0..0xe0).contains(&status) {
            0
        } else {
            self.data_byte()?
        };
        Some(Item::Message(Message::Channel([status, first, second])))
    }

    fn meta(&mut self) -> Option<Item> {
        let kind = self.byte()?;
        if kind == END_OF_TRACK {
            return Some(Item::End);
        }
        Some(match (kind, self.block()?) {
            (SET_TEMPO, &[a, b, c, ..]) if [a, b, c] != [0; 3] => {
                Item::Message(Message::Tempo(u32::from_be_bytes([0, a, b, c])))
            }
            (SET_TEMPO, _) => {
                self.complain("an impossible tempo");
                Item::Ignored
            }
            _ => Item::Ignored,
        })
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
