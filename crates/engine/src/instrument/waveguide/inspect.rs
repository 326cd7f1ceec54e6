//! What the editor shows of the strings: their shapes, and the partials of a design.

use std::f64::consts::{PI, TAU};

use fearless_simd::{Level, dispatch};

use super::design::{DISPERSION_STAGES, Settings, StringParams, design, row};
use super::{Contact, VoiceId, Waveguides};
use crate::dsp::NEPERS_IN_60_DB;
use crate::dsp::vector::LANES;

impl Waveguides {
    /// The displacement of a voice's first string from the bridge to the nut, within ±1.
    ///
    /// The loop carries the force at the bridge, which is the slope of a travelling wave. The
    /// string is the sum of that wave and its reflection.
    pub fn shape<const POINTS: usize>(&mut self, voice: VoiceId) -> [f32; POINTS] {
        let (group, lane) = self.places[voice];
        let string = &self.groups[group].strings[0];
        let length = match self.groups[group].kind.contact {
            Contact::Bow => PI as f32 / string.design.now[row::HALF_ANGLE][lane],
            _ => string.tuner.delay()[lane],
        };
        let (memory, length) = (self.shared.memory.samples(), length as usize);
        // The integral of the loop, at even distances along the way there and the way back.
        let mut wave = [[0.0; POINTS]; 2];
        let (mut sum, mut age) = (0.0, 0);
        let steps = 2 * (POINTS - 1);
        let place = |step: usize| {
            if step < POINTS {
                (0, step)
            } else {
                (1, steps - step)
            }
        };
        let sample = |age: usize| memory[string.rings.start(lane, age as i32 + 1) as usize];
        for step in 0..=steps {
            let reach = (step * length) as f32 / steps as f32;
            while age < reach as usize {
                sum += sample(age);
                age += 1;
            }
            let (way, point) = place(step);
            wave[way][point] = sum + sample(age) * (reach - age as f32);
        }
        let (mut low, mut high) = (0.0f32, 0.0f32);
        for step in 0..=steps {
            let (way, point) = place(step);
            wave[way][point] -= sum * step as f32 / steps as f32;
            (low, high) = (low.min(wave[way][point]), high.max(wave[way][point]));
        }
        wave[1][POINTS - 1] = wave[0][POINTS - 1];
        std::array::from_fn(|point| (wave[0][point] - wave[1][point]) / (high - low).max(1e-12))
    }

    /// When a bowed string has slipped in its last period, as
    /// [`StringView::slips`](crate::performance::StringView::slips) has it. At the bow, the string moves
    /// as fast as the wave that leaves for the nut exceeds the one that comes back from there.
    pub fn slips(&mut self, voice: VoiceId) -> Option<u64> {
        let (group, lane) = self.places[voice];
        let group = &self.groups[group];
        let distance = group.bow_distance(lane)?;
        let (string, memory) = (&group.strings[0], self.shared.memory.samples());
        let period = PI as f32 / string.design.now[row::HALF_ANGLE][lane];
        let wave = |age: f32| memory[string.rings.start(lane, (age % period) as i32 + 1) as usize];
        let slips = |step: &u32| {
            let age = period * *step as f32 / u64::BITS as f32;
            wave(age) < wave(age + period - distance)
        };
        Some((0..u64::BITS).filter(slips).map(|step| 1 << step).sum())
    }
}

/// The frequency and the T60 of each partial of an undamped string, from its coefficients.
pub fn loop_partials(
    string_params: &StringParams,
    (pitch, key): (f32, f32),
    stiff: bool,
    rate: f32,
) -> impl Iterator<Item = (f32, f32)> {
    let settings = Settings {
        pitch: [pitch; LANES],
        key: [key; LANES],
        lift: [1.0; LANES],
        ..Settings::default()
    };
    let rows = dispatch!(Level::baseline(), simd => design(simd, string_params, &settings, stiff, Contact::Free).map(|row| f64::from(row[0])));
    let (now, last, pole) = (rows[row::INPUT], rows[row::LAST_INPUT], rows[row::POLE]);
    let (gain, u, v) = (
        (now + last) / (1.0 - pole),
        (now - last) / (now + last),
        (1.0 + pole) / (1.0 - pole),
    );
    let d = (1.0 - rows[row::DISPERSION]) / (1.0 + rows[row::DISPERSION]);
    let stages = if stiff { DISPERSION_STAGES as f64 } else { 0.0 };
    let phase = move |angle: f64| {
        let t = (angle / 2.0).tan();
        rows[row::DELAY] * angle + (v * t).atan() - (u * t).atan() + 2.0 * stages * (d * t).atan()
    };
    (1..)
        .map(|partial| TAU * f64::from(partial))
        .take_while(move |turns| *turns < phase(0.99 * PI))
        .map(move |turns| {
            let (mut low, mut high) = (0.0, PI);
            for _ in 0..40 {
                let middle = (low + high) / 2.0;
                if phase(middle) < turns {
                    low = middle
                } else {
                    high = middle
                }
            }
            let (t, pass_frames) = ((low / 2.0).tan(), (phase(low + 1e-6) - phase(low)) / 1e-6);
            let nepers = -(gain * (u * t).hypot(1.0) / (v * t).hypot(1.0)).ln();
            (
                (low / TAU) as f32 * rate,
                NEPERS_IN_60_DB * (pass_frames / nepers) as f32 / rate,
            )
        })
}
