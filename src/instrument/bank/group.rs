//! Up to eight voices of one kind, which share the lanes of a vector.

use std::f32::consts::PI;

use fearless_simd::prelude::*;

use super::design::{Settings, design, row};
use super::kernel::{self, Job, Strings};
use super::pickup::Pickup;
use super::{Hands, Kind, MAX_STRINGS, Pose, SILENCE, Shared, StringNow, VoiceId};
use crate::dsp::lanes::{Lanewise, lanes_in};
use crate::dsp::math::exp2;
use crate::dsp::vector::{LANES, Lanes, apart, load, store_all};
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
    pub pickup: Pickup,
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
}

impl Lanewise for Group {
    fn copy_lane(&mut self, lane: usize, source: &Self, source_lane: usize) {
        let strings = self.kind.strings;
        for (string, source) in self.strings.iter_mut().zip(&source.strings).take(strings) {
            string.copy_lane(lane, source, source_lane);
        }
        self.pickup.copy_lane(lane, &source.pickup, source_lane);
        self.voices[lane] = source.voices[source_lane];
        (self.peak[lane], self.fall[lane]) = (source.peak[source_lane], source.fall[source_lane]);
        (self.fresh[lane], self.driven[lane]) =
            (source.fresh[source_lane], source.driven[source_lane]);
    }
}

impl Group {
    pub fn new(kind: Kind) -> Self {
        let mut idle = Strings::default();
        // An idle lane has no gain, and a delay that gives the tuner nothing to do.
        for rows in [&mut idle.design.now, &mut idle.design.target] {
            (rows[row::DELAY], rows[row::HALF_ANGLE]) = (*idle.tuner.delay(), [0.1; LANES]);
        }
        Self {
            kind,
            count: 0,
            voices: [0; LANES],
            strings: [idle; MAX_STRINGS],
            pickup: Pickup::default(),
            peak: [0.0; LANES],
            fall: [0.0; LANES],
            fresh: [false; LANES],
            driven: [false; LANES],
            chunks_left: 0,
            stale: false,
            loop_moves: false,
            gains_move: false,
        }
    }

    /// Takes the next lane for a voice, with a silent ring for each string at `bases`.
    pub fn push(
        &mut self,
        voice: VoiceId,
        bases: impl Iterator<Item = usize>,
        memory: &mut [f32],
    ) -> usize {
        let lane = self.count;
        for (string, base) in self.strings.iter_mut().zip(bases) {
            string.rings.open(lane, base, memory);
        }
        (self.voices[lane], self.fresh[lane], self.driven[lane]) = (voice, true, true);
        self.count += 1;
        self.hurry();
        lane
    }

    /// Takes over a voice from another lane, with whatever motion it was in.
    pub fn adopt(&mut self, lane: usize, source: &Self, source_lane: usize) {
        self.copy_lane(lane, source, source_lane);
        self.loop_moves |= source.loop_moves;
        if source.stale || source.loop_moves || source.gains_move {
            self.hurry();
        }
    }

    /// The same idle lanes, for voices of another kind.
    pub fn of_kind(&self, kind: Kind) -> Self {
        Self { kind, ..*self }
    }

    /// Keeps a lane's follower at an amplitude or above, through the next chunk.
    pub fn include(&mut self, lane: usize, amplitude: f32) {
        self.peak[lane] = self.peak[lane].max(amplitude / self.fall[lane].max(1e-3));
    }

    /// Designs again before the next chunk.
    pub fn hurry(&mut self) {
        (self.stale, self.chunks_left) = (true, 0);
    }

