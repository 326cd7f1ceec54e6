//! Between nice-plug's events and the engine's.

use nice_plug::midi::{Channel, Key, VoiceID};
use nice_plug::prelude::{NoteEvent, PluginApi};

use crate::performance::{Event, Expression, Note, NoteFilter, Transport};

/// The pitch wheel's 14 bits, at rest and at the top.
const WHEEL_CENTRE: f32 = 8192.0;
const WHEEL_TOP: f32 = 16383.0;

/// The engine's event for the host's, if it has one.
pub fn translate(event: NoteEvent<()>, api: PluginApi) -> Option<Event> {
    Some(match event {
        NoteEvent::NoteOn { velocity, .. } => {
            let NoteFilter { channel, key, id } = addressee(&event)?;
            let note = Note {
                channel: channel.unwrap_or(0),
                key: key.filter(|&key| key < 128)?,
                id,
            };
            Event::NoteOn { note, velocity }
        }
        NoteEvent::NoteOff { .. } => Event::NoteOff(addressee(&event)?),
        NoteEvent::Choke { .. } => Event::Choke(addressee(&event)?),
        NoteEvent::MidiCC {
            channel, cc, value, ..
        } => Event::Controller {
            channel,
            number: cc,
            value: (value.clamp(0.0, 1.0) * 127.0).round() as u8,
        },
        NoteEvent::MidiPitchBend { channel, value, .. } => Event::Bend {
            channel,
            amount: wheel_amount(value),
        },
        NoteEvent::MidiChannelPressure {
            channel, pressure, ..
        } => Event::Pressure {
            channel,
            amount: pressure,
        },
        _ => {
            let mut notes = addressee(&event)?;
            if api == PluginApi::Vst3 && notes.id.is_some() {
                // The wrapper looks the key up among recent ids, and may find an earlier note's.
                (notes.channel, notes.key) = (None, None);
            }
            Event::Expression(notes, expression(event, api)?)
        }
    })
}

fn expression(event: NoteEvent<()>, api: PluginApi) -> Option<Expression> {
    // The VST3 wrapper delivers brightness as "expression", and the other way round.
    let is_swapped = api == PluginApi::Vst3;
    Some(match event {
        NoteEvent::PolyTuning { tuning, .. } => Expression::Tuning(tuning),
        NoteEvent::PolyVolume { gain, .. } => Expression::Volume(gain),
        NoteEvent::PolyPan { pan, .. } => Expression::Pan(pan),
        NoteEvent::PolyVibrato { vibrato, .. } => Expression::Vibrato(vibrato),
        NoteEvent::PolyPressure { pressure, .. } => Expression::Pressure(pressure),
        NoteEvent::PolyBrightness { brightness, .. } if !is_swapped => {
            Expression::Brightness(brightness)
        }
        NoteEvent::PolyExpression { expression, .. } if is_swapped => {
            Expression::Brightness(expression)
        }
        _ => return None,
    })
}

/// The notes that an event names; `None` for one that is not about notes.
fn addressee(event: &NoteEvent<()>) -> Option<NoteFilter> {
    let (NoteEvent::NoteOn { key, .. }
    | NoteEvent::NoteOff { key, .. }
    | NoteEvent::Choke { key, .. }
    | NoteEvent::PolyTuning { key, .. }
    | NoteEvent::PolyVolume { key, .. }
    | NoteEvent::PolyPan { key, .. }
    | NoteEvent::PolyVibrato { key, .. }
    | NoteEvent::PolyPressure { key, .. }
    | NoteEvent::PolyBrightness { key, .. }
    | NoteEvent::PolyExpression { key, .. }) = event
    else {
        return None;
    };
    Some(NoteFilter {
        channel: event.channel()?.number(),
        key: key.number(),
        id: event.voice_id()?.id().filter(|&id| id >= 0),
    })
}

/// From the wrapper's 0 to 1, on which the wheel rests a little above the middle, to −1 to 1.
fn wheel_amount(travel: f32) -> f32 {
    let offset = (travel * WHEEL_TOP).round() - WHEEL_CENTRE;
    if offset > 0.0 {
        offset / (WHEEL_TOP - WHEEL_CENTRE)
    } else {
        offset / WHEEL_CENTRE
    }
}

/// The event that tells the host of a note's end.
pub fn note_end(note: Note, frame: usize) -> NoteEvent<()> {
    NoteEvent::VoiceTerminated {
        timing: frame as u32,
        voice_id: note.id.map_or(VoiceID::Wildcard, VoiceID::ID),
        channel: Channel::Number(note.channel),
        key: Key::Number(note.key),
    }
}

/// The host's clock; `None` if it tells nothing.
pub fn transport(host: &nice_plug::prelude::Transport) -> Option<Transport> {
    let beats = host.pos_beats();
    (host.playing || host.tempo.is_some() || beats.is_some()).then(|| Transport {
        playing: host.playing,
        tempo: host.tempo,
        beats,
        loop_beats: host.loop_range_beats(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_wheel_rests_at_zero_and_reaches_both_ends() {
        let travels = [0.0, 0.5, WHEEL_CENTRE / WHEEL_TOP, 1.0];
        assert_eq!(travels.map(wheel_amount), [-1.0, 0.0, 0.0, 1.0]);
    }

    #[test]
    fn vst3_brightness_arrives_under_the_other_name_and_by_id_alone() {
        let (voice_id, channel, key) = (VoiceID::ID(7), Channel::Number(0), Key::Number(60));
        let event = NoteEvent::PolyExpression {
            timing: 0,
            voice_id,
            channel,
            key,
            expression: 0.9,
        };
        let notes = NoteFilter {
            id: Some(7),
            ..NoteFilter::default()
        };
        let brightness = Event::Expression(notes, Expression::Brightness(0.9));
        assert_eq!(translate(event, PluginApi::Vst3), Some(brightness));
        assert_eq!(translate(event, PluginApi::Clap), None);
    }
}
