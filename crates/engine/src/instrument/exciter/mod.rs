//! What sets a string in motion. Each exciter is computed as it is played, so a note's start
//! costs no more than its next chunk.

mod arm;
mod bow;
mod bowings;
mod breath;
mod burst;
mod contour;
mod deviation;
mod hammer;
mod morph;
mod phrasing;
mod pluck;
mod shaper;
mod technique;

use std::f32::consts::FRAC_PI_2;

use bow::Bow;
pub use bow::{BowContext, rise_seconds as bow_rise_seconds};
use breath::Breath;
pub use contour::Contour;
pub use deviation::Deviation;
use hammer::Hammer;
use morph::Morph;
pub use phrasing::{Join, Phrasing};
use pluck::Pluck;
pub use technique::Technique;

use super::waveguide::StringNow;
use crate::dsp::Chunk;
use crate::dsp::filter::Shelf;
use crate::dsp::noise::Noise;
use crate::params::{Exciter as Model, Param, Patch};
use crate::performance::channels::SoundControllers;

/// The amplitude of a sine as loud as the hardest note.
const LOUDEST: f32 = 0.14;

/// The velocity of every note at no sensitivity.
const NEUTRAL_VELOCITY: f32 = 0.8;

/// A hammer or a pick never meets the strings of a course alike. What differs is not damped by the
/// bridge, and starts the aftersound. The rows are for one, two and three strings.
const UNEVENNESS: [[f32; 3]; 3] = [[1.0, 0.0, 0.0], [1.1, 0.9, 0.0], [1.15, 1.0, 0.85]];

/// The highest that the patch's controls of hardness and grain may be for the flesh of a finger.
const FINGER: [(Param, f32); 2] = [(Param::Timbre, 0.0), (Param::PickAngle, 30.0)];

/// The pick stays where it is while the finger shortens the string, until it lies at this share of it.
const FARTHEST_PICK: f32 = 0.42;

/// The streams of a note's noise, so that no two things that vary by chance move together.
#[derive(Clone, Copy)]
pub enum Stream {
    Deviation,
    Arm,
    LeftHand,
    Release,
    Bowstroke,
    Shift,
    Modulation,
}

/// The circumstances of a note's start.
#[derive(Clone, Copy, Debug)]
pub struct Excitation {
    pub rate: f32,
    pub hertz: f32,
    /// How far the key is above middle C.
    pub octaves: f32,
    /// The velocity from 0 to 1, after the patch's sensitivity.
    pub velocity: f32,
    /// Frames into the next chunk.
    pub offset: usize,
    /// 1 or −1. Keys alternate, so the edges of a chord's notes do not pile up into one peak, while
    /// unisons and octaves stay in phase.
    pub polarity: f32,
    pub noise: Noise,
    pub controllers: SoundControllers,
    pub deviation: Deviation,
    pub phrasing: Phrasing,
    pub technique: Technique,
    /// The time for which the note swells in, whatever its exciter.
    pub fade_in_seconds: f32,
}

/// How the player keeps a breath or the oscillators going in one chunk.
#[derive(Clone, Copy)]
pub struct Sustain {
    pub is_on: bool,
    /// The velocity of a note that is as loud as this one plays now.
    pub effort: f32,
    pub controllers: SoundControllers,
}

/// What sets the tone of a breath or of the oscillators, which follow it while they play.
#[derive(Clone, Copy, PartialEq)]
struct DrivenTone {
    timbre: f32,
    /// The share of the way that the low-pass opens, which is less for soft notes.
    openness: f32,
    cutoff_octaves: f32,
}

impl DrivenTone {
    fn new(patch: &Patch, effort: f32, controllers: SoundControllers) -> Self {
        Self {
            timbre: controllers.timbre(patch),
            openness: 0.6 + 0.4 * effort,
            cutoff_octaves: controllers.cutoff_octaves(),
        }
    }

    /// The frequency of a low-pass that a control opens by an `amount`, from `darkest` to `brightest`.
    fn cutoff(&self, amount: f32, darkest: f32, brightest: f32) -> f32 {
        let hertz = darkest * (brightest / darkest).powf(amount * self.openness);
        (hertz * self.cutoff_octaves.exp2()).max(darkest)
    }
}

impl Excitation {
    pub fn felt_velocity(patch: &Patch, velocity: f32) -> f32 {
        NEUTRAL_VELOCITY + patch.fraction(Param::Velocity) * (velocity - NEUTRAL_VELOCITY)
    }

    /// The velocity of a note that is as loud as one of this `velocity` under a gain of `swell`.
    pub fn effort(velocity: f32, swell: f32) -> f32 {
        (velocity * swell.powf(2.0 / 3.0)).min(1.0)
    }

    /// The amplitude of a sine as loud as the note: 30 dB from a tenth of the velocity to all of
    /// it, and 1 dB less an octave in the treble, where the ear is keener.
    pub fn level(&self) -> f32 {
        LOUDEST
            * self.velocity
            * self.velocity.sqrt()
            * (-self.octaves.clamp(0.0, 4.0) / 6.0).exp2()
    }

    /// Where the string is met, as a share of its length. At full tracking it doubles in two octaves. On a neck
    /// the fret decides that instead, except under a bow, which follows the finger towards the bridge.
    fn position(&self, patch: &Patch) -> f32 {
        let open = patch.fraction(Param::PickPosition) * self.deviation.position_octaves.exp2();
        if self.technique.fingering.is_some() && !patch.is_on(Param::Bow) {
            return (open * self.technique.shortening())
                .min(FARTHEST_PICK.max(open))
                .clamp(0.02, 0.5);
        }
        (open * (0.5 * patch.fraction(Param::PickTrack) * self.octaves).exp2()).clamp(0.02, 0.5)
    }

