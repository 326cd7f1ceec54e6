//! The noise of voiced strikes. Each note only follows its bands' powers, and as noises add in
//! power, one bank of bands then sounds for all notes.

use std::f32::consts::{LOG2_10, LOG2_E};

use fearless_simd::prelude::*;

use super::mix::ModalMix;
use super::partial_levels::PartialLevels;
use super::rows::MASKED;
use super::voice_modes::Placement;
use crate::dsp::CHUNK;
use crate::dsp::bands::Bands;
use crate::dsp::math::exp2;
use crate::dsp::upsampler::HALF_CHUNK;
use crate::dsp::vector::{LANES, Lanes, Vector, add_scaled, load, out_of_line, splat};
use crate::instrument::bus::{BUS_CHANNELS, BusGains, panned};
use crate::instrument::voice::NoteOnset;
use crate::sound::voicing::table::{THUMP_BANDS, THUMP_SECONDS, band_hertz};

const ROWS: usize = THUMP_BANDS / LANES;
const TIMES: usize = THUMP_SECONDS.len();

/// After its last figure, a band's power halves so many times a second, which is 24 dB.
const LAST_HALVINGS: f32 = 8.0;

/// After the attack a thump changes slowly, and its powers are held for so many chunks.
const ATTACK_SECONDS: f32 = 0.03;
const HELD_CHUNKS: u32 = 7;

/// A thump has ended once no band has this power, which is −105 dBFS.
const POWER_FLOOR: f32 = 3e-11;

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
    /// The bands' powers and their sum, which hold for so many more chunks.
    powers: [Lanes; ROWS],
    power: f32,
    chunks_left: u32,
}

impl Thump {
    #[inline(always)]
    pub fn new<S: Simd>(
        simd: S,
        spectrum: &PartialLevels,
        onset: &NoteOnset,
        middles: &[f32; THUMP_BANDS],
    ) -> Self {
        let mut thump = Self {
            age: -(onset.excitation.offset as f32) / onset.excitation.rate,
            ..Self::default()
        };
        for (scale, hertz) in thump.scale.as_flattened_mut().iter_mut().zip(middles) {
            // Levels are those of sines, whose power is half the square of their amplitude.
            *scale = 0.5 * spectrum.between(*hertz).powi(2);
        }
        for (levels, decibels) in thump.levels.iter_mut().zip(&spectrum.tone.thump_db) {
            for (levels, decibels) in levels.iter_mut().zip(decibels.chunks_exact(LANES)) {
                *levels = (Vector::from_slice(simd, decibels) * (LOG2_10 / 10.0)).to_array();
            }
        }
        thump
    }

    /// The amplitude of a sine with the thump's power.
    pub fn amplitude(&self) -> f32 {
        if self.is_over {
            0.0
        } else {
            (2.0 * self.power).sqrt()
        }
    }

    /// Works out the powers for its age, if they are due.
    #[inline(always)]
    fn follow<S: Simd>(&mut self, simd: S) {
        if self.chunks_left > 0 {
            self.chunks_left -= 1;
            return;
        }
        self.chunks_left = if self.age > ATTACK_SECONDS {
            HELD_CHUNKS
        } else {
            0
        };
        let next = THUMP_SECONDS.iter().position(|time| *time > self.age);
        let next = next.unwrap_or(TIMES - 1).max(1);
        let (from, to) = (THUMP_SECONDS[next - 1], THUMP_SECONDS[next]);
        let share = ((self.age - from) / (to - from)).clamp(0.0, 1.0);
        let halvings = self.halvings + LAST_HALVINGS * (self.age - to).max(0.0);
        let mut all = splat(simd, 0.0);
        for row in 0..ROWS {
            let from = load(simd, self.levels[next - 1][row]);
            let level = (load(simd, self.levels[next][row]) - from).mul_add(share, from);
            let power = exp2((level - halvings).max(-60.0)) * load(simd, self.scale[row]);
            (self.powers[row], all) = (power.to_array(), all + power);
        }
        self.power = all.to_array().iter().sum();
        self.is_over = next > 3 && all.simd_lt(POWER_FLOOR).all_true();
    }
}

