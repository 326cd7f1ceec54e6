//! The force that gives a loop the upper partials of a voiced note.
//!
//! One period of a sum of harmonics fills a loop with just those harmonics. Its two ends fade, and
//! overlap in the loop, so that the lower partials get nothing.

use fearless_simd::prelude::*;

use super::partial_levels::PartialLevels;
use crate::dsp::noise::Noise;
use crate::dsp::phasors::{Phasors, Powers, spin};
use crate::dsp::vector::{COUNTING, LANES, Lanes, load, splat};
use crate::dsp::{CHUNK, Chunk, swell};
use crate::instrument::exciter::Excitation;
use crate::sound::voicing::table::{MAX_PARTIALS, UPPER_POINTS, upper_ratio};

pub const ROWS: usize = 32;
const HIGHEST_HERTZ: f32 = 16000.0;
const FADE_SECONDS: f32 = 0.004;

/// The table gives the upper partials a smooth level, and real ones lie this share of it away.
const RIPPLE: f32 = 0.45;

/// All harmonics in phase may peak this far above a sine of the note's loudness.
const LARGEST_PULSE: f32 = 24.0;

/// Harmonics this far under the note, which is 80 dB, are left out.
const FAINTEST: f32 = 1e-4;

/// A partial starts about so much above its mean over the time for which the table gives its level.
const FRESHNESS: f32 = 1.2;

/// Random figures for each harmonic, drawn once. Each key reads them from a row of its own on.
pub struct Scatter {
    rows: Vec<Chance>,
}

struct Chance {
    /// Each harmonic's deviation in level, with a variance of one.
    level: Lanes,
    /// From one harmonic to the next it takes a step with a variance of one.
    walk: Lanes,
}

