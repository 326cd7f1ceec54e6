//! The noises of an instrument's mechanism and of the player's hands, which do not pass the strings.
//!
//! Each is noise in eight bands, whose powers rise and fall. Noises add in power, so one set of bands
//! sounds for all of them. The shapes are fitted to recordings of a grand piano's keys and pedal.

use fearless_simd::{Level, prelude::*};

use super::squeak::Squeak;
use super::stage::{Stage, StageContext};
use crate::dsp::bands::Bands;
use crate::dsp::math::exp2;
use crate::dsp::upsampler::{HALF_CHUNK, Upsampler};
use crate::dsp::vector::{Lanes, load, splat};
use crate::dsp::{ANTI_SUBNORMAL, CHUNK, chunks_in};
use crate::instrument::bus::{Bus, CENTRE, add_panned};

/// The middle of each band. Each is as wide as half of its frequency.
const BAND_HERTZ: Lanes = [62.0, 115.0, 220.0, 420.0, 800.0, 1500.0, 2900.0, 5600.0];
const MOST_BURSTS: usize = 64;
/// A burst has ended once no band has this power, which is −95 dBFS.
const POWER_FLOOR: f32 = 3e-10;
/// Notes hide noise that is this far under their power, which is 38 dB. Their power is followed by the second share a span.
const MASKED: f32 = 1.6e-4;
const MASKING_SPEED: f32 = 0.05;
/// The powers are held for this time, which is shorter than any burst's rise.
const SPAN_SECONDS: f32 = 0.0027;
const LOG2_PER_DB: f32 = std::f32::consts::LOG2_10 / 10.0;

/// The shape of one burst of noise.
pub struct Shape {
    /// The seconds from its cause to its start, and from there to its peak.
    pub delay: f32,
    pub rise: f32,
    /// Each band's peak in decibels against the burst's amplitude.
    pub levels_db: Lanes,
    /// The lowest and the highest band fall by so many decibels a second.
    pub falls_db: [f32; 2],
    /// Whether the burst is the ring of strings that the pedal has freed, which the dampers end.
    pub needs_pedal: bool,
}

#[derive(Clone, Copy)]
pub struct Burst {
    shape: &'static Shape,
    /// The seconds since the burst's start, which are negative before it.
    age: f32,
    power: f32,
    pan: f32,
    /// The seconds for which the dampers have been on the strings that ring, once they are.
    damped: Option<f32>,
}

impl Burst {
    /// A burst as loud as a sine of this amplitude, whose delay is multiplied by `slowness`.
    pub fn new(shape: &'static Shape, amplitude: f32, pan: f32, slowness: f32) -> Self {
        Self {
            shape,
            age: -shape.delay * slowness,
            power: 0.5 * amplitude * amplitude,
            pan,
            damped: None,
        }
    }
}

pub struct Noises {
    /// The bands are low enough to be computed at every other frame.
    bands: Bands<1, HALF_CHUNK>,
    upsampler: Upsampler,
    bursts: Vec<Burst>,
    /// One hand makes one at a time.
    squeak: Option<Squeak>,
    rate: f32,
    span: u32,
    span_seconds: f32,
    chunks_left: u32,
    /// The powers that the bands hold in this span, and the mean place of the bursts.
    powers: Lanes,
    pan: f32,
    /// The power of the notes, over the last few spans.
    notes_power: f32,
    is_ringing: bool,
}

impl Noises {
    /// Adds a burst, unless so many sound that it would not be heard.
    pub fn add(&mut self, burst: Burst) {
        if self.bursts.len() < MOST_BURSTS && burst.power > POWER_FLOOR {
            self.bursts.push(burst);
        }
    }

    pub fn squeak(&mut self, squeak: Squeak) {
        self.squeak.get_or_insert(squeak);
    }

    /// Whether a span is about to begin in which something rings that only the pedal lets ring.
    pub fn needs_pedal(&self) -> bool {
        self.chunks_left == 0 && self.bursts.iter().any(|burst| burst.shape.needs_pedal)
    }

    /// Lets the dampers end what the pedal has set ringing.
    pub fn damp(&mut self) {
        for burst in self
            .bursts
            .iter_mut()
            .filter(|burst| burst.shape.needs_pedal)
        {
            burst.damped.get_or_insert(0.0);
        }
    }

