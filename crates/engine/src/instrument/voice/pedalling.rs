//! How a voice follows its player: the key, the pedals and the controllers.

use super::damper::{LEAK_OCTAVES, damper_leak};
use super::{Owner, Voice};
use crate::instrument::voice::PedalMove;
use crate::params::Patch;
use crate::performance::Expression;
use crate::performance::channels::Channels;

/// A key that comes up at this speed, which is MIDI's 64, is damped in the time of `release`.
pub const USUAL_RELEASE_SPEED: f32 = 64.0 / 127.0;
/// From the quickest release to the slowest, that time doubles so many times.
const RELEASE_OCTAVES: f32 = 2.4;

impl Voice {
    /// Whether its exciter is still at work, because its key or a pedal is down.
    pub fn is_sustained(&self, channels: &Channels, time: u64) -> bool {
        self.is_held() || (self.is_sustained && self.lift(channels, time) > 0.5)
    }

    pub fn is_held(&self) -> bool {
        self.key_up.is_none()
    }

    /// When its key came up, in frames since the last reset.
    pub fn key_up(&self) -> Option<u64> {
        self.key_up
    }

    /// Lets a note whose key is down take over the ringing string.
    pub fn pass_to(&mut self, owner: Owner) {
        (self.owner, self.key_up, self.pedal_change) = (owner, None, None);
        self.log2_release = 0.0;
    }

    /// Lifts the key at a `speed` from 0 to 1. That is the damper's speed too, unless a pedal holds the damper off.
    pub fn let_go(&mut self, time: u64, speed: f32, channels: &Channels) {
        self.pedal_change
            .take_if(|change| !change.includes_key_up_at(time));
        self.key_up = Some(time);
        if self.lift(channels, time) < 0.5 {
            self.log2_release = RELEASE_OCTAVES * (USUAL_RELEASE_SPEED - speed);
        }
    }

    /// Keeps its pitch against so many semitones of the wheel.
    pub fn resist_bend(&mut self, semitones: f32) {
        self.owner.resisted_bend += semitones;
    }

    pub fn follow_pedal(&mut self, channels: &Channels, mut pedal: PedalMove, patch: &Patch) {
        // A damper that leaks has to stay down for longer, and most of all for the partials that it hardly holds.
        pedal.release_seconds *= (2.0 * LEAK_OCTAVES * damper_leak(patch, self.slide.to)
            + self.log2_release.max(0.0))
        .exp2();
        pedal.moves(&mut self.pedal_change);
        self.pedal_change
            .take_if(|_| channels.is_caught(self.owner.note));
    }

    /// Drops the damper if only a pedal keeps its exciter going. Returns whether it did.
    pub fn stop_sustaining(&mut self) -> bool {
        self.ignores_pedals |= !self.is_held() && self.kept_going() > 0.0;
        self.ignores_pedals
    }

    /// Follows a change in what the channels mean, such as a new MPE zone.
    pub fn follow_setup(&mut self, channels: &Channels) {
        let channel = self.note().channel;
        if self.is_held() || !channels.is_mpe(channel) {
            self.owner.touch = channels.own(channel);
        }
    }

    /// Takes its channel's controllers, for as long as its key is down.
    pub fn follow_controllers(&mut self, channels: &Channels) {
        if self.is_held() {
            self.owner.touch = channels.own(self.note().channel);
        }
    }

    pub fn express(&mut self, expression: Expression) {
        self.owner.expressions.set(expression);
    }

    /// How far the damper is from the string, from 0 to 1.
    pub fn lift(&self, channels: &Channels, time: u64) -> f32 {
        if self.is_held() {
            1.0
        } else if self.ignores_pedals {
            0.0
        } else if channels.is_caught(self.note()) {
            1.0
        } else if self.pedal_change.is_some_and(|it| it.damps_at(time)) {
            0.0
        } else {
            channels.sustain(self.note().channel)
        }
    }
}
