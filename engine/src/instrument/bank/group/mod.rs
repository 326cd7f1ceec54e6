//! Up to eight voices of one kind, which share the lanes of a vector.

mod redesign;

use std::cell::Cell;
use std::f32::consts::PI;

use fearless_simd::{Level, dispatch, prelude::*};

use super::bows::Bows;
use super::design::row;
use super::kernel::{self, Job, Strings};
use super::outlet::{Courses, Outlet};
use super::pickup::Pickups;
use super::{Contact, Hands, Kind, MAX_STRINGS, Pose, SILENCE, Shared, StringNow, VoiceId};
use crate::dsp::lanes::{Lanewise, lanes_in};
use crate::dsp::vector::{LANES, Lanes, apart, load};
use crate::dsp::{CHUNK, Stereo};

/// No excitation reaches this level; a string that does has gone wrong and is ended.
const RUNAWAY: f32 = 1e3;

#[derive(Clone, Copy)]
pub struct Group {
    pub kind: Kind,
    /// The voices fill the first `count` lanes.
    pub count: usize,
    pub voices: [VoiceId; LANES],
    pub strings: [Strings; MAX_STRINGS],
    pub outlet: Outlet,
    /// Follows each course's amplitude, falling by `fall` each chunk.
    pub peak: Lanes,
    fall: Lanes,
    /// Struck since the last design.
    fresh: [bool; LANES],
    driven: [bool; LANES],
    /// Chunks until the coefficients reach their targets.
    chunks_left: u32,
    /// Whether to design again once they have.
    pub stale: bool,
    loop_moves: bool,
    gains_move: bool,
    has_pickup: bool,
    pickups: Pickups,
    bows: Bows,
}

impl Lanewise for Group {
    fn copy_lane(&mut self, lane: usize, source: &Self, source_lane: usize) {
        let strings = self.kind.strings;
        for (string, source) in self.strings.iter_mut().zip(&source.strings).take(strings) {
            string.copy_lane(lane, source, source_lane);
        }
        if self.kind.contact == Contact::Bow {
            self.bows.copy_lane(lane, &source.bows, source_lane);
        }
        self.pickups.copy_lane(lane, &source.pickups, source_lane);
        self.outlet.copy_lane(lane, &source.outlet, source_lane);
        self.voices[lane] = source.voices[source_lane];
        (self.peak[lane], self.fall[lane]) = (source.peak[source_lane], source.fall[source_lane]);
        (self.fresh[lane], self.driven[lane]) =
            (source.fresh[source_lane], source.driven[source_lane]);
    }
}

impl Group {
    /// Its kind has every part that a lane can have.
    pub fn idle() -> Self {
        Self {
            kind: Kind {
                strings: MAX_STRINGS,
                stiff: true,
                contact: Contact::Bow,
            },
            count: 0,
            voices: [0; LANES],
            strings: [Strings::idle(); MAX_STRINGS],
            outlet: Outlet::default(),
            peak: [0.0; LANES],
            fall: [1.0; LANES],
            fresh: [false; LANES],
            driven: [false; LANES],
            chunks_left: 0,
            stale: false,
            loop_moves: false,
            gains_move: false,
            has_pickup: false,
            pickups: Pickups::default(),
            bows: Bows::idle(),
        }
    }

    /// Takes the next lane for a voice, with its silent rings at `bases`.
    pub fn push(
        &mut self,
        voice: VoiceId,
        bases: impl Iterator<Item = usize>,
        memory: &mut [f32],
    ) -> usize {
        let lane = self.count;
        let strings = (self.strings[..self.kind.strings].iter_mut()).map(|it| &mut it.rings);
        let bows = self.bows.bows.iter_mut().map(|it| &mut it.rings);
        for (rings, base) in strings.chain([&mut self.bows.heard]).chain(bows).zip(bases) {
            rings.open(lane, base, memory);
        }
        (self.voices[lane], self.fresh[lane], self.driven[lane]) = (voice, true, true);
        self.count += 1;
        self.hurry();
        lane
    }

