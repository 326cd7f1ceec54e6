//! Puts a VST3 block's parameters, controllers and notes in one order.
//!
//! A host hands over one queue for each parameter and one list of notes, so the order in which
//! the musician sent them is lost within a frame. It is replaced by one that works.

use vst3::ComRef;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::kResultOk;

use super::events::Translator;
use super::midi::Control;
use super::ramps;
use super::turns::{Turn, assign_turns};
use crate::link::{HostParams, Slot};
use crate::plugin::message::Message;

/// Room for every controller on every channel, twice, and as many notes. Of a block with more,
/// the rest is played late.
const CAPACITY: usize = 8192;

enum Item {
    Move(Slot, f32),
    Control(Control, u16),
    /// Its place in the host's list.
    Note(i32),
}

/// Items are played in the order of these fields.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Order {
    frame: usize,
    turn: Turn,
    control: Option<Control>,
    arrival: usize,
}

struct Waiting {
    order: Order,
    item: Item,
}

pub struct Inbox {
    waiting: Vec<Waiting>,
    translator: Translator,
}

impl Inbox {
    pub fn new() -> Self {
        Self {
            waiting: Vec::with_capacity(CAPACITY),
            translator: Translator::default(),
        }
    }

    /// Hands over each message of a block with its frame.
    pub fn feed(
        &mut self,
        queues: Option<ComRef<IParameterChanges>>,
        notes: Option<ComRef<IEventList>>,
        frames: usize,
        params: &HostParams,
        take: &mut dyn FnMut(usize, Message),
    ) {
        let frame_of = |offset: i32| (offset.max(0) as usize).min(frames.saturating_sub(1));
        // SAFETY: the queues are the host's, and valid for this block.
        let count = queues.map_or(0, |queues| unsafe { queues.getParameterCount() });
        let stride = ramps::stride(
            frames,
            (count.max(0) as usize).min(Slot::COUNT),
            CAPACITY / 2,
        );
        let mut add = |offset, turn, item| {
            if self.waiting.len() == CAPACITY {
                self.deliver(notes, take);
            }
            let control = match item {
                Item::Control(control, _) => Some(control),
                Item::Move(..) | Item::Note(_) => None,
            };
            let order = Order {
                frame: frame_of(offset),
                turn,
                control,
                arrival: self.waiting.len(),
            };
            self.waiting.push(Waiting { order, item });
        };
        for (number, queue) in queues.into_iter().flat_map(each_queue) {
            if let Some(slot) = params.find(number) {
                let points = each_point(queue)
                    .map(|(at, normalized)| (frame_of(at), normalized.clamp(0.0, 1.0) as f32));
                // A choice has no line to follow.
                let stride = if slot.is_continuous() {
                    stride
                } else {
                    frames + 1
                };
                for (frame, normalized) in ramps::steps(params.normalized(slot), points, stride) {
                    add(frame as i32, Turn::Parameter, Item::Move(slot, normalized));
                }
            } else if let Some(control) = Control::of(number) {
                let points =
                    each_point(queue).map(|(at, normalized)| (at, control.value(normalized)));
                assign_turns(control.number, points, |offset, turn, value| {
                    add(offset, turn, Item::Control(control, value));
                });
            }
        }
        // SAFETY: the list is the host's, and valid for this block.
        for index in 0..notes.map_or(0, |notes| unsafe { notes.getEventCount() }) {
            if let Some(event) = event_at(notes, index) {
                add(event.sampleOffset, Turn::Note, Item::Note(index));
            }
        }
        self.deliver(notes, take);
    }

    fn deliver(&mut self, notes: Option<ComRef<IEventList>>, take: &mut dyn FnMut(usize, Message)) {
        // The stable sort would allocate.
        self.waiting.sort_unstable_by_key(|it| it.order);
        for Waiting { order, item } in self.waiting.drain(..) {
            let mut take = |message: Message| take(order.frame, message);
            match item {
                Item::Move(slot, normalized) => take(Message::Move(slot, normalized)),
                Item::Control(control, value) => {
                    control.message(value).into_iter().for_each(take);
                }
                Item::Note(index) => {
                    if let Some(event) = event_at(notes, index) {
                        // SAFETY: the event is the host's, and valid for this block.
                        unsafe { self.translator.translate(&event, take) };
                    }
                }
            }
        }
    }
}

fn each_queue(
    queues: ComRef<'_, IParameterChanges>,
) -> impl Iterator<Item = (u32, ComRef<'_, IParamValueQueue>)> {
    // SAFETY: the queues are the host's, and valid for this block.
    unsafe {
        (0..queues.getParameterCount())
            .filter_map(move |index| ComRef::from_raw(queues.getParameterData(index)))
            .map(|queue| (queue.getParameterId(), queue))
    }
}

/// The offsets and the normalized values of the points that are numbers.
fn each_point(queue: ComRef<'_, IParamValueQueue>) -> impl Iterator<Item = (i32, f64)> {
    // SAFETY: the queue is the host's, and valid for this block.
    unsafe {
        (0..queue.getPointCount()).filter_map(move |index| {
            let (mut offset, mut normalized) = (0, f64::NAN);
            let is_read = queue.getPoint(index, &mut offset, &mut normalized) == kResultOk;
            (is_read && !normalized.is_nan()).then_some((offset, normalized))
        })
    }
}

fn event_at(notes: Option<ComRef<IEventList>>, index: i32) -> Option<Event> {
    // SAFETY: the list is the host's, and zeros make a valid event.
    unsafe {
        let mut event = std::mem::zeroed();
        (notes?.getEvent(index, &mut event) == kResultOk).then_some(event)
    }
}
