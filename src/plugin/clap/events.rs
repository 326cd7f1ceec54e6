//! CLAP's events, in and out.

use std::ptr;

use clap_sys::events::*;
use clap_sys::fixedpoint::{CLAP_BEATTIME_FACTOR, CLAP_SECTIME_FACTOR};

use crate::link::{Edit, HostParams, Slot};
use crate::performance::{Event, Expression, Note, NoteFilter, Transport};
use crate::plugin::foreign::array;
use crate::plugin::message::Message;

/// The host's list of events for one call.
pub struct Incoming(*const clap_input_events);

impl Incoming {
    /// # Safety
    ///
    /// `list` is null, or valid with all its events for as long as the result lives.
    pub unsafe fn new(list: *const clap_input_events) -> Self {
        Self(list)
    }

    /// Hands over each message with its frame. Of those at one frame the parameters come first,
    /// so that a note is struck with the values that arrive beside it.
    pub fn feed(&self, params: &HostParams, take: &mut dyn FnMut(usize, Message)) {
        let (mut start, count) = (0, self.count());
        while start < count {
            let frame_of = |index| self.header(index).map(|(_, header)| header.time);
            let frame = frame_of(start);
            let end = (start + 1..count).find(|&index| frame_of(index) != frame);
            let together = start..end.unwrap_or(count);
            for is_for_parameter in [true, false] {
                (together.clone())
                    .filter_map(|index| self.message(index, params))
                    .filter(|message| message.is_for_parameter() == is_for_parameter)
                    .for_each(|message| take(frame.unwrap_or(0) as usize, message));
            }
            start = together.end;
        }
    }

    fn count(&self) -> u32 {
        // SAFETY: the promise given to `new`.
        unsafe { (self.0.as_ref().and_then(|list| list.size)).map_or(0, |size| size(self.0)) }
    }

    fn header(&self, index: u32) -> Option<(*const clap_event_header, clap_event_header)> {
        // SAFETY: the promise given to `new`. A host may pack its events without aligning them.
        unsafe {
            let event = self.0.as_ref()?.get?(self.0, index);
            (!event.is_null()).then(|| (event, event.read_unaligned()))
        }
    }

    fn message(&self, index: u32, params: &HostParams) -> Option<Message<'_>> {
        let (event, header) = self.header(index)?;
        if header.space_id != CLAP_CORE_EVENT_SPACE_ID {
            return None;
        }
        let normalized = |number, value: f64| {
            let slot = params.find(number)?;
            Some((slot, (value / slot.clap_top()) as f32))
        };
        // SAFETY: a header's space and type name the struct that it begins, and the bytes of a
        // SysEx event live as long as the list.
        unsafe {
            Some(match header.type_ {
                CLAP_EVENT_PARAM_VALUE => {
                    let event: clap_event_param_value = whole(event)?;
                    let (slot, normalized) = normalized(event.param_id, event.value)?;
                    Message::Move(slot, normalized)
                }
                CLAP_EVENT_PARAM_MOD => {
                    let event: clap_event_param_mod = whole(event)?;
                    let (slot, normalized) = normalized(event.param_id, event.amount)?;
                    let notes = NoteFilter::from_host(event.channel, event.key, event.note_id);
                    match slot.by_note().filter(|_| notes != NoteFilter::default()) {
                        Some(param) => Message::ModulateNotes(notes, param, normalized),
                        None => Message::Modulate(slot, normalized),
                    }
                }
                CLAP_EVENT_TRANSPORT => Message::Clock(clock(&whole(event)?)),
                CLAP_EVENT_NOTE_ON | CLAP_EVENT_NOTE_OFF | CLAP_EVENT_NOTE_CHOKE => {
                    Message::Play(note(whole(event)?)?)
                }
                CLAP_EVENT_NOTE_EXPRESSION => Message::Play(expression(whole(event)?)?),
                CLAP_EVENT_MIDI => Message::from_midi(&whole::<clap_event_midi>(event)?.data)?,
                CLAP_EVENT_MIDI_SYSEX => {
                    let event: clap_event_midi_sysex = whole(event)?;
                    Message::SysEx(array(event.buffer, event.size))
                }
                _ => return None,
            })
        }
    }
}

/// Copies an event, unless its header says that it is too short to be a `T`.
///
/// # Safety
///
/// `event` leads to as many bytes as its header says, and its type is `T`.
unsafe fn whole<T>(event: *const clap_event_header) -> Option<T> {
    // SAFETY: the caller's promise.
    unsafe {
        let is_whole = event.read_unaligned().size as usize >= size_of::<T>();
        is_whole.then(|| event.cast::<T>().read_unaligned())
    }
}

fn note(event: clap_event_note) -> Option<Event> {
    let notes = NoteFilter::from_host(event.channel, event.key, event.note_id);
    Some(match event.header.type_ {
        CLAP_EVENT_NOTE_ON => Event::NoteOn {
            note: notes.to_note()?,
            velocity: event.velocity as f32,
        },
        CLAP_EVENT_NOTE_OFF => Event::NoteOff(notes, event.velocity as f32),
        _ => Event::Choke(notes),
    })
}

