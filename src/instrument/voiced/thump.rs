//! The noise of voiced strikes. Each note only follows its bands' powers, and as noises add in
//! power, one bank of bands then sounds for all notes.

use std::f32::consts::{FRAC_PI_4, LOG2_10, LOG2_E};

use fearless_simd::prelude::*;

use super::colour::Colour;
use super::course::Hold;
use crate::dsp::CHUNK;
use crate::dsp::bands::Bands;
use crate::dsp::math::exp2;
use crate::dsp::rotors::Sums;
use crate::dsp::vector::{LANES, Lanes, Vector, load, splat};
use crate::instrument::bank::Image;
use crate::instrument::voice::Blow;
use crate::patch::voicing::table::{THUMP_BANDS, THUMP_SECONDS, band_hertz};

const ROWS: usize = THUMP_BANDS / LANES;
const TIMES: usize = THUMP_SECONDS.len();

/// After its last figure, a band's power halves so many times a second, which is 24 dB.
const LAST_HALVINGS: f32 = 8.0;

/// A thump has ended once no band has this power, which is −115 dBFS.
const POWER_FLOOR: f32 = 3e-12;

#[derive(Clone, Copy, Default)]
pub struct Thump {
    /// The logarithm to base two of each band's power at each time.
    levels: [[Lanes; ROWS]; TIMES],
    /// The square of the gain that the controls give each band.
    scale: [Lanes; ROWS],
    /// Seconds since the strike, at the start of the next chunk.
    age: f32,
    /// How often the damper has halved the power.
    halvings: f32,
    is_over: bool,
}

impl Thump {
    #[inline(always)]
    pub fn new<S: Simd>(
        simd: S,
        colour: &Colour,
        blow: &Blow,
        middles: &[f32; THUMP_BANDS],
    ) -> Self {
        let mut thump = Self {
            age: -(blow.strike.offset as f32) / blow.strike.rate,
            ..Self::default()
        };
        for (scale, hertz) in thump.scale.as_flattened_mut().iter_mut().zip(middles) {
            // Levels are those of sines, whose power is half the square of their amplitude.
            *scale = 0.5 * (blow.knock * colour.between(*hertz)).powi(2);
        }
        for (levels, decibels) in thump.levels.iter_mut().zip(&colour.tone.thump_db) {
            for (levels, decibels) in levels.iter_mut().zip(decibels.chunks_exact(LANES)) {
                *levels = (Vector::from_slice(simd, decibels) * (LOG2_10 / 10.0)).to_array();
            }
        }
        thump
    }
}

pub struct Thumps {
    bands: Bands<ROWS>,
    middles: [f32; THUMP_BANDS],
    chunk_seconds: f32,
    /// What the notes have asked for in this chunk, all of it, and that times each note's pan.
    powers: [Lanes; ROWS],
    power: f32,
    panned: f32,
    pan: f32,
    is_ringing: bool,
}

impl Thumps {
    pub fn new(rate: f32) -> Self {
        let band = |band: usize| {
            let at = |offset: f32| band_hertz(band as f32 + offset);
            (at(0.0), at(0.5) - at(-0.5))
        };
        Self {
            bands: Bands::new(band, rate),
            middles: std::array::from_fn(|index| band(index).0),
            chunk_seconds: CHUNK as f32 / rate,
            powers: [[0.0; LANES]; ROWS],
            power: 0.0,
            panned: 0.0,
            pan: 0.0,
            is_ringing: false,
        }
    }

    pub fn middles(&self) -> &[f32; THUMP_BANDS] {
        &self.middles
    }

    pub fn clear(&mut self) {
        self.bands.clear();
        self.is_ringing = false;
    }

    pub fn is_ringing(&self) -> bool {
        self.is_ringing
    }

    /// Moves a note's thump a chunk on, and counts it in.
    #[inline(always)]
    pub fn gather<S: Simd>(&mut self, simd: S, thump: &mut Thump, hold: Hold) {
        // The bands rise over a whole chunk, so they wait for one that begins after the strike.
        let has_begun = thump.age >= 0.0;
        thump.age += self.chunk_seconds;
        if thump.is_over || !has_begun {
            return;
        }
        thump.halvings += 2.0 * LOG2_E * hold.muting * self.chunk_seconds;
        let next = THUMP_SECONDS.iter().position(|time| *time > thump.age);
        let next = next.unwrap_or(TIMES - 1).max(1);
        let (from, to) = (THUMP_SECONDS[next - 1], THUMP_SECONDS[next]);
        let share = ((thump.age - from) / (to - from)).clamp(0.0, 1.0);
        let halvings = thump.halvings + LAST_HALVINGS * (thump.age - to).max(0.0);
        let mut all = splat(simd, 0.0);
        for row in 0..ROWS {
            let from = load(simd, thump.levels[next - 1][row]);
            let level = (load(simd, thump.levels[next][row]) - from).mul_add(share, from);
            let power = exp2((level - halvings).max(-60.0)) * load(simd, thump.scale[row]);
            let sum = power.mul_add(hold.gain * hold.gain, load(simd, self.powers[row]));
            (self.powers[row], all) = (sum.to_array(), all + power);
        }
        thump.is_over = next > 3 && all.simd_lt(POWER_FLOOR).all_true();
        let power = all.to_array().iter().sum::<f32>() * hold.gain * hold.gain;
        (self.power, self.panned) = (self.power + power, self.panned + power * hold.pan);
    }

    /// Adds a chunk of what has been gathered.
    #[inline(always)]
    pub fn add_to<S: Simd>(&mut self, simd: S, image: Image, sums: &mut Sums) {
        let (powers, power) = (
            std::mem::take(&mut self.powers),
            std::mem::take(&mut self.power),
        );
        let panned = std::mem::take(&mut self.panned);
        if power > 0.0 {
            let speed = if self.is_ringing { 0.2 } else { 1.0 };
            self.pan += speed * (panned / power - self.pan);
        } else if !self.is_ringing {
            return;
        }
        let ((bridge, taps), (lean, mid)) = (image.gains(), (-FRAC_PI_4 * self.pan).sin_cos());
        let gains = [bridge * mid, bridge * lean, taps * (1.0 - self.pan.abs())];
        self.is_ringing = self.bands.add_to(simd, &powers, gains, sums) || power > 0.0;
    }
}
