//! One chunk of a group.

use std::cell::Cell;
use std::f32::consts::PI;

use fearless_simd::prelude::*;

use super::Group;
use crate::dsp::CHUNK;
use crate::dsp::lanes::{first_lanes, lanes_in, mask_of};
use crate::dsp::vector::{Frames, LANES, Vector, load, out_of_line};
use crate::instrument::bus::Bus;
use crate::instrument::waveguide::design::row;
use crate::instrument::waveguide::kernel::{Job, SHORTEST_PLAIN_DELAY, circulate_plain};
use crate::instrument::waveguide::mixer::Courses;
use crate::instrument::waveguide::{
    Change, Contact, CourseKind, MAX_STRINGS, SILENCE, Shared, StringNow, VoiceDriver,
};

/// No excitation reaches this level; a string that does has gone wrong and is ended.
const RUNAWAY: f32 = 1e3;

impl Group {
    /// Adds a chunk to the bus. Returns the lanes that have fallen silent, as a mask.
    ///
    /// Plain strings run within the caller's loop over the groups. A call for each would cost them 7 %.
    #[inline(always)]
    pub fn render<S: Simd>(
        &mut self,
        simd: S,
        shared: &mut Shared,
        driver: &mut dyn VoiceDriver,
        bus: &mut Bus,
    ) -> u64 {
        if self.kind.contact == Contact::Gone {
            return out_of_line!(simd, self.follow_controls(simd, shared, driver));
        }
        self.redesign_if_due(simd, shared, driver);
        match (self.is_plain(), self.loop_moves) {
            (true, false) => self.ring::<S, false>(simd, shared, bus),
            (true, true) => self.ring::<S, true>(simd, shared, bus),
            (false, _) => self.circulate_and_mix(simd, shared, driver, bus),
        }
    }

    /// Renders a chunk of a bowed group, which is never plain.
    #[inline(always)]
    pub fn render_bowed<S: Simd>(
        &mut self,
        simd: S,
        shared: &mut Shared,
        driver: &mut dyn VoiceDriver,
        bus: &mut Bus,
    ) -> u64 {
        self.redesign_if_due(simd, shared, driver);
        self.circulate_and_mix(simd, shared, driver, bus)
    }

    #[inline(always)]
    fn redesign_if_due<S: Simd>(
        &mut self,
        simd: S,
        shared: &mut Shared,
        driver: &mut dyn VoiceDriver,
    ) {
        if self.is_due() {
            out_of_line!(simd, self.redesign(simd, shared, driver));
        }
    }

    /// A whole chunk of any kind of string.
    #[inline(always)]
    fn circulate_and_mix<S: Simd>(
        &mut self,
        simd: S,
        shared: &mut Shared,
        driver: &mut dyn VoiceDriver,
        bus: &mut Bus,
    ) -> u64 {
        out_of_line!(simd, {
            self.circulate(simd, shared, driver);
            let (memory, is_bowed) = (shared.memory.cells(), self.is_bowed());
            // A bowed course is heard through one ring of its own.
            match if is_bowed { 1 } else { self.kind.strings } {
                1 => out_of_line!(simd, self.finish::<_, 1>(simd, memory, is_bowed, bus)),
                2 => out_of_line!(simd, self.finish::<_, 2>(simd, memory, false, bus)),
                _ => out_of_line!(simd, self.finish::<_, 3>(simd, memory, false, bus)),
            }
        })
    }

    /// Whether its strings are single, have no stiffness, and are touched by nothing.
    fn is_plain(&self) -> bool {
        const PLAIN: CourseKind = CourseKind {
            strings: 1,
            stiff: false,
            contact: Contact::Free,
        };
        self.kind == PLAIN
            && self.driven == [false; LANES]
            && self.strings[0].tuner.is_at_least(SHORTEST_PLAIN_DELAY)
    }

    /// A whole chunk of plain strings. They are so cheap that the calls and the choices of
    /// [`Group::circulate`] would add a tenth.
    #[inline(always)]
    fn ring<S: Simd, const MOVING: bool>(
        &mut self,
        simd: S,
        shared: &mut Shared,
        bus: &mut Bus,
    ) -> u64 {
        let (string, memory) = (&mut self.strings[0], shared.memory.cells());
        if MOVING {
            let lags = string.glide(simd, self.chunks_left, (memory, Shared::scratch(0)));
            self.loop_moves = lags || self.chunks_left > 1;
        } else {
            string.tuner.hold(simd, &string.rings);
        }
        let peak = circulate_plain::<S, MOVING>(simd, string, memory);
        self.peak = peak.max(self.fallen_peak(simd)).to_array();
        self.finish::<S, 1>(simd, memory, false, bus)
    }