fn expression(event: clap_event_note_expression) -> Option<Event> {
    let value = event.value as f32;
    let expression = match event.expression_id {
        CLAP_NOTE_EXPRESSION_TUNING => Expression::Tuning(value),
        CLAP_NOTE_EXPRESSION_VOLUME => Expression::Volume(value),
        CLAP_NOTE_EXPRESSION_EXPRESSION => Expression::Swell(value),
        CLAP_NOTE_EXPRESSION_PAN => Expression::Pan(2.0 * value - 1.0),
        CLAP_NOTE_EXPRESSION_BRIGHTNESS => Expression::Brightness(value),
        CLAP_NOTE_EXPRESSION_VIBRATO => Expression::Vibrato(value),
        CLAP_NOTE_EXPRESSION_PRESSURE => Expression::Pressure(value),
        _ => return None,
    };
    let notes = NoteFilter::from_host(event.channel, event.key, event.note_id);
    Some(Event::Expression(notes, expression))
}

/// The host's clock; `None` if it tells nothing.
pub fn clock(event: &clap_event_transport) -> Option<Transport> {
    let has = |flag| event.flags & flag != 0;
    let tempo = has(CLAP_TRANSPORT_HAS_TEMPO).then_some(event.tempo);
    let in_beats = |beats: i64, seconds: i64| {
        if has(CLAP_TRANSPORT_HAS_BEATS_TIMELINE) {
            return Some(beats as f64 / CLAP_BEATTIME_FACTOR as f64);
        }
        let tempo = tempo.filter(|_| has(CLAP_TRANSPORT_HAS_SECONDS_TIMELINE))?;
        Some(seconds as f64 / CLAP_SECTIME_FACTOR as f64 * tempo / 60.0)
    };
    let start = in_beats(event.loop_start_beats, event.loop_start_seconds);
    let end = in_beats(event.loop_end_beats, event.loop_end_seconds);
    let transport = Transport {
        playing: has(CLAP_TRANSPORT_IS_PLAYING),
        tempo,
        beats: in_beats(event.song_pos_beats, event.song_pos_seconds),
        loop_beats: (start.zip(end)).filter(|_| has(CLAP_TRANSPORT_IS_LOOP_ACTIVE)),
    };
    transport.if_telling()
}

/// The host's list for the plugin's events, which takes them in order of time.
pub struct Outgoing(*const clap_output_events);

impl Outgoing {
    /// # Safety
    ///
    /// `list` is null, or valid for as long as the result lives.
    pub unsafe fn new(list: *const clap_output_events) -> Self {
        Self(list)
    }

    pub fn note_end(&self, frame: usize, note: Note) {
        self.push(&clap_event_note {
            header: header::<clap_event_note>(frame, CLAP_EVENT_NOTE_END, 0),
            note_id: note.id.unwrap_or(-1),
            port_index: 0,
            channel: note.channel.into(),
            key: note.key.into(),
            velocity: 0.0,
        });
    }

    /// Sends the editor's edits, dated at the first frame.
    pub fn edits(&self, params: &HostParams) {
        if !self.0.is_null() {
            params.take_edits(|slot, edit| match edit {
                Edit::Begin => self.gesture(slot, CLAP_EVENT_PARAM_GESTURE_BEGIN),
                Edit::Move(normalized) => self.value(0, slot, normalized, CLAP_EVENT_IS_LIVE),
                Edit::End => self.gesture(slot, CLAP_EVENT_PARAM_GESTURE_END),
            });
        }
    }

    /// The MIDI that has set it is in the project already, so it is no automation.
    pub fn setting(&self, frame: usize, slot: Slot, normalized: f32) {
        self.value(frame, slot, normalized, CLAP_EVENT_DONT_RECORD);
    }

    fn value(&self, frame: usize, slot: Slot, normalized: f32, flags: u32) {
        self.push(&clap_event_param_value {
            header: header::<clap_event_param_value>(frame, CLAP_EVENT_PARAM_VALUE, flags),
            param_id: slot.number(),
            cookie: ptr::null_mut(),
            note_id: -1,
            port_index: -1,
            channel: -1,
            key: -1,
            value: slot.clap_value(normalized),
        });
    }

    fn gesture(&self, slot: Slot, kind: clap_event_type) {
        self.push(&clap_event_param_gesture {
            header: header::<clap_event_param_gesture>(0, kind, CLAP_EVENT_IS_LIVE),
            param_id: slot.number(),
        });
    }

    /// A host that has no room misses the event, which does the sound no harm.
    fn push<T>(&self, event: &T) {
        // SAFETY: the promise given to `new`; and every `T` here begins with its header.
        unsafe {
            if let Some(push) = self.0.as_ref().and_then(|list| list.try_push) {
                push(self.0, ptr::from_ref(event).cast());
            }
        }
    }
}

fn header<T>(frame: usize, kind: clap_event_type, flags: u32) -> clap_event_header {
    clap_event_header {
        size: size_of::<T>() as u32,
        time: frame as u32,
        space_id: CLAP_CORE_EVENT_SPACE_ID,
        type_: kind,
        flags,
    }
}
