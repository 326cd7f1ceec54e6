//! From the strings' bridges to the bus.

use std::cell::Cell;

use fearless_simd::{f32x16, prelude::*};

use super::{MAX_STRINGS, VoiceControls};
use crate::dsp::delay_lines::DelayLines;
use crate::dsp::lanes::{Glide, first_lanes, lanes_in, lanewise};
use crate::dsp::ramp::FRAMES_LEFT;
use crate::dsp::vector::{LANES, Lanes, load, read};
use crate::dsp::windows::Windows;
use crate::dsp::{CHUNK, Chunk};
use crate::instrument::bus::{BUS_CHANNELS, Bus, BusGains, CENTRE, LEFT, RIGHT, mid, panned};

/// The gains have a row for each channel of the bus. The last row is the voice's own fade, which is
/// already part of the others.
const FADE: usize = BUS_CHANNELS;
const GAINS: usize = FADE + 1;

/// The delay lines that are heard of the first `count` courses of a group.
#[derive(Clone, Copy)]
pub struct Courses<'a> {
    pub strings: [&'a DelayLines; MAX_STRINGS],
    pub count: usize,
    pub memory: &'a [Cell<f32>],
}

/// The gains with which eight courses reach the bus.
#[derive(Clone, Copy, Default)]
pub struct OutputMixer {
    gains: Glide<GAINS>,
}
lanewise!(OutputMixer { gains });

impl OutputMixer {
    /// Each lane's fade, which is one unless its voice is being faded out.
    pub fn fades(&self) -> Lanes {
        self.gains.now[FADE]
    }

    /// A lane's gains at the end of this chunk.
    #[inline(always)]
    pub fn gains(&self, lane: usize) -> BusGains {
        std::array::from_fn(|channel| self.gains.now[channel][lane])
    }

    pub fn gain(&self, lane: usize) -> f32 {
        mid(self.gains(lane))
    }

    /// Gives a new voice the gains that it is aimed at, at once or rising from nothing.
    pub fn begin(&mut self, lane: usize, rises: bool) {
        self.gains.arrive(lane);
        if rises {
            self.gains.now[..BUS_CHANNELS]
                .iter_mut()
                .for_each(|row| row[lane] = 0.0);
        }
    }

    /// Aims a lane at the gain and the pan of its voice, whose course has so many strings.
    #[inline]
    pub fn aim_gains(&mut self, lane: usize, controls: &VoiceControls, strings: usize) {
        let [left, right, centre] =
            panned(controls.gain * controls.fade / strings as f32, controls.pan);
        for (row, gain) in self
            .gains
            .target
            .iter_mut()
            .zip([left, right, centre, controls.fade])
        {
            row[lane] = gain;
        }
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
    pub fn mix<S: Simd, const STRINGS: usize>(&self, simd: S, courses: Courses, bus: &mut Bus) {
        self.add::<S, STRINGS, false>(simd, courses, &[[0.0; LANES]; GAINS], bus);
    }

    /// Adds that chunk while the gains move.
    #[inline(always)]
    pub fn mix_moving<S: Simd, const STRINGS: usize>(
        &mut self,
        simd: S,
        courses: Courses,
        chunks_left: u32,
        bus: &mut Bus,
    ) {
        let slopes = self.gains.advance(simd, chunks_left);
        self.add::<S, STRINGS, true>(simd, courses, &slopes, bus);
    }

    /// `slopes` has each gain's change per frame.
    #[inline(always)]
    fn add<S: Simd, const STRINGS: usize, const MOVING: bool>(
        &self,
        simd: S,
        courses: Courses,
        slopes: &[Lanes; GAINS],
        bus: &mut Bus,
    ) {
        let mut bridges = [courses.strings[0].heads(simd, courses.memory); STRINGS];
        for (string, bridge) in (1..).zip(&mut bridges[1..]) {
            *bridge = courses.strings[string].heads(simd, courses.memory);
        }
        let gain =
            |channel: usize, lane: usize| (self.gains.now[channel][lane], slopes[channel][lane]);

        let mut centre = rows_of(simd, &bus[CENTRE]);
        for lane in 0..courses.count.min(LANES) {
            add_course::<S, STRINGS, MOVING>(&bridges, lane, gain(CENTRE, lane), &mut centre);
        }
        store_rows(centre, &mut bus[CENTRE]);
        for side in [LEFT, RIGHT] {
            let is_heard = load(simd, self.gains.now[side]).simd_ne(0.0)
                | load(simd, slopes[side]).simd_ne(0.0);
            let heard = is_heard.to_bitmask() & first_lanes(courses.count);
            if heard != 0 {
                let mut sum = rows_of(simd, &bus[side]);
                for lane in lanes_in(heard) {
                    add_course::<S, STRINGS, MOVING>(&bridges, lane, gain(side, lane), &mut sum);
                }
                store_rows(sum, &mut bus[side]);
            }
        }
    }
}

/// A chunk of one signal, in the widest vectors that any processor has.
type Rows<S> = [f32x16<S>; CHUNK / WIDEST];
const WIDEST: usize = 16;

#[inline(always)]
fn rows_of<S: Simd>(simd: S, chunk: &Chunk) -> Rows<S> {
    [
        f32x16::from_slice(simd, &chunk[..WIDEST]),
        f32x16::from_slice(simd, &chunk[WIDEST..]),
    ]
}

#[inline(always)]
fn store_rows<S: Simd>(rows: Rows<S>, chunk: &mut Chunk) {
    for (samples, row) in chunk.as_chunks_mut().0.iter_mut().zip(rows) {
        *samples = row.to_array();
    }
}

/// Adds the sum of one course's strings to a channel. The gain is its value at the chunk's end and its slope.
#[inline(always)]
fn add_course<S: Simd, const STRINGS: usize, const MOVING: bool>(
    bridges: &[Windows; STRINGS],
    lane: usize,
    (end, slope): (f32, f32),
    channel: &mut Rows<S>,
) {
    let simd = channel[0].simd;
    let mut course = rows_of(simd, &read(bridges[0].get(lane)));
    for bridge in &bridges[1..] {
        let [first, second] = rows_of(simd, &read(bridge.get(lane)));
        course = [course[0] + first, course[1] + second];
    }
    let end = f32x16::splat(simd, end);
    for (row, frames_left) in FRAMES_LEFT.as_chunks().0.iter().enumerate() {
        let gain = if MOVING {
            f32x16::load_array(simd, *frames_left).mul_add(slope, end)
        } else {
            end
        };
        channel[row] = course[row].mul_add(gain, channel[row]);
    }
}