    /// The followers, a chunk later.
    #[inline(always)]
    fn fallen_peak<S: Simd>(&self, simd: S) -> Vector<S> {
        load(simd, self.peak) * load(simd, self.fall)
    }

    /// Moves the strings a chunk on.
    #[inline(always)]
    fn circulate<S: Simd>(&mut self, simd: S, shared: &mut Shared, driver: &mut dyn VoiceDriver) {
        let moving = self.plan(simd, shared);
        self.peak = self.fallen_peak(simd).to_array();
        let driven = self.driven != [false; LANES];
        if driven {
            self.collect_drive(shared, driver);
        }
        let memory = shared.memory.cells();
        if self.is_bowed() {
            out_of_line!(simd, self.draw_bows(simd, memory));
        } else {
            let mut job = Job {
                kind: self.kind,
                scratch: &mut shared.scratch,
                strings: &mut self.strings,
                drive: driven.then_some(&shared.drive),
                memory,
                coupling: self.coupling.map(|it| it + shared.coupling),
                peak: &mut self.peak,
            };
            job.run(simd, moving);
        }
        if driven {
            shared.drive[..self.kind.strings].fill(Frames::default());
        }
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
            (peak * load(simd, self.mixer.fades())).simd_gt(SILENCE) & peak.simd_lt(RUNAWAY);
        !alive.to_bitmask() & first_lanes(self.count)
    }

    /// All that a chunk does to voices without loops.
    #[inline(always)]
    fn follow_controls<S: Simd>(
        &mut self,
        simd: S,
        shared: &Shared,
        driver: &mut dyn VoiceDriver,
    ) -> u64 {
        if self.is_due() {
            self.aim_without_loops(shared, driver);
        }
        if self.gains_move {
            self.mixer.skip(simd, self.chunks_left);
        }
        self.end_chunk(simd)
    }

    /// Mixes the chunk, and moves on to the next. The caller gives `is_bowed`, so that plain strings
    /// are compiled without that choice.
    #[inline(always)]
    fn finish<S: Simd, const STRINGS: usize>(
        &mut self,
        simd: S,
        memory: &[Cell<f32>],
        is_bowed: bool,
        bus: &mut Bus,
    ) -> u64 {
        let [first, second, third] = &self.strings;
        let first = if is_bowed {
            &self.bows.heard
        } else {
            &first.rings
        };
        let (strings, count) = ([first, &second.rings, &third.rings], self.count);
        // One value would be stored in every chunk, for the rare calls that take its address.
        let courses = || Courses {
            strings,
            count,
            memory,
        };
        if self.gains_move {
            let courses = courses();
            out_of_line!(
                simd,
                self.mixer
                    .mix_moving::<S, STRINGS>(simd, courses, self.chunks_left, bus)
            );
        } else {
            self.mixer.mix::<S, STRINGS>(simd, courses(), bus);
        }
        if self.has_pickup {
            let (mixer, pickups) = ((&self.mixer, self.chunks_left), &mut self.pickups);
            let (courses, strings) = (courses(), &self.strings[..STRINGS]);
            out_of_line!(simd, pickups.mix(simd, courses, strings, mixer, bus));
            self.has_pickup = self.pickups.is_on();
        }
        if self.has_sines {
            let courses = (&strings[..STRINGS], count, memory);
            out_of_line!(simd, self.sines.mix(simd, courses, self.chunks_left, bus));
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
                lagging |= string.glide(simd, self.chunks_left, (memory, Shared::scratch(index)));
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

    fn collect_drive(&mut self, shared: &mut Shared, driver: &mut dyn VoiceDriver) {
        let count = self.kind.strings;
        for lane in lanes_in(mask_of(self.driven)) {
            let now = self.strings.each_ref().map(|string| StringNow {
                period: PI / string.design.now[row::HALF_ANGLE][lane],
                loss: string.design.now[row::LOSS][lane]
                    + if count > 1 {
                        shared.coupling + self.coupling[lane]
                    } else {
                        0.0
                    },
            });
            let mut force = [[0.0; CHUNK]; MAX_STRINGS];
            self.driven[lane] = driver.drive(self.voices[lane], &now[..count], &mut force[..count]);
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