    /// Adds a chunk to the bus. Returns the lanes that have fallen silent, as a mask.
    #[inline(always)]
    pub fn render<S: Simd>(
        &mut self,
        simd: S,
        shared: &mut Shared,
        hands: &mut dyn Hands,
        bus: &mut Stereo,
    ) -> u64 {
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
        let job = Job {
            strings: &mut self.strings,

            drive: driven.then_some(&shared.drive),
            memory: shared.memory.cells(),
            coupling: shared.coupling,
            peak: &mut self.peak,
        };
        kernel::run(simd, self.kind, moving, job);
        if driven {
            shared.drive.0[..self.kind.strings].fill([[0.0; LANES]; CHUNK]);
        }

        match self.kind.strings {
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
        let peak = load(simd, self.peak);
        let alive =
            (peak * load(simd, self.pickup.fades())).simd_gt(SILENCE) & peak.simd_lt(RUNAWAY);
        !alive.to_bitmask() & ((1 << self.count) - 1)
    }

    /// Mixes the chunk, and moves on to the next.
    #[inline(always)]
    fn finish<S: Simd, const STRINGS: usize>(
        &mut self,
        simd: S,
        shared: &mut Shared,
        bus: &mut Stereo,
    ) {
        let (courses, memory) = ((&self.strings, self.count), shared.memory.cells());
        if self.gains_move {
            let slopes = self.pickup.gains.advance(simd, self.chunks_left);
            self.pickup
                .mix::<S, STRINGS>(simd, courses, memory, Some(&slopes), bus);
        } else {
            self.pickup
                .mix::<S, STRINGS>(simd, courses, memory, None, bus);
        }
        for string in &mut self.strings[..STRINGS] {
            string.rings.advance(simd, memory);
        }
        self.chunks_left = self.chunks_left.saturating_sub(1);
        self.gains_move &= self.chunks_left > 0;
    }

    /// Aims every coefficient at the voices' poses one span from now.
    #[inline(always)]
    fn redesign<S: Simd>(&mut self, simd: S, shared: &mut Shared, hands: &mut dyn Hands) {
        let mut poses = [Pose::default(); LANES];
        self.stale = hands.pose(&self.voices[..self.count], &mut poses);
        let mut settings = Settings::default();
        for (lane, pose) in poses.iter().enumerate() {
            (
                settings.key[lane],
                settings.brightness[lane],
                settings.lift[lane],
            ) = (pose.key, pose.brightness + pose.trim.brightness, pose.lift);
            settings.log2_decay[lane] = pose.trim.log2_decay;
            settings.slack[lane] = pose.trim.slack;
        }
        let in_use =
            load(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]).simd_lt(self.count as f32);
        let count = self.kind.strings;
        for (index, string) in self.strings[..count].iter_mut().enumerate() {
            let detune = if count > 1 {
                shared.detune * (index as f32 / (count - 1) as f32 - 0.5)
            } else {
                0.0
            };
            for (pitch, pose) in settings.pitch.iter_mut().zip(&poses) {
                *pitch = pose.pitch + detune + if pose.octave && index == 1 { 12.0 } else { 0.0 };
            }
            let mut rows = design(simd, &shared.material, &settings, self.kind.stiff);
            for (row, idle) in rows.iter_mut().zip(&shared.idle.strings[0].design.target) {
                *row = in_use.select(*row, load(simd, *idle));
            }
            store_all(rows, &mut string.design.target);
        }

        let half_angle = load(simd, self.strings[0].design.target[row::HALF_ANGLE]);
        // The follower falls by 6 dB a period, which bridges the gaps in any waveform.
        self.fall = exp2(half_angle * (-(CHUNK as f32) / PI)).to_array();
        let (periods, spread) = (half_angle.recip() * PI, shared.image.spread(count));
        for (lane, pose) in poses.iter().enumerate().take(self.count) {
            let fresh = std::mem::take(&mut self.fresh[lane]);
            // The line holds the waveform of the pitch that the tuner has reached, not of its target.
            let first = &self.strings[0];
            let reached = if fresh {
                1.0
            } else {
                first.tuner.delay()[lane] / first.design.target[row::DELAY][lane]
            };
            self.stale |= self
                .pickup
                .aim(lane, pose, (periods[lane], reached), spread);
            for string in &mut self.strings[..count] {
                let delay = string.design.target[row::DELAY][lane];
                // A whole period is kept, for the taps and for `Bank::motion`.
                string.rings.reserve(
                    lane,
                    periods[lane].max(delay) as usize,
                    shared.memory.samples(),
                );
                if fresh {
                    string.design.arrive(lane);
                    string
                        .tuner
                        .place(simd, lane, delay, string.design.now[row::HALF_ANGLE][lane]);
                }
            }
            if fresh {
                self.pickup.gains.arrive(lane);
            }
        }
        for string in &self.strings[..count] {
            self.loop_moves |= string.design.is_moving(simd);
        }
        self.gains_move = self.pickup.gains.is_moving(simd);
        self.chunks_left = shared.span;
    }

    /// Plans this chunk for the kernel. Returns whether any coefficient moves in it.
    #[inline(always)]
    fn plan<S: Simd>(&mut self, simd: S, shared: &mut Shared) -> bool {
        let moving = self.loop_moves;
        let mut lagging = false;
        for (index, string) in self.strings[..self.kind.strings].iter_mut().enumerate() {
            if moving {
                string.slopes = string.design.advance(simd, self.chunks_left);
                let (delay, half_angle) = (
                    string.design.now[row::DELAY],
                    string.design.now[row::HALF_ANGLE],
                );
                let lines = (&string.rings, shared.memory.cells(), Shared::scratch(index));
                string.tuner.slide(simd, lines, delay, half_angle);
                lagging |= load(simd, *string.tuner.delay())
                    .simd_ne(load(simd, delay))
                    .any_true();
            } else {
                string.tuner.hold(simd, &string.rings);
            }
        }
        self.loop_moves &= lagging || self.chunks_left > 1;
        moving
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
