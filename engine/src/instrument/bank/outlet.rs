//! From the strings to the mid and side channels.
//!
//! The mid channel is the strings at the bridge. The side channel is further taps on them, so the
//! sum to mono loses nothing.
//!
//! A partial is louder on one side unless its side signal is a quarter turn from its mid signal. No
//! single tap does that for all partials. The difference of two taps does, if one is as far behind
//! the bridge as the other is behind the end of the period.

use std::cell::Cell;

use fearless_simd::{f32x16, i32x8, prelude::*};

use super::image::Gains;
use super::{MAX_STRINGS, Pose};
use crate::dsp::lanes::{Glide, Lanewise, first_lanes, lanes_in, lanewise};
use crate::dsp::ramp::FRAMES_LEFT;
use crate::dsp::rings::Rings;
use crate::dsp::vector::{LANES, Lanes, Vector, load, read};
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
const GAINS: usize = 5;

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
    pub gains: Glide<GAINS>,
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
        let (target, gains) = (
            &mut self.gains.target,
            image.placed(pose.gain * pose.fade, pose.pan),
        );
        (target[MID][lane], target[PAN][lane]) = (gains.mid, gains.lean);
        (target[TAP][lane], target[FADE][lane]) = (gains.width, pose.fade);
    }

    /// Adds the chunk that the courses have just written, while the gains rest.
    #[inline(always)]
    pub fn mix<S: Simd, const STRINGS: usize>(&self, simd: S, courses: Courses, bus: &mut Stereo) {
        self.add::<S, STRINGS, false>(simd, courses, &[[0.0; LANES]; GAINS], bus);
    }

    /// The same while they go one chunk on, of the `chunks_left` to their targets.
    #[inline(always)]
    pub fn mix_moving<S: Simd, const STRINGS: usize>(
        &mut self,
        simd: S,
        courses: Courses,
        chunks_left: u32,
        bus: &mut Stereo,
    ) {
        let slopes = self.gains.advance(simd, chunks_left);
        self.add::<S, STRINGS, true>(simd, courses, &slopes, bus);
    }

    #[inline(always)]
    fn add<S: Simd, const STRINGS: usize, const MOVING: bool>(
        &self,
        simd: S,
        courses: Courses,
        slopes: &[Lanes; GAINS],
        bus: &mut Stereo,
    ) {
        let levels = Levels::<MOVING> {
            ends: &self.gains.now,
            slopes,
        };
        let in_use = first_lanes(courses.count);
        let (mut mid, mut side) = (rows_of(simd, &bus[0]), rows_of(simd, &bus[1]));
        let (bridges, taps) = (
            courses.at::<S, STRINGS>(simd, &[0; LANES]),
            self.taps.on::<S, STRINGS>(simd, courses),
        );
        if levels.heard(simd, TAP) != 0 {
            for lane in 0..courses.count.min(LANES) {
                levels.add(taps.read(simd, lane), (TAP, lane), &mut side);
            }
        }
        // The bridge comes late, as the processor is still storing it.
        for lane in 0..courses.count.min(LANES) {
            levels.add(sum(simd, &bridges, lane), (MID, lane), &mut mid);
        }
        for lane in lanes_in(levels.heard(simd, PAN) & in_use) {
            levels.add(sum(simd, &bridges, lane), (PAN, lane), &mut side);
        }
        for lane in lanes_in(levels.heard(simd, OLD_TAP) & in_use) {
            let taps = self.old_taps.on::<S, STRINGS>(simd, courses);
            levels.add(taps.read(simd, lane), (OLD_TAP, lane), &mut side);
        }
        for (channel, rows) in bus.iter_mut().zip([mid, side]) {
            for (samples, row) in channel.as_chunks_mut().0.iter_mut().zip(rows) {
                *samples = row.to_array();
            }
        }
    }
}

/// A chunk of one signal, in the widest vectors that any processor has.
type Rows<S> = [f32x16<S>; ROWS];
const WIDTH: usize = 16;
const ROWS: usize = CHUNK / WIDTH;

#[inline(always)]
fn rows_of<S: Simd>(simd: S, chunk: &Chunk) -> Rows<S> {
    let [first, second] = [&chunk[..WIDTH], &chunk[WIDTH..]];
    [
        f32x16::from_slice(simd, first),
        f32x16::from_slice(simd, second),
    ]
}

/// The gains during one chunk.
struct Levels<'a, const MOVING: bool> {
    ends: &'a [Lanes; GAINS],
    /// The change per frame.
    slopes: &'a [Lanes; GAINS],
}

impl<const MOVING: bool> Levels<'_, MOVING> {
    /// The mask of the lanes in which a gain is not zero throughout.
    #[inline(always)]
    fn heard<S: Simd>(&self, simd: S, gain: usize) -> u64 {
        let (end, slope) = (load(simd, self.ends[gain]), load(simd, self.slopes[gain]));
        (end.simd_ne(0.0) | slope.simd_ne(0.0)).to_bitmask()
    }

    /// Adds a signal to a channel, with one of a lane's gains.
    #[inline(always)]
    fn add<S: Simd>(&self, signal: Rows<S>, (gain, lane): (usize, usize), channel: &mut Rows<S>) {
        let simd = signal[0].simd;
        let (end, slope) = (
            f32x16::splat(simd, self.ends[gain][lane]),
            self.slopes[gain][lane],
        );
        for (row, frames_left) in FRAMES_LEFT.as_chunks().0.iter().enumerate() {
            let gain = if MOVING {
                f32x16::load_array(simd, *frames_left).mul_add(slope, end)
            } else {
                end
            };
            channel[row] = signal[row].mul_add(gain, channel[row]);
        }
    }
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
        other_kind
            | error
                .simd_gt((frames * tolerance).max(TOLERANCE_FRAMES))
                .to_bitmask()
    }

    #[inline(always)]
    fn on<'a, S: Simd, const STRINGS: usize>(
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

impl<'a> Courses<'a> {
    /// Each string's present chunk, so many frames behind the bridge.
    #[inline(always)]
    fn at<S: Simd, const STRINGS: usize>(
        self,
        simd: S,
        delays: &[i32; LANES],
    ) -> [Windows<'a>; STRINGS] {
        let mut windows = [self.strings[0].tails(simd, self.memory, delays); STRINGS];
        for string in 1..STRINGS {
            windows[string] = self.strings[string].tails(simd, self.memory, delays);
        }
        windows
    }
}

/// What [`Taps`] hear of each string in the present chunk.
struct Tapped<'a, const STRINGS: usize> {
    taps: &'a Taps,
    near: [Windows<'a>; STRINGS],
    far: [Windows<'a>; STRINGS],
}

impl<const STRINGS: usize> Tapped<'_, STRINGS> {
    /// One course's side signal.
    #[inline(always)]
    fn read<S: Simd>(&self, simd: S, lane: usize) -> Rows<S> {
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
fn sum<S: Simd, const STRINGS: usize>(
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
