//! From the patch to the coefficients of the four strings, each in a left and a right lane.

use std::f32::consts::{LOG2_E, PI};

use fearless_simd::{Level, dispatch, prelude::*};
use num_complex::Complex32;

use super::even::Evenness;
use super::feed::Feed;
use super::filter::LowPass;
use crate::dsp::filter::prewarp;
use crate::dsp::math::{atan, exp2, pitch_to_hertz, tan};
use crate::dsp::pitch::hertz_key;
use crate::dsp::tuner::SHORTEST_DELAY;
use crate::dsp::vector::{Lanes, Vector, load, load_all, splat};
use crate::dsp::{NEPERS_IN_60_DB, decibels_to_gain};
use crate::params::{Param, Patch, ResonatorParams};

pub const LOWEST_HERTZ: f32 = 16.0;

/// The shortest loop in frames, with room for the filter's delay.
pub const SHORTEST_LOOP: f32 = 5.3;

/// A string that hardly rings would need any gain to be as loud without the direct sound. It gets this.
const LARGEST_MAKE_UP: f32 = 2.0;

pub mod row {
    /// The rows before this are the filter's coefficients.
    pub const FEEDBACK: usize = 6;
    pub const INPUT: usize = 7;
    pub const OUTPUT: usize = 8;
    /// The share of the input that is heard without a pass through the string.
    pub const DIRECT: usize = 9;
    pub const DELAY: usize = 10;
    pub const HALF_ANGLE: usize = 11;
    pub const COUNT: usize = 12;
}

/// Whether a string's own level is above the bottom, at which it is off.
pub fn is_heard(patch: &Patch, string: usize) -> bool {
    level_to_gain(patch, ResonatorParams::STRINGS[string].gain) > 0.0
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
    coefficients: [Lanes; 6],
    /// The figures of each lane's [`LowPass`].
    cutoff: Lanes,
    damping: Lanes,
    warp: Lanes,
    headroom: Lanes,
    direct: f32,
    nepers_per_frame: Lanes,
    pub output: Lanes,
}

impl Build {
    pub fn new(patch: &Patch, mono: bool, rate: f32) -> Self {
        let mut build = Self {
            rate,
            direct: patch.fraction(Param::ResDirect),
            ..Self::default()
        };
        let wet = level_to_gain(patch, Param::ResWet);
        for (string, params) in ResonatorParams::STRINGS.iter().enumerate() {
            let filter = LowPass::new(patch[params.cutoff], patch[params.q], rate);
            let (gain, pan) = (
                wet * level_to_gain(patch, params.gain),
                if mono {
                    0.5
                } else {
                    patch.fraction(params.pan)
                },
            );
            for (lane, nearness) in [(string, 1.0 - pan), (string + 4, pan)] {
                for (row, value) in build.coefficients.iter_mut().zip(filter.coefficients()) {
                    row[lane] = value;
                }
                (build.cutoff[lane], build.damping[lane]) = (filter.cutoff, filter.damping);
                (build.warp[lane], build.headroom[lane]) = (filter.warp, filter.headroom);
                build.nepers_per_frame[lane] =
                    NEPERS_IN_60_DB / (patch[params.decay] * patch.fraction(Param::ResRing) * rate);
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

    // The low-pass's poles are 1/(x + j·y) at the pitch. Below its cutoff no pitch is left to hold.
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

    // The filter's zeros have a gain of 1 − warp·t², and lead if they are real.
    let (warp, t) = (load(simd, build.warp), w * cutoff);
    let (zeros, lead) = ((one - warp * t * t).max(0.1), (-warp).max(0.0).sqrt());
    let (lag, size2) = (lag - atan(lead * t) * 2.0, size2 / (zeros * zeros));
    let per_tangent = t.mul_add(t, 1.0) / zeros;
    let (group_delay, loss_slope) = (
        group_delay - lead * per_tangent,
        (warp * t).mul_add(per_tangent, loss_slope),
    );

    // A loss that rises with frequency also lowers the pitch of a decaying partial.
    let (length, nepers) = (share * PI / half_angle, load(simd, build.nepers_per_frame));
    let headroom = load(simd, build.headroom);
    let filter_loss = (size2 - headroom * headroom) / (size2 + headroom * headroom);
    let lag = (nepers + filter_loss / length)
        .min(length.recip())
        .mul_add(loss_slope, lag);
    let delay = (length - lag / (half_angle * 2.0)).max(SHORTEST_DELAY);
    let gain = exp2(nepers * (delay + group_delay) * -LOG2_E) * headroom;

    // A comb raises the power of noise by 1/(1 − g²), and g² of what comes out has passed the string.
    let output = load(simd, build.output) * load(simd, presence);
    let (rung, direct) = (gain * gain, splat(simd, build.direct));
    let heard = (direct * direct)
        .mul_add(one - rung, rung)
        .max(LARGEST_MAKE_UP.powi(-2));
    let [a1, a2, a3, low, band, through] = load_all(simd, &build.coefficients);
    [
        a1,
        a2,
        a3,
        low,
        band,
        through,
        gain * (one - odd * 2.0),
        ((one - rung) / heard).sqrt(),
        output,
        direct,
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
    let filters =
        ResonatorParams::STRINGS.map(|it| LowPass::new(patch[it.cutoff], patch[it.q], rate));
    let even = patch.fraction(Param::ResEven);
    // The loop's gain and its phase in turns.
    let pass = |string: usize, hertz: f32| {
        let (gain, lag) = filters[string].response(prewarp(hertz, rate));
        let turns = hertz / rate * rows[row::DELAY][string] + lag / (2.0 * PI) + 0.5 * odd[string];
        (rows[row::FEEDBACK][string].abs() * gain, turns)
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
        let (input, round) = (
            rows[row::INPUT][string],
            Complex32::from_polar(gain, -2.0 * PI * turns),
        );
        let ring = input * round / (1.0 - round);
        let held = ring * (Evenness::held_gain(even, gain, input) / ring.norm()).min(1.0);
        (held + build.direct * input).norm_sqr() * rows[row::OUTPUT][string].powi(2)
    };
    (0..hertz.len())
        .map(|index| {
            10.0 * (0..4)
                .map(|string| power(string, index))
                .sum::<f32>()
                .max(1e-12)
                .log10()
                + Feed::gain_db(patch, hertz[index])
        })
        .collect()
}
