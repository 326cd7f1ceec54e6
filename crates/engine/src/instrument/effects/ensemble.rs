//! A section: further players who play what the first one does, each in their own way.
//!
//! Each hears the first through a delay of their own. It is long enough that no comb of it is heard as a
//! flanger's sweep, and it makes that player a little late. Its wandering is their tuning and their vibrato.

use std::f32::consts::TAU;

use fearless_simd::{Level, prelude::*};

use super::stage::{Stage, StageContext};
use crate::dsp::delay_lines::{DelayLines, Memory};
use crate::dsp::noise::Noise;
use crate::dsp::ramp::{PROGRESS, Ramp, fade_step};
use crate::dsp::vector::{LANES, Vector, read_row, write_row};
use crate::dsp::windows::window;
use crate::dsp::{CHUNK, Chunk, TAIL_FLOOR, chunks_in, exceeds};
use crate::instrument::bus::{BUS_CHANNELS, Bus, BusGains, CENTRE, panned};
use crate::params::Param;
use crate::performance::SMOOTHING_SECONDS;

const OTHERS: usize = 7;
/// How late each further player is, and where they sit. No two gaps between them are alike.
const LATENESS_SECONDS: [f32; OTHERS] = [0.023, 0.037, 0.014, 0.058, 0.029, 0.047, 0.068];
const SEATS: [f32; OTHERS] = [-0.5, 0.5, 0.85, -0.85, 0.2, -0.2, 0.0];
/// A player's lateness wanders by this much, and takes so many new turns a second. That detunes them by about 6 cents.
const DRIFT: (f32, f32) = (0.002_6, 1.1);
const LONGEST_SECONDS: f32 = 0.085;
/// No player's vibrato is deeper than this share of the pitch, so that the delay moves by under a frame in a chunk.
const DEEPEST_VIBRATO: f32 = 0.015;

#[derive(Clone, Copy, Default)]
struct OtherPlayer {
    presence: Ramp,
    vibrato_turns: f32,
    /// The delay in frames at the end of the last chunk. It is zero for a player who has just sat down.
    delay: f32,
}

pub struct Ensemble {
    rate: f32,
    /// Each channel of the bus has a line.
    memory: Memory,
    lines: DelayLines,
    others: [OtherPlayer; OTHERS],
    /// The gain of every player, at which all together are as loud as one.
    gain: Ramp,
    step: f32,
    chunks: u32,
    /// Whether the lines reach back to the start of the sound, or as far as any player listens. A player who
    /// came in before that would meet the edge at which they were switched on.
    is_filled: bool,
    /// The chunks until each line is silent.
    awake_for: [u32; BUS_CHANNELS],
}

impl Ensemble {
    /// Moves a player a chunk on, and returns their delays at its start and at its end.
    fn delays(&mut self, index: usize, context: &StageContext) -> [f32; 2] {
        let (patch, chunk_seconds) = (&context.smoothed.now, CHUNK as f32 / self.rate);
        let (noise, seconds) = (
            Noise::of_take(index as u32, patch.take()),
            self.chunks as f32 * chunk_seconds,
        );
        let player = &mut self.others[index];
        let hertz = patch[Param::VibratoRate] * noise.between(-2, [0.85, 1.15]);
        let unsteadiness = noise.stream(0).wander(1.3 * seconds);
        player.vibrato_turns =
            (player.vibrato_turns + chunk_seconds * hertz * (1.0 + 0.07 * unsteadiness)).fract();
        let cents = patch[Param::VibratoDepth] * patch.fraction(Param::AutoVibrato);
        let depth = (cents * (std::f32::consts::LN_2 / 1200.0)).min(DEEPEST_VIBRATO);
        let vibrato = depth / (TAU * hertz) * (TAU * player.vibrato_turns).sin();
        let wanted = self.rate
            * (LATENESS_SECONDS[index] + DRIFT.0 * noise.wander(DRIFT.1 * seconds) + vibrato);
        let from = if player.delay == 0.0 {
            wanted.max(3.0)
        } else {
            player.delay
        };
        player.delay = wanted.clamp(from - 0.9, from + 0.9).max(3.0);
        [from, player.delay]
    }

