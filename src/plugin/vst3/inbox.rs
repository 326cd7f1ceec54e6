//! Puts a VST3 block's parameters, controllers and notes in one order.
//!
//! A host hands over one queue for each parameter and one list of notes, so the order in which
//! the musician sent them is lost within a frame. It is replaced by one that works.

use vst3::ComRef;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::kResultOk;

use super::events::Notes;
use super::midi::Control;
use crate::link::{HostParams, Slot};
use crate::plugin::running::Message;

/// Room for every controller on every channel, twice, and as many notes. Of a block with more,
/// the rest is played late.
const CAPACITY: usize = 8192;

/// What comes first within a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Turn {
    Parameter,
    Reset,
    /// The first choice of an RPN and the first value for it, then the second of each, and so on.
    Entry(u32, Part),
    /// The null choice, with which a sender closes its entries.
    Close,
    Controller,
    Note,
    /// A pedal that is changed in no time goes down after the notes, or it would hold the old
    /// chord on.
    PedalAgain,
}

/// If both kinds are chosen at once the NRPN stands, so that its value never sets a bend range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Registered,
    Unregistered,
    Value,
}

enum Item {
    Move(Slot, f32),
    Control(Control, u16),
    /// Its place in the host's list.
    Note(i32),
}

struct Entry {
    /// The frame, the turn, the control, and the order of arrival.
    order: (usize, Turn, Option<Control>, usize),
    item: Item,
}

pub struct Inbox {
    entries: Vec<Entry>,
    notes: Notes,
}

type Received<'a> = (
    Option<ComRef<'a, IParameterChanges>>,
    Option<ComRef<'a, IEventList>>,
);

impl Inbox {
    pub fn new() -> Self {
        Self {
            entries: Vec::with_capacity(CAPACITY),
            notes: Notes::default(),
        }
    }

    /// Hands over each message of a block with its frame.
    pub fn feed(
        &mut self,
        (queues, notes): Received,
        frames: usize,
        params: &HostParams,
        take: &mut dyn FnMut(usize, Message),
    ) {
        let frame_of = |offset: i32| (offset.max(0) as usize).min(frames.saturating_sub(1));
        let mut add = |offset, turn, item| {
            if self.entries.len() == CAPACITY {
                self.deliver(notes, take);
            }
            let control = match item {
                Item::Control(control, _) => Some(control),
                Item::Move(..) | Item::Note(_) => None,
            };
            let order = (frame_of(offset), turn, control, self.entries.len());
            self.entries.push(Entry { order, item });
        };
        for (number, queue) in queues.into_iter().flat_map(each_queue) {
            if let Some(slot) = params.find(number) {
                for (offset, travel) in each_point(queue) {
                    add(offset, Turn::Parameter, Item::Move(slot, travel as f32));
                }
            } else if let Some(control) = Control::of(number) {
                let points = each_point(queue).map(|(at, travel)| (at, control.value(travel)));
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
        self.entries.sort_unstable_by_key(|entry| entry.order);
        for Entry { order, item } in self.entries.drain(..) {
            let mut take = |message: Message| take(order.0, message);
            match item {
                Item::Move(slot, travel) => take(Message::Move(slot, travel)),
                Item::Control(control, value) => {
                    control.message(value).into_iter().for_each(take);
                }
                Item::Note(index) => {
                    if let Some(event) = event_at(notes, index) {
                        // SAFETY: the event is the host's, and valid for this block.
                        unsafe { self.notes.translate(&event, take) };
                    }
                }
            }
        }
    }
}

/// Gives a turn to each of one controller's points, which are offsets with values.
fn assign_turns(
    number: u8,
    points: impl Iterator<Item = (i32, u16)>,
    mut add: impl FnMut(i32, Turn, u16),
) {
    let mut points = points.peekable();
    let (mut round, mut is_pedal_changed) = (0, false);
    while let Some((offset, value)) = points.next() {
        let is_last = points.peek().is_none_or(|next| next.0 != offset);
        let turn = match number {
            120 | 121 | 123..=127 => Turn::Reset,
            98..=101 if value == 127 && is_last => Turn::Close,
            // The choice that follows at once replaces this one.
            98..=101 if value == 127 => continue,
            100 | 101 => Turn::Entry(round, Part::Registered),
            98 | 99 => Turn::Entry(round, Part::Unregistered),
            6 | 38 | 96 | 97 => Turn::Entry(round, Part::Value),
            64 if is_pedal_changed => Turn::PedalAgain,
            _ => Turn::Controller,
        };
        add(offset, turn, value);
        round = if is_last { 0 } else { round + 1 };
        is_pedal_changed = !is_last && (is_pedal_changed || value < 64);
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

/// The offsets and the travels of the points that are numbers.
fn each_point(queue: ComRef<'_, IParamValueQueue>) -> impl Iterator<Item = (i32, f64)> {
    // SAFETY: the queue is the host's, and valid for this block.
    unsafe {
        (0..queue.getPointCount()).filter_map(move |index| {
            let (mut offset, mut travel) = (0, f64::NAN);
            let is_read = queue.getPoint(index, &mut offset, &mut travel) == kResultOk;
            (is_read && !travel.is_nan()).then_some((offset, travel))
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
