//! Two table oscillators that drive each string at its own pitch, like a magnetic bow.

use std::f32::consts::{FRAC_1_SQRT_2, PI};

use super::{DrivenTone, Excitation, StringNow, Sustain};
use crate::dsp::filter::{Svf, prewarp};
use crate::dsp::ramp::{PROGRESS, Ramp};
use crate::dsp::wavetable::{Waves, Wavetables};
use crate::dsp::{CHUNK, Chunk};
use crate::instrument::waveguide::MAX_STRINGS;
use crate::params::{Param, Patch};

/// The oscillators start and stop in this time.
const GATE_SECONDS: f32 = 0.004;

/// A string with a time constant of τ seconds swells with one of this times √τ, if that is less.
const SWELL: f32 = 0.25;

const OPEN_HERTZ: f32 = 20000.0;
const NARROWEST_PULSE: f32 = 0.06;
const HALF_TURN: u32 = 1 << 31;

/// The sum of both oscillators, as a triangle and three saws at different phases: a square is a
/// saw less itself half a turn on, and a pulse likewise.
#[derive(Clone, Copy, PartialEq)]
struct Waveform {
    triangle: f32,
    saw: f32,
    square: f32,
    pulse: f32,
    /// The share of the period that the pulse fills.
    width: f32,
}

impl Waveform {
    fn new(timbre: f32) -> Self {
        let (square, late) = ((2.0 * timbre).min(1.0), (2.0 * timbre - 1.0).max(0.0));
        let pulse = (3.0 * late).min(1.0);
        let width = 0.5 - (0.5 - NARROWEST_PULSE) * late;
        // The levels keep the waves within about a decibel of a unit sine's loudness.
        let level = 0.65 - 0.2 * square + 0.1 * late * late;
        Self {
            triangle: level * (1.0 - square),
            saw: level * (1.0 + square),
            square: level * square,
            pulse: level * pulse,
            width,
        }
    }

    #[inline(always)]
    fn at(&self, waves: &Waves, phase: u32) -> f32 {
        let edge = phase.wrapping_sub((self.width * 2.0 * HALF_TURN as f32) as u32);
        self.triangle * waves.triangle.at(phase) + self.saw * waves.saw.at(phase)
            - self.square * waves.saw.at(phase ^ HALF_TURN)
            - self.pulse * waves.saw.at(edge)
    }
}

#[derive(Clone, Copy)]
struct Oscillator {
    phase: u32,
    waves: &'static Waves,
    filter: [f32; 2],
    drive: Ramp,
}

#[derive(Clone, Copy)]
pub struct Morph {
    excitation: Excitation,
    /// The frames since the onset. They are negative before it, and counted no further than the gate
    /// needs.
    frame: i32,
    gate: f32,
    /// What the string still lacks of its full amplitude, from one.
    lack: f32,
    waveform: Waveform,
    /// The controls that the waveform and the filter were made for.
    made_for: Option<(DrivenTone, f32)>,
    cutoff: f32,
    filter: Svf,
    oscillators: [Oscillator; MAX_STRINGS],
}

impl Morph {
    pub fn new(patch: &Patch, excitation: &Excitation) -> Self {
        let waves = Wavetables::shared().for_period(excitation.period());
        let mut morph = Self {
            excitation: *excitation,
            frame: -(excitation.offset as i32),
            gate: 1.0,
            lack: 1.0,
            waveform: Waveform::new(0.0),
            made_for: None,
            cutoff: 0.0,
            filter: Svf::default(),
            oscillators: [Oscillator {
                phase: 0,
                waves,
                filter: [0.0; 2],
                drive: Ramp::default(),
            }; MAX_STRINGS],
        };
        let tone = DrivenTone::new(patch, excitation.velocity, excitation.controllers);
        morph.follow(patch, tone, excitation.hertz);
        morph
    }

