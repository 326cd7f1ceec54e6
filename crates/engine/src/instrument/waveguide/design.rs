//! From a pitch and the patch to the coefficients of eight strings.
//!
//! With t = tan(ω/2), the loss filter is g·(1 + j·u·t)/(1 + j·v·t), and each dispersion allpass is
//! (1 − j·D·t)/(1 + j·D·t). docs/model.md derives what follows.

use std::f32::consts::{LOG2_E, PI};

use fearless_simd::prelude::*;

use super::{Contact, buzz};
use crate::dsp::NEPERS_IN_60_DB;
use crate::dsp::math::{atan, exp2, pitch_to_hertz, tan};
use crate::dsp::tuner::SHORTEST_DELAY;
use crate::dsp::vector::{Lanes, Vector, load, splat};
use crate::params::{Param, Patch};

pub const LOWEST_HERTZ: f32 = 8.0;

/// In frames: the shortest delay, and room for the filters.
pub const SHORTEST_PERIOD: f32 = 5.3;

pub const DISPERSION_STAGES: usize = 4;

/// Keeps the loop's gain measurably below one in single precision.
pub(super) const LONGEST_T60_SECONDS: f32 = 300.0;

/// The share of the first partial's loss that the filter may take. The rest is all that DC loses.
pub(super) const FILTER_SHARE: f32 = 0.75;

/// The most that the filter takes from the first partial in one pass, in nepers.
pub(super) const FILTER_LIMIT: f32 = 0.1;

/// Natural damping adds this many nepers a second at `NATURAL_HERTZ` when fully bright, and
/// `NATURAL_OCTAVES` doublings more when fully dark. A steel string loses about 3 there, and a
/// nylon string 7.
pub(super) const NATURAL_LEAST: f32 = 0.4;
pub(super) const NATURAL_OCTAVES: f32 = 11.0;
pub(super) const NATURAL_HERTZ: f32 = 4000.0;

/// The rate at which the classic filters are defined.
const CLASSIC_RATE: f32 = 48000.0;

/// Brightness per octave at full tracking.
const BRIGHTNESS_TRACK: f32 = 0.2;

/// The inharmonicity grows 2.5 times an octave from key 45 up, and D with its cube root.
pub(super) const GROWTH: f32 = 1.321_928 / 3.0;

/// What a bowed string at middle C loses in a pass, in nepers, to the finger and the bridge. It
/// grows with these powers of the pitch, below and above. With much less, the bow's ripples would
/// never settle, and a high string's corner would be too sharp for the sample rate.
const BOWED_LOSS: f32 = 0.025;
const BOWED_LOSS_GROWTH: [f32; 2] = [0.4, 0.6];

/// The time by which a pass rounds the corner of a bowed middle C, at a brightness of 70 %. It
/// doubles over `ROUNDING_SPAN` of the brightness.
const ROUNDING_SECONDS: f32 = 2.2e-5;
const ROUNDING_SPAN: f32 = 0.8;

/// The bow keeps all harmonics in step, and the loss filter delays the upper ones less than the
/// first. So the pitch follows only the rest of the filter's lag. The tuning allpass delays
/// them more, by about so many frames over the range of its fractions.
const BOWED_LAG_SPARED: f32 = 0.04;
const BOWED_LATENESS: f32 = 0.04;

/// The rows of a design. The first four are the loop's filter.
pub mod row {
    pub const INPUT: usize = 0;
    pub const LAST_INPUT: usize = 1;
    pub const POLE: usize = 2;
    pub const DISPERSION: usize = 3;
    /// What is left of the period for the tuner, in frames.
    pub const DELAY: usize = 4;
    /// Half the first partial's radians per frame.
    pub const HALF_ANGLE: usize = 5;
    /// The first partial's nepers per period.
    pub const LOSS: usize = 6;
    pub const COUNT: usize = 7;
}

/// What all strings have in common.
#[derive(Clone, Copy, Debug)]
pub struct StringParams {
    rate: f32,
    pub(super) log2_decay: f32,
    pub(super) log2_release: f32,
    pub(super) decay_track: f32,
    pub(super) brightness: f32,
    pub(super) brightness_track: f32,
    /// The weights of Natural, Two-zero and One-zero.
    damping: [f32; 3],
    /// D over the period, at key 60.
    pub(super) dispersion: f32,
}

