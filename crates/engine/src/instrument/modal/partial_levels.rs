//! How strong each part of a voiced note is: the measured tone, as the controls change it.
//!
//! The change is the plain exciter's spectrum as it is now, over its spectrum at the controls and
//! the velocity of the measurement. So `tilt`, the pick and the felt act as on the plain string,
//! and a velocity that was not measured gets the plain string's trend.

use std::f32::consts::TAU;

use crate::dsp::decibels_to_gain;
use crate::dsp::pitch::hertz_key;
use crate::instrument::exciter::{Contour, Deviation, Excitation, Exciter};
use crate::instrument::voice::NoteOnset;
use crate::params::{Exciter as Model, Param, Patch};
use crate::performance::channels::SoundControllers;
use crate::sound::Drawing;
use crate::sound::voicing::table::{MAX_PARTIALS, UPPER_POINTS, stretched, upper_ratio};
use crate::sound::voicing::{KeyTable, Tone};

/// A voiced note's loudness is that of its first 0.3 s, and a plain one's that of its very start.
/// This makes the two about equal.
const LOUDNESS: f32 = 0.8;

/// No control lifts anything by more than this against the note, as a measured partial that weak
/// may have been noise.
const LARGEST_LIFT: f32 = 10.0;

/// What sounds between the partials has no part in a note's loudness, so it is lifted less.
const LARGEST_THUMP_LIFT: f32 = 3.0;

/// The exciter's spectrum is smooth among the upper partials, so so many points of it are enough.
const UPPER_SAMPLES: usize = 4;
const UPPER_STRIDE: usize = UPPER_POINTS.div_ceil(UPPER_SAMPLES);

/// Upper partials this far under the note, which is 80 dB, are left out, and so are those above this.
const FAINTEST_UPPER: f32 = 1e-4;
const HIGHEST_HERTZ: f32 = 16000.0;

/// Two strikes differ in each partial by this share, and a pluck's grain adds up to the second.
const LEAST_SCATTER: f32 = 0.045;
const GRAIN_SCATTER: f32 = 0.5;

/// A note that is about to sound.
pub struct OnsetContext<'a> {
    pub onset: &'a NoteOnset,
    /// The key that decay, brightness and stiffness track.
    pub key: f32,
    /// Whether its second string is an octave up.
    pub has_octave: bool,
    pub patch: &'a Patch,
}

impl OnsetContext<'_> {
    /// The pitch of its first string, or with `is_octave` that of the string an octave up.
    fn hertz(&self, is_octave: bool) -> f32 {
        self.onset.excitation.hertz * if is_octave { 2.0 } else { 1.0 }
    }

    /// The share by which a partial's amplitude differs from one onset to the next.
    fn scatter(&self) -> f32 {
        let grain = match self.patch.exciter() {
            Model::Pluck if !self.onset.is_hammer_on => self.patch.fraction(Param::Timbre),
            _ => 0.0,
        };
        LEAST_SCATTER + GRAIN_SCATTER * grain * grain + self.onset.excitation.deviation.scatter
    }
}

pub struct PartialLevels<'a> {
    pub tone: &'a Tone,
    /// The pitch.
    pub hertz: f32,
    /// From the plain string at 0 to the measured one at 1.
    pub amount: f32,
    /// Each partial's root mean square amplitude.
    pub levels: [f32; MAX_PARTIALS],
    /// What is added to each partial's phase, and the factor on its time of decay.
    pub turns: [f32; MAX_PARTIALS],
    pub decays: [f32; MAX_PARTIALS],
    /// The gain, up to one, that a drawing gives what rings close beside each partial.
    pub kin: [f32; MAX_PARTIALS],
    /// The amplitudes with which the upper partials start.
    pub upper: [f32; UPPER_POINTS],
    /// The deviation of a partial's amplitude, as a share of it, and of its phase in radians.
    pub scatter: f32,
    /// What the controls make of an amplitude of one at each partial.
    change: [f32; MAX_PARTIALS],
}

