//! What a change of the sustain pedal does to a string.
//!
//! A pianist's dampers act for as long as the pedal is up, so a quick change keeps the bass. A
//! notation program lifts the pedal and presses it again in no time at all, and means the old chord
//! to stop. After such a change the dampers stay down until they have done their work.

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
