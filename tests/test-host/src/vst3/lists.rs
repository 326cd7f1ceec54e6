//! The lists and the stream that a VST3 host hands to its plugin.

use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::io::{Cursor, Read, Write};
use std::{ptr, slice};

use vst3::Steinberg::Vst::Event_::EventTypes_::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper};

use super::lend;
use crate::Address;

/// The queues, and the points in each, that are ready for what a plugin sends. It aborts at any
/// allocation within a block, even one that its host makes when it is called back.
const SPARE: usize = 256;

/// What a block brings.
#[derive(Clone, Copy, Debug)]
pub enum Input {
    /// A parameter's id and its travel.
    Param(u32, f64),
    /// With a tuning in cents.
    NoteOn(Address, f32),
    /// Releases a note.
    NoteOff(Address),
    /// A note's id, the kind of expression, and its value from 0 to 1.
    Expression(i32, u32, f64),
}

pub struct Queue {
    id: Cell<u32>,
    points: RefCell<Vec<(i32, f64)>>,
}

impl Class for Queue {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Queue {
    unsafe fn getParameterId(&self) -> ParamID {
        self.id.get()
    }

    unsafe fn getPointCount(&self) -> int32 {
        self.points.borrow().len() as i32
    }

    unsafe fn getPoint(&self, index: int32, frame: *mut int32, travel: *mut f64) -> tresult {
        // SAFETY: the plugin passes room for the answers.
        unsafe { (*frame, *travel) = self.points.borrow()[index as usize] };
        kResultOk
    }

    unsafe fn addPoint(&self, frame: int32, travel: f64, _index: *mut int32) -> tresult {
        self.points.borrow_mut().push((frame, travel));
        kResultOk
    }
}

pub struct Changes {
    queues: Vec<ComWrapper<Queue>>,
    used: Cell<usize>,
}

impl Changes {
    /// The queues stand in the order in which their parameters are first named.
    pub fn of(items: &[(i32, Input)]) -> ComWrapper<Self> {
        let empty = |_| {
            ComWrapper::new(Queue {
                id: Cell::new(0),
                points: RefCell::new(Vec::with_capacity(SPARE)),
            })
        };
        let changes = Self {
            queues: (0..items.len() + SPARE).map(empty).collect(),
            used: Cell::new(0),
        };
        for &(frame, item) in items {
            if let Input::Param(id, travel) = item {
                changes.queue(id).points.borrow_mut().push((frame, travel));
            }
        }
        ComWrapper::new(changes)
    }

    fn queue(&self, id: u32) -> &ComWrapper<Queue> {
        let used = &self.queues[..self.used.get()];
        used.iter().find(|it| it.id.get() == id).unwrap_or_else(|| {
            let queue = &self.queues[self.used.replace(used.len() + 1)];
            queue.id.set(id);
            queue
        })
    }

    /// Each point's parameter and travel.
    pub fn points(&self) -> Vec<(u32, f64)> {
        let points = |queue: &ComWrapper<Queue>| {
            Vec::from_iter(
                queue
                    .points
                    .borrow()
                    .iter()
                    .map(|it| (queue.id.get(), it.1)),
            )
        };
        self.queues.iter().flat_map(points).collect()
    }
}

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> int32 {
        self.used.get() as i32
    }

    unsafe fn getParameterData(&self, index: int32) -> *mut IParamValueQueue {
        self.queues
            .get(index as usize)
            .map_or(ptr::null_mut(), lend)
    }

    unsafe fn addParameterData(&self, id: *const u32, _: *mut int32) -> *mut IParamValueQueue {
        // SAFETY: the plugin passes an id.
        lend(self.queue(unsafe { *id }))
    }
}

pub struct Events(Vec<Event>);

impl Events {
    pub fn of(items: &[(i32, Input)]) -> ComWrapper<Self> {
        ComWrapper::new(Self(items.iter().filter_map(event).collect()))
    }
}

fn event(&(frame, item): &(i32, Input)) -> Option<Event> {
    // SAFETY: zeros make a valid event.
    let mut event: Event = unsafe { std::mem::zeroed() };
    let body = &mut event.__field0;
    let kind = match item {
        Input::Param(..) => return None,
        Input::NoteOn(note, tuning) => {
            body.noteOn = NoteOnEvent {
                channel: note.channel,
                pitch: note.key,
                tuning,
                velocity: 0.8,
                length: 0,
                noteId: note.id,
            };
            kNoteOnEvent
        }
        Input::NoteOff(note) => {
            body.noteOff = NoteOffEvent {
                channel: note.channel,
                pitch: note.key,
                velocity: 64.0 / 127.0,
                noteId: note.id,
                tuning: 0.0,
            };
            kNoteOffEvent
        }
        Input::Expression(id, kind, value) => {
            body.noteExpressionValue = NoteExpressionValueEvent {
                typeId: kind,
                noteId: id,
                value,
            };
            kNoteExpressionValueEvent
        }
    };
    (event.sampleOffset, event.r#type) = (frame, kind as u16);
    Some(event)
}

impl Class for Events {
    type Interfaces = (IEventList,);
}

impl IEventListTrait for Events {
    unsafe fn getEventCount(&self) -> int32 {
        self.0.len() as i32
    }

    unsafe fn getEvent(&self, index: int32, event: *mut Event) -> tresult {
        // SAFETY: the plugin passes room for the answer.
        unsafe { *event = self.0[index as usize] };
        kResultOk
    }

    unsafe fn addEvent(&self, _event: *mut Event) -> tresult {
        kNotImplemented
    }
}

/// It cannot seek, as some hosts' streams cannot.
pub struct Stream(RefCell<Cursor<Vec<u8>>>);

impl Stream {
    pub fn of(bytes: &[u8]) -> ComWrapper<Self> {
        ComWrapper::new(Self(RefCell::new(Cursor::new(bytes.to_vec()))))
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.0.borrow().get_ref().clone()
    }
}

impl Class for Stream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, bytes: *mut c_void, asked: int32, count: *mut int32) -> tresult {
        // SAFETY: the plugin passes room for what it asks, and for the count.
        unsafe {
            let bytes = slice::from_raw_parts_mut(bytes.cast(), asked as usize);
            *count = self.0.borrow_mut().read(bytes).unwrap() as i32;
        }
        kResultOk
    }

    unsafe fn write(&self, bytes: *mut c_void, offered: int32, count: *mut int32) -> tresult {
        // SAFETY: the plugin passes what it offers, and room for the count.
        unsafe {
            let bytes = slice::from_raw_parts(bytes.cast(), offered as usize);
            *count = self.0.borrow_mut().write(bytes).unwrap() as i32;
        }
        kResultOk
    }

    unsafe fn seek(&self, _: int64, _: int32, _: *mut int64) -> tresult {
        kNotImplemented
    }

    unsafe fn tell(&self, _: *mut int64) -> tresult {
        kNotImplemented
    }
}
