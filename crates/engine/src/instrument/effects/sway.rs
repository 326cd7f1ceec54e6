//! A bowing player's sway. Above its lowest modes a body beams each frequency another way, so as the instrument
//! turns, every partial rises and falls by itself.
//!
//! The treble arrives again by three longer ways, whose gains wander. Their delays stay, or they would flange.

use fearless_simd::{Level, prelude::*};

use super::stage::{Stage, StageContext};
use crate::dsp::delay_lines::{DelayLines, Memory};
use crate::dsp::filter::{FirstOrder, Shelf};
use crate::dsp::noise::Noise;
use crate::dsp::ramp::{Ramp, fade_step};
use crate::dsp::windows::window;
use crate::dsp::{ANTI_SUBNORMAL, CHUNK, TAIL_FLOOR, chunks_in, exceeds};
use crate::instrument::bus::{BUS_CHANNELS, Bus};
use crate::params::Param;
use crate::performance::SMOOTHING_SECONDS;

const WAYS: usize = 3;
const DELAY_SECONDS: [f32; WAYS] = [0.002_31, 0.005_87, 0.009_43];
/// At full `life` each way's gain has this deviation, and takes so many new turns a second.
const GAIN_WANDER: (f32, f32) = (0.3, 2.4);
/// A body sends what lies below this alike in all directions.
const BEAMED: Shelf = Shelf::high_pass(700.0);

pub struct Sway {
    rate: f32,
    /// Each channel of the bus has a line.
    memory: Memory,
    lines: DelayLines,
    high_passes: [FirstOrder; BUS_CHANNELS],
    amount: Ramp,
    gains: [Ramp; WAYS],
    chunks: u32,
    /// The chunks until each line is silent.
    awake_for: [u32; BUS_CHANNELS],
}

impl Stage for Sway {
    fn new(_: Level, rate: f32) -> Self {
        let (lines, memory) = DelayLines::alike(
            BUS_CHANNELS,
            (DELAY_SECONDS[WAYS - 1] * rate) as usize + CHUNK,
        );
        Self {
            rate,
            memory,
            lines,
            high_passes: [FirstOrder::new(BEAMED.coefficients(rate)); BUS_CHANNELS],
            amount: Ramp::default(),
            gains: Default::default(),
            chunks: 0,
            awake_for: [0; BUS_CHANNELS],
        }
    }

    #[inline(always)]
    fn process<S: Simd>(&mut self, simd: S, context: &StageContext, bus: &mut Bus) {
        let patch = &context.smoothed.now;
        let wanted = patch[Param::Bow] * patch.fraction(Param::Life);
        if wanted == 0.0 && self.amount.end() == 0.0 && !self.is_sounding() {
            return if self.chunks > 0 {
                self.clear()
            };
        }
        self.amount
            .approach(wanted, fade_step(SMOOTHING_SECONDS, self.rate));
        self.chunks = self.chunks.wrapping_add(1);
        let (deviation, pace) = GAIN_WANDER;
        let (noise, place) = (
            Noise::of_take(2, patch.take()),
            pace * self.chunks as f32 * CHUNK as f32 / self.rate,
        );
        for (way, gain) in (0..).zip(&mut self.gains) {
            gain.next(deviation * noise.stream(way).wander(place));
        }

        let memory = self.memory.cells();
        let heads = self.lines.heads(simd, memory);
        for (channel, samples) in bus.iter_mut().enumerate() {
            let awake_for = &mut self.awake_for[channel];
            // Twice the longest delay leaves nothing in the line that a tap could still find.
            *awake_for = if self.amount.end() > 0.0 && exceeds(samples, TAIL_FLOOR) {
                chunks_in(2.0 * DELAY_SECONDS[WAYS - 1], self.rate)
            } else {
                awake_for.saturating_sub(1)
            };
            if *awake_for == 0 {
                heads.get(channel).iter().for_each(|head| head.set(0.0));
                continue;
            }
            // The amount comes before the line, so that no tap meets an edge when it is turned up.
            let mut fed = *samples;
            self.amount.apply(&mut fed);
            for (head, sample) in heads.get(channel).iter().zip(fed) {
                head.set(self.high_passes[channel].tick(sample + ANTI_SUBNORMAL));
            }
            for (seconds, gain) in DELAY_SECONDS.into_iter().zip(self.gains) {
                let late = window::<CHUNK>(
                    memory,
                    self.lines
                        .start(channel, ((seconds * self.rate) as i32).max(CHUNK as i32)),
                );
                for frame in 0..CHUNK {
                    samples[frame] += gain.at(frame) * late[frame].get();
                }
            }
        }
        self.lines.advance(simd, memory);
    }

    fn is_sounding(&self) -> bool {
        self.awake_for != [0; BUS_CHANNELS]
    }

    fn clear(&mut self) {
        if std::mem::take(&mut self.chunks) > 0 {
            self.memory.samples().fill(0.0);
        }
        self.high_passes.iter_mut().for_each(FirstOrder::clear);
        (self.amount, self.gains, self.awake_for) = Default::default();
    }
}
