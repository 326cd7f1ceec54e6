//! One chunk of a group of any kind.

use std::cell::Cell;
use std::f32::consts::PI;

use fearless_simd::prelude::*;

use super::Group;
use crate::dsp::lanes::{first_lanes, lanes_in, mask_of};
use crate::dsp::rings::Rings;
use crate::dsp::vector::{Frames, LANES, Vector, apart, load};
use crate::dsp::{CHUNK, Stereo};
use crate::instrument::bank::bows::Bows;
use crate::instrument::bank::design::row;
use crate::instrument::bank::kernel::Job;
use crate::instrument::bank::outlet::Places;
use crate::instrument::bank::strings::Strings;
use crate::instrument::bank::taps::Courses;
use crate::instrument::bank::{Change, Contact, Hands, MAX_STRINGS, SILENCE, Shared, StringNow};

/// No excitation reaches this level; a string that does has gone wrong and is ended.
const RUNAWAY: f32 = 1e3;

impl Group {
    /// Comes before each chunk.
    #[inline(always)]
    pub fn redesign_if_due<S: Simd>(
        &mut self,
        simd: S,
        shared: &mut Shared,
        hands: &mut dyn Hands,
    ) {
        if self.is_due() && self.kind.contact != Contact::Gone {
            apart!(simd, self.redesign(simd, shared, hands));
        }
    }

    /// Adds a chunk of any kind of string to the bus. Returns the lanes that have fallen silent, as a mask.
    #[inline(always)]
    pub fn render<S: Simd>(
        &mut self,
        simd: S,
        shared: &mut Shared,
        hands: &mut dyn Hands,
        bus: &mut Stereo,
    ) -> u64 {
        if self.kind.contact == Contact::Gone {
            return apart!(simd, self.follow_poses(simd, shared, hands));
        }
        apart!(simd, {
            let moving = self.plan(simd, shared);
            self.peak = self.fallen_peak(simd).to_array();
            let driven = self.driven != [false; LANES];
            if driven {
                self.collect_drive(shared, hands);
            }
            let (chunk, is_bowed) = ((moving, driven), self.is_bowed());
            // A bowed course is heard through one ring of its own.
            let silent = match if is_bowed { 1 } else { self.kind.strings } {
                1 => self.circulate_and_mix::<_, 1>(simd, shared, chunk, is_bowed, bus),
                2 => self.circulate_and_mix::<_, 2>(simd, shared, chunk, false, bus),
                _ => self.circulate_and_mix::<_, 3>(simd, shared, chunk, false, bus),
            };
            if driven {
                shared.drive[..self.kind.strings].fill(Frames::default());
            }
            silent
        })
    }

    /// Runs a chunk that has been planned. Its windows are found first, so that no loop waits for them.
    #[inline(always)]
    fn circulate_and_mix<S: Simd, const STRINGS: usize>(
        &mut self,
        simd: S,
        shared: &mut Shared,
        (moving, driven): (bool, bool),
        is_bowed: bool,
        bus: &mut Stereo,
    ) -> u64 {
        let memory = shared.memory.cells();
        let places = self.places::<S, STRINGS>(simd, memory, is_bowed);
        if is_bowed {
            apart!(simd, self.draw_bows(simd, memory));
        } else {
            let mut tails = places.bridges;
            for (tails, string) in tails.iter_mut().zip(&self.strings) {
                *tails = string.tuner.tails(simd, memory);
            }
            let mut job = Job {
                kind: self.kind,
                scratch: &mut shared.scratch,
                strings: &mut self.strings,
                drive: driven.then_some(&shared.drive),
                tails: &tails,
                heads: &places.bridges,
                coupling: shared.coupling,
                peak: &mut self.peak,
            };
            job.run(simd, moving);
        }
        apart!(simd, self.finish(simd, (memory, &places), is_bowed, bus))
    }