    /// Where a lane's rings lie.
    pub fn bases(&self, lane: usize) -> impl Iterator<Item = usize> {
        let strings = self.strings[..self.kind.strings].iter().map(|it| &it.rings);
        let rings = strings
            .chain([&self.bows.heard])
            .chain(self.bows.bows.iter().map(|it| &it.rings));
        rings.take(self.kind.rings()).map(move |it| it.base(lane))
    }

    /// Takes over a voice from another group, with whatever motion it was in.
    pub fn adopt(&mut self, lane: usize, source: &Self, source_lane: usize) {
        self.copy_lane(lane, source, source_lane);
        self.loop_moves |= source.loop_moves;
        self.has_pickup |= source.has_pickup;
        if source.is_restless() {
            self.hurry();
        }
    }

    fn is_restless(&self) -> bool {
        self.stale || self.loop_moves || self.gains_move
    }

    /// Follows a voice's move to another of the group's own lanes.
    pub fn keep_up(&mut self) {
        if self.is_restless() {
            self.hurry();
        }
    }

    /// The same idle lanes, for voices of another kind.
    pub fn of_kind(&self, kind: Kind) -> Self {
        Self { kind, ..*self }
    }

    /// Keeps a lane's follower at an amplitude or above, through the next chunk.
    pub fn include(&mut self, lane: usize, amplitude: f32) {
        self.peak[lane] = self.peak[lane].max(amplitude / self.fall[lane]);
    }

    /// The frames from a lane's bow to the bridge and back, while that bow is on the string.
    pub fn bow_distance(&self, lane: usize) -> Option<f32> {
        self.bows.bows[0]
            .distance(lane)
            .filter(|_| self.kind.contact == Contact::Bow)
    }

    pub fn is_driven(&self, lane: usize) -> bool {
        self.driven[lane]
    }

    /// Designs again before the next chunk.
    pub fn hurry(&mut self) {
        (self.stale, self.chunks_left) = (true, 0);
    }

    /// Adds a chunk to the bus. Returns the lanes that have fallen silent, as a mask.
    pub fn render(
        &mut self,
        level: Level,
        shared: &mut Shared,
        hands: &mut dyn Hands,
        bus: &mut Stereo,
    ) -> u64 {
        dispatch!(level, simd => self.render_with(simd, shared, hands, bus))
    }

    #[inline(always)]
    fn render_with<S: Simd>(
        &mut self,
        simd: S,
        shared: &mut Shared,
        hands: &mut dyn Hands,
        bus: &mut Stereo,
    ) -> u64 {
        if self.kind.contact == Contact::Gone {
            self.follow_poses(simd, shared, hands);
            return self.silent_lanes(simd);
        }
        if self.stale && self.chunks_left == 0 {
            apart(
                simd,
                #[inline(always)]
                || self.redesign(simd, shared, hands),
            );
        }
        let moving = self.plan(simd, shared);
        self.peak = (load(simd, self.peak) * load(simd, self.fall)).to_array();
        let driven = self.driven != [false; LANES];
        if driven {
            self.collect_drive(shared, hands);
        }
        let memory = shared.memory.cells();
        if self.kind.contact == Contact::Bow {
            apart(
                simd,
                #[inline(always)]
                || self.draw_bows(simd, memory),
            );
        } else {
            let job = Job {
                strings: &mut self.strings,
                drive: driven.then_some(&shared.drive),
                memory,
                coupling: shared.coupling,
                peak: &mut self.peak,
            };
            kernel::run(simd, self.kind, moving, job);
        }
        if driven {
            shared.drive.0[..self.kind.strings].fill([[0.0; LANES]; CHUNK]);
        }

        match self.heard_lines() {
            1 => apart(
                simd,
                #[inline(always)]
                || self.finish::<S, 1>(simd, shared, bus),
            ),
            2 => apart(
                simd,
                #[inline(always)]
                || self.finish::<S, 2>(simd, shared, bus),
            ),
            _ => apart(
                simd,
                #[inline(always)]
                || self.finish::<S, 3>(simd, shared, bus),
            ),
        }
        self.silent_lanes(simd)
    }

    #[inline(always)]
    fn silent_lanes<S: Simd>(&self, simd: S) -> u64 {
        let peak = load(simd, self.peak);
        let alive =
            (peak * load(simd, self.outlet.fades())).simd_gt(SILENCE) & peak.simd_lt(RUNAWAY);
        !alive.to_bitmask() & ((1 << self.count) - 1)
    }

