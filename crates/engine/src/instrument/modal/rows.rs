//! The modes of one voice, packed into rows of eight.
//!
//! Those that are low enough are computed at every other frame, which is most of them. They fill
//! the rows from the back, and the others fill them from the front.

use std::f32::consts::LOG2_E;
use std::ops::Range;

use fearless_simd::prelude::*;

use crate::dsp::math::exp2;
use crate::dsp::phasors::{Phasors, Powers, Waves, spin};
use crate::dsp::vector::{LANES, Lanes, Vector, load, out_of_line, splat};
use crate::dsp::{CHUNK, upsampler};
use crate::instrument::exciter::Excitation;
use crate::instrument::waveguide::{Losses, Pickup};
use crate::sound::voicing::table::{MAX_BODY_MODES, MAX_PARTIALS};

/// All of a course's strings together have at most this many modes.
pub const MAX_STRING_MODES: usize = 192;

/// The rows that fill from the front and those that fill from the back each leave one part full.
const ROWS: usize = (MAX_STRING_MODES + MAX_BODY_MODES) / LANES + 1;

/// In turns a frame. A mode that is bent beyond its limit dies in milliseconds, before it aliases.
const HIGHEST_SPEED: f32 = 0.45;

/// A mode starts at half the rate if it can then be bent up by three semitones before it needs the full one.
const HIGHEST_SLOW_SPEED: f32 = 0.84 * upsampler::HIGHEST;

/// A mode is dropped once it is this far under the voice's power, which is 66 dB, or
/// under the floor, which is the −100 dBFS at which a plain voice ends.
pub const MASKED: f32 = 2.5e-7;
const POWER_FLOOR: f32 = 1e-10;

/// Other notes hide what is 60 dB under them, as their partials fill the gaps between this one's. They
/// may end first, so a mode is only muted for them, and dropped for so many times its own power.
const MASKED_BY_OTHERS: f32 = 1e-6;
const MOST_OTHERS: f32 = 8.0;

/// A partial at a pickup's node keeps this share, from which it can come back if the pickup moves.
const LEAST_HEARD: f32 = 0.01;

#[derive(Clone, Copy, Default)]
pub struct Mode {
    /// The number of the mode's partial, or 0 for a mode of the body.
    pub partial: u8,
    pub bends: bool,
    pub hertz: f32,
    pub amplitude: f32,
    pub turns: f32,
    pub rise_seconds: f32,
    /// It loses this times what the plain string does at `treble`, and `own_loss` nepers a second.
    pub loss_factor: f32,
    pub treble: f32,
    pub own_loss: f32,
    /// The share that it also takes of the loss which a shortened `decay` adds to the plain string.
    pub muted_share: f32,
    /// The share of the damper's loss that the mode is spared.
    pub leak: f32,
}

/// Eight modes.
#[derive(Clone, Copy, Default)]
struct Row {
    partials: [u8; LANES],
    /// The modes' turns a frame at the pitch of the onset.
    speed: Lanes,
    /// A mode that follows the pitch has a one here, and any other a zero.
    bends: Lanes,
    muted_share: Lanes,
    leak: Lanes,
    loss_factor: Lanes,
    treble: Lanes,
    own_loss: Lanes,
    /// The pickup's gain, which is part of the amplitude.
    heard: Lanes,
}

impl Row {
    /// The modes' turns a frame, with the pitch at `bend` times that of the strike.
    #[inline(always)]
    fn speeds<S: Simd>(&self, simd: S, bend: f32) -> Vector<S> {
        load(simd, self.speed) * load(simd, self.bends).mul_add(bend - 1.0, 1.0)
    }
}

/// What only the start of the rows needs.
#[derive(Default)]
pub struct Launch {
    amplitudes: [Lanes; ROWS],
    turns: [Lanes; ROWS],
    rise_seconds: [Lanes; ROWS],
}

#[derive(Clone, Copy, Default)]
pub struct ModeRows {
    phasors: [Phasors; ROWS],
    rows: [Row; ROWS],
    /// The lanes in use at the full rate, and at half of it.
    fast_lanes: usize,
    slow_lanes: usize,
    /// Whether a row has been tuned or moved since its [`StepPowers`] were worked out.
    has_changed: bool,
    /// The pitch that they were last tuned to, over that of the strike.
    bend: f32,
}

/// The powers of one voice's steps.
pub struct StepPowers {
    powers: [Powers; ROWS],
    is_shared: bool,
}

impl StepPowers {
    /// With `is_shared`, several voices take turns at it.
    pub fn new(is_shared: bool) -> Self {
        Self {
            powers: Default::default(),
            is_shared,
        }
    }
}

impl ModeRows {
    fn fast(&self) -> Range<usize> {
        0..self.fast_lanes.div_ceil(LANES)
    }

    fn slow(&self) -> Range<usize> {
        ROWS - self.slow_lanes.div_ceil(LANES)..ROWS
    }

