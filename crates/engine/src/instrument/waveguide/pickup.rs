//! A magnetic pickup, which hears the string's velocity at one place.
//!
//! That is the wave on its way to the bridge less the wave on its way back. So each string gets
//! a tap, which is later than the bridge by the pickup's share of the period, and of the other sign.

use std::cell::Cell;
use std::f32::consts::PI;

use fearless_simd::prelude::*;

use super::MAX_STRINGS;
use super::design::row;
use super::mixer::{Courses, OutputMixer};
use super::strings::Strings;
use crate::dsp::delay_lines::DelayLines;
use crate::dsp::lanes::{Glide, Lanewise};
use crate::dsp::math::sin_cos;
use crate::dsp::ramp::PROGRESS;
use crate::dsp::vector::{LANES, Vector, read_row, splat};
use crate::dsp::windows::window;
use crate::dsp::{CHUNK, Chunk};
use crate::instrument::bus::{BUS_CHANNELS, Bus, BusGains};
use crate::params::{Param, Patch};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pickup {
    /// From the bridge's force at 0 to the pickup alone at 1.
    pub amount: f32,
    /// The pickup's distance from the bridge, as a share of the string.
    pub position: f32,
}

impl Pickup {
    #[inline]
    pub fn of(patch: &Patch) -> Self {
        Self {
            amount: patch.fraction(Param::Pickup),
            position: patch.fraction(Param::PickupPosition),
        }
    }

    /// The gains of the string at the bridge and of its later tap, which is subtracted.
    #[inline]
    pub fn gains(self) -> (f32, f32) {
        if self.amount == 0.0 {
            return (1.0, 0.0);
        }
        // The difference has 12·p·(1 − p) times the power of a sawtooth, and twice that of noise.
        let power = 0.5 + 9.0 * self.position * (1.0 - self.position);
        let later = self.amount / power.sqrt();
        (1.0 - self.amount + later, later)
    }

    /// The pickup's gain on the partials of these numbers.
    #[inline(always)]
    pub fn gain_at<S: Simd>(self, numbers: Vector<S>) -> Vector<S> {
        let ((first, later), (sin, _)) = (self.gains(), sin_cos(numbers * (0.5 * self.position)));
        ((sin * sin).mul_add(4.0 * first * later, (first - later).powi(2))).sqrt()
    }
}

/// The later taps of one voice at the end of a chunk.
#[derive(Clone, Copy, Default, PartialEq)]
struct Reading {
    gains: BusGains,
    position: f32,
    periods: [f32; MAX_STRINGS],
}

/// The later taps' gain against the bridge's, and the pickup's position.
const SHARE: usize = 0;
const POSITION: usize = 1;

/// The pickups of eight voices.
#[derive(Clone, Copy, Default)]
pub struct Pickups {
    setting: Glide<2>,
    last: [Reading; LANES],
}

impl Lanewise for Pickups {
    fn copy_lane(&mut self, lane: usize, source: &Self, source_lane: usize) {
        self.setting.copy_lane(lane, &source.setting, source_lane);
        self.last[lane] = source.last[source_lane];
    }
}

impl Pickups {
    /// Returns the gain that the bridge itself needs.
    #[inline]
    pub fn aim(&mut self, lane: usize, pickup: Pickup, at_once: bool) -> f32 {
        let ((first, later), target) = (pickup.gains(), &mut self.setting.target);
        (target[SHARE][lane], target[POSITION][lane]) = (later / first, pickup.position);
        if at_once || (later > 0.0 && self.setting.now[SHARE][lane] == 0.0) {
            self.setting.now[POSITION][lane] = pickup.position;
        }
        if at_once {
            self.setting.arrive(lane);
        }
        first
    }

    pub fn is_on(&self) -> bool {
        [self.setting.now[SHARE], self.setting.target[SHARE]] != [[0.0; LANES]; 2]
    }

    /// Adds the later taps of courses of these strings. Taps that have moved are cross-faded.
    #[inline(always)]
    pub fn mix<S: Simd>(
        &mut self,
        simd: S,
        courses: Courses,
        strings: &[Strings],
        (mixer, chunks_left): (&OutputMixer, u32),
        bus: &mut Bus,
    ) {
        let (rings, memory) = (&courses.strings[..strings.len()], courses.memory);
        self.setting.advance(simd, chunks_left);
        for lane in 0..courses.count.min(LANES) {
            let mut reading = Reading {
                gains: mixer
                    .gains(lane)
                    .map(|gain| -gain * self.setting.now[SHARE][lane]),
                position: self.setting.now[POSITION][lane],
                ..Reading::default()
            };
            for (period, string) in reading.periods.iter_mut().zip(strings) {
                *period = PI / string.design.now[row::HALF_ANGLE][lane];
            }
            let last = std::mem::replace(&mut self.last[lane], reading);
            // A new voice has no last reading.
            if last == reading || last.position == 0.0 {
                reading.add(simd, (rings, lane), memory, &[1.0; CHUNK], bus);
            } else {
                last.add(
                    simd,
                    (rings, lane),
                    memory,
                    &PROGRESS.map(|it| 1.0 - it),
                    bus,
                );
                reading.add(simd, (rings, lane), memory, &PROGRESS, bus);
            }
        }
    }
}

impl Reading {
    #[inline(always)]
    fn add<S: Simd>(
        &self,
        simd: S,
        (rings, lane): (&[&DelayLines], usize),
        memory: &[Cell<f32>],
        fade: &Chunk,
        bus: &mut Bus,
    ) {
        if self.gains == [0.0; BUS_CHANNELS] {
            return;
        }
        for (rings, period) in rings.iter().zip(self.periods) {
            let delay = self.position * period;
            let (whole, part) = (delay as i32, splat(simd, delay - (delay as i32) as f32));
            let newer = window(memory, rings.start(lane, whole));
            let older = window(memory, rings.start(lane, whole + 1));
            for frame in (0..CHUNK).step_by(LANES) {
                let newer = read_row(simd, newer, frame);
                let heard = (read_row(simd, older, frame) - newer).mul_add(part, newer)
                    * Vector::from_slice(simd, &fade[frame..][..LANES]);
                for (channel, gain) in bus.iter_mut().zip(self.gains) {
                    let sums = &mut channel[frame..][..LANES];
                    (heard.mul_add(gain, Vector::from_slice(simd, sums))).store_slice(sums);
                }
            }
        }
    }
}
