//! From the strings to the mid and side channels.
//!
//! The mid channel is the strings at the bridge. The side channel is further taps on them, so the
//! sum to mono loses nothing.

use fearless_simd::{f32x16, prelude::*};

use super::VoiceControls;
use super::image::Gains;
use super::taps::{Courses, Rows, SINGLE_TAP_PERIODS, Taps, period_for_pair, rows_of, sum};
use crate::dsp::Stereo;
use crate::dsp::lanes::{Glide, Lanewise, first_lanes, lanes_in, lanewise};
use crate::dsp::ramp::FRAMES_LEFT;
use crate::dsp::vector::{LANES, Lanes, Vector, load};

// The rows of the gains: the bridge in the mid channel, the taps in the side channel, the bridge in the
// side channel, the taps that are fading out, and the voice's own fade, which is part of the others.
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

#[derive(Clone, Copy, Default)]
pub struct OutputMixer {
    gains: Glide<GAINS>,
    taps: Taps,
    old_taps: Taps,
}

lanewise!(OutputMixer {
    gains,
    taps,
    old_taps
});

impl OutputMixer {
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
            (taps.of(lane)).map(|(frames, sign)| (frames, [0.0, sign * side]))
        };
        let ([a, b], [c, d]) = (
            pair(&self.taps, gain(TAP)),
            pair(&self.old_taps, gain(OLD_TAP)),
        );
        [(0, [gain(MID), gain(PAN)]), a, b, c, d].map(|(frames, gains)| Tap { frames, gains })
    }

    /// Moves the taps of the first `count` lanes to these periods, which the strings have `reached` by
    /// a share, and of whose pitch `sway` is the vibrato. Returns whether any has further to go.
    #[inline(always)]
    pub fn fit_taps<S: Simd>(
        &mut self,
        (period, reached): (Vector<S>, Vector<S>),
        sway: Vector<S>,
        count: usize,
        is_paired: bool,
    ) -> bool {
        let for_pair = period_for_pair(period, sway);
        let wanted = if is_paired {
            for_pair * reached.min(1.0)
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
            self.taps.misfits(for_pair, true)
        } else {
            self.taps.paired(period.simd)
        };
        unfinished & first_lanes(count) != 0
    }

    /// Aims a lane at a pose. `image` has the gains of a course in the middle.
    #[inline]
    pub fn aim_gains(&mut self, lane: usize, controls: &VoiceControls, image: Gains) {
        let gains = image.placed(controls.gain * controls.fade, controls.pan);
        let target = &mut self.gains.target;
        (target[MID][lane], target[PAN][lane]) = (gains.mid, gains.lean);
        (target[TAP][lane], target[FADE][lane]) = (gains.width, controls.fade);
    }

    /// Whether any gain has yet to reach its target.
    #[inline(always)]
    pub fn is_moving<S: Simd>(&self, simd: S) -> bool {
        self.gains.is_moving(simd)
    }

    /// Moves the gains one chunk on, of the `chunks_left` to their targets, with nothing to mix.
    #[inline(always)]
    pub fn skip<S: Simd>(&mut self, simd: S, chunks_left: u32) {
        self.gains.advance(simd, chunks_left);
    }

    /// Adds the chunk that the courses have just written, while the gains rest.
    #[inline(always)]
    pub fn mix<S: Simd, const STRINGS: usize>(&self, simd: S, courses: Courses, bus: &mut Stereo) {
        self.add::<S, STRINGS, false>(simd, courses, &[[0.0; LANES]; GAINS], bus);
    }

    /// The same while the gains move.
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
