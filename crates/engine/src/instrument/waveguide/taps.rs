//! The places along the strings that the side channel hears.
//!
//! A partial is louder on one side unless its side signal is a quarter turn from its mid signal. No
//! single tap does that for all partials. The difference of two taps does, if one is as far behind
//! the bridge as the other is behind the end of the period.

use std::cell::Cell;

use fearless_simd::{f32x16, i32x8, prelude::*};

use super::MAX_STRINGS;
use crate::dsp::delay_lines::DelayLines;
use crate::dsp::lanes::lanewise;
use crate::dsp::math::exp2;
use crate::dsp::vector::{LANES, Vector, read};
use crate::dsp::windows::Windows;
use crate::dsp::{CHUNK, Chunk};

/// The single tap, in periods. At a quarter the first partial is equally loud on both sides; a
/// little less leans it against the second partial, which is always to one side.
pub const SINGLE_TAP_PERIODS: f32 = 0.22;

/// The first of the balanced taps. At a third, neighbouring partials lead on opposite sides, so
/// their phases do not pull the note to one ear, and every third partial is in the middle.
const PAIRED_TAP_PERIODS: f32 = 1.0 / 3.0;

/// A bend moves the taps, by a cross-fade, once they are this far out. The pair needs the closer
/// fit, as it is balanced only at the right period.
const SINGLE_TOLERANCE: f32 = 0.13;
const PAIR_TOLERANCE: f32 = 0.02;

/// Taps are whole frames, so they cannot be asked to fit more closely than this.
const TOLERANCE_FRAMES: f32 = 0.75;

/// The period that a pair of taps is fitted to, while a vibrato adds `sway` semitones.
///
/// It stays at the middle of any usual vibrato, where it is balanced on average. To follow, it
/// would have to cross-fade all the time. The single tap's tolerance is wider than that anyway.
#[inline(always)]
pub fn period_for_pair<S: Simd>(period: Vector<S>, sway: Vector<S>) -> Vector<S> {
    const USUAL_SEMITONES: f32 = 0.5;
    period * exp2(sway.clamp(-USUAL_SEMITONES, USUAL_SEMITONES) * (1.0 / 12.0))
}

/// A chunk of one signal, in the widest vectors that any processor has.
pub type Rows<S> = [f32x16<S>; ROWS];
const WIDTH: usize = 16;
const ROWS: usize = CHUNK / WIDTH;

#[inline(always)]
pub fn rows_of<S: Simd>(simd: S, chunk: &Chunk) -> Rows<S> {
    let [first, second] = [&chunk[..WIDTH], &chunk[WIDTH..]];
    [
        f32x16::from_slice(simd, first),
        f32x16::from_slice(simd, second),
    ]
}

/// The first `count` lanes of a group.
#[derive(Clone, Copy)]
pub struct Courses<'a> {
    pub strings: [&'a DelayLines; MAX_STRINGS],
    pub count: usize,
    pub memory: &'a [Cell<f32>],
}

impl<'a> Courses<'a> {
    /// Each string's present chunk, so many frames behind the bridge.
    #[inline(always)]
    pub fn at<S: Simd, const STRINGS: usize>(
        self,
        simd: S,
        delays: &[i32; LANES],
    ) -> [Windows<'a>; STRINGS] {
        let mut windows = [self.strings[0].tails(simd, self.memory, delays); STRINGS];
        for (string, windows) in (1..).zip(&mut windows[1..]) {
            *windows = self.strings[string].tails(simd, self.memory, delays);
        }
        windows
    }
}

/// The delays of the side channel's taps, in frames.
#[derive(Clone, Copy, Default)]
pub struct Taps {
    near: [i32; LANES],
    /// Zero for a single tap.
    far: [i32; LANES],
}

lanewise!(Taps { near, far });

impl Taps {
    /// Gives a lane taps whose delays add up to so many frames.
    pub fn place(&mut self, lane: usize, frames: f32, is_paired: bool) {
        let whole = (frames + 0.5) as i32;
        let near = (PAIRED_TAP_PERIODS * frames + 0.5) as i32;
        (self.near[lane], self.far[lane]) = if is_paired {
            (near, whole - near)
        } else {
            (whole, 0)
        };
    }

    /// The delay of each of a lane's taps, and the sign with which it is heard, or zero.
    #[inline(always)]
    pub fn of(&self, lane: usize) -> [(i32, f32); 2] {
        let far = if self.far[lane] > 0 { -1.0 } else { 0.0 };
        [(self.near[lane], 1.0), (self.far[lane], far)]
    }

    /// The mask of the lanes that have a pair.
    #[inline(always)]
    pub fn paired<S: Simd>(&self, simd: S) -> u64 {
        i32x8::load_array(simd, self.far).simd_gt(0).to_bitmask()
    }

    /// The mask of the lanes whose taps are of the other kind, or too far from so many frames.
    #[inline(always)]
    pub fn misfits<S: Simd>(&self, frames: Vector<S>, is_paired: bool) -> u64 {
        let simd = frames.simd;
        let (tolerance, other_kind) = if is_paired {
            (PAIR_TOLERANCE, !self.paired(simd))
        } else {
            (SINGLE_TOLERANCE, self.paired(simd))
        };
        let delay = i32x8::load_array(simd, self.near) + i32x8::load_array(simd, self.far);
        let error = (frames - delay.to_float::<Vector<S>>()).abs();
        let allowed = (frames * tolerance).max(TOLERANCE_FRAMES);
        other_kind | error.simd_gt(allowed).to_bitmask()
    }

    #[inline(always)]
    pub fn on<'a, S: Simd, const STRINGS: usize>(
        &'a self,
        simd: S,
        courses: Courses<'a>,
    ) -> Tapped<'a, STRINGS> {
        Tapped {
            taps: self,
            near: courses.at(simd, &self.near),
            far: courses.at(simd, &self.far),
        }
    }
}

/// What [`Taps`] hear of each string in the present chunk.
pub struct Tapped<'a, const STRINGS: usize> {
    taps: &'a Taps,
    near: [Windows<'a>; STRINGS],
    far: [Windows<'a>; STRINGS],
}

impl<const STRINGS: usize> Tapped<'_, STRINGS> {
    /// One course's side signal.
    #[inline(always)]
    pub fn read<S: Simd>(&self, simd: S, lane: usize) -> Rows<S> {
        let mut rows = sum(simd, &self.near, lane);
        if self.taps.far[lane] > 0 {
            for (row, far) in rows.iter_mut().zip(sum(simd, &self.far, lane)) {
                *row -= far;
            }
        }
        rows
    }
}

/// The sum of one course's strings.
#[inline(always)]
pub fn sum<S: Simd, const STRINGS: usize>(
    simd: S,
    strings: &[Windows; STRINGS],
    lane: usize,
) -> Rows<S> {
    let mut rows = rows_of(simd, &read(strings[0].get(lane)));
    for string in &strings[1..] {
        let [first, second] = rows_of(simd, &read(string.get(lane)));
        rows = [rows[0] + first, rows[1] + second];
    }
    rows
}
