//! Tells a host that zeroes every controller from a player who zeroes one.
//!
//! VST3 has controllers only as parameters, and some hosts set them all to zero when they load a project.
//! Taken at its word, such a wipe would mute every channel, turn every learnt knob down and choose the
//! first program. A single zero looks no different, so it waits here with all that follows it, until
//! its frame is about to be rendered.

use std::collections::VecDeque;

use crate::performance::{Event, controller as cc};

/// The queue has room for every controller of every channel, twice.
const MOST_MESSAGES: usize = 4096;
/// A channel is being wiped if its volume, pan and expression are among this many zeroed
/// controllers. A song's set-up may zero half as many: the bank, the wheel, a pedal and the sends.
const LEAST_ZEROED: u32 = 12;
const MIX_CONTROLLERS: u128 = 1 << cc::VOLUME | 1 << cc::PAN | 1 << cc::EXPRESSION;

/// A message that a wipe could have sent.
#[derive(Clone, Copy)]
pub enum Zero {
    Controller {
        channel: u8,
        number: u8,
    },
    /// The pitch wheel at its lowest point.
    Bend {
        channel: u8,
    },
    /// A change to the first program.
    Program,
}

impl Zero {
    #[inline]
    pub fn of(event: Event) -> Option<Self> {
        match event {
            Event::Controller {
                channel: channel @ 0..16,
                number: number @ 0..128,
                value: 0,
            } => Some(Self::Controller { channel, number }),
            Event::Bend {
                channel: channel @ 0..16,
                amount: -1.0,
            } => Some(Self::Bend { channel }),
            _ => None,
        }
    }
}

/// A queue of one frame's messages, from its first zero on. Only the audio thread uses it.
pub struct WipeFilter<M> {
    waiting: VecDeque<(M, Option<Zero>)>,
    /// Each channel has a bit for each controller that a waiting message zeroes.
    zeroed: [u128; 16],
}

impl<M> WipeFilter<M> {
    pub fn new() -> Self {
        Self {
            waiting: VecDeque::with_capacity(MOST_MESSAGES),
            zeroed: [0; 16],
        }
    }

    pub fn is_full(&self) -> bool {
        self.waiting.len() >= MOST_MESSAGES
    }

    /// Returns the message unless it has to wait. The queue must not be full.
    #[inline]
    pub fn pass(&mut self, message: M, zero: Option<Zero>) -> Option<M> {
        if self.waiting.is_empty() {
            if zero.is_none() {
                return Some(message);
            }
            self.zeroed = [0; 16];
        }
        if let Some(Zero::Controller { channel, number }) = zero {
            self.zeroed[usize::from(channel)] |= 1 << number;
        }
        self.waiting.push_back((message, zero));
        None
    }

    /// Takes the oldest waiting message that is no part of a wipe.
    #[inline]
    pub fn pop(&mut self) -> Option<M> {
        let is_wiped = |channel: u8| {
            let zeroed = self.zeroed[usize::from(channel)];
            zeroed & MIX_CONTROLLERS == MIX_CONTROLLERS && zeroed.count_ones() >= LEAST_ZEROED
        };
        std::iter::from_fn(|| self.waiting.pop_front()).find_map(|(message, zero)| match zero {
            Some(Zero::Controller { channel, .. } | Zero::Bend { channel })
                if is_wiped(channel) =>
            {
                None
            }
            Some(Zero::Program) if (0..16).any(is_wiped) => None,
            _ => Some(message),
        })
    }
}