    /// Each row in use, with the frames that one of its steps takes.
    fn strides(&self) -> impl Iterator<Item = (usize, f32)> + use<> {
        let fast = self.fast().map(|row| (row, 1.0));
        fast.chain(self.slow().map(|row| (row, 2.0)))
    }

    pub fn clear(&mut self) {
        (self.fast_lanes, self.slow_lanes) = (0, 0);
    }

    /// A mode that the sample rate has no room for is left out.
    #[inline(always)]
    pub fn add(&mut self, mode: Mode, frame_seconds: f32, launch: &mut Launch) {
        let speed = mode.hertz * frame_seconds;
        let (lanes, row) = if speed.abs() < HIGHEST_SLOW_SPEED {
            let row = (ROWS - 1).saturating_sub(self.slow_lanes / LANES);
            (&mut self.slow_lanes, row)
        } else if speed.abs() < HIGHEST_SPEED {
            let row = (self.fast_lanes / LANES).min(ROWS - 1);
            (&mut self.fast_lanes, row)
        } else {
            return;
        };
        let (lane, place) = (*lanes % LANES, row);
        let row = &mut self.rows[place];
        *lanes += 1;
        if lane == 0 {
            *row = Row {
                heard: [1.0; LANES],
                ..Row::default()
            };
        }
        row.leak[lane] = mode.leak;
        (row.partials[lane], row.speed[lane]) = (mode.partial, speed);
        (row.bends[lane], row.muted_share[lane]) = (mode.bends.into(), mode.muted_share);
        (launch.amplitudes[place][lane], launch.turns[place][lane]) = (mode.amplitude, mode.turns);
        (row.loss_factor[lane], row.treble[lane]) = (mode.loss_factor, mode.treble);
        (row.own_loss[lane], launch.rise_seconds[place][lane]) = (mode.own_loss, mode.rise_seconds);
    }

    /// Sets the modes that were added going.
    #[inline(always)]
    pub fn start<S: Simd>(&mut self, simd: S, excitation: &Excitation, launch: &Launch) {
        self.bend = 1.0;
        self.fast_lanes = self.fast_lanes.next_multiple_of(LANES);
        self.slow_lanes = self.slow_lanes.next_multiple_of(LANES);
        for (index, stride) in self.strides() {
            let row = &self.rows[index];
            let speed = load(simd, row.speed);
            // The slow rows arrive late, so they set out that much further round.
            let turns = speed.mul_add(
                (stride - 1.0) * upsampler::LATENCY,
                load(simd, launch.turns[index]),
            );
            let rise = load(simd, launch.rise_seconds[index]) * (excitation.rate / stride);
            let wait = (excitation.offset as f32 + 1.0) / stride - 1.0;
            self.phasors[index].start(
                load(simd, launch.amplitudes[index]),
                turns,
                speed * stride,
                rise,
                wait,
            );
        }
    }

    /// Moves the rows that a bend takes beyond the reach of half the rate to the full rate.
    #[inline(always)]
    fn quicken<S: Simd>(&mut self, simd: S, bend: f32) {
        // From the middle outwards, so that the row which fills a gap has been looked at.
        for index in self.slow() {
            let (row, mut phasors) = (self.rows[index], self.phasors[index]);
            if row
                .speeds(simd, bend)
                .abs()
                .simd_gt(upsampler::HIGHEST)
                .any_true()
            {
                phasors.halve_steps(row.speeds(simd, self.bend), upsampler::LATENCY);
                let (last, free) = (self.slow().start, self.fast().end);
                (self.phasors[index], self.rows[index]) = (self.phasors[last], self.rows[last]);
                (self.phasors[free], self.rows[free]) = (phasors, row);
                self.slow_lanes -= LANES;
                self.fast_lanes += LANES;
            }
        }
    }

    /// `bend` is the pitch over that of the strike, `pitch` its turns a frame, and `muting` what the
    /// body loses besides its own.
    #[inline(always)]
    pub fn tune<S: Simd>(
        &mut self,
        simd: S,
        (bend, pitch): (f32, f32),
        losses: &Losses,
        muting: f32,
        rate: f32,
    ) {
        if bend * HIGHEST_SLOW_SPEED > upsampler::HIGHEST {
            out_of_line!(simd, self.quicken(simd, bend));
        }
        (self.has_changed, self.bend) = (true, bend);
        // The first partial lives right up to half the sample rate.
        let highest = (1.001 * pitch).clamp(HIGHEST_SPEED, 0.4999);
        for (index, stride) in self.strides() {
            let row = &self.rows[index];
            let added = load(simd, row.muted_share).mul_add(muting - losses.damper, losses.damper);
            let added = load(simd, row.leak).mul_add(-losses.damper, added);
            let speed = row.speeds(simd, bend);
            let plain = load(simd, row.treble).mul_add(losses.growth, losses.first);
            let loss = plain.mul_add(
                load(simd, row.loss_factor),
                load(simd, row.own_loss) + added,
            );
            let beyond = (speed.abs() - highest).clamp(0.0, 0.02);
            let speed = speed.clamp(-highest - 0.02, highest + 0.02);
            self.phasors[index].tune(
                speed * stride,
                loss.mul_add(1.0 / rate, beyond * 0.5) * stride,
            );
        }
    }