    /// Moves the bursts a span on, and adds up their powers. Less than the power `masking` counts as none.
    #[inline(always)]
    fn gather<S: Simd>(&mut self, simd: S, masking: f32) {
        /// The dampers take this many decibels a second.
        const DAMPING_DB: f32 = 150.0;
        let heights = load(
            simd,
            std::array::from_fn(|band| band as f32 / (BAND_HERTZ.len() - 1) as f32),
        );
        let (mut powers, mut all, mut placed) = (splat(simd, 0.0), 0.0, 0.0);
        let mut index = 0;
        while let Some(burst) = self.bursts.get_mut(index) {
            burst.age += self.span_seconds;
            burst.damped = burst.damped.map(|seconds| seconds + self.span_seconds);
            index += 1;
            if burst.age <= 0.0 {
                continue;
            }
            let Shape {
                rise,
                levels_db,
                falls_db: [low, high],
                ..
            } = *burst.shape;
            let fallen_db = heights.mul_add(high - low, low) * (burst.age - rise).max(0.0)
                + DAMPING_DB * burst.damped.unwrap_or(0.0);
            let own = exp2((load(simd, levels_db) - fallen_db) * LOG2_PER_DB)
                * (burst.power * (burst.age / rise).min(1.0).powi(2));
            let power: f32 = own.to_array().iter().sum();
            (powers, all, placed) = (powers + own, all + power, placed + power * burst.pan);
            if burst.age > rise && power < POWER_FLOOR {
                index -= 1;
                self.bursts.swap_remove(index);
            }
        }
        self.powers = if all > masking {
            powers.to_array()
        } else {
            Lanes::default()
        };
        if all > 0.0 {
            self.pan = placed / all;
        }
    }
}

impl Stage for Noises {
    fn new(_: Level, rate: f32) -> Self {
        let span = chunks_in(SPAN_SECONDS, rate);
        Self {
            bands: Bands::new(
                |band| (BAND_HERTZ[band], 0.5 * BAND_HERTZ[band]),
                0.5 * rate,
            ),
            upsampler: Upsampler::default(),
            bursts: Vec::with_capacity(MOST_BURSTS),
            squeak: None,
            rate,
            span,
            span_seconds: (span as usize * CHUNK) as f32 / rate,
            chunks_left: 0,
            powers: Lanes::default(),
            pan: 0.0,
            notes_power: 0.0,
            is_ringing: false,
        }
    }

    #[inline(always)]
    fn process<S: Simd>(&mut self, simd: S, context: &StageContext, bus: &mut Bus) {
        if let Some(squeak) = &mut self.squeak {
            match squeak.render(self.rate) {
                Some(chunk) => add_panned(simd, &chunk, squeak.pan, bus),
                None => self.squeak = None,
            }
        }
        if !self.is_ringing && self.bursts.is_empty() {
            return;
        }
        if self.chunks_left == 0 {
            self.chunks_left = self.span;
            let power = bus[CENTRE]
                .iter()
                .map(|sample| sample * sample)
                .fold(0.0, f32::max);
            self.notes_power += MASKING_SPEED * (0.5 * power - self.notes_power) + ANTI_SUBNORMAL;
            self.gather(simd, MASKED * self.notes_power);
        }
        self.chunks_left -= 1;
        if !self.is_ringing && self.powers == Lanes::default() {
            return;
        }
        let (mut slow, mut noise) = ([0.0; HALF_CHUNK], [0.0; CHUNK]);
        self.bands.follow_take(context.smoothed.now.take());
        self.is_ringing =
            self.bands.add_to(simd, &[self.powers], &mut slow) || self.powers != Lanes::default();
        self.upsampler.add_to(simd, &slow, &mut noise);
        add_panned(simd, &noise, self.pan, bus);
    }

    fn is_sounding(&self) -> bool {
        self.is_ringing || !self.bursts.is_empty() || self.squeak.is_some()
    }

    fn clear(&mut self) {
        self.bands.clear();
        self.upsampler.clear();
        self.bursts.clear();
        self.squeak = None;
        (
            self.chunks_left,
            self.powers,
            self.notes_power,
            self.is_ringing,
        ) = Default::default();
    }
}
