//! From the patch to the coefficients of the four strings, each in a left and a right lane.

use std::f32::consts::{FRAC_1_SQRT_2, LOG2_E, PI};

use fearless_simd::{Level, dispatch, prelude::*};

use crate::dsp::filter::{Svf, prewarp};
use crate::dsp::math::{atan, exp2, pitch_to_hertz, tan};
use crate::dsp::pitch::hertz_key;
use crate::dsp::tuner::SHORTEST_DELAY;
use crate::dsp::vector::{Lanes, Vector, load, splat};
use crate::dsp::{NEPERS_IN_60_DB, decibels_to_gain};
use crate::patch::{Param, Patch, ResonatorParams};

pub const LOWEST_HERTZ: f32 = 16.0;

/// The shortest loop in frames, with room for the filter's delay.
pub const SHORTEST_LOOP: f32 = 5.3;

pub mod row {
    // Rows 0 to 2 are the weights of the filter.
    pub const FEEDBACK: usize = 3;
    pub const INPUT: usize = 4;
    pub const OUTPUT: usize = 5;
    pub const DELAY: usize = 6;
    pub const HALF_ANGLE: usize = 7;
    pub const COUNT: usize = 8;
}

/// The gain of a level whose bottom is off. It fades over the last decibels, so as not to jump.
pub fn level_to_gain(patch: &Patch, param: Param) -> f32 {
    const FADE_DB: f32 = 1.0;
    let (level, (bottom, _)) = (patch[param], param.spec().range.bounds());
    decibels_to_gain(level) * ((level - bottom) / FADE_DB).min(1.0)
}

/// All that does not move with the pitch.
#[derive(Clone, Copy, Default)]
pub struct Build {
    rate: f32,
    weights: [Lanes; 3],
    /// The prewarped cutoff.
    cutoff: Lanes,
    /// 1/Q.
    damping: Lanes,
    /// The inverse of the filter's largest gain.
    headroom: Lanes,
    nepers_per_frame: Lanes,
    pub output: Lanes,
}

impl Build {
    pub fn new(patch: &Patch, mono: bool, rate: f32) -> Self {
        let mut build = Self {
            rate,
            ..Self::default()
        };
        let wet = level_to_gain(patch, Param::ResWet);
        for (string, params) in ResonatorParams::STRINGS.iter().enumerate() {
            let (cutoff, q) = (prewarp(patch[params.cutoff], rate), patch[params.q]);
            let headroom = if q > FRAC_1_SQRT_2 {
                (1.0 - 0.25 / (q * q)).sqrt() / q
            } else {
                1.0
            };
            let (gain, pan) = (
                wet * level_to_gain(patch, params.gain),
                if mono {
                    0.5
                } else {
                    patch.fraction(params.pan)
                },
            );
            for (lane, nearness) in [(string, 1.0 - pan), (string + 4, pan)] {
                for (row, weight) in build.weights.iter_mut().zip(Svf::new(cutoff, q).weights) {
                    row[lane] = weight;
                }
                (
                    build.cutoff[lane],
                    build.damping[lane],
                    build.headroom[lane],
                ) = (cutoff, 1.0 / q, headroom);
                build.nepers_per_frame[lane] = NEPERS_IN_60_DB / (patch[params.decay] * rate);
                build.output[lane] = gain * (2.0 * nearness).min(1.0);
            }
        }
        build
    }
}