impl StringParams {
    /// The weights of the loss filters once they have stopped fading into each other.
    pub fn damping_of(patch: &Patch) -> [f32; 3] {
        std::array::from_fn(|index| f32::from(index == patch.damping() as usize))
    }

    pub fn settled(patch: &Patch, rate: f32) -> Self {
        Self::new(patch, Self::damping_of(patch), rate)
    }

    /// The parameters of the same strings, computed so many times as often.
    pub fn oversampled(&self, factor: usize) -> Self {
        Self {
            rate: self.rate * factor as f32,
            ..*self
        }
    }

    /// The parameters of the same strings, under a damper that takes two to this power times as long.
    pub fn with_release(&self, log2_factor: f32) -> Self {
        Self {
            log2_release: self.log2_release + log2_factor,
            ..*self
        }
    }

    pub fn rate(&self) -> f32 {
        self.rate
    }

    pub fn new(patch: &Patch, damping: [f32; 3], rate: f32) -> Self {
        let dispersion = dispersion_for(0.002 * patch.fraction(Param::Stiffness).powi(2));
        Self {
            rate,
            log2_decay: patch[Param::Decay].log2(),
            log2_release: patch[Param::Release].log2(),
            decay_track: patch.fraction(Param::DecayTrack),
            brightness: patch.fraction(Param::Brightness),
            brightness_track: patch.fraction(Param::BrightnessTrack) * BRIGHTNESS_TRACK,
            damping,
            dispersion,
        }
    }
}

/// D over the period, for a string of this inharmonicity.
pub(super) fn dispersion_for(inharmonicity: f32) -> f32 {
    // M allpasses bend the phase by M·D³·ω³/12, and the stiff string by b·P³·ω³/(8π²).
    (12.0 * inharmonicity / (8.0 * PI * PI * DISPERSION_STAGES as f32)).cbrt()
}

/// What differs from string to string.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    /// The pitch as a key number, with A4 at 440 Hz.
    pub pitch: Lanes,
    /// The key that decay, brightness and stiffness track.
    pub key: Lanes,
    /// The offset from the patch's brightness.
    pub brightness: Lanes,
    /// How far the damper is lifted, from 0 to 1.
    pub lift: Lanes,
    /// The offset from the base-two logarithm of the patch's `release`.
    pub log2_release: Lanes,
    /// These three come from the voice's [`Trim`].
    pub log2_decay: Lanes,
    pub dispersion: Lanes,
    pub slack: Lanes,
    /// How far a bow is down, from 0 to 1.
    pub bowed: Lanes,
}

/// The b of the stiff string's formula that the patch asks for on a key.
pub fn inharmonicity(patch: &Patch, key: f32) -> f32 {
    let octaves = ((key - 60.0) / 12.0).max(-1.25);
    0.002 * patch.fraction(Param::Stiffness).powi(2) * (3.0 * GROWTH * octaves).exp2()
}

