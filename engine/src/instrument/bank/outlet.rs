//! From the strings to the mid and side channels.
//!
//! The mid channel is the strings at the bridge. The side channel is further taps on them, so the
//! sum to mono loses nothing.
//!
//! A partial is louder on one side unless its side signal is a quarter turn from its mid signal. No
//! single tap does that for all partials. The difference of two taps does, if one is as far behind
//! the bridge as the other is behind the end of the period.

use std::cell::Cell;

use fearless_simd::{i32x8, prelude::*};

use super::image::Gains;
use super::{MAX_STRINGS, Pose};
use crate::dsp::lanes::{Glide, Lanewise, first_lanes, lanes_in, lanewise};
use crate::dsp::ramp::FRAMES_LEFT;
use crate::dsp::rings::Rings;
use crate::dsp::vector::{LANES, Lanes, Vector, load, read_row, splat};
use crate::dsp::windows::Windows;
use crate::dsp::{CHUNK, Chunk, Stereo};

/// The single tap, in periods. At a quarter the first partial is equally loud on both sides; a
/// little less leans it against the second partial, which is always to one side.
const SINGLE_TAP_PERIODS: f32 = 0.22;

/// The first of the balanced taps. At a third, neighbouring partials lead on opposite sides, so
/// their phases do not pull the note to one ear, and every third partial is in the middle.
const PAIRED_TAP_PERIODS: f32 = 1.0 / 3.0;

/// A bend moves the taps, by a cross-fade, once they are this far out. The pair needs the closer
/// fit, as it is balanced only at the right period.
const SINGLE_TOLERANCE: f32 = 0.13;
const PAIR_TOLERANCE: f32 = 0.02;

/// Taps are whole frames, so they cannot be asked to fit more closely than this.
const TOLERANCE_FRAMES: f32 = 0.75;

const MID: usize = 0;
const TAP: usize = 1;
const PAN: usize = 2;
const OLD_TAP: usize = 3;
const FADE: usize = 4;

const ROWS: usize = CHUNK / LANES;

/// One place on a string that is heard.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Tap {
    /// Behind the bridge.
    pub frames: i32,
    /// In the mid and the side channel.
    pub gains: [f32; 2],
}

/// The bridge, the side's pair, and the pair that is fading out.
pub const TAPS: usize = 5;

/// The delays of the side channel's taps, in frames.
#[derive(Clone, Copy, Default)]
struct Taps {
    near: [i32; LANES],
    /// Zero for a single tap.
    far: [i32; LANES],
}

lanewise!(Taps { near, far });

#[derive(Clone, Copy, Default)]
pub struct Outlet {
    pub gains: Glide<5>,
    taps: Taps,
    old_taps: Taps,
}

lanewise!(Outlet {
    gains,
    taps,
    old_taps
});

impl Outlet {
    /// The gain of a voice that is being faded out; otherwise one.
    pub fn fades(&self) -> Lanes {
        self.gains.now[FADE]
    }

    pub fn gain(&self, lane: usize) -> f32 {
        self.gains.now[MID][lane]
    }

    /// Gives a new voice the gains that it is aimed at, at once or rising from nothing.
    pub fn begin(&mut self, lane: usize, rises: bool) {
        self.gains.arrive(lane);
        if rises {
            for row in [MID, TAP, PAN] {
                self.gains.now[row][lane] = 0.0;
            }
        }
    }

    /// All of a lane's taps at the end of this chunk, with a further gain.
    #[inline(always)]
    pub fn taps(&self, lane: usize, gain: f32) -> [Tap; TAPS] {
        let gain = |row: usize| gain * self.gains.now[row][lane];
        let pair = |taps: &Taps, side: f32| {
            let far = if taps.far[lane] > 0 { -side } else { 0.0 };
            [(taps.near[lane], [0.0, side]), (taps.far[lane], [0.0, far])]
        };
        let ([a, b], [c, d]) = (
            pair(&self.taps, gain(TAP)),
            pair(&self.old_taps, gain(OLD_TAP)),
        );
        [(0, [gain(MID), gain(PAN)]), a, b, c, d].map(|(frames, gains)| Tap { frames, gains })
    }

    /// Moves the taps of the first `count` lanes to these periods, which the strings have `reached` by
    /// a share. Returns whether any has further to go.
    #[inline(always)]
    pub fn fit_taps<S: Simd>(
        &mut self,
        (period, reached): (Vector<S>, Vector<S>),
        count: usize,
        is_paired: bool,
    ) -> bool {
        let wanted = if is_paired {
            period * reached.min(1.0)
        } else {
            period * SINGLE_TAP_PERIODS
        };
        let now = &mut self.gains.now;
        let at_rest = load(period.simd, now[OLD_TAP]).abs().simd_lt(1e-4);
        let misfits = self.taps.misfits(wanted, is_paired);
        for lane in lanes_in(misfits & at_rest.to_bitmask() & first_lanes(count)) {
            self.old_taps.copy_lane(lane, &self.taps, lane);
            now[OLD_TAP][lane] = std::mem::take(&mut now[TAP][lane]);
            self.taps.place(lane, wanted[lane], is_paired);
        }
        let unfinished = if is_paired {
            self.taps.misfits(period, true)
        } else {
            self.taps.paired(period.simd)
        };
        unfinished & first_lanes(count) != 0
    }

