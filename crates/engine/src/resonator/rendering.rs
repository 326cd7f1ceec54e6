//! The way of a chunk's frames through the strings.

use fearless_simd::{dispatch, prelude::*};

use super::Resonator;
use super::bank::Start;
use super::design::{Build, design};
use crate::dsp::vector::out_of_line;
use crate::dsp::{CHUNK, Stereo, exceeds};
use crate::params::{Param, ResFollow};
use crate::performance::SmoothedPatch;

/// A sample beyond this, more than any integer format stored as floats, is a fault upstream and counts as zero, as do NaN and
/// subnormal numbers.
const ABSURD: f32 = 1e10;

/// The strings hear no more than this, +12 dBFS, so that one wild sample does not ring on.
const LOUDEST_HEARD: f32 = 4.0;

/// Input below this, −160 dBFS, does not wake the strings.
const FAINTEST_HEARD: f32 = 1e-8;

/// The amplitude of a string that is plucked from the editor.
const PLUCK: f32 = 0.7;

impl Resonator {
    /// Processes the frames of the present chunk from `place` on, in place.
    #[inline]
    pub fn process(
        &mut self,
        smoothed: &SmoothedPatch,
        place: usize,
        left: &mut [f32],
        right: &mut [f32],
    ) {
        dispatch!(self.level, simd => match (left.first_chunk_mut::<CHUNK>(), right.first_chunk_mut::<CHUNK>()) {
            // A whole chunk is the same work with its length known, which lets the loops unroll.
            (Some(left), Some(right)) => self.run(simd, smoothed, 0, [left, right]),
            _ => self.run(simd, smoothed, place, [left, right]),
        });
    }

    #[inline(always)]
    fn run<S: Simd>(
        &mut self,
        simd: S,
        smoothed: &SmoothedPatch,
        place: usize,
        mut channels: [&mut [f32]; 2],
    ) {
        let frames = place..place + channels[0].len();
        if place == 0 {
            (self.input, self.fed) = Default::default();
        }
        for (channel, input) in channels.iter_mut().zip(&mut self.input) {
            // From a copy, or the compiler makes masked stores, which are very slow on AMD's processors.
            input[frames.clone()].copy_from_slice(channel);
            for (sample, input) in channel.iter_mut().zip(&mut input[frames.clone()]) {
                let is_sound = (input.abs() < ABSURD) & (input.abs() >= f32::MIN_POSITIVE);
                *sample = if is_sound { *input } else { 0.0 };
                *input = if sample.abs() > FAINTEST_HEARD {
                    sample.clamp(-LOUDEST_HEARD, LOUDEST_HEARD)
                } else {
                    0.0
                };
            }
            self.fed |= exceeds(&input[frames.clone()], 0.0);
        }
        if !self.planned && !self.wet.stays_at(0.0) && (self.fed || self.is_sounding()) {
            self.plan(simd, smoothed);
        }

        let mut wet = Stereo::default();
        if self.planned {
            let input = if self.feed.is_idle() {
                &self.input
            } else {
                self.feed.process(frames.clone(), &self.input)
            };
            if self.has_instrument {
                out_of_line!(
                    simd,
                    self.bank
                        .render(simd, frames.clone(), (input, self.fed), &mut wet)
                );
            } else {
                self.loops.render(simd, frames.clone(), input, &mut wet);
            }
            let [left, right] = &mut wet;
            self.limiter
                .process(&mut left[frames.clone()], &mut right[frames.clone()]);
        }
        for (channel, wet) in channels.iter_mut().zip(&wet) {
            for (sample, frame) in channel.iter_mut().zip(frames.clone()) {
                *sample = *sample * self.dry.at(frame) + wet[frame] * self.wet.at(frame);
            }
        }
        if frames.end == CHUNK && std::mem::take(&mut self.planned) {
            let is_quiet = if self.has_instrument {
                self.bank.end_chunk();
                self.bank.is_quiet()
            } else {
                self.loops.end_chunk(simd);
                self.loops.is_quiet()
            };
            if smoothed.now.res_follow() != ResFollow::Off {
                self.pitches
                    .hear(&mut self.follower, &self.input, &smoothed.now);
            }
            if !self.fed && is_quiet {
                self.sleep();
            }
        }
    }

    /// Readies the strings for this chunk, and wakes them if they slept.
    #[inline(always)]
    fn plan<S: Simd>(&mut self, simd: S, smoothed: &SmoothedPatch) {
        if !self.awake {
            self.has_instrument = self.instrument(&smoothed.now).is_some();
        }
        if !self.has_instrument {
            return self.plan_loops(simd, smoothed);
        }
        let start = Start {
            is_waking: !self.awake,
            is_mono: self.mono,
            is_fading: self.fade_out.is_fading(),
        };
        let plucks = std::mem::take(&mut self.plucks);
        out_of_line!(
            simd,
            self.bank
                .begin_chunk(simd, &smoothed.now, &mut self.pitches, plucks, start)
        );
        (self.awake, self.planned) = (true, true);
    }

    /// The loops sleep on while every string is off.
    #[inline(always)]
    fn plan_loops<S: Simd>(&mut self, simd: S, smoothed: &SmoothedPatch) {
        let waking = !self.awake;
        if waking || self.chunks_left == 0 {
            // A tail that is fading out keeps its levels, as those of a new preset may be far higher.
            let is_new_build =
                !self.fade_out.is_fading() && std::mem::take(&mut self.build_is_stale);
            if is_new_build {
                self.build = Build::new(&smoothed.now, self.mono, self.rate);
            }
            if !exceeds(&self.build.output, 0.0) && (waking || self.loops.is_quiet()) {
                self.plucks = 0;
                return self.sleep();
            }
            if self.pitches.advance(&smoothed.now, waking) || is_new_build || waking {
                let [pitch, odd, presence] = self.pitches.lanes(&smoothed.now);
                self.loops.aim(
                    simd,
                    design(simd, &self.build, pitch, odd, presence),
                    waking,
                );
                self.chunks_left = self.span;
            }
        }
        let plucks = std::mem::take(&mut self.plucks);
        for string in (0..4).filter(|string| plucks >> string & 1 == 1) {
            self.loops.pluck(string, PLUCK);
        }
        self.loops.begin_chunk(
            simd,
            self.chunks_left,
            smoothed.now.fraction(Param::ResEven),
        );
        self.chunks_left = self.chunks_left.saturating_sub(1);
        (self.awake, self.planned) = (true, true);
    }
}