pub struct Thumps {
    /// All rows but the last are low enough for half the rate.
    low: Bands<{ ROWS - 1 }, HALF_CHUNK>,
    high: Bands<1, CHUNK>,
    middles: [f32; THUMP_BANDS],
    chunk_seconds: f32,
    /// What the notes have asked for in this chunk, all of it, and that times each note's pan.
    powers: [Lanes; ROWS],
    power: f32,
    panned: f32,
    pan: f32,
    low_rings: bool,
    high_rings: bool,
}

impl Thumps {
    pub fn new(rate: f32) -> Self {
        let band = |band: usize| {
            let at = |offset: f32| band_hertz(band as f32 + offset);
            (at(0.0), at(0.5) - at(-0.5))
        };
        Self {
            low: Bands::new(band, 0.5 * rate),
            high: Bands::new(|index| band(THUMP_BANDS - LANES + index), rate),
            middles: std::array::from_fn(|index| band(index).0),
            chunk_seconds: CHUNK as f32 / rate,
            powers: [[0.0; LANES]; ROWS],
            power: 0.0,
            panned: 0.0,
            pan: 0.0,
            low_rings: false,
            high_rings: false,
        }
    }

    #[inline]
    pub fn follow_take(&mut self, take: u32) {
        self.low.follow_take(take);
        self.high.follow_take(take);
    }

    pub fn middles(&self) -> &[f32; THUMP_BANDS] {
        &self.middles
    }

    pub fn clear(&mut self) {
        self.low.clear();
        self.high.clear();
        (self.low_rings, self.high_rings) = (false, false);
    }

    pub fn is_ringing(&self) -> bool {
        self.low_rings || self.high_rings
    }

    /// Moves a note's thump a chunk on, and counts it in.
    #[inline(always)]
    pub fn gather<S: Simd>(&mut self, simd: S, thump: &mut Thump, placement: Placement) {
        // The bands rise over a whole chunk, so they wait for one that begins after the strike.
        let has_begun = thump.age >= 0.0;
        thump.age += self.chunk_seconds;
        if thump.is_over || !has_begun {
            return;
        }
        thump.halvings += 2.0 * LOG2_E * placement.muting * self.chunk_seconds;
        thump.follow(simd);
        let square = placement.gain * placement.gain;
        for (sum, power) in self.powers.iter_mut().zip(thump.powers) {
            *sum = load(simd, power)
                .mul_add(square, load(simd, *sum))
                .to_array();
        }
        self.power += square * thump.power;
        self.panned += square * thump.power * placement.pan;
    }

    /// Adds a chunk of what has been gathered. `notes` is the power of all notes' modes.
    #[inline(always)]
    pub fn add_to<S: Simd>(&mut self, simd: S, notes: f32, mix: &mut ModalMix) {
        let [low @ .., high] = std::mem::take(&mut self.powers);
        let (power, panned_power) = (
            std::mem::take(&mut self.power),
            std::mem::take(&mut self.panned),
        );
        if power > 0.0 {
            let speed = if self.is_ringing() { 0.2 } else { 1.0 };
            self.pan += speed * (panned_power / power - self.pan);
        }
        let gains = panned(1.0, self.pan);
        if self.low_rings || power > 0.0 {
            let rings = out_of_line!(
                simd,
                add_bands(simd, &mut self.low, &low, gains, &mut mix.slow)
            );
            self.low_rings = rings || power > 0.0;
        }
        let has_high = load(simd, high)
            .simd_gt(POWER_FLOOR.max(MASKED * notes))
            .any_true();
        if self.high_rings || has_high {
            let high = [if has_high { high } else { [0.0; LANES] }];
            let rings = out_of_line!(
                simd,
                add_bands(simd, &mut self.high, &high, gains, &mut mix.fast)
            );
            self.high_rings = rings || has_high;
        }
    }
}

/// Adds a chunk of some bands to the bus. Returns whether they still ring.
#[inline(always)]
fn add_bands<S: Simd, const BAND_ROWS: usize, const STEPS: usize>(
    simd: S,
    bands: &mut Bands<BAND_ROWS, STEPS>,
    powers: &[Lanes; BAND_ROWS],
    gains: BusGains,
    bus: &mut [[f32; STEPS]; BUS_CHANNELS],
) -> bool {
    let mut noise = [0.0; STEPS];
    let rings = bands.add_to(simd, powers, &mut noise);
    for (channel, gain) in bus.iter_mut().zip(gains) {
        add_scaled(simd, gain, &noise, channel);
    }
    rings
}