    /// Where this chunk is heard.
    #[inline(always)]
    pub(super) fn places<'a, S: Simd, const STRINGS: usize>(
        &self,
        simd: S,
        memory: &'a [Cell<f32>],
        is_bowed: bool,
    ) -> Places<'a, STRINGS> {
        let courses = Courses {
            strings: heard(&self.strings, &self.bows, is_bowed),
            count: self.count,
            memory,
        };
        self.outlet.places(simd, courses)
    }

    /// The followers, a chunk later.
    #[inline(always)]
    pub(super) fn fallen_peak<S: Simd>(&self, simd: S) -> Vector<S> {
        load(simd, self.peak) * load(simd, self.fall)
    }

    fn is_due(&self) -> bool {
        self.change != Change::Nothing && self.chunks_left == 0
    }

    /// Returns the lanes that have fallen silent.
    #[inline(always)]
    fn end_chunk<S: Simd>(&mut self, simd: S) -> u64 {
        self.chunks_left = self.chunks_left.saturating_sub(1);
        self.gains_move &= self.chunks_left > 0;
        let peak = load(simd, self.peak);
        let alive =
            (peak * load(simd, self.outlet.fades())).simd_gt(SILENCE) & peak.simd_lt(RUNAWAY);
        !alive.to_bitmask() & first_lanes(self.count)
    }

    /// All that a chunk does to voices without loops.
    #[inline(always)]
    fn follow_poses<S: Simd>(&mut self, simd: S, shared: &Shared, hands: &mut dyn Hands) -> u64 {
        if self.is_due() {
            self.aim_without_loops(shared, hands);
        }
        if self.gains_move {
            self.outlet.skip(simd, self.chunks_left);
        }
        self.peak = self.fallen_peak(simd).to_array();
        self.end_chunk(simd)
    }

    /// Mixes the chunk, and moves on to the next. The caller gives `is_bowed`, so that plain strings
    /// are compiled without that choice.
    #[inline(always)]
    pub(super) fn finish<S: Simd, const STRINGS: usize>(
        &mut self,
        simd: S,
        (memory, places): (&[Cell<f32>], &Places<STRINGS>),
        is_bowed: bool,
        bus: &mut Stereo,
    ) -> u64 {
        let (strings, count) = (heard(&self.strings, &self.bows, is_bowed), self.count);
        // One value would be stored in every chunk, for the rare calls that take its address.
        let courses = || Courses {
            strings,
            count,
            memory,
        };
        if self.gains_move {
            let courses = courses();
            apart!(
                simd,
                self.outlet
                    .mix_moving(simd, (courses, places), self.chunks_left, bus)
            );
        } else {
            self.outlet.mix(simd, (courses(), places), bus);
        }
        if self.has_pickup {
            let (outlet, pickups) = ((&self.outlet, self.chunks_left), &mut self.pickups);
            let (courses, strings) = (courses(), &self.strings[..STRINGS]);
            apart!(simd, pickups.mix(simd, courses, strings, outlet, bus));
            self.has_pickup = self.pickups.is_on();
        }
        for string in &mut self.strings[..STRINGS] {
            string.rings.advance(simd, memory);
        }
        if is_bowed {
            for string in &mut self.strings[1..self.kind.strings] {
                string.rings.advance(simd, memory);
            }
            self.bows.heard.advance(simd, memory);
        }
        self.end_chunk(simd)
    }

    /// Plans this chunk for the kernel. Returns whether any coefficient moves in it.
    #[inline(always)]
    fn plan<S: Simd>(&mut self, simd: S, shared: &mut Shared) -> bool {
        let (moving, memory) = (self.loop_moves, shared.memory.cells());
        let mut lagging = false;
        for (index, string) in self.strings[..self.kind.strings].iter_mut().enumerate() {
            if moving {
                string.glide(simd, self.chunks_left, (memory, Shared::scratch(index)));
                lagging |= string.lags(simd);
            } else {
                string.tuner.hold(simd, &string.rings);
            }
            match self.kind.contact {
                Contact::Free | Contact::Gone => {}
                Contact::Buzz => _ = string.buzz.shape.advance(simd, self.chunks_left),
                Contact::Bow => {
                    // A bowed string's filters always run as if they moved.
                    if !moving {
                        string.slopes = Default::default();
                    }
                    let scratch = (memory, Shared::scratch(MAX_STRINGS + index));
                    let bow = &mut self.bows.bows[index];
                    lagging |= bow.plan(simd, string, (moving, self.chunks_left), scratch);
                }
            }
        }
        self.loop_moves &= lagging || self.chunks_left > 1;
        moving
    }

    #[inline(always)]
    fn draw_bows<S: Simd>(&mut self, simd: S, memory: &[Cell<f32>]) {
        let strings = &mut self.strings[..self.kind.strings];
        let peak = self.bows.run(simd, strings, self.chunks_left, memory);
        self.peak = peak.max(load(simd, self.peak)).to_array();
    }

    fn collect_drive(&mut self, shared: &mut Shared, hands: &mut dyn Hands) {
        let count = self.kind.strings;
        for lane in lanes_in(mask_of(self.driven)) {
            let now = self.strings.each_ref().map(|string| StringNow {
                period: PI / string.design.now[row::HALF_ANGLE][lane],
                loss: string.design.now[row::LOSS][lane]
                    + if count > 1 { shared.coupling } else { 0.0 },
            });
            let mut force = [[0.0; CHUNK]; MAX_STRINGS];
            self.driven[lane] = hands.drive(self.voices[lane], &now[..count], &mut force[..count]);
            for (drive, force) in shared.drive.iter_mut().zip(&force[..count]) {
                for (frame, force) in drive.0.iter_mut().zip(force) {
                    frame[lane] = *force;
                }
            }
            // A string that is driven has not ended, however quiet it is so far.
            self.peak[lane] = self.peak[lane].max(2.0 * SILENCE);
        }
    }
}

/// The rings that are heard of each course.
#[inline(always)]
fn heard<'a>(
    [first, second, third]: &'a [Strings; MAX_STRINGS],
    bows: &'a Bows,
    is_bowed: bool,
) -> [&'a Rings; MAX_STRINGS] {
    let first = if is_bowed { &bows.heard } else { &first.rings };
    [first, &second.rings, &third.rings]
}
