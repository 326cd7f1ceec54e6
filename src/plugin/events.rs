//! The standalone application's MIDI and clock, which reach the engine through nice-plug.

use nice_plug::midi::{MidiResult, NoteEvent};

use super::message::Message;
use crate::performance::Transport;

/// The message for the wrapper's event, if it has one.
pub fn translate(event: NoteEvent<()>) -> Option<Message<'static>> {
    match event.as_midi()? {
        MidiResult::Basic(bytes) => Message::from_midi(&bytes),
        MidiResult::SysEx(..) => None,
    }
}

/// The wrapper's clock; `None` if it tells nothing.
pub fn transport(clock: &nice_plug::prelude::Transport) -> Option<Transport> {
    let transport = Transport {
        playing: clock.playing,
        tempo: clock.tempo,
        beats: clock.pos_beats(),
        loop_beats: clock.loop_range_beats(),
    };
    transport.if_telling()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_keyboards_messages_come_through_the_wrapper_as_they_were_sent() {
        for status in [0x80, 0x90, 0xa0, 0xb0, 0xc0, 0xd0, 0xe0] {
            for value in 0..128 {
                let bytes = [status | 3, 127 - value, value];
                let event = NoteEvent::from_midi(0, &bytes).unwrap();
                assert_eq!(translate(event), Message::from_midi(&bytes), "{bytes:?}");
            }
        }
    }
}
