//! VST3's notes, expressions and clock.

use vst3::ComRef;
use vst3::Steinberg::Vst::Event_::EventTypes_::*;
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::*;
use vst3::Steinberg::Vst::{
    self, DataEvent_, IParamValueQueueTrait, IParameterChanges, IParameterChangesTrait,
    NoteExpressionValueEvent, NoteOnEvent, ProcessContext,
};

use super::expressions;
use crate::link::Slot;
use crate::performance::{Event, Expression, NoteFilter, Transport};
use crate::plugin::foreign::array;
use crate::plugin::identity::MAX_KEYS;
use crate::plugin::message::Message;

/// The tuning with which a note began.
#[derive(Clone, Copy)]
struct OwnTuning {
    note_id: i32,
    semitones: f32,
}

/// Translates notes, and remembers their own tunings, to which the tuning expression adds.
pub struct Translator {
    /// A ring of the latest notes that began with a tuning, in which the next replaces `oldest`.
    tunings: [Option<OwnTuning>; 2 * MAX_KEYS as usize],
    oldest: usize,
}

impl Default for Translator {
    fn default() -> Self {
        Self {
            tunings: [None; _],
            oldest: 0,
        }
    }
}

impl Translator {
    /// # Safety
    ///
    /// The event's type names its union's member, and a data event's bytes are valid.
    pub unsafe fn translate(&mut self, event: &Vst::Event, mut take: impl FnMut(Message)) {
        let (is, body) = (|kind| event.r#type == kind as u16, &event.__field0);
        let mut play = |event| take(Message::Play(event));
        // SAFETY: the caller's promise.
        unsafe {
            if is(kNoteOnEvent) {
                self.begin(body.noteOn, play);
            } else if is(kNoteOffEvent) {
                let off = body.noteOff;
                let notes = NoteFilter::from_host(off.channel, off.pitch, off.noteId);
                play(Event::NoteOff(notes, off.velocity));
            } else if is(kPolyPressureEvent) {
                let press = body.polyPressure;
                let notes = NoteFilter::from_host(press.channel, press.pitch, press.noteId);
                play(Event::Expression(
                    notes,
                    Expression::Pressure(press.pressure),
                ));
            } else if is(kNoteExpressionValueEvent) {
                (self.expression(body.noteExpressionValue).into_iter()).for_each(play);
            } else if is(kDataEvent)
                && body.data.r#type == DataEvent_::DataTypes_::kMidiSysEx as u32
            {
                take(Message::SysEx(array(body.data.bytes, body.data.size)));
            }
        }
    }

    fn begin(&mut self, on: NoteOnEvent, mut play: impl FnMut(Event)) {
        let Some(note) = NoteFilter::from_host(on.channel, on.pitch, on.noteId).to_note() else {
            return;
        };
        // Some hosts pass on MIDI's way to end a note as it is.
        if on.velocity == 0.0 && note.id.is_none() {
            return play(Event::NoteOff(note.into(), 0.0));
        }
        let velocity = on.velocity;
        play(Event::NoteOn { note, velocity });
        for tuning in &mut self.tunings {
            tuning.take_if(|it| it.note_id == on.noteId);
        }
        if on.tuning.is_normal() {
            let semitones = on.tuning / 100.0;
            self.tunings[self.oldest] = Some(OwnTuning {
                note_id: on.noteId,
                semitones,
            });
            self.oldest = (self.oldest + 1) % self.tunings.len();
            play(Event::Expression(
                note.into(),
                Expression::Tuning(semitones),
            ));
        }
    }

    fn expression(&self, event: NoteExpressionValueEvent) -> Option<Event> {
        let (id, value) = (Some(event.noteId).filter(|&id| id != -1)?, event.value);
        let mut expression = expressions::translate(event.typeId, value)?;
        if let Expression::Tuning(semitones) = &mut expression {
            let own = self.tunings.iter().flatten().find(|it| it.note_id == id);
            *semitones += own.map_or(0.0, |it| it.semitones);
        }
        // Without an id the filter would match every note.
        let notes = NoteFilter::from_host(-1, -1, id);
        notes.id.map(|_| Event::Expression(notes, expression))
    }
}

/// The host's clock; `None` if it tells nothing.
pub fn clock(context: &ProcessContext) -> Option<Transport> {
    let has = |flag| context.state & flag as u32 != 0;
    let tempo = has(kTempoValid).then_some(context.tempo);
    let minutes = context.projectTimeSamples as f64 / context.sampleRate / 60.0;
    let beats = has(kProjectTimeMusicValid).then_some(context.projectTimeMusic);
    let is_looping = has(kCycleActive) && has(kCycleValid);
    let transport = Transport {
        playing: has(kPlaying),
        tempo,
        beats: beats.or(tempo.map(|tempo| tempo * minutes)),
        loop_beats: is_looping.then_some((context.cycleStartMusic, context.cycleEndMusic)),
    };
    transport.if_telling()
}

/// Tells the host of a parameter that the plugin has moved itself.
pub fn send_value(
    sent: Option<ComRef<IParameterChanges>>,
    frame: usize,
    slot: Slot,
    normalized: f32,
) {
    let mut place = 0;
    // SAFETY: the queues are the host's, and valid for this block.
    unsafe {
        let queue = sent.map(|sent| sent.addParameterData(&slot.number(), &mut place));
        if let Some(queue) = queue.and_then(|queue| ComRef::from_raw(queue)) {
            queue.addPoint(frame as i32, normalized.into(), &mut place);
        }
    }
}
