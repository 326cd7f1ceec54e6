//! Tells a host that zeroes every controller from a player who zeroes one.
//!
//! VST3 has controllers only as parameters, and some hosts set them all to zero when they load a
//! project. Taken at its word, that would mute every channel. A zero alone looks no different, so
//! it waits here, with all that follows it, until its frame is about to be rendered.

use std::collections::VecDeque;

use crate::performance::{Event, controller as cc};

/// Room for every controller of every channel, twice.
const MOST_EVENTS: usize = 4096;

/// A channel is being wiped if its volume, pan and expression are among this many zeroed
/// controllers. A song's set-up may zero half as many: the bank, the wheel, a pedal and the sends.
const LEAST_ZEROED: u32 = 12;
const MIX_CONTROLLERS: u128 = 1 << cc::VOLUME | 1 << cc::PAN | 1 << cc::EXPRESSION;

pub struct Inbox {
    waiting: VecDeque<Event>,
    /// For each channel, a bit for each controller that a waiting event zeroes.
    zeroed: [u128; 16],
}

/// The channel of an event that a wipe could have sent, and the bit of its controller. The pitch
/// wheel's zero is its lowest point, and it has no bit.
fn as_zero(event: Event) -> Option<(usize, u128)> {
    match event {
        Event::Controller {
            channel: channel @ 0..16,
            number: number @ 0..128,
            value: 0,
        } => Some((channel.into(), 1 << number)),
        Event::Bend {
            channel: channel @ 0..16,
            amount: -1.0,
        } => Some((channel.into(), 0)),
        _ => None,
    }
}

impl Inbox {
    pub fn new() -> Self {
        Self {
            waiting: VecDeque::with_capacity(MOST_EVENTS),
            zeroed: [0; 16],
        }
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    pub fn is_full(&self) -> bool {
        self.waiting.len() >= MOST_EVENTS
    }

    /// Keeps the event if it has to wait, and returns whether it did. There has to be room.
    pub fn keep(&mut self, event: Event) -> bool {
        let zero = as_zero(event);
        if self.is_empty() {
            if zero.is_none() {
                return false;
            }
            self.zeroed = [0; 16];
        }
        if let Some((channel, bit)) = zero {
            self.zeroed[channel] |= bit;
        }
        self.waiting.push_back(event);
        true
    }

    /// Takes the oldest event that is no part of a wipe.
    pub fn pop(&mut self) -> Option<Event> {
        let is_wiped = |(channel, _): (usize, u128)| {
            let zeroed = self.zeroed[channel];
            zeroed & MIX_CONTROLLERS == MIX_CONTROLLERS && zeroed.count_ones() >= LEAST_ZEROED
        };
        std::iter::from_fn(|| self.waiting.pop_front())
            .find(|event| !as_zero(*event).is_some_and(is_wiped))
    }
}