    /// How far tracking and CC 74 move the low-pass of the pick or the felt.
    fn hardness_octaves(&self, patch: &Patch) -> f32 {
        patch.fraction(Param::HardnessTrack) * self.octaves.clamp(-4.0, 4.0)
            + self.controllers.cutoff_octaves()
            + self.deviation.hardness_octaves
    }

    /// The low-pass of a pick or a felt. The string throws either off within about a period; a
    /// longer push would be a thud below the pitch, far louder than the note.
    fn low_pass(&self, hertz: f32) -> Shelf {
        Shelf::low_pass(hertz.max(0.6 * self.hertz))
    }

    fn period(&self) -> f32 {
        self.rate / self.hertz
    }
}

#[derive(Clone, Copy)]
pub enum Exciter {
    Pluck(Pluck),
    Breath(Breath),
    Hammer(Hammer),
    Morph(Morph),
    Bow(Bow),
}

impl Exciter {
    pub fn new(patch: &Patch, excitation: &Excitation) -> Self {
        let patch = &excitation.technique.patch(patch);
        match patch.exciter() {
            _ if patch.is_on(Param::Bow) => Self::Bow(Bow::new(patch, excitation)),
            Model::Pluck => Self::Pluck(Pluck::new(patch, excitation)),
            Model::Noise => Self::Breath(Breath::new(patch, excitation)),
            Model::Hammer => Self::Hammer(Hammer::new(patch, excitation)),
            Model::Morph => Self::Morph(Morph::new(patch, excitation)),
        }
    }

    /// A finger that comes down on the fingerboard: the patch's own exciter, made soft and clean.
    pub fn finger(patch: &Patch, excitation: &Excitation) -> Self {
        Self::new(&Self::softened(patch), excitation)
    }

    /// The patch with which [`Exciter::finger`] plays.
    pub fn softened(patch: &Patch) -> Patch {
        let mut soft = patch.clone();
        for (param, most) in FINGER {
            soft.set(param, patch[param].min(most));
        }
        soft
    }

    /// The amplitude of a sine with the power that it gives the string.
    pub fn amplitude(&self) -> f32 {
        match self {
            Self::Pluck(Pluck { shaper, .. })
            | Self::Breath(Breath { shaper, .. })
            | Self::Hammer(Hammer { shaper, .. }) => shaper.amplitude,
            Self::Morph(morph) => morph.amplitude(),
            Self::Bow(bow) => bow.amplitude(),
        }
    }

    /// The share of that amplitude at which it holds the string.
    pub fn kept_going(&self) -> f32 {
        match self {
            Self::Pluck(_) | Self::Hammer(_) => 0.0,
            Self::Breath(breath) => breath.pressure(),
            Self::Morph(_) | Self::Bow(_) => 1.0,
        }
    }

    /// The partial at `hertz` is a cosine of this angle at the moment of the strike.
    pub fn phase_at(&self, hertz: f32) -> f32 {
        match self {
            Self::Pluck(Pluck { shaper, .. }) | Self::Breath(Breath { shaper, .. }) => {
                shaper.phase_at(hertz)
            }
            Self::Hammer(hammer) => hammer.phase_at(hertz),
            Self::Morph(_) | Self::Bow(_) => -FRAC_PI_2,
        }
    }

    /// Turns the force round. Morph and the bow have no polarity.
    pub fn invert(&mut self) {
        if let Self::Pluck(Pluck { shaper, .. })
        | Self::Breath(Breath { shaper, .. })
        | Self::Hammer(Hammer { shaper, .. }) = self
        {
            shaper.invert();
        }
    }

    /// Computes the tables that exciters share, so that the audio thread does not.
    pub fn prepare() {
        crate::dsp::wavetable::Wavetables::shared();
    }

    /// The expected amplitude of a partial, in proportion to the others.
    pub fn spectrum(&self, partial: usize, hertz: f32) -> f32 {
        match self {
            Self::Pluck(pluck) => pluck.shaper.power_at(hertz).sqrt(),
            Self::Breath(breath) => breath.shaper.power_at(hertz).sqrt(),
            Self::Hammer(hammer) => hammer.power_at(hertz).sqrt(),
            Self::Morph(morph) => morph.spectrum(partial, hertz),
            Self::Bow(_) => 1.0 / partial as f32,
        }
    }

    /// What turns the [spectrum](Exciter::spectrum) of a pluck or a hammer into amplitudes.
    pub fn spectrum_gain(&self, excitation: &Excitation) -> f32 {
        match self {
            Self::Pluck(Pluck { shaper, .. }) | Self::Hammer(Hammer { shaper, .. }) => {
                shaper.partial_gain(excitation)
            }
            Self::Breath(_) | Self::Morph(_) | Self::Bow(_) => 0.0,
        }
    }

    /// Gives a chunk of force for each string. Returns whether more will follow.
    pub fn render(
        &mut self,
        patch: &Patch,
        sustain: impl FnOnce() -> Sustain,
        strings: &[StringNow],
        force: &mut [Chunk],
    ) -> bool {
        let mut common = Chunk::default();
        let more = match self {
            Self::Pluck(pluck) => pluck.render(&mut common),
            Self::Breath(breath) => breath.render(patch, sustain(), strings[0], &mut common),
            Self::Hammer(hammer) => hammer.render(&mut common),
            Self::Morph(morph) => return morph.render(patch, sustain(), strings, force),
            Self::Bow(_) => return false,
        };
        let shares = UNEVENNESS[force.len() - 1];
        for (force, share) in force.iter_mut().zip(shares) {
            *force = common.map(|sample| sample * share);
        }
        more
    }
}