/// `odd` runs from 0 to 1. An inverting loop of half the period has only the odd partials; on the
/// way there the feedback passes through zero, which hides the change.
#[inline(always)]
pub fn design<S: Simd>(
    simd: S,
    build: &Build,
    pitch: Lanes,
    odd: Lanes,
    presence: Lanes,
) -> [Vector<S>; row::COUNT] {
    let (rate, one, odd) = (build.rate, splat(simd, 1.0), load(simd, odd));
    let share = one - odd * 0.5;
    let hertz =
        pitch_to_hertz(load(simd, pitch)).clamp(LOWEST_HERTZ, share * (rate / SHORTEST_LOOP));
    let half_angle = hertz * (PI / rate);
    let t = tan(half_angle);

    // The low-pass is 1/(x + j·y) at the pitch. Below its cutoff no pitch is left to hold.
    let (cutoff, damping) = (load(simd, build.cutoff), load(simd, build.damping));
    let w = (t / cutoff).min(1.0);
    let (x, y) = (one - w * w, w * damping);
    let size2 = x.mul_add(x, y * y);
    let half_tangent = y / (size2.sqrt() + x);
    let lag = atan(half_tangent / (half_tangent.mul_add(half_tangent, 1.0).sqrt() + 1.0)) * 4.0;
    let per_radian = t.mul_add(t, 1.0) * w / (t * size2 * 2.0);
    // Under a low cutoff the loop is far longer at DC, where it must not outlast its decay.
    let group_delay = (damping * w.mul_add(w, 1.0) * per_radian).max(damping / (cutoff * 2.0));
    let loss_slope = w * (damping * damping - x * 2.0) * per_radian;

    // A loss that rises with frequency also lowers the pitch of a decaying partial.
    let (length, nepers) = (share * PI / half_angle, load(simd, build.nepers_per_frame));
    let headroom = load(simd, build.headroom);
    let filter_loss = (size2 - headroom * headroom) / (size2 + headroom * headroom);
    let lag = (nepers + filter_loss / length)
        .min(length.recip())
        .mul_add(loss_slope, lag);
    let delay = (length - lag / (half_angle * 2.0)).max(SHORTEST_DELAY);
    let gain = exp2(nepers * (delay + group_delay) * -LOG2_E) * headroom;

    // A comb raises the power of noise by 1/(1 − g²).
    let output = load(simd, build.output) * load(simd, presence);
    let input = (one - gain * gain).sqrt();
    let [a1, a2, a3] = build.weights;
    [
        load(simd, a1),
        load(simd, a2),
        load(simd, a3),
        gain * (one - odd * 2.0),
        input,
        output,
        delay,
        half_angle,
    ]
}

/// The gain in dB of the strings, tuned to `string_hertz`, at each of `hertz`. Where a resonance
/// falls between two of them, the nearer one gets its peak.
pub fn response(patch: &Patch, rate: f32, string_hertz: [f32; 4], hertz: &[f32]) -> Vec<f32> {
    let build = Build::new(patch, true, rate);
    let pitch = std::array::from_fn(|lane| hertz_key(string_hertz[lane % 4].max(1.0)));
    let odd = std::array::from_fn(|lane| patch[ResonatorParams::STRINGS[lane % 4].odd]);
    let presence = std::array::from_fn(|lane| f32::from(string_hertz[lane % 4] > 0.0));
    let rows = dispatch!(Level::baseline(), simd => design(simd, &build, pitch, odd, presence).map(|row| row.to_array()));
    // The loop's gain and its phase in turns.
    let pass = |string: usize, hertz: f32| {
        let w = prewarp(hertz, rate) / build.cutoff[string];
        let (x, y) = (1.0 - w * w, w * build.damping[string]);
        let turns =
            hertz / rate * rows[row::DELAY][string] + y.atan2(x) / (2.0 * PI) + 0.5 * odd[string];
        (rows[row::FEEDBACK][string].abs() / x.hypot(y), turns)
    };
    let power = |string: usize, index: usize| {
        let edge = |other: usize| pass(string, (hertz[index] + hertz[other]) / 2.0).1;
        let (low, high) = (
            edge(index.saturating_sub(1)),
            edge((index + 1).min(hertz.len() - 1)),
        );
        let (gain, turns) = pass(string, hertz[index]);
        let turns = if low.floor() == high.floor() {
            turns
        } else {
            0.0
        };
        let comb = (1.0 - gain).powi(2) + 4.0 * gain * (PI * turns).sin().powi(2);
        (rows[row::INPUT][string] * rows[row::OUTPUT][string]).powi(2) / comb
    };
    (0..hertz.len())
        .map(|index| {
            10.0 * (0..4)
                .map(|string| power(string, index))
                .sum::<f32>()
                .max(1e-12)
                .log10()
        })
        .collect()
}
