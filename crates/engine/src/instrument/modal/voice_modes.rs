//! The resonators of one voice, which follow the same controls as its loop.

use std::f32::consts::{PI, TAU};

use fearless_simd::prelude::*;

use super::mix::{ModalMix, add_wave};
use super::rows::{ModeRows, StepPowers};
use crate::dsp::CHUNK;
use crate::dsp::pitch::key_hertz;
use crate::dsp::upsampler::{HALF_CHUNK, LATENCY};
use crate::dsp::vector::{LANES, out_of_line};
use crate::instrument::bus::{BusGains, panned};
use crate::instrument::exciter::Excitation;
use crate::instrument::waveguide::{LOWEST_HERTZ, Motion, StringParams, VoiceControls};

/// Modes that can no longer be heard are looked for every so many turns, of one chunk or two.
const PRUNING_TURNS: u32 = 12;

/// What every course depends on.
#[derive(Clone, Copy)]
pub struct SharedParams {
    pub string_params: StringParams,
    /// The chunks from one update of the voices' controls to the next.
    pub span: u32,
    /// Counts the changes of the above.
    pub revision: u32,
}

/// How a voice is held, for what follows it besides the resonators.
#[derive(Clone, Copy, Default)]
pub struct Placement {
    pub gain: f32,
    pub pan: f32,
    /// The nepers a second by which the damper and a shortened `decay` quieten the body.
    pub muting: f32,
}

#[derive(Clone, Copy, Default)]
pub struct VoiceModes {
    rows: ModeRows,
    rate: f32,
    struck_hertz: f32,
    struck_amplitude: f32,
    /// The first partial's nepers a second at the controls of the measurement.
    reference_loss: f32,
    /// The controls that the modes are heading for, and the revision of the shared parameters. A new
    /// note has none yet.
    aimed: Option<(VoiceControls, u32)>,
    /// The controls and the revision that the last chunk reached.
    reached: Option<(VoiceControls, u32)>,
    chunks_left: u32,
    gains: BusGains,
    placement: Placement,
    amplitude: f32,
    turns: u32,
    /// Whether the modes are on their way to the gains of a pickup.
    is_levelling: bool,
    /// Whether its slow rows have done the next chunk already.
    is_ahead: bool,
    /// The power below which a mode cannot be heard.
    floor: f32,
}

impl VoiceModes {
    /// Begins a note. The caller adds its modes to the rows, and starts them.
    pub fn begin(&mut self, excitation: &Excitation, reference_loss: f32) -> &mut ModeRows {
        (self.rate, self.struck_hertz) = (excitation.rate, excitation.hertz);
        (self.amplitude, self.struck_amplitude) =
            (excitation.level(), excitation.level().max(1e-9));
        self.reference_loss = reference_loss;
        (self.turns, self.chunks_left, self.aimed, self.reached) = (0, 0, None, None);
        (self.is_levelling, self.is_ahead, self.floor) = (false, false, 0.0);
        self.rows.clear();
        &mut self.rows
    }

    /// Gives the controls that are to be reached in a span.
    #[inline]
    pub fn aim(&mut self, controls: &VoiceControls, shared: &SharedParams) {
        let aimed = Some((*controls, shared.revision));
        if self.aimed != aimed {
            (self.aimed, self.chunks_left) = (aimed, shared.span);
        }
    }

    pub fn placement(&self) -> Placement {
        self.placement
    }

    pub fn amplitude(&self) -> f32 {
        self.amplitude
    }

    /// The amplitude below which its loop cannot be heard, once it has sounded.
    pub fn loop_floor(&self) -> Option<f32> {
        self.reached.map(|_| (LANES as f32 * self.floor).sqrt())
    }

    pub fn share_left(&self) -> f32 {
        (self.amplitude / self.struck_amplitude).min(1.0)
    }

    /// Goes one chunk towards the controls that the modes are heading for.
    #[inline(always)]
    fn approach<S: Simd>(&mut self, simd: S, shared: &SharedParams) {
        let Some((aimed, revision)) = self.aimed else {
            return;
        };
        let (last, share) = (self.reached, 1.0 / self.chunks_left.max(1) as f32);
        let controls = last.map_or(aimed, |(last, _)| last.towards(&aimed, share));
        self.chunks_left = if last.is_some() {
            self.chunks_left.saturating_sub(1)
        } else {
            0
        };
        self.reached = Some((controls, revision));
        let tuning = |controls: &VoiceControls, revision| {
            (
                controls.pitch,
                controls.key,
                controls.brightness,
                controls.lift,
                controls.log2_release,
                controls.trim,
                revision,
            )
        };
        if self.is_levelling
            || last.is_none_or(|(last, then)| tuning(&last, then) != tuning(&controls, revision))
        {
            self.tune(simd, &controls, &shared.string_params);
        }
        let had_pickup = last.is_some_and(|(last, _)| last.pickup.amount > 0.0);
        if self.is_levelling || had_pickup || controls.pickup.amount > 0.0 {
            self.is_levelling = self.rows.listen(simd, controls.pickup, last.is_none());
        }
        (self.placement.gain, self.placement.pan) = (controls.gain * controls.fade, controls.pan);
        self.gains = panned(self.placement.gain, controls.pan);
    }