    /// Aims a lane at a pose. `image` has the gains of a course in the middle.
    #[inline]
    pub fn aim_gains(&mut self, lane: usize, pose: &Pose, image: Gains) {
        let (target, gains) = (&mut self.gains.target, image.placed(pose.gain * pose.fade, pose.pan));
        (target[MID][lane], target[PAN][lane]) = (gains.mid, gains.lean);
        (target[TAP][lane], target[FADE][lane]) = (gains.width, pose.fade);
    }

    /// Adds the chunk that the first `count` courses have just written. `slopes` are those of the
    /// gains, if any moves.
    #[inline(always)]
    pub fn mix<S: Simd, const STRINGS: usize>(
        &self,
        simd: S,
        courses: Courses,
        slopes: Option<&[Lanes; 5]>,
        [mid, side]: &mut Stereo,
    ) {
        let bridge = Taps::default();
        // The bridge comes last, as the processor is still storing it.
        macro_rules! add {
            ($($row:ident of $taps:expr => $channel:ident),*) => {$(
                let gains = (&self.gains.now[$row], slopes.map(|it| &it[$row]));
                if is_any(simd, gains.0) || is_any(simd, gains.1.unwrap_or(&[0.0; LANES])) {
                    $taps.add::<S, STRINGS>(simd, courses, gains, $channel);
                }
            )*};
        }
        add!(TAP of self.taps => side, OLD_TAP of self.old_taps => side);
        add!(MID of bridge => mid, PAN of bridge => side);
    }
}

#[inline(always)]
fn is_any<S: Simd>(simd: S, gains: &Lanes) -> bool {
    load(simd, *gains).simd_ne(0.0).any_true()
}

/// The first `count` lanes of a group.
#[derive(Clone, Copy)]
pub struct Courses<'a> {
    pub strings: [&'a Rings; MAX_STRINGS],
    pub count: usize,
    pub memory: &'a [Cell<f32>],
}

impl Taps {
    /// Gives a lane taps whose delays add up to so many frames.
    fn place(&mut self, lane: usize, frames: f32, is_paired: bool) {
        let whole = (frames + 0.5) as i32;
        let near = (PAIRED_TAP_PERIODS * frames + 0.5) as i32;
        (self.near[lane], self.far[lane]) = if is_paired {
            (near, whole - near)
        } else {
            (whole, 0)
        };
    }

    /// The mask of the lanes that have a pair.
    #[inline(always)]
    fn paired<S: Simd>(&self, simd: S) -> u64 {
        i32x8::load_array(simd, self.far).simd_gt(0).to_bitmask()
    }

    /// The mask of the lanes whose taps are of the other kind, or too far from so many frames.
    #[inline(always)]
    fn misfits<S: Simd>(&self, frames: Vector<S>, is_paired: bool) -> u64 {
        let simd = frames.simd;
        let (tolerance, other_kind) = if is_paired {
            (PAIR_TOLERANCE, !self.paired(simd))
        } else {
            (SINGLE_TOLERANCE, self.paired(simd))
        };
        let delay = i32x8::load_array(simd, self.near) + i32x8::load_array(simd, self.far);
        let error = (frames - delay.to_float::<Vector<S>>()).abs();
        other_kind | error.simd_gt((frames * tolerance).max(TOLERANCE_FRAMES)).to_bitmask()
    }

    /// Adds every course at these taps to a channel, with the gains' ends and slopes.
    #[inline(always)]
    fn add<S: Simd, const STRINGS: usize>(
        &self,
        simd: S,
        Courses {
            strings,
            count,
            memory,
        }: Courses,
        (gains, slopes): (&Lanes, Option<&Lanes>),
        channel: &mut Chunk,
    ) {
        let mut near = [strings[0].tails(simd, memory, &self.near); STRINGS];
        let mut far = [strings[0].tails(simd, memory, &self.far); STRINGS];
        for index in 1..STRINGS {
            near[index] = strings[index].tails(simd, memory, &self.near);
            far[index] = strings[index].tails(simd, memory, &self.far);
        }
        // A gain is its end, and its slope times the frames that are left. Those are the same in
        // every lane, so they multiply the sum.
        let [mut ends, mut ways] = [[splat(simd, 0.0); ROWS]; 2];
        for lane in 0..count.min(LANES) {
            let mut rows = course(simd, &near, lane);
            if self.far[lane] > 0 {
                let far = course(simd, &far, lane);
                for row in 0..ROWS {
                    rows[row] -= far[row];
                }
            }
            for row in 0..ROWS {
                ends[row] = rows[row].mul_add(gains[lane], ends[row]);
                if let Some(slopes) = slopes {
                    ways[row] = rows[row].mul_add(slopes[lane], ways[row]);
                }
            }
        }
        for (row, samples) in channel.as_chunks_mut().0.iter_mut().enumerate() {
            if slopes.is_some() {
                ends[row] =
                    ways[row].mul_add(load(simd, FRAMES_LEFT.as_chunks().0[row]), ends[row]);
            }
            *samples = (load(simd, *samples) + ends[row]).to_array();
        }
    }
}

/// The sum of one course's strings.
#[inline(always)]
fn course<S: Simd, const STRINGS: usize>(
    simd: S,
    strings: &[Windows; STRINGS],
    lane: usize,
) -> [Vector<S>; ROWS] {
    let mut rows = [splat(simd, 0.0); ROWS];
    for (row, sum) in rows.iter_mut().enumerate() {
        *sum = read_row(simd, strings[0].get(lane), row * LANES);
        for string in &strings[1..] {
            *sum += read_row(simd, string.get(lane), row * LANES);
        }
    }
    rows
}
