//! The filters that shape an excitation, and the loudness that they leave.

use std::f32::consts::PI;

use super::Excitation;
use crate::dsp::filter::{FirstOrder, Shelf};
use crate::dsp::{ANTI_SUBNORMAL, Chunk, decibels_to_gain};
use crate::params::{Param, Patch};

pub const STAGES: usize = 8;

/// Keeps what no one hears out of the string at high sample rates.
pub const AIR: Shelf = Shelf::low_pass(20000.0);

/// Partials up to here count towards loudness.
const AUDIBLE_HERTZ: f32 = 16000.0;

/// A bright, clean pulse is nearly all peak. It may stand this far above a sine of its loudness.
const LARGEST_CREST: f32 = 3.5;

/// Four shelves that together fall by `steepness` times 6 dB an octave, over the eight octaves
/// from the pitch up. The patch's tilt and its tracking are added, and a fifth shelf for its weight.
pub fn slope(patch: &Patch, excitation: &Excitation, steepness: f32) -> [Shelf; 5] {
    const SPACING: f32 = 4.0;
    const WEIGHT_DB: f32 = 24.0;
    /// Steepness per octave of the keyboard at full tracking.
    const TRACKING: f32 = 0.4;
    let tilt = patch.fraction(Param::Tilt)
        + TRACKING * patch.fraction(Param::TiltTrack) * excitation.octaves
        + excitation.controllers.intensity()
        + excitation.deviation.tilt;
    let high = SPACING.powf((tilt - steepness).clamp(-2.5, 1.0));
    let shelf = |step: i32| Shelf {
        hertz: 0.7 * SPACING.powi(step) * excitation.hertz,
        low: 1.0,
        high,
    };
    let weight = Shelf {
        high: decibels_to_gain(-WEIGHT_DB * patch.fraction(Param::Weight)),
        ..shelf(0)
    };
    [weight, shelf(0), shelf(1), shelf(2), shelf(3)]
}

#[derive(Clone, Copy)]
pub struct Shaper {
    shelves: [Shelf; STAGES],
    filters: [FirstOrder; STAGES],
    /// The delay of the comb that comes before the shelves, if there is one.
    comb_seconds: Option<f32>,
    gain: f32,
    /// The amplitude of a sine with the power that the string is given.
    pub amplitude: f32,
}

impl Shaper {
    pub fn new(shelves: [Shelf; STAGES], comb_seconds: Option<f32>, rate: f32) -> Self {
        let filters = shelves.map(|shelf| FirstOrder::new(shelf.coefficients(rate)));
        Self {
            shelves,
            filters,
            comb_seconds,
            gain: 0.0,
            amplitude: 0.0,
        }
    }

    /// Changes the shelves while they run.
    pub fn reshape(&mut self, shelves: [Shelf; STAGES], rate: f32) {
        self.shelves = shelves;
        for (filter, shelf) in self.filters.iter_mut().zip(shelves) {
            filter.coefficients = shelf.coefficients(rate);
        }
    }

    pub fn power_at(&self, hertz: f32) -> f32 {
        let comb = self
            .comb_seconds
            .map_or(1.0, |seconds| (2.0 * (PI * hertz * seconds).sin()).powi(2));
        self.shelves
            .iter()
            .fold(comb, |power, shelf| power * shelf.power_at(hertz))
    }

    /// The angle by which it turns a partial, in radians.
    pub fn phase_at(&self, hertz: f32) -> f32 {
        let comb = self
            .comb_seconds
            .map_or(0.0, |seconds| PI * (0.5 - (hertz * seconds).fract()));
        let shelves: f32 = self.shelves.iter().map(|it| it.phase_at(hertz)).sum();
        comb + shelves + if self.gain < 0.0 { PI } else { 0.0 }
    }

    /// The amplitude of a partial whose [power](Shaper::power_at) is one.
    pub fn partial_gain(&self, excitation: &Excitation) -> f32 {
        2.0 * self.gain.abs() / excitation.period()
    }

    pub fn invert(&mut self) {
        self.gain = -self.gain;
    }

    /// Sets the gain at which a unit impulse gives the strike's loudness, so that tone and level
    /// stay apart. `coherence` is the share of the source whose partials all peak together, and
    /// `source` the power of the source's spectrum.
    pub fn set_loudness(
        &mut self,
        excitation: &Excitation,
        coherence: f32,
        source: impl Fn(f32) -> f32,
    ) {
        let (mut power, mut peak, mut partial) = (0.0, 0.0, 1);
        while partial == 1 || partial as f32 * excitation.hertz < AUDIBLE_HERTZ {
            // Above the eighth, one partial stands for an odd number of its neighbours.
            let stride = (partial / 4) | 1;
            let hertz = (partial + stride / 2) as f32 * excitation.hertz;
            let share = self.power_at(hertz) * source(hertz);
            power += stride as f32 * share;
            peak += stride as f32 * share.sqrt();
            partial += stride;
        }
        // The comb splits the peak in two.
        let size = (power + (0.7 * coherence * peak / LARGEST_CREST).powi(2)).sqrt();
        // An impulse of half a period gives every partial an amplitude of one.
        self.gain =
            excitation.polarity * excitation.level() * 0.5 * excitation.period() / size.max(1e-9);
        self.amplitude = excitation.level() * power.sqrt() / size.max(1e-9);
    }

    /// The frames in which the slowest shelf falls by 100 dB.
    pub fn tail(&self, rate: f32) -> f32 {
        let slowest = self
            .shelves
            .iter()
            .fold(f32::MAX, |hertz, shelf| hertz.min(shelf.hertz));
        2.5 * rate / slowest
    }

    pub fn process(&mut self, samples: &mut Chunk) {
        let mut filters = self.filters;
        for sample in samples {
            let input = *sample * self.gain + ANTI_SUBNORMAL;
            *sample = filters
                .iter_mut()
                .fold(input, |signal, filter| filter.tick(signal));
        }
        self.filters = filters;
    }
}