#[inline(always)]
pub fn design<S: Simd>(
    simd: S,
    string_params: &StringParams,
    settings: &Settings,
    stiff: bool,
    contact: Contact,
) -> [Vector<S>; row::COUNT] {
    let (rate, one) = (string_params.rate, splat(simd, 1.0));
    let hertz =
        pitch_to_hertz(load(simd, settings.pitch)).clamp(LOWEST_HERTZ, rate / SHORTEST_PERIOD);
    let period = splat(simd, rate) / hertz;
    let half_angle = hertz * (PI / rate);
    let t = tan(half_angle);
    let (t2, octaves) = (t * t, (load(simd, settings.key) - 60.0) * (1.0 / 12.0));

    let log2_free = string_params.log2_free_t60(octaves, load(simd, settings.log2_decay));
    let log2_t60 = string_params.log2_damped_t60(
        log2_free,
        load(simd, settings.log2_release),
        load(simd, settings.lift),
    );
    // The first is in nepers a pass with the damper lifted, and the second in nepers a frame as the damper is.
    let mut free_loss = exp2(-log2_free) * (NEPERS_IN_60_DB / rate) * period;
    let mut nepers = exp2(-log2_t60) * (NEPERS_IN_60_DB / rate);

    let brightness = string_params.tracked_brightness(octaves, load(simd, settings.brightness));
    let most = (free_loss * FILTER_SHARE).min(FILTER_LIMIT) * 2.0 * (t2 + 1.0) / t2;
    let brightness = brightness.clamp(0.0, 1.0);
    let (mut u2, mut v2) = loss_filter(simd, string_params, brightness, hertz, most);
    let bowed = load(simd, settings.bowed);
    if contact == Contact::Bow {
        let (loss, bowed_u2, bowed_v2) =
            bowed_losses(rate, load(simd, settings.pitch), brightness, t2);
        free_loss = bowed.mul_add(loss - free_loss, free_loss);
        nepers = bowed.mul_add(loss / period - nepers, nepers);
        (u2, v2) = (
            bowed.mul_add(bowed_u2 - u2, u2),
            bowed.mul_add(bowed_v2 - v2, v2),
        );
    }
    let (u, v) = (u2.sqrt(), v2.sqrt());
    let (over_zero, over_pole) = (one / u2.mul_add(t2, 1.0), one / v2.mul_add(t2, 1.0));
    let mut lag = atan((v - u) * t / (u * v).mul_add(t2, 1.0));
    let mut group_delay = (v * over_pole - u * over_zero) * (t2 + 1.0) * 0.5;

    let mut dispersion = splat(simd, 0.0);
    if stiff {
        let d = stage_delay(simd, string_params, (octaves, settings), hertz, period);
        lag = atan(d * t).mul_add(2.0 * DISPERSION_STAGES as f32, lag);
        group_delay += d * (t2 + 1.0) / (d * d).mul_add(t2, 1.0) * DISPERSION_STAGES as f32;
        dispersion = (one - d) / (one + d);
    }

    match contact {
        Contact::Free | Contact::Gone => {}
        Contact::Buzz => {
            let d = buzz::rest_delay(rate, period);
            lag = atan(d * t).mul_add(2.0, lag);
            group_delay += d * (t2 + 1.0) / (d * d).mul_add(t2, 1.0);
        }
        Contact::Bow => {
            lag += bowed * lag.mul_add(-BOWED_LAG_SPARED, half_angle * (2.0 * BOWED_LATENESS))
        }
    }

    // A loss that rises with frequency also lowers the pitch of a decaying partial.
    let loss_slope = (v2 * over_pole - u2 * over_zero) * (t2 + 1.0) * t * 0.5;
    let lag_frames = (free_loss.min(1.0) / period).mul_add(loss_slope, lag) * period * (0.5 / PI);
    let delay = (period - lag_frames).max(SHORTEST_DELAY);
    let pass = exp2(nepers * (delay + group_delay) * -LOG2_E);
    let gain = (pass * (over_zero / over_pole).sqrt()).min(one - free_loss.min(1.0) * 0.1);

    // The zero is scaled from the rounded pole, so that the gain at DC is exact.
    let pole = (v - 1.0) / (v + 1.0);
    let scale = gain * (one - pole) * 0.5;
    [
        scale * (one + u),
        scale * (one - u),
        pole,
        dispersion,
        delay,
        half_angle,
        nepers * period,
    ]
}

/// How many times as much as is usual a bowed string of this brightness rounds its corner.
pub fn bowed_rounding(brightness: f32) -> f32 {
    ((0.7 - brightness.clamp(0.0, 1.0)) / ROUNDING_SPAN).exp2()
}

