//! A felt hammer. Felt stiffens as it is squeezed, so a harder blow is a shorter pulse; then the
//! string, thrown back from its near end, meets the hammer again.

use std::f32::consts::TAU;

use super::Excitation;
use super::burst::Comb;
use super::shaper::{STAGES, Shaper, slope};
use crate::dsp::filter::Shelf;
use crate::dsp::{CHUNK, Chunk};
use crate::params::{Param, Patch};

/// The force is t²·e^(−t/τ): three equal poles. This is their frequency for the softest felt at
/// key 60 and full velocity, a contact of about 2 ms; the hardest is `HARDNESS_OCTAVES` higher.
const SOFTEST_HERTZ: f32 = 700.0;
const HARDNESS_OCTAVES: f32 = 4.2;

/// Treble hammers are lighter and harder: octaves of the pole to an octave of the keyboard.
const KEY_TRACKING: f32 = 0.3;

/// The pole goes with the velocity to this power.
const STIFFENING: f32 = 0.8;

/// The hammer's mass keeps it on the string for a while, which takes 2 dB an octave.
const MASS_SLOPE: f32 = 0.35;

/// The second contact against the first, and the third against the second, at full strength.
const STRONGEST_REBOUND: f32 = 0.7;

#[derive(Clone, Copy)]
pub struct Hammer {
    frame: i32,
    end: i32,
    contacts: Contacts,
    comb: Comb,
    pub shaper: Shaper,
}

/// The time in seconds and the strength of each contact.
#[derive(Clone, Copy)]
struct Contacts {
    blows: [(f32, f32); 3],
    rate: f32,
}

impl Contacts {
    /// Each blow is shared between the two frames around its time.
    fn at(&self, frame: i32) -> f32 {
        let share = |seconds: f32| (1.0 - (frame as f32 - seconds * self.rate).abs()).max(0.0);
        self.blows
            .iter()
            .map(|(seconds, strength)| strength * share(*seconds))
            .sum()
    }

    /// The real and the imaginary part of the spectrum.
    fn spectrum_at(&self, hertz: f32) -> (f32, f32) {
        self.blows
            .iter()
            .fold((0.0, 0.0), |sum, (seconds, strength)| {
                let (sin, cos) = (TAU * hertz * seconds).sin_cos();
                (sum.0 + strength * cos, sum.1 - strength * sin)
            })
    }

    fn power_at(&self, hertz: f32) -> f32 {
        let (real, imaginary) = self.spectrum_at(hertz);
        real * real + imaginary * imaginary
    }
}

/// How a hammer meets the string again after its first contact. The default is that it does not.
#[derive(Clone, Copy, Default)]
pub struct Rebound {
    /// The time from the first contact to the second.
    pub seconds: f32,
    /// The strength of the second contact against the first.
    pub strength: f32,
}

/// The filters of a blow, and its rebound.
pub fn shape(patch: &Patch, excitation: &Excitation) -> ([Shelf; STAGES], Rebound) {
    let position = excitation.position(patch);
    let octaves = HARDNESS_OCTAVES * patch.fraction(Param::Timbre)
        + KEY_TRACKING * excitation.octaves
        + excitation.hardness_octaves(patch);
    let felt =
        excitation.low_pass(SOFTEST_HERTZ * octaves.exp2() * excitation.velocity.powf(STIFFENING));
    // The wave comes back from the near end, and the felt has to be squeezed again. The gaps are
    // unequal and short against the period, so that no low partial is cancelled.
    let seconds =
        (1.4 * position / excitation.hertz + 0.5 / felt.hertz).min(0.27 / excitation.hertz);
    let strength = STRONGEST_REBOUND * patch.fraction(Param::Color);
    let [a, b, c, d, e] = slope(patch, excitation, MASS_SLOPE);
    (
        [a, b, c, d, e, felt, felt, felt],
        Rebound { seconds, strength },
    )
}

impl Hammer {
    pub fn new(patch: &Patch, excitation: &Excitation) -> Self {
        let position = excitation.position(patch);
        let (shelves, Rebound { seconds, strength }) = shape(patch, excitation);
        let contacts = Contacts {
            blows: [
                (0.0, 1.0),
                (seconds, strength),
                (1.7 * seconds, strength * strength),
            ],
            rate: excitation.rate,
        };

        let mut shaper = Shaper::new(shelves, Some(position / excitation.hertz), excitation.rate);
        shaper.set_loudness(excitation, 1.0 / (1.0 + strength), |hertz| {
            contacts.power_at(hertz)
        });
        Self {
            frame: -(excitation.offset as i32),
            end: (excitation.period() + shaper.tail(excitation.rate)) as i32 + 2 * CHUNK as i32,
            contacts,
            comb: Comb::new(position * excitation.period()),
            shaper,
        }
    }

    pub fn power_at(&self, hertz: f32) -> f32 {
        self.shaper.power_at(hertz) * self.contacts.power_at(hertz)
    }

    pub fn phase_at(&self, hertz: f32) -> f32 {
        let (real, imaginary) = self.contacts.spectrum_at(hertz);
        self.shaper.phase_at(hertz) + imaginary.atan2(real)
    }

    pub fn render(&mut self, force: &mut Chunk) -> bool {
        *force = self
            .comb
            .render(self.frame, |frame| self.contacts.at(frame));
        self.shaper.process(force);
        self.frame += CHUNK as i32;
        self.frame < self.end
    }
}
