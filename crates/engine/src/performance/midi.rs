//! From MIDI's bytes to events.

use super::event::{Event, Expression, Master, Note};

/// The pitch wheel's 14 bits at rest. It has one step fewer above this than below.
const WHEEL_CENTRE: f32 = 8192.0;

impl Event {
    /// The event for one whole MIDI message: a channel message with its status byte, or a SysEx
    /// message from F0 to F7. Bytes after a channel message's own are ignored. `None` stands for a
    /// message that is malformed or means nothing to the engine.
    pub fn from_midi(bytes: &[u8]) -> Option<Self> {
        match *bytes {
            [0xf0, ref body @ .., 0xf7] if is_reset(body) => Some(Self::Reset),
            [0xf0, ref body @ .., 0xf7] => master(body).map(Self::Master),
            [status @ 0xd0..=0xdf, amount @ 0..=127, ..] => Some(Self::Pressure {
                channel: status & 0xf,
                amount: fraction(amount),
            }),
            [status, first @ 0..=127, second @ 0..=127, ..] => {
                channel_message(status, first, second)
            }
            _ => None,
        }
    }
}

fn fraction(value: u8) -> f32 {
    f32::from(value) / 127.0
}

fn channel_message(status: u8, first: u8, second: u8) -> Option<Event> {
    let channel = status & 0xf;
    let note = Note {
        channel,
        key: first,
        id: None,
    };
    Some(match status >> 4 {
        0x9 if second > 0 => Event::NoteOn {
            note,
            velocity: fraction(second),
        },
        0x8 | 0x9 => Event::NoteOff(note.into(), fraction(second)),
        0xa => Event::Expression(note.into(), Expression::Pressure(fraction(second))),
        0xb => Event::Controller {
            channel,
            number: first,
            value: second,
        },
        0xe => {
            let steps = f32::from(second) * 128.0 + f32::from(first) - WHEEL_CENTRE;
            Event::Bend {
                channel,
                amount: steps / (WHEEL_CENTRE - f32::from(steps > 0.0)),
            }
        }
        _ => return None,
    })
}

/// Whether a SysEx message, without its first and last byte, resets a sound module. Any device
/// number will do, and Roland's checksum is not checked, since files often have it wrong.
fn is_reset(body: &[u8]) -> bool {
    match body {
        // General MIDI on, off, and level 2 on.
        [0x7e, _, 0x09, 1..=3] => true,
        // The GS reset, and the SC-88's change of system mode, which files send in its place.
        [0x41, _, 0x42, 0x12, 0x40 | 0x00, 0x00, 0x7f, _, _] => true,
        // XG on, and XG's reset of all parameters.
        [0x43, 0x10..=0x1f, 0x4c, 0x00, 0x00, 0x7e | 0x7f, 0x00] => true,
        _ => false,
    }
}

/// The master setting in a SysEx message without its first and last byte.
fn master(body: &[u8]) -> Option<Master> {
    let word = |low: u8, high: u8| f32::from(high) * 128.0 + f32::from(low);
    let from_middle = |value: u8| f32::from(value) - 64.0;
    // Roland and Yamaha give tenths of a cent in four nibbles, with 0x400 for none.
    let tuning = |nibbles: [u8; 4]| {
        let tenths = (nibbles.iter()).fold(0.0, |sum, it| sum * 16.0 + f32::from(it & 0xf));
        Master::FineTuning((tenths - 1024.0) / 1000.0)
    };
    if !body.is_ascii() {
        return None;
    }
    Some(match *body {
        // Files often leave the low byte at zero, and mean the full volume by a high byte of 127.
        [0x7f, _, 0x04, 0x01, low, high] => Master::Volume(word(low, high) / word(0, 127)),
        [0x7f, _, 0x04, 0x03, low, high] => Master::FineTuning(word(low, high) / word(0, 64) - 1.0),
        [0x7f, _, 0x04, 0x04, _, high] => Master::CoarseTuning(from_middle(high)),
        // GS has a checksum after its data, and XG has none. Their addresses differ only in the last.
        [0x41, _, 0x42, 0x12, 0x40, 0x00, ref data @ .., _]
        | [0x43, 0x10..=0x1f, 0x4c, 0x00, 0x00, ref data @ ..] => match (body[0], data) {
            (_, &[0x00, a, b, c, d]) => tuning([a, b, c, d]),
            (_, &[0x04, volume]) => Master::Volume(fraction(volume)),
            (0x41, &[0x05, keys]) | (0x43, &[0x06, keys]) => {
                Master::CoarseTuning(from_middle(keys))
            }
            _ => return None,
        },
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn velocity_zero_is_a_release() {
        let release = Event::from_midi(&[0x83, 60, 0]);
        assert!(matches!(release, Some(Event::NoteOff(..))));
        assert_eq!(Event::from_midi(&[0x93, 60, 0]), release);
    }

    #[test]
    fn the_wheel_rests_at_zero_and_reaches_both_ends() {
        for (low, high, amount) in [(0, 0, -1.0), (0, 64, 0.0), (127, 127, 1.0)] {
            let bend = Event::Bend { channel: 2, amount };
            assert_eq!(Event::from_midi(&[0xe2, low, high]), Some(bend));
        }
    }

    #[test]
    fn channel_pressure_has_one_data_byte_and_may_be_padded() {
        let (channel, amount) = (1, 1.0);
        for bytes in [&[0xd1, 127][..], &[0xd1, 127, 0]] {
            let pressure = Event::Pressure { channel, amount };
            assert_eq!(Event::from_midi(bytes), Some(pressure));
        }
    }

    #[test]
    fn the_resets_are_known_whole_and_only_whole() {
        for bytes in [
            &b"\xf0\x7e\x7f\x09\x01\xf7"[..],
            b"\xf0\x7e\x10\x09\x03\xf7",
            b"\xf0\x41\x10\x42\x12\x40\x00\x7f\x00\x41\xf7",
            b"\xf0\x43\x10\x4c\x00\x00\x7e\x00\xf7",
        ] {
            assert_eq!(Event::from_midi(bytes), Some(Event::Reset));
            for length in 0..bytes.len() {
                assert_eq!(Event::from_midi(&bytes[..length]), None);
            }
        }
    }

    #[test]
    fn other_and_malformed_messages_are_no_event() {
        for bytes in [
            &b"\xf0\x41\x10\x42\x12\x40\x1a\x15\x02\x0f\xf7"[..],
            b"\xf0\xf7",
            b"\xc0\x05\x00",
            b"\x90\x3c",
            b"\x90\x80\x40",
            b"\x3c\x40\x40",
        ] {
            assert_eq!(Event::from_midi(bytes), None, "{bytes:x?}");
        }
    }
}
