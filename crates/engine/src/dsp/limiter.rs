//! A stereo limiter without latency.

use super::exceeds;

/// −3 dBFS: below it the limiter does nothing.
pub const THRESHOLD: f32 = 0.707_946;

/// The level that the output approaches, a hair below full scale.
const CEILING: f32 = 0.999;

/// The gain holds for longer than a period of the lowest audible note, so that it does not distort.
const HOLD_SECONDS: f32 = 0.04;
const RELEASE_SECONDS: f32 = 0.15;

/// What a limiter has done.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Work {
    /// The frames that it turned down.
    pub frames: u64,
    /// The largest sample that it was given in them.
    pub peak: f32,
}

/// A limiter for two channels, whose result does not depend on how the signal is cut into blocks.
pub struct Limiter {
    hold_frames: u32,
    release: f32,
    /// The recent peak, or zero while that is below the threshold.
    envelope: f32,
    held_for: u32,
    work: Work,
}

impl Limiter {
    pub fn new(rate: f32) -> Self {
        Self {
            hold_frames: (HOLD_SECONDS * rate) as u32,
            release: (-1.0 / (RELEASE_SECONDS * rate)).exp(),
            envelope: 0.0,
            held_for: 0,
            work: Work::default(),
        }
    }

    pub fn clear(&mut self) {
        self.envelope = 0.0;
    }

    /// What it has done since the last call.
    pub fn take_work(&mut self) -> Work {
        std::mem::take(&mut self.work)
    }

    #[inline(always)]
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        if self.envelope > 0.0 || exceeds(left, THRESHOLD) | exceeds(right, THRESHOLD) {
            self.limit(left, right);
        }
    }

    fn limit(&mut self, left: &mut [f32], right: &mut [f32]) {
        const KNEE: f32 = CEILING - THRESHOLD;
        for (left, right) in left.iter_mut().zip(right) {
            let peak = left.abs().max(right.abs());
            if self.held_for < self.hold_frames {
                self.held_for += 1;
            } else {
                self.envelope *= self.release;
            }
            if peak >= self.envelope {
                (self.envelope, self.held_for) = (peak, 0);
            }
            if self.envelope <= THRESHOLD {
                self.envelope = 0.0;
                continue;
            }
            self.work.frames += 1;
            self.work.peak = self.work.peak.max(peak);
            // A curve that leaves the threshold with a slope of one, so the attack has no corner.
            let over = self.envelope - THRESHOLD;
            let gain = (THRESHOLD + KNEE * over / (KNEE + over)) / self.envelope;
            *left *= gain;
            *right *= gain;
        }
    }
}