    #[inline(always)]
    fn tune<S: Simd>(&mut self, simd: S, controls: &VoiceControls, string_params: &StringParams) {
        let hertz = key_hertz(controls.pitch).clamp(LOWEST_HERTZ, self.rate);
        let string_params = string_params
            .with_release(controls.log2_release)
            .trimmed(&controls.trim);
        let losses = string_params.losses(
            simd,
            controls.key,
            hertz,
            controls.brightness,
            controls.lift,
        );
        self.placement.muting = losses.damper + (losses.first - self.reference_loss).max(0.0);
        self.rows.tune(
            simd,
            (hertz / self.struck_hertz, hertz / self.rate),
            &losses,
            self.placement.muting,
            self.rate,
        );
    }

    /// `all` is the power of all notes together.
    #[inline(always)]
    pub fn render<S: Simd>(
        &mut self,
        simd: S,
        shared: &SharedParams,
        all: f32,
        steps: &mut StepPowers,
        mix: &mut ModalMix,
    ) {
        let (last, was_ahead) = (
            self.reached.map(|_| self.gains),
            std::mem::take(&mut self.is_ahead),
        );
        if !was_ahead {
            if self.chunks_left > 0 || self.is_levelling {
                out_of_line!(simd, self.approach(simd, shared));
            }
            if self.turns.is_multiple_of(PRUNING_TURNS) {
                (self.amplitude, self.floor) = self
                    .rows
                    .prune(simd, all / (self.placement.gain.powi(2) + 1e-12));
            }
            self.turns = self.turns.wrapping_add(1);
        }
        self.rows.refresh(simd, steps, was_ahead);
        let (from, to) = (last.unwrap_or(self.gains), self.gains);
        if let Some(waves) = self.rows.spin_fast(simd, steps) {
            add_wave(waves, [from, to], &mut mix.fast);
        }
        // Half a chunk's steps are too few to pay for fetching the rows, so a note at rest does two.
        self.is_ahead =
            mix.begins_a_pair() && from == to && self.chunks_left == 0 && !self.is_levelling;
        if self.is_ahead {
            add_wave(
                self.rows.spin_slow::<S, { CHUNK / LANES }>(simd, steps),
                [from, to],
                &mut mix.pair,
            );
        } else if !was_ahead {
            add_wave(
                self.rows
                    .spin_slow::<S, { HALF_CHUNK / LANES }>(simd, steps),
                [from, to],
                &mut mix.slow,
            );
        }
    }

    pub fn motion(&self) -> Motion {
        let ahead = if self.is_ahead { CHUNK as f32 } else { 0.0 };
        let partials = self.rows.partials();
        let powers = partials[1..]
            .iter()
            .map(|(real, imaginary)| real * real + imaginary * imaginary);
        Motion {
            amplitude: (powers.sum::<f32>().sqrt() / self.struck_amplitude).min(1.0),
            // The first partial is computed ahead of its time.
            phase: partials[1].1.atan2(partials[1].0)
                - TAU * self.struck_hertz * (LATENCY - 1.0 + ahead) / self.rate,
        }
    }

    /// The string's displacement from the bridge to the nut, within ±1. The force at the bridge is
    /// its slope there, so each partial is divided by its number.
    pub fn shape<const POINTS: usize>(&self) -> [f32; POINTS] {
        let partials = self.rows.partials();
        let sizes = (1..).zip(&partials[1..]);
        let size: f32 = sizes
            .map(|(number, sum)| sum.0.hypot(sum.1) / number as f32)
            .sum();
        std::array::from_fn(|point| {
            let (sin, cos) = (PI * point as f32 / (POINTS - 1) as f32).sin_cos();
            let (mut last, mut now, mut sum) = (0.0, sin, 0.0);
            for (number, partial) in (1..).zip(&partials[1..]) {
                sum += now * partial.0 / number as f32;
                (last, now) = (now, 2.0 * cos * now - last);
            }
            sum / size.max(1e-12)
        })
    }
}