impl Scatter {
    pub fn new() -> Self {
        let (noise, mut index, mut walk) = (Noise::new(0), 0, 0.0);
        let mut draw = || {
            index += 1;
            noise.at(index)
        };
        let row = |_| Chance {
            level: std::array::from_fn(|_| draw()),
            walk: std::array::from_fn(|_| {
                walk += draw();
                walk
            }),
        };
        Self {
            rows: (0..2 * ROWS).map(row).collect(),
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Burst {
    phasors: [Phasors; ROWS],
    count: usize,
    /// Frames since the strike, at the start of the next chunk.
    age: f32,
    period: f32,
    fade_frames: f32,
}

/// The gain, up to one, at which the harmonics stay within [`LARGEST_PULSE`].
fn headroom(spectrum: &PartialLevels, excitation: &Excitation) -> f32 {
    let step = upper_ratio(1.0) / upper_ratio(0.0);
    let (mut harmonics, mut sum) = (upper_ratio(1.0) - upper_ratio(0.0), 1e-30);
    for level in spectrum.upper {
        (sum, harmonics) = (sum + level * harmonics, harmonics * step);
    }
    (LARGEST_PULSE * excitation.level() / sum).min(1.0)
}

impl Burst {
    #[inline(always)]
    pub fn start<S: Simd>(
        &mut self,
        simd: S,
        spectrum: &PartialLevels,
        excitation: &Excitation,
        scatter: &Scatter,
    ) {
        (self.count, self.age) = (0, -(excitation.offset as f32));
        self.period = excitation.rate / excitation.hertz;
        self.fade_frames = (FADE_SECONDS * excitation.rate).min(self.period);
        let Some(upper) = &spectrum.tone.upper else {
            return;
        };
        let is_heard = |level: &f32| *level > FAINTEST * excitation.level();
        let points = spectrum
            .upper
            .iter()
            .rposition(is_heard)
            .map_or(0, |last| last + 1);
        let highest = HIGHEST_HERTZ.min(0.45 * excitation.rate) / excitation.hertz;
        let last = (upper_ratio(points.min(UPPER_POINTS - 1) as f32).min(highest)) as usize;
        // Every strike of a key has the same waveform, as its lower partials have.
        let chances = &scatter.rows[excitation.hertz as usize % ROWS..];
        // A short pulse has a smooth spectrum.
        let ripple = RIPPLE * upper.pulse_width * upper.pulse_width;
        let scale =
            excitation.polarity * headroom(spectrum, excitation) / (1.0 + ripple * ripple).sqrt();
        let (mut point, mut from, mut to) = (0, upper_ratio(0.0), upper_ratio(1.0));
        let mut level_at = |harmonic: usize| {
            while harmonic as f32 > to && point + 2 < UPPER_POINTS {
                point += 1;
                (from, to) = (to, upper_ratio(point as f32 + 1.0));
            }
            let (low, high) = (spectrum.upper[point], spectrum.upper[point + 1]);
            low + (high - low) * ((harmonic as f32 - from) / (to - from)).min(1.0)
        };
        let lanes = load(simd, COUNTING);
        let firsts = (spectrum.first_upper()..last).step_by(LANES);
        for ((phasors, first), chance) in self.phasors.iter_mut().zip(firsts).zip(chances) {
            let (low, high) = (level_at(first), level_at(first + LANES - 1));
            let smooth = lanes.mul_add((high - low) / (LANES - 1) as f32, low);
            let harmonics = lanes + first as f32;
            let amplitudes = (harmonics.simd_lt(last as f32)).select(
                smooth * load(simd, chance.level).mul_add(ripple, 1.0),
                splat(simd, 0.0),
            );
            // The step in phase from one harmonic to the next is the time at which they peak.
            let phases = load(simd, chance.walk)
                .mul_add(-0.29 * upper.pulse_width, harmonics * -upper.pulse_turns);
            let speed = (harmonics * (1.0 / self.period)).min(0.5);
            phasors.start(
                amplitudes * scale,
                phases,
                speed,
                splat(simd, 1.0),
                -self.age,
            );
            phasors.tune(speed, splat(simd, 0.0));
            self.count += 1;
        }
    }

    /// Gives the loop the lower partials too, in place of the highest if there is no room for all.
    #[inline(always)]
    pub fn add_lower<S: Simd>(
        &mut self,
        simd: S,
        spectrum: &PartialLevels,
        excitation: &Excitation,
    ) {
        let mut turns = spectrum.turns;
        for mode in spectrum
            .tone
            .modes
            .iter()
            .filter(|it| it.partial > 0 && it.leads)
        {
            turns[mode.partial - 1] += mode.turns;
        }
        self.count = self.count.min(ROWS - MAX_PARTIALS / LANES);
        let rows = spectrum
            .levels
            .as_chunks()
            .0
            .iter()
            .zip(turns.as_chunks().0);
        for (first, (levels, turns)) in (1..).step_by(LANES).zip(rows) {
            let harmonics = load(simd, COUNTING) + first as f32;
            let speed = (harmonics * (1.0 / self.period)).min(0.5);
            let amplitudes = load(simd, *levels) * (FRESHNESS * excitation.polarity);
            let amplitudes = speed.simd_lt(0.45).select(amplitudes, splat(simd, 0.0));
            let phasors = &mut self.phasors[self.count];
            phasors.start(
                amplitudes,
                load(simd, *turns),
                speed,
                splat(simd, 1.0),
                -self.age,
            );
            phasors.tune(speed, splat(simd, 0.0));
            self.count += 1;
        }
    }

    /// Gives a chunk of force. Returns whether more will follow.
    #[inline(always)]
    pub fn render<S: Simd>(
        &mut self,
        simd: S,
        powers: &mut [Powers; ROWS],
        force: &mut Chunk,
    ) -> bool {
        if self.count == 0 {
            return false;
        }
        let phasors = &mut self.phasors[..self.count];
        for (powers, phasors) in powers.iter_mut().zip(phasors.iter()) {
            powers.follow(simd, phasors);
        }
        let waves = spin::<S, { CHUNK / LANES }>(simd, phasors, powers);
        for (wave, force) in waves.iter().zip(force.chunks_exact_mut(LANES)) {
            wave.store_slice(force);
        }
        for (frame, force) in force.iter_mut().enumerate() {
            let age = self.age + frame as f32;
            *force *= swell(age / self.fade_frames) - swell((age - self.period) / self.fade_frames);
        }
        self.age += CHUNK as f32;
        self.age < self.period + self.fade_frames
    }
}