impl<'a> PartialLevels<'a> {
    /// Whether a patch's notes take a key table's tones.
    pub fn is_measured(key_table: &KeyTable, patch: &Patch) -> bool {
        key_table.amount(patch) > 0.0 && patch.is_struck()
    }

    /// The plain string's own partials, so that they can be drawn. `tone` is [`Tone::plain`].
    pub fn plain(tone: &'a Tone, onset_context: &OnsetContext, is_octave: bool) -> Self {
        /// The upper partials get the mean of so many neighbours, which spans the pick's comb.
        const NEIGHBOURS: usize = 8;
        let mut onset = *onset_context.onset;
        onset.excitation.polarity = 1.0;
        let (exciter, pitch) = (onset.exciter(onset_context.patch), onset.excitation.hertz);
        let level = |number: usize| exciter.spectrum(number, number as f32 * pitch);
        let levels: [_; MAX_PARTIALS] = std::array::from_fn(|index| level(index + 1));
        let upper: [_; UPPER_POINTS] = std::array::from_fn(|point| {
            let first = upper_ratio(point as f32) as usize;
            let powers = (first..first + NEIGHBOURS).map(|number| level(number).powi(2));
            (powers.sum::<f32>() / NEIGHBOURS as f32).sqrt()
        });
        let gain = exciter.spectrum_gain(&onset.excitation);
        Self {
            tone,
            hertz: onset_context.hertz(is_octave),
            amount: 0.0,
            levels: levels.map(|it| it * gain),
            turns: std::array::from_fn(|index| exciter.phase_at((index + 1) as f32 * pitch) / TAU),
            decays: [1.0; _],
            kin: [1.0; _],
            upper: upper.map(|it| it * gain),
            scatter: onset_context.scatter(),
            change: [0.0; _],
        }
    }

    pub fn draw(&mut self, drawing: &Drawing) {
        let strongest = self.levels.iter().copied().fold(1e-12, f32::max);
        for index in 0..MAX_PARTIALS {
            let drawn = drawing.get(index + 1);
            self.levels[index] = strongest * drawn.level(self.levels[index] / strongest);
            (self.decays[index], self.kin[index]) = (drawn.decay, drawn.level(1.0).min(1.0));
        }
    }

