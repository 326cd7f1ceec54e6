//! The dampers: which keys have one, how well it works, and what a change of the sustain pedal does to it.
//!
//! A pianist's dampers act for as long as the pedal is up, so a quick change keeps the bass. A
//! notation program lifts the pedal and presses it again in no time at all, and means the old chord
//! to stop. After such a change the dampers stay down until they have done their work.

use crate::dsp::noise::Noise;
use crate::dsp::swell;
use crate::params::{Param, Patch};

/// A damper that leaks fully takes two to this power times as long.
pub const LEAK_OCTAVES: f32 = 1.3;
/// A damper leaks fully up to the first of these keys, and not at all from the second.
const LEAKY_KEYS: [f32; 2] = [33.0, 72.0];
/// A sustain pedal below this is fully up. A continuous one does not always return to zero.
const PEDAL_UP: f32 = 0.05;

/// No foot changes the pedal in less than this.
const QUICKEST_FOOT_SECONDS: f32 = 0.01;

/// The dampers stay for this share of `release`, which takes 40 dB from a string.
const WORK: f32 = 2.0 / 3.0;

/// A release that would need longer than this stands for strings that have no dampers to speak of.
const LONGEST_WORK_SECONDS: f32 = 2.0;

/// A key that comes up this soon after the pedal belongs to the old harmony too.
const SAME_MOMENT_SECONDS: f32 = 0.02;

pub fn has_damper(patch: &Patch, key: u8) -> bool {
    f32::from(key) <= patch[Param::UndampedAbove]
}

/// How far the damper of a key leaks, from 0 to 1. A heavy string swings its damper along.
#[inline]
pub fn damper_leak(patch: &Patch, key: f32) -> f32 {
    let [lowest, highest] = LEAKY_KEYS;
    patch.fraction(Param::DamperLeak) * ((highest - key) / (highest - lowest)).clamp(0.0, 1.0)
}

/// The share of a damper's loss that a partial of this number takes. The felt covers a short stretch of
/// the string, and has little hold on the partials that have a node there.
pub fn damper_hold(leak: f32, key: f32, partial: u8) -> f32 {
    /// The felt lies at about this share of the string. It moves a little from key to key.
    const PLACE: f32 = 0.135;
    const WEAKEST_HOLD: f32 = 0.22;
    if leak == 0.0 {
        return 1.0;
    }
    let turns = f32::from(partial) * PLACE * (1.0 + 0.1 * Noise::new(0).at(key as i32));
    let from_node = 2.0 * (turns - turns.round()).abs();
    // The first partials swing the felt most, wherever it lies.
    let hold = if turns < 0.5 {
        1.0
    } else {
        WEAKEST_HOLD + (1.3 - WEAKEST_HOLD) * swell(from_node)
    };
    1.0 + leak * (hold - 1.0)
}

/// A move of the sustain pedal.
#[derive(Clone, Copy)]
pub struct PedalMove {
    /// The pedal before and after it, from 0 to 1.
    pub sustains: [f32; 2],
    /// The moment of the move, in frames since the last reset.
    pub time: u64,
    pub release_seconds: f32,
    pub rate: f32,
}

impl PedalMove {
    /// Begins a change if the pedal has come up, and ends a pianist's as it goes down again.
    pub fn moves(self, change: &mut Option<PedalChange>) {
        let after = |seconds: f32| self.time + (seconds * self.rate).round() as u64;
        match self.sustains.map(|sustain| sustain >= PEDAL_UP) {
            [true, false] => {
                let work = (WORK * self.release_seconds).min(LONGEST_WORK_SECONDS);
                *change = Some(PedalChange {
                    earliest_foot: after(QUICKEST_FOOT_SECONDS),
                    last_key_up: after(SAME_MOMENT_SECONDS),
                    end: after(SAME_MOMENT_SECONDS + work),
                });
            }
            [false, true] => _ = change.take_if(|it| self.time >= it.earliest_foot),
            _ => {}
        }
    }
}

/// The pedal has come fully up. The times are in frames since the last reset.
#[derive(Clone, Copy)]
pub struct PedalChange {
    /// A pedal that goes down again before this is a notation program's.
    earliest_foot: u64,
    last_key_up: u64,
    end: u64,
}

impl PedalChange {
    /// Whether it damps a string whose key comes up at `time`.
    pub fn includes_key_up_at(self, time: u64) -> bool {
        time <= self.last_key_up
    }

    pub fn damps_at(self, time: u64) -> bool {
        time < self.end
    }
}