    /// Moves the string's modes to the gains that a pickup gives them, at once or during the next
    /// chunk. Returns whether they move in it. They then have to be tuned again after it.
    #[inline(always)]
    pub fn listen<S: Simd>(&mut self, simd: S, pickup: Pickup, at_once: bool) -> bool {
        let mut moves = false;
        for (index, stride) in self.strides() {
            let row = &mut self.rows[index];
            let (numbers, heard) = (
                load(simd, row.partials.map(f32::from)),
                load(simd, row.heard),
            );
            let wanted =
                (numbers.simd_gt(0.0)).select(pickup.gain_at(numbers).max(LEAST_HEARD), heard);
            // Nearly the logarithm of their ratio, but never more than a factor of 1.6 in a chunk.
            let log2_change =
                ((wanted - heard) / (wanted + heard)).clamp(-0.24, 0.24) * (2.0 * LOG2_E);
            if at_once {
                self.phasors[index].scale(wanted / heard);
                row.heard = wanted.to_array();
            } else if log2_change.abs().simd_gt(1e-4).any_true() {
                self.phasors[index].scale_steps(exp2(log2_change * (stride / CHUNK as f32)));
                row.heard = (heard * exp2(log2_change)).to_array();
                (moves, self.has_changed) = (true, true);
            }
        }
        moves
    }

    /// Drops the rows that can no longer be heard beside notes with the power `all`. Returns the
    /// amplitude of the rows together, and the power that a mode needs.
    #[inline(always)]
    pub fn prune<S: Simd>(&mut self, simd: S, all: f32) -> (f32, f32) {
        let mut powers = splat(simd, 0.0);
        for (index, _) in self.strides() {
            powers += self.phasors[index].powers(simd);
        }
        let power: f32 = powers.to_array().iter().sum();
        let floor_under =
            |others: f32| (MASKED * power + MASKED_BY_OTHERS * others).max(POWER_FLOOR);
        let others = (all - power).max(0.0);
        let floor = floor_under(others.min(MOST_OTHERS * power));
        // From the middle outwards, so that the row which fills a gap has been looked at.
        for index in self.fast().rev().chain(self.slow()) {
            if self.phasors[index].mute_below(simd, floor_under(others), floor) {
                continue;
            }
            self.has_changed = true;
            let last = if self.fast().contains(&index) {
                self.fast_lanes -= LANES;
                self.fast().end
            } else {
                self.slow_lanes -= LANES;
                self.slow().start - 1
            };
            (self.phasors[index], self.rows[index]) = (self.phasors[last], self.rows[last]);
        }
        (power.sqrt(), floor)
    }

    /// Brings the powers of the rows' steps up to date. Those that are not its own always need it.
    /// With `is_ahead`, the slow rows rest in this chunk and have not changed.
    #[inline(always)]
    pub fn refresh<S: Simd>(&mut self, simd: S, steps: &mut StepPowers, is_ahead: bool) {
        let slow = if is_ahead { 0..0 } else { self.slow() };
        if std::mem::replace(&mut self.has_changed, steps.is_shared) {
            out_of_line!(simd, {
                for index in self.fast().chain(slow) {
                    steps.powers[index].follow(simd, &self.phasors[index]);
                }
            });
        }
    }

    /// A chunk of the rows at the full rate, if there are any.
    #[inline(always)]
    pub fn spin_fast<S: Simd>(
        &mut self,
        simd: S,
        steps: &StepPowers,
    ) -> Option<Waves<S, { CHUNK / LANES }>> {
        let rows = self.fast();
        if rows.is_empty() {
            return None;
        }
        Some(spin(
            simd,
            &mut self.phasors[rows.clone()],
            &steps.powers[rows],
        ))
    }

    #[inline(always)]
    pub fn spin_slow<S: Simd, const BLOCKS: usize>(
        &mut self,
        simd: S,
        steps: &StepPowers,
    ) -> Waves<S, BLOCKS> {
        let rows = self.slow();
        spin(simd, &mut self.phasors[rows.clone()], &steps.powers[rows])
    }

    /// The sum of each measured partial's modes, all turning forwards. The first is the body's.
    pub fn partials(&self) -> [(f32, f32); MAX_PARTIALS + 1] {
        let mut sums = [(0.0, 0.0); MAX_PARTIALS + 1];
        for (index, _) in self.strides() {
            let row = &self.rows[index];
            for (lane, partial) in row.partials.iter().enumerate() {
                let (real, imaginary) = self.phasors[index].point(lane);
                if let Some(sum) = sums.get_mut(usize::from(*partial)) {
                    *sum = (sum.0 + real, sum.1 + imaginary * row.speed[lane].signum());
                }
            }
        }
        sums
    }
}