    /// With `is_octave`, that of the string an octave up. `hybrid` is room for a blended tone.
    pub fn measured(
        (key_table, hybrid): (&'a KeyTable, &'a mut Tone),
        onset_context: &OnsetContext,
        is_octave: bool,
    ) -> Option<Self> {
        let (excitation, patch) = (&onset_context.onset.excitation, onset_context.patch);
        let amount = key_table.amount(patch);
        let hertz = onset_context.hertz(is_octave);
        let key = hertz_key(hertz);
        let (tone, other, share) = key_table.tones(
            key,
            excitation.velocity,
            patch.fraction(Param::Blend),
            hybrid,
        )?;
        let measured = Excitation {
            velocity: tone.velocity + share * (other.velocity - tone.velocity),
            controllers: SoundControllers::NEUTRAL,
            deviation: Deviation::default(),
            technique: excitation.technique.usual(),
            ..*excitation
        };
        // The partials, and after them some points among the upper ones.
        let frequencies: [f32; MAX_PARTIALS + UPPER_SAMPLES] = std::array::from_fn(|index| {
            let ratio = match index.checked_sub(MAX_PARTIALS) {
                None => (index + 1) as f32,
                Some(sample) => upper_ratio((sample * UPPER_STRIDE + 2) as f32),
            };
            ratio * excitation.hertz
        });
        let now = if onset_context.onset.is_hammer_on {
            Contour::new(&Exciter::softened(patch), excitation)
        } else {
            Contour::new(patch, excitation)
        };
        let now = now.at(&frequencies);
        let then = Contour::new(key_table.reference(), &measured).at(&frequencies);
        let contours = |index: usize| (now[index], now[index] / then[index].max(1e-12));

        let (mut levels, mut plain, mut change) = (tone.levels, tone.levels, [0.0; MAX_PARTIALS]);
        let count = levels.iter().rposition(|level| *level > 0.0)? + 1;
        for index in 0..count {
            (plain[index], change[index]) = contours(index);
            // Nearly the geometric mean, but a partial that one dynamic lacks keeps some level.
            let (near, far) = (levels[index].sqrt(), other.levels[index].sqrt());
            levels[index] = (near + share * (far - near)).powi(2);
        }
        let power = |levels: &[f32]| levels.iter().map(|it| it * it).sum::<f32>().max(1e-30);
        let changed: [_; MAX_PARTIALS] = std::array::from_fn(|it| levels[it] * change[it]);
        let usual = (power(&changed) / power(&levels)).sqrt();
        let plain_size = power(&plain).sqrt();
        let blend = |level: f32, plain: f32| match amount {
            1.0 => level,
            _ => (plain / plain_size) * (level * plain_size / plain.max(1e-12)).powf(amount),
        };
        let mut wanted = power(&tone.levels) + share * (power(&other.levels) - power(&tone.levels));
        wanted += (1.0 - amount) * (1.0 - wanted);
        for index in 0..count {
            change[index] = (change[index] / usual).min(LARGEST_LIFT);
            levels[index] = blend(levels[index] * change[index], plain[index]);
        }
        let last = change[count - 1];
        change[count..].fill(last);

        let mut upper = [0.0; UPPER_POINTS];
        if let Some(near) = &tone.upper {
            let far = other.upper.as_ref().unwrap_or(near);
            for (point, upper) in upper.iter_mut().enumerate() {
                let (plain, change) = contours(MAX_PARTIALS + point / UPPER_STRIDE);
                let (near, far) = (near.levels_db[point], far.levels_db[point]);
                let level = decibels_to_gain(near + share * (far - near).clamp(-30.0, 30.0));
                *upper = blend(level * (change / usual).min(LARGEST_LIFT), plain);
            }
        }

        let level = LOUDNESS * excitation.level();
        let gain = level * (wanted / power(&levels)).sqrt();
        // A finger on the fingerboard makes no thump.
        let thump = level * amount * f32::from(!onset_context.onset.is_hammer_on);
        Some(Self {
            tone,
            hertz,
            amount,
            levels: levels.map(|it| it * gain),
            upper: upper.map(|it| it * gain),
            turns: [0.0; _],
            decays: [1.0; _],
            kin: [1.0; _],
            scatter: onset_context.scatter(),
            change: change.map(|it| it.min(LARGEST_THUMP_LIFT) * thump),
        })
    }

    /// What becomes of an amplitude of one that sounds between the partials.
    pub fn between(&self, hertz: f32) -> f32 {
        // Neighbouring partials are averaged, as the body has no part in the pick's comb.
        let index = ((hertz / self.hertz) as usize).clamp(1, MAX_PARTIALS - 1);
        0.5 * (self.change[index - 1] + self.change[index])
    }

    /// The multiple of the pitch at which the upper partials begin.
    pub fn first_upper(&self) -> f32 {
        stretched(MAX_PARTIALS as f32 + 1.0, self.tone.stretch)
    }

    /// The multiple of the pitch from which on they cannot be heard.
    pub fn last_upper(&self, excitation: &Excitation) -> f32 {
        let is_heard = |level: &f32| *level > FAINTEST_UPPER * excitation.level();
        let points = self
            .upper
            .iter()
            .rposition(is_heard)
            .map_or(0, |last| last + 1);
        let highest = HIGHEST_HERTZ.min(0.45 * excitation.rate) / excitation.hertz;
        upper_ratio(points.min(UPPER_POINTS - 1) as f32).min(highest)
    }

    /// The amplitude of a harmonic at a multiple of the pitch among the upper partials.
    pub fn upper_at(&self, ratio: f32) -> f32 {
        let step = upper_ratio(1.0) / upper_ratio(0.0);
        let place = (ratio / upper_ratio(0.0))
            .log(step)
            .clamp(0.0, UPPER_POINTS as f32 - 1.001);
        let (low, high) = (self.upper[place as usize], self.upper[place as usize + 1]);
        low + (high - low) * place.fract()
    }
}
