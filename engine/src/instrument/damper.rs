//! What a change of the sustain pedal does to a string.
//!
//! A foot needs about a tenth of a second to lift the pedal and press it again, but a notation
//! program does it in no time at all and means the same. So dampers that have landed stay down
//! until they have done their work, wherever the pedal goes meanwhile.

/// A sustain pedal below this is fully up. A continuous one does not always return to zero.
pub const PEDAL_UP: f32 = 0.05;

/// The dampers stay for this share of `release`, which takes 40 dB from a string.
const WORK: f32 = 2.0 / 3.0;

/// A release that would need longer than this stands for strings that have no dampers to speak of.
const LONGEST_WORK_SECONDS: f32 = 2.0;

/// A key that comes up this soon after the pedal belongs to the old harmony too.
const SAME_MOMENT_SECONDS: f32 = 0.02;

/// Its times are in frames since the last reset.
#[derive(Clone, Copy)]
pub struct PedalChange {
    last_key_up: u64,
    end: u64,
}

impl PedalChange {
    /// The pedal has come fully up at `time`.
    pub fn new(time: u64, release_seconds: f32, rate: f32) -> Self {
        let after = |seconds: f32| time + (seconds * rate) as u64;
        let work = (WORK * release_seconds).min(LONGEST_WORK_SECONDS);
        Self {
            last_key_up: after(SAME_MOMENT_SECONDS),
            end: after(SAME_MOMENT_SECONDS + work),
        }
    }

    /// Whether it damps a string whose key comes up at `time`.
    pub fn includes_key_up_at(self, time: u64) -> bool {
        time <= self.last_key_up
    }

    pub fn damps_at(self, time: u64) -> bool {
        time < self.end
    }
}