    /// All that a chunk does to voices without loops.
    #[inline(always)]
    fn follow_poses<S: Simd>(&mut self, simd: S, shared: &Shared, hands: &mut dyn Hands) {
        if self.stale && self.chunks_left == 0 {
            let mut poses = [Pose::default(); LANES];
            self.stale = hands.pose(&self.voices[..self.count], &mut poses);
            for (lane, pose) in poses.iter().enumerate().take(self.count) {
                self.outlet
                    .aim_gains(lane, pose, shared.image.spread(self.kind.strings));
                if std::mem::take(&mut self.fresh[lane]) {
                    self.outlet.begin(lane, false);
                }
            }
            (self.chunks_left, self.gains_move, self.fall) = (shared.span, true, [0.5; LANES]);
        }
        if self.gains_move {
            self.outlet.gains.advance(simd, self.chunks_left);
        }
        self.peak = (load(simd, self.peak) * load(simd, self.fall)).to_array();
        self.chunks_left = self.chunks_left.saturating_sub(1);
        self.gains_move &= self.chunks_left > 0;
    }

    /// The count of rings in which each course is heard.
    fn heard_lines(&self) -> usize {
        if self.kind.contact == Contact::Bow {
            1
        } else {
            self.kind.strings
        }
    }

    /// Mixes the chunk, and moves on to the next.
    #[inline(always)]
    fn finish<S: Simd, const STRINGS: usize>(
        &mut self,
        simd: S,
        shared: &mut Shared,
        bus: &mut Stereo,
    ) {
        let (is_bowed, [first, second, third]) = (self.kind.contact == Contact::Bow, &self.strings);
        let first = if is_bowed {
            &self.bows.heard
        } else {
            &first.rings
        };
        let memory = shared.memory.cells();
        let courses = Courses {
            strings: [first, &second.rings, &third.rings],
            count: self.count,
            memory,
        };
        if self.gains_move {
            let slopes = self.outlet.gains.advance(simd, self.chunks_left);
            (self.outlet).mix::<S, STRINGS>(simd, courses, Some(&slopes), bus);
        } else {
            self.outlet.mix::<S, STRINGS>(simd, courses, None, bus);
        }
        if self.has_pickup {
            let (outlet, pickups) = ((&self.outlet, self.chunks_left), &mut self.pickups);
            let courses = (&courses.strings[..STRINGS], &self.strings, self.count);
            apart(
                simd,
                #[inline(always)]
                || pickups.mix(simd, courses, outlet, memory, bus),
            );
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
        self.chunks_left = self.chunks_left.saturating_sub(1);
        self.gains_move &= self.chunks_left > 0;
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
            if self.kind.contact == Contact::Free {
                continue;
            }
            if !moving {
                string.slopes = Default::default();
            }
            if self.kind.contact == Contact::Buzz {
                string.buzz.shape.advance(simd, self.chunks_left);
            } else {
                let scratch = (memory, Shared::scratch(MAX_STRINGS + index));
                lagging |=
                    self.bows.bows[index].plan(simd, string, (moving, self.chunks_left), scratch);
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
        let mask = self
            .driven
            .iter()
            .rev()
            .fold(0, |mask, driven| mask << 1 | u64::from(*driven));
        for lane in lanes_in(mask) {
            let now = self.strings.each_ref().map(|string| StringNow {
                period: PI / string.design.now[row::HALF_ANGLE][lane],
                loss: string.design.now[row::LOSS][lane]
                    + if count > 1 { shared.coupling } else { 0.0 },
            });
            let mut force = [[0.0; CHUNK]; MAX_STRINGS];
            self.driven[lane] = hands.drive(self.voices[lane], &now[..count], &mut force[..count]);
            for (drive, force) in shared.drive.0.iter_mut().zip(&force[..count]) {
                for (frame, force) in drive.iter_mut().zip(force) {
                    frame[lane] = *force;
                }
            }
            // A string that is driven has not ended, however quiet it is so far.
            self.peak[lane] = self.peak[lane].max(2.0 * SILENCE);
        }
    }
}