/// The nepers a pass, u² and v² of a string under the bow. `t2` is t² at the pitch.
#[inline(always)]
fn bowed_losses<S: Simd>(
    rate: f32,
    pitch: Vector<S>,
    brightness: Vector<S>,
    t2: Vector<S>,
) -> (Vector<S>, Vector<S>, Vector<S>) {
    let (octaves, one) = ((pitch - 60.0) * (1.0 / 12.0), splat(pitch.simd, 1.0));
    let doublings = (octaves * BOWED_LOSS_GROWTH[0]).max(octaves * BOWED_LOSS_GROWTH[1]);
    let loss = (exp2(doublings) * BOWED_LOSS).min(FILTER_LIMIT);
    let log2_square = (brightness - 0.7).mul_sub(-2.0 / ROUNDING_SPAN, octaves);
    let wanted = exp2(log2_square) * (2.0 * ROUNDING_SECONDS * rate).powi(2);
    let strength = wanted.min(loss * (2.0 * FILTER_SHARE) / t2);
    let u2 = one - strength.mul_add(0.5, 1.0 / 3.0).min(1.0);
    (loss, u2, u2 + strength)
}

/// u² and v². With s = sin(ω/2), the filter's power gain is (1 − z·s²)/(1 + p·s²). Its strength
/// z + p, at most `most`, sets the loss's ω² term, and its shape z − p the ω⁴ term.
#[inline(always)]
pub(super) fn loss_filter<S: Simd>(
    simd: S,
    string_params: &StringParams,
    brightness: Vector<S>,
    hertz: Vector<S>,
    most: Vector<S>,
) -> (Vector<S>, Vector<S>) {
    /// The shape whose loss has no ω⁴ term, so that it is the same in hertz at every rate.
    const EVEN_SHAPE: f32 = 2.0 / 3.0;
    let [natural, two_zero, one_zero] = string_params.damping;
    let speed = (string_params.rate / CLASSIC_RATE).powi(2);
    let dark = splat(simd, 1.0) - brightness;
    let (two_zero_depth, one_zero_depth) = (dark * two_zero, dark * (brightness + 1.0) * one_zero);

    let natural_scale =
        natural * 2.0 * NATURAL_LEAST * (string_params.rate / (PI * NATURAL_HERTZ)).powi(2);
    let wanted = two_zero_depth
        .mul_add(2.0, one_zero_depth)
        .mul_add(speed, exp2(dark * NATURAL_OCTAVES) * natural_scale / hertz);
    let shape =
        (two_zero_depth + one_zero_depth - EVEN_SHAPE * (1.0 - natural)).mul_add(speed, EVEN_SHAPE);

    // A soft minimum: brightness keeps some effect where the filter has to be weakened.
    let excess = (wanted / most) * (wanted / most);
    let strength = wanted / excess.mul_add(excess, 1.0).sqrt().sqrt();
    let zero = ((strength + shape) * 0.5)
        .min(strength + 0.5 * EVEN_SHAPE)
        .clamp(0.0, 1.0);
    let u2 = splat(simd, 1.0) - zero;
    (u2, u2 + strength)
}

/// D, the delay of one dispersion allpass at DC, in frames.
#[inline(always)]
fn stage_delay<S: Simd>(
    simd: S,
    string_params: &StringParams,
    (octaves, settings): (Vector<S>, &Settings),
    hertz: Vector<S>,
    period: Vector<S>,
) -> Vector<S> {
    /// The allpasses' bend flattens out above 1/D. This gives it back half-way up the partials that
    /// are heard as pitches: the first eight, below 5 kHz.
    const FLATTENING: f32 = 0.62;
    let share = exp2(octaves.max(-1.25) * GROWTH)
        * (load(simd, settings.dispersion) + string_params.dispersion).max(0.0)
        * (splat(simd, 1.0) - load(simd, settings.slack));
    let reach = share * (splat(simd, 5000.0) / hertz).min(8.0);
    let wanted = share * (reach * reach).mul_add(FLATTENING, 1.0) * period;
    // Two of Newton's steps solve D³ − D = wanted³, as an allpass of D = 1 bends nothing.

    let square = wanted * wanted;
    let mut d = square.mul_add(square, 1.0).sqrt().sqrt();
    for _ in 0..2 {
        d = (d * d * d).mul_add(2.0, square * wanted) / (d * d).mul_sub(3.0, 1.0);
    }
    let room = (period - SHORTEST_PERIOD) * (1.0 / DISPERSION_STAGES as f32);
    d.min(room).min(period * 0.15).max(0.1)
}
