//! How a voice follows its player: the key, the pedals and the controllers.

use super::{Owner, Voice};
use crate::instrument::damper::{PEDAL_UP, PedalChange};
use crate::performance::Expression;
use crate::performance::channels::{Channels, Pedals};

impl Voice {
    pub fn is_held(&self) -> bool {
        self.is_held
    }

    /// Whether the sostenuto pedal has caught it.
    pub fn is_latched(&self) -> bool {
        self.is_latched
    }

    /// Gives it to the sostenuto pedal, which has caught an earlier voice of its key.
    pub fn latch(&mut self) {
        self.is_latched = true;
    }

    /// Lets a note whose key is down take over the ringing string.
    pub fn pass_to(&mut self, owner: Owner) {
        (self.owner, self.is_held, self.pedal_change) = (owner, true, None);
    }

    /// Lifts the key. Returns whether it was down.
    pub fn let_go(&mut self, time: u64) -> bool {
        if self.is_held {
            self.pedal_change
                .take_if(|change| !change.includes_key_up_at(time));
        }
        std::mem::take(&mut self.is_held)
    }

    /// `before` has its channel's pedals as they were. `change` counts if the sustain has come up.
    pub fn follow_pedals(&mut self, channels: &Channels, before: Pedals, change: PedalChange) {
        let channel = self.note().channel;
        let is_caught = self.is_held && !before.sostenuto;
        self.is_latched = channels.sostenuto(channel) && (self.is_latched || is_caught);
        if before.sustain >= PEDAL_UP && channels.sustain(channel) < PEDAL_UP && !self.is_latched {
            self.pedal_change = Some(change);
        }
    }

    /// Follows a change in what the channels mean, such as a new MPE zone.
    pub fn follow_setup(&mut self, channels: &Channels) {
        let channel = self.note().channel;
        self.is_latched &= channels.sostenuto(channel);
        if self.is_held || !channels.is_mpe(channel) {
            self.owner.touch = channels.own(channel);
        }
    }

    /// Takes its channel's controllers, for as long as its key is down.
    pub fn follow_controllers(&mut self, channels: &Channels) {
        if self.is_held {
            self.owner.touch = channels.own(self.note().channel);
        }
    }

    pub fn express(&mut self, expression: Expression) {
        self.owner.expressions.set(expression);
    }

    /// How far the damper is from the string, from 0 to 1.
    pub fn lift(&self, channels: &Channels, time: u64) -> f32 {
        if self.is_held || self.is_latched {
            1.0
        } else if self.pedal_change.is_some_and(|it| it.damps_at(time)) {
            0.0
        } else {
            channels.sustain(self.note().channel)
        }
    }
}
