//! The noises of a note's start that do not pass the string: the thump of a hammer or a finger on
//! the instrument, and the click of a nail or a key.

use fearless_simd::{Level, prelude::*};

use super::stage::{Stage, StageContext};
use crate::dsp::filter::{FirstOrder, Shelf};
use crate::dsp::modes::{Modes, Motion, Resonance};
use crate::dsp::noise::Noise;
use crate::dsp::{ANTI_SUBNORMAL, Chunk, TAIL_FLOOR, exceeds};
use crate::instrument::bus::{BUS_CHANNELS, Bus, panned};
use crate::instrument::exciter::Excitation;
use crate::params::{Param, Patch};

/// Well-damped modes of a wooden frame: hertz, Q, and the amplitude that a blow gives each.
const MODES: [(f32, f32, f32); 8] = [
    (67.0, 5.0, 0.7),
    (104.0, 7.0, -1.0),
    (163.0, 8.0, 0.9),
    (247.0, 9.0, -0.8),
    (389.0, 11.0, 0.7),
    (571.0, 12.0, -0.6),
    (893.0, 14.0, 0.5),
    (1420.0, 15.0, -0.4),
];

/// The modes' amplitude against the note's, at the top of the control.
const LOUDEST: f32 = 0.8;

/// The blow is softened by felt or skin.
const SOFTNESS: Shelf = Shelf::low_pass(1800.0);

/// The click is a band of noise that falls to 1/e in this time.
const CLICK_SECONDS: f32 = 0.009;
const CLICK_BAND: [Shelf; 3] = [
    Shelf::high_pass(2000.0),
    Shelf::low_pass(6000.0),
    Shelf::low_pass(9000.0),
];

/// The deviation of the click's noise at 48 kHz against the note's amplitude, at the top of the
/// control.
const LOUDEST_CLICK: f32 = 2.0;

/// What starts at each frame of the next chunk.
#[derive(Default)]
struct Blows {
    thumps: Chunk,
    clicks: Chunk,
}

/// The knocks of all notes, in each channel of the bus.
pub struct Knocks([Knock; BUS_CHANNELS]);

impl Knocks {
    /// Adds a note's knock to the next chunk. `pan` runs from −1 to 1, by the same law as the strings'.
    pub fn strike(&mut self, excitation: &Excitation, patch: &Patch, gain: f32, pan: f32) {
        for (knock, gain) in self.0.iter_mut().zip(panned(gain, pan)) {
            knock.strike(excitation, patch, gain);
        }
    }
}

impl Stage for Knocks {
    fn new(_: Level, rate: f32) -> Self {
        Self(std::array::from_fn(|_| Knock::new(rate)))
    }

    #[inline(always)]
    fn process<S: Simd>(&mut self, simd: S, _: &StageContext, bus: &mut Bus) {
        for (knock, channel) in self.0.iter_mut().zip(bus) {
            knock.add_to(simd, channel);
        }
    }

    fn is_sounding(&self) -> bool {
        self.0.iter().any(|knock| knock.awake)
    }

    fn clear(&mut self) {
        self.0.iter_mut().for_each(Knock::clear);
    }
}

/// The knocks at one place.
struct Knock {
    rate: f32,
    modes: Modes<1>,
    motion: Motion<1>,
    softness: FirstOrder,
    blows: Blows,
    band: [FirstOrder; 3],
    click: f32,
    click_keep: f32,
    /// The click's noise, and the place in it.
    noise: (Noise, i32),
    awake: bool,
}

impl Knock {
    fn new(rate: f32) -> Self {
        // A band-pass of unit peak answers an impulse with an amplitude of its bandwidth.
        let resonance = |(hertz, q, amplitude): (f32, f32, f32)| Resonance {
            hertz,
            q,
            gain: amplitude * q / hertz,
        };
        Self {
            rate,
            modes: Modes::new(MODES.map(resonance), rate),
            motion: Motion::default(),
            softness: FirstOrder::new(SOFTNESS.coefficients(rate)),
            blows: Blows::default(),
            band: CLICK_BAND.map(|shelf| FirstOrder::new(shelf.coefficients(rate))),
            click: 0.0,
            click_keep: (-1.0 / (CLICK_SECONDS * rate)).exp(),
            noise: (Noise::new(0), 0),
            awake: false,
        }
    }

    fn clear(&mut self) {
        (self.motion, self.blows, self.click, self.awake) = Default::default();
        self.band
            .iter_mut()
            .chain([&mut self.softness])
            .for_each(FirstOrder::clear);
    }

    /// The blows of a chord add in power, as no two fingers land together.
    fn strike(&mut self, excitation: &Excitation, patch: &Patch, gain: f32) {
        let [thump, click] = [Param::Knock, Param::Click]
            .map(|param| patch.fraction(param).powi(2) * excitation.level() * gain);
        let (thumps, clicks) = (
            &mut self.blows.thumps[excitation.offset],
            &mut self.blows.clicks[excitation.offset],
        );
        *thumps = thumps.hypot(LOUDEST * thump * self.rate / std::f32::consts::TAU);
        *clicks = clicks.hypot(LOUDEST_CLICK * click * (self.rate / 48000.0).sqrt());
        if click > 0.0 {
            self.noise = (excitation.noise, i32::MIN / 2 - excitation.offset as i32);
        }
        self.awake |= thump + click > 0.0;
    }

    fn add_click(&mut self, clicks: &Chunk, sum: &mut Chunk) {
        for (sum, blow) in sum.iter_mut().zip(clicks) {
            self.click *= self.click_keep;
            if *blow > 0.0 {
                self.click = self.click.hypot(*blow);
            }
            let noise = self.click * self.noise.0.at(self.noise.1) + ANTI_SUBNORMAL;
            *sum += self
                .band
                .iter_mut()
                .fold(noise, |signal, filter| filter.tick(signal));
            self.noise.1 += 1;
        }
    }

    #[inline(always)]
    fn add_to<S: Simd>(&mut self, simd: S, sum: &mut Chunk) {
        if !self.awake {
            return;
        }
        let blows = std::mem::take(&mut self.blows);
        if self.click > TAIL_FLOOR || exceeds(&blows.clicks, 0.0) {
            self.add_click(&blows.clicks, sum);
        }
        let force = blows
            .thumps
            .map(|blow| self.softness.tick(blow + ANTI_SUBNORMAL));
        for (sum, thump) in sum
            .iter_mut()
            .zip(self.modes.process(simd, &mut self.motion, &force))
        {
            *sum += thump;
        }
        if self.modes.is_quiet(&self.motion) && self.click <= TAIL_FLOOR {
            self.clear();
        }
    }
}
