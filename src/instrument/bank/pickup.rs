//! From the strings to the mid and side channels.
//!
//! The mid channel is the strings at the bridge. The side channel is a second tap on them, so the
//! sum to mono loses nothing.

use std::cell::Cell;
use std::f32::consts::FRAC_PI_4;

use fearless_simd::prelude::*;

use super::kernel::Strings;
use super::{MAX_STRINGS, Pose};
use crate::dsp::lanes::{Glide, lanewise};
use crate::dsp::ramp::FRAMES_LEFT;
use crate::dsp::vector::{LANES, Lanes, Vector, read_row, splat};
use crate::dsp::windows::Windows;
use crate::dsp::{CHUNK, Stereo};

/// The second tap, in periods. At a quarter the first partial is equally loud on both sides; a
/// little less leans it against the second partial, which is always to one side.
pub const TAP_PERIODS: f32 = 0.22;

/// The second tap's gain at full width.
const WIDEST: f32 = 0.8;

/// A bend moves the tap, by a cross-fade, once it is this far out.
const TAP_TOLERANCE: f32 = 0.13;

const MID: usize = 0;
const TAP: usize = 1;
const PAN: usize = 2;
const OLD_TAP: usize = 3;
const FADE: usize = 4;

const ROWS: usize = CHUNK / LANES;

#[derive(Clone, Copy, Default)]
pub struct Pickup {
    pub gains: Glide<5>,
    taps: [i32; LANES],
    old_taps: [i32; LANES],
    panned: [bool; LANES],
}

lanewise!(Pickup {
    gains,
    taps,
    old_taps,
    panned
});

impl Pickup {
    /// The gain of a voice that is being faded out; otherwise one.
    pub fn fades(&self) -> Lanes {
        self.gains.now[FADE]
    }

    pub fn gain(&self, lane: usize) -> f32 {
        self.gains.now[MID][lane]
    }

    pub fn tap(&self, lane: usize) -> usize {
        self.taps[lane] as usize
    }

    /// The gains of the bridge and of the second tap, for a course of so many strings.
    pub fn spread(width: f32, strings: usize) -> [f32; 2] {
        let tap = WIDEST * width;
        let scale = 1.0 / ((1.0 + tap * tap).sqrt() * strings as f32);
        [scale, scale * tap]
    }

    #[inline(always)]
    pub fn aim(&mut self, lane: usize, pose: &Pose, period: f32, spread: [f32; 2]) {
        let (now, target) = (&mut self.gains.now, &mut self.gains.target);
        let wanted = TAP_PERIODS * period;
        if (wanted - self.taps[lane] as f32).abs() > (TAP_TOLERANCE * wanted).max(0.75)
            && now[OLD_TAP][lane].abs() < 1e-4
        {
            self.old_taps[lane] = std::mem::replace(&mut self.taps[lane], (wanted + 0.5) as i32);
            now[OLD_TAP][lane] = std::mem::take(&mut now[TAP][lane]);
        }
        self.panned[lane] |= pose.pan != 0.0;
        let (side, mid) = if self.panned[lane] {
            (-FRAC_PI_4 * pose.pan).sin_cos()
        } else {
            (0.0, 1.0)
        };
        let gain = pose.gain * pose.fade;
        target[MID][lane] = gain * spread[0] * mid;
        target[PAN][lane] = gain * spread[0] * side;
        target[TAP][lane] = gain * spread[1] * (1.0 - pose.pan.abs());
        target[FADE][lane] = pose.fade;
    }

    /// Adds the chunk that the first `count` courses have just written. `slopes` are those of the
    /// gains, if any moves.
    #[inline(always)]
    pub fn mix<S: Simd, const STRINGS: usize>(
        &self,
        simd: S,
        (strings, count): (&[Strings; MAX_STRINGS], usize),
        memory: &[Cell<f32>],
        slopes: Option<&[Lanes; 5]>,
        bus: &mut Stereo,
    ) {
        let mut sums = [[splat(simd, 0.0); ROWS]; 2];
        for (sums, channel) in sums.iter_mut().zip(bus.iter()) {
            for (sum, samples) in sums.iter_mut().zip(channel.chunks_exact(LANES)) {
                *sum = Vector::from_slice(simd, samples);
            }
        }
        let [mid, side] = &mut sums;
        let (bridges, taps) = (
            tapped(simd, strings, memory, &[0; LANES]),
            tapped(simd, strings, memory, &self.taps),
        );
        for lane in 0..count.min(LANES) {
            let bridge = course::<S, STRINGS>(simd, &bridges, lane);
            self.add(simd, mid, &bridge, (MID, lane), slopes);
            self.add(
                simd,
                side,
                &course::<S, STRINGS>(simd, &taps, lane),
                (TAP, lane),
                slopes,
            );
            if self.panned[lane] {
                self.add(simd, side, &bridge, (PAN, lane), slopes);
            }
            if slopes.is_some_and(|slopes| slopes[OLD_TAP][lane] != 0.0) {
                let old = course::<S, STRINGS>(
                    simd,
                    &tapped(simd, strings, memory, &self.old_taps),
                    lane,
                );
                self.add(simd, side, &old, (OLD_TAP, lane), slopes);
            }
        }
        for (sums, channel) in sums.iter().zip(bus) {
            for (sum, samples) in sums.iter().zip(channel.chunks_exact_mut(LANES)) {
                sum.store_slice(samples);
            }
        }
    }

    #[inline(always)]
    fn add<S: Simd>(
        &self,
        simd: S,
        sums: &mut [Vector<S>; ROWS],
        rows: &[Vector<S>; ROWS],
        (gain, lane): (usize, usize),
        slopes: Option<&[Lanes; 5]>,
    ) {
        let end = splat(simd, self.gains.now[gain][lane]);
        for row in 0..ROWS {
            let frames_left = Vector::from_slice(simd, &FRAMES_LEFT[row * LANES..][..LANES]);
            let gain = match slopes {
                Some(slopes) => frames_left.mul_add(slopes[gain][lane], end),
                None => end,
            };
            sums[row] = rows[row].mul_add(gain, sums[row]);
        }
    }
}

/// Every string, so many frames ago.
#[inline(always)]
fn tapped<'a, S: Simd>(
    simd: S,
    [a, b, c]: &[Strings; MAX_STRINGS],
    memory: &'a [Cell<f32>],
    delays: &[i32; LANES],
) -> [Windows<'a>; MAX_STRINGS] {
    [
        a.rings.tails(simd, memory, delays),
        b.rings.tails(simd, memory, delays),
        c.rings.tails(simd, memory, delays),
    ]
}

/// The sum of one course's strings.
#[inline(always)]
fn course<S: Simd, const STRINGS: usize>(
    simd: S,
    strings: &[Windows; MAX_STRINGS],
    lane: usize,
) -> [Vector<S>; ROWS] {
    let mut rows = [splat(simd, 0.0); ROWS];
    for (row, sum) in rows.iter_mut().enumerate() {
        *sum = read_row(simd, strings[0].get(lane), row * LANES);
        for string in &strings[1..STRINGS] {
            *sum += read_row(simd, string.get(lane), row * LANES);
        }
    }
    rows
}
