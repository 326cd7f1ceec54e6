//! The force that gives a loop the upper partials of a voiced note.
//!
//! One period of a sum of harmonics fills a loop with just those harmonics. Its two ends fade, and
//! overlap in the loop, so that the lower partials get nothing.

use fearless_simd::prelude::*;

use super::partial_levels::PartialLevels;
use crate::dsp::noise::Noise;
use crate::dsp::phasors::{Phasors, Powers, spin};
use crate::dsp::vector::{COUNTING, LANES, Lanes, Vector, load, splat};
use crate::dsp::{CHUNK, Chunk, swell};
use crate::instrument::exciter::Excitation;
use crate::sound::voicing::table::{MAX_PARTIALS, upper_ratio};

pub const ROWS: usize = 32;
const FADE_SECONDS: f32 = 0.004;

/// All harmonics in phase may peak this far above a sine of the note's loudness.
const LARGEST_PULSE: f32 = 24.0;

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
    /// `first` is the multiple of the pitch from which on the loop has the partials.
    #[inline(always)]
    pub fn start<S: Simd>(
        &mut self,
        simd: S,
        (spectrum, first): (&PartialLevels, f32),
        excitation: &Excitation,
        scatter: &Scatter,
    ) {
        (self.count, self.age) = (0, -(excitation.offset as f32));
        self.period = excitation.rate / excitation.hertz;
        self.fade_frames = (FADE_SECONDS * excitation.rate).min(self.period);
        let Some(upper) = &spectrum.tone.upper else {
            return;
        };
        let last = spectrum.last_upper(excitation) as usize;
        // Every strike of a key has the same waveform, as its lower partials have.
        let chances = &scatter.rows[excitation.hertz as usize % ROWS..];
        let scale = excitation.polarity * headroom(spectrum, excitation);
        let lanes = load(simd, COUNTING);
        let firsts = (first.round() as usize..last).step_by(LANES);
        for (first, chance) in firsts.zip(chances).take(ROWS) {
            let (low, high) = (
                spectrum.upper_at(first as f32),
                spectrum.upper_at((first + LANES - 1) as f32),
            );
            let smooth = lanes.mul_add((high - low) / (LANES - 1) as f32, low);
            let harmonics = lanes + first as f32;
            let amplitudes = (harmonics.simd_lt(last as f32)).select(
                smooth * load(simd, chance.level.map(|it| upper.ripple(it))),
                splat(simd, 0.0),
            );
            let phases = load(
                simd,
                std::array::from_fn(|lane| upper.turns((first + lane) as f32, chance.walk[lane])),
            );
            self.add_row(harmonics, amplitudes * scale, phases);
        }
    }

    #[inline(always)]
    fn add_row<S: Simd>(&mut self, harmonics: Vector<S>, amplitudes: Vector<S>, turns: Vector<S>) {
        let (simd, speed) = (harmonics.simd, (harmonics * (1.0 / self.period)).min(0.5));
        let phasors = &mut self.phasors[self.count];
        phasors.start(amplitudes, turns, speed, splat(simd, 1.0), -self.age);
        phasors.tune(speed, splat(simd, 0.0));
        self.count += 1;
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
            let amplitudes = load(simd, *levels) * (FRESHNESS * excitation.polarity);
            let is_heard = harmonics.simd_lt(0.45 * self.period);
            self.add_row(
                harmonics,
                is_heard.select(amplitudes, splat(simd, 0.0)),
                load(simd, *turns),
            );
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