    fn follow(&mut self, patch: &Patch, tone: DrivenTone, hertz: f32) {
        let color = patch.fraction(Param::Color);
        if self.made_for != Some((tone, color)) || hertz != self.excitation.hertz {
            (self.made_for, self.excitation.hertz) = (Some((tone, color)), hertz);
            self.waveform = Waveform::new(tone.timbre);
            self.cutoff = tone.cutoff(color, hertz, OPEN_HERTZ);
            self.filter = Svf::new(prewarp(self.cutoff, self.excitation.rate), FRAC_1_SQRT_2);
        }
    }

    /// The amplitude at which the oscillators hold the string.
    pub fn amplitude(&self) -> f32 {
        self.excitation.level()
    }

    /// The amplitude of a partial, in proportion to the others.
    pub fn spectrum(&self, partial: usize, hertz: f32) -> f32 {
        let (wave, (saw, triangle)) = (self.waveform, Wavetables::levels(partial));
        let (sin, cos) = (2.0 * PI * partial as f32 * wave.width).sin_cos();
        let square = if partial % 2 == 1 {
            -wave.square
        } else {
            wave.square
        };
        let sine = wave.triangle * triangle + saw * (wave.saw - square - wave.pulse * cos);
        sine.hypot(saw * wave.pulse * sin) / (hertz / self.cutoff).powi(2).hypot(1.0)
    }

    pub fn render(
        &mut self,
        patch: &Patch,
        sustain: Sustain,
        strings: &[StringNow],
        force: &mut [Chunk],
    ) -> bool {
        let (rate, earlier) = (self.excitation.rate, self.waveform);
        let tone = DrivenTone::new(patch, sustain.effort, sustain.controllers);
        self.follow(patch, tone, rate / strings[0].period);
        let gate_frames = GATE_SECONDS * rate;
        if !sustain.is_on {
            self.gate = (self.gate - CHUNK as f32 / gate_frames).max(0.0);
        }
        // In nepers per frame: the string's own decay, and the swell, which is never slower.
        let decay = strings[0].loss / strings[0].period;
        let swell =
            decay.max((decay / rate).sqrt() / (SWELL * self.excitation.controllers.rise_factor()));
        self.lack *= (-swell * CHUNK as f32).exp();

        for ((oscillator, string), force) in self.oscillators.iter_mut().zip(strings).zip(force) {
            // 1 − g holds the string at the oscillator's level; the rest brings it there sooner.
            let hold = 1.0 - (-string.loss).exp();
            let drive =
                self.excitation.level() * (hold + (swell - decay) * string.period * self.lack);
            let step = (2.0 * f64::from(HALF_TURN) / f64::from(string.period)) as u32;
            if self.frame <= 0 {
                oscillator.drive = Ramp::steady(drive);
                oscillator.phase = step.wrapping_mul(self.frame as u32);
            }
            // Under a damper the loss is no guide to the drive, which only fades.
            let fading =
                oscillator.drive.end() * self.gate / (self.gate + CHUNK as f32 / gate_frames);
            oscillator.drive.next(if sustain.is_on {
                drive * self.gate
            } else {
                fading
            });

            let waves = Wavetables::shared().for_period(string.period);
            let changed = !std::ptr::eq(waves, oscillator.waves) || earlier != self.waveform;
            for (index, force) in force.iter_mut().enumerate() {
                let mut wave = self.waveform.at(waves, oscillator.phase);
                if changed {
                    let old = earlier.at(oscillator.waves, oscillator.phase);
                    wave = old + (wave - old) * PROGRESS[index];
                }
                let opening =
                    ((self.frame + index as i32 + 1) as f32 / gate_frames).clamp(0.0, 1.0);
                *force = self.filter.tick(&mut oscillator.filter, wave * opening).low
                    * oscillator.drive.at(index);
                oscillator.phase = oscillator.phase.wrapping_add(step);
            }
            oscillator.waves = waves;
        }
        self.frame = (self.frame + CHUNK as i32).min(gate_frames as i32 + 1);
        self.gate > 0.0
    }
}