    /// Reads a chunk of a line through a cubic, while the delay goes from one value to another.
    #[inline(always)]
    fn read<S: Simd>(&mut self, simd: S, channel: usize, [from, to]: [f32; 2]) -> Chunk {
        let (whole, memory) = ((0.5 * (from + to)) as i32, self.memory.cells());
        let tap = |older: i32| window::<CHUNK>(memory, self.lines.start(channel, whole + older));
        let (taps, mut heard) = ([tap(-1), tap(0), tap(1), tap(2)], Chunk::default());
        for frame in (0..CHUNK).step_by(LANES) {
            let x = Vector::from_slice(simd, &PROGRESS[frame..][..LANES])
                .mul_add(to - from, from - whole as f32);
            let (a, b) = (
                read_row(simd, taps[0], frame),
                read_row(simd, taps[1], frame),
            );
            let (c, d) = (
                read_row(simd, taps[2], frame),
                read_row(simd, taps[3], frame),
            );
            let (cubic, square) = ((d - a) * (1.0 / 6.0) + (b - c) * 0.5, (a + c) * 0.5 - b);
            let linear = (c - a) * 0.5 - cubic;
            cubic
                .mul_add(x, square)
                .mul_add(x, linear)
                .mul_add(x, b)
                .store_slice(&mut heard[frame..][..LANES]);
        }
        heard
    }
}

impl Stage for Ensemble {
    fn new(_: Level, rate: f32) -> Self {
        let (lines, memory) =
            DelayLines::alike(BUS_CHANNELS, (LONGEST_SECONDS * rate) as usize + CHUNK);
        Self {
            rate,
            memory,
            lines,
            others: Default::default(),
            gain: Ramp::steady(1.0),
            step: fade_step(SMOOTHING_SECONDS, rate),
            chunks: 0,
            is_filled: false,
            awake_for: [0; BUS_CHANNELS],
        }
    }

    #[inline(always)]
    fn process<S: Simd>(&mut self, simd: S, context: &StageContext, bus: &mut Bus) {
        let (others, at_once) = (
            context.smoothed.now[Param::Players] as usize - 1,
            context.after_silence,
        );
        if others == 0 && self.gain.stays_at(1.0) {
            return if self.chunks > 0 {
                self.clear()
            };
        }
        self.is_filled |= at_once || self.chunks > chunks_in(LONGEST_SECONDS, self.rate);
        let mut power = 1.0;
        for (index, player) in self.others.iter_mut().enumerate() {
            let wanted = f32::from(index < others && self.is_filled);
            if at_once {
                player.presence = Ramp::steady(wanted)
            } else {
                player.presence.approach(wanted, self.step)
            }
            power += player.presence.end().powi(2);
        }
        self.gain.follow(power.sqrt().recip(), at_once);
        self.chunks = self.chunks.wrapping_add(1);

        let heads = self.lines.heads(simd, self.memory.cells());
        for (channel, samples) in bus.iter().enumerate() {
            let awake_for = &mut self.awake_for[channel];
            *awake_for = if exceeds(samples, TAIL_FLOOR) {
                chunks_in(LONGEST_SECONDS, self.rate)
            } else {
                awake_for.saturating_sub(1)
            };
            for frame in (0..CHUNK).step_by(LANES) {
                write_row(
                    Vector::from_slice(simd, &samples[frame..][..LANES]),
                    heads.get(channel),
                    frame,
                );
            }
        }
        let width = context.smoothed.now.fraction(Param::Width);
        for (index, seat) in SEATS.into_iter().enumerate() {
            let presence = self.others[index].presence;
            if presence.stays_at(0.0) {
                continue;
            }
            let delays = self.delays(index, context);
            for channel in 0..BUS_CHANNELS {
                if self.awake_for[channel] == 0 {
                    continue;
                }
                let mut heard = self.read(simd, channel, delays);
                presence.apply(&mut heard);
                // The seats spread what is in the centre. A section that is panned aside stays there.
                let gains: BusGains = if channel == CENTRE {
                    panned(1.0, width * seat)
                } else {
                    std::array::from_fn(|other| f32::from(other == channel))
                };
                for (sums, gain) in bus.iter_mut().zip(gains).filter(|(_, gain)| *gain > 0.0) {
                    sums.iter_mut()
                        .zip(heard)
                        .for_each(|(sum, sample)| *sum += gain * sample);
                }
            }
        }
        self.lines.advance(simd, self.memory.cells());
        bus.iter_mut().for_each(|channel| self.gain.apply(channel));
    }

    fn is_sounding(&self) -> bool {
        self.awake_for != [0; BUS_CHANNELS]
    }

    fn clear(&mut self) {
        self.is_filled = false;
        if std::mem::take(&mut self.chunks) > 0 {
            self.memory.samples().fill(0.0);
        }
        (self.others, self.awake_for, self.gain) =
            (Default::default(), [0; BUS_CHANNELS], Ramp::steady(1.0));
    }
}
