//! Match on notes whose every figure is known, as they are sums of cosines that are made here.

mod bowed;
mod finding;
mod libraries;
mod manner;
mod measuring;
mod music;

use std::f64::consts::TAU;
use std::path::Path;

use rand::prelude::*;

use super::work::Unwatched;
use super::*;
use crate::presets::FileError;
use crate::sound::voicing::table::{MeasuredNote, stretched};

const RATE: f64 = 44100.0;

/// A decaying cosine. Its loss is in nepers a second.
#[derive(Clone, Copy, Debug)]
struct Sine {
    hertz: f64,
    amplitude: f64,
    loss: f64,
}

/// A string of up to 24 partials, whose levels and losses are as uneven as a real one's.
fn string(pitch: f64, stretch: f32) -> Vec<Sine> {
    let mut random = SmallRng::seed_from_u64(pitch as u64);
    let partial = |number: u8| {
        let hertz = measure::hertz(pitch) * f64::from(stretched(number.into(), stretch));
        Sine {
            hertz,
            amplitude: (0.05 + 0.1 * random.random::<f64>()) / f64::from(number),
            loss: (0.8 + 0.15 * (hertz / 1e3).powi(2) + hertz / 2e3)
                * (0.7 + 0.8 * random.random::<f64>()),
        }
    };
    let partials = (1..=24).map(partial);
    partials.take_while(|it| it.hertz < 12000.0).collect()
}

/// The sines together. They swell for `rise_seconds`, and do not start in step.
fn sound_with_rise(sines: &[Sine], seconds: f64, rise_seconds: f64) -> Vec<f32> {
    let mut samples = vec![0.0; (seconds * RATE) as usize];
    for (sine, index) in sines.iter().zip(0..) {
        let step = (num_complex::Complex64::new(-sine.loss, TAU * sine.hertz) / RATE).exp();
        let mut value =
            num_complex::Complex64::from_polar(sine.amplitude, f64::from(index * index));
        for (sample, frame) in samples.iter_mut().zip(0..) {
            let share = (f64::from(frame) / RATE / rise_seconds).min(1.0);
            *sample += (value.re * share * share * (3.0 - 2.0 * share)) as f32;
            value *= step;
        }
    }
    samples
}

fn sound(sines: &[Sine], seconds: f64) -> Vec<f32> {
    sound_with_rise(sines, seconds, 0.004)
}

/// White noise of this root mean square.
fn hiss(frames: usize, level: f32) -> Vec<f32> {
    let mut random = SmallRng::seed_from_u64(3);
    let sample = |_| level * 3f32.sqrt() * (2.0 * random.random::<f32>() - 1.0);
    (0..frames).map(sample).collect()
}

/// The sound half a second late, with hiss and the mains' hum about 45 dB under its peak.
fn in_a_noisy_room(samples: &[f32]) -> Vec<f32> {
    let mut late = [&vec![0.0; RATE as usize / 2], samples].concat();
    let noise = hiss(late.len(), 0.001);
    for ((sample, hiss), frame) in late.iter_mut().zip(noise).zip(0..) {
        let hum = |hertz: f64| (TAU * hertz * f64::from(frame) / RATE).sin() as f32;
        *sample += hiss + 0.002 * hum(50.0) + 0.001 * hum(150.0);
    }
    late
}

/// A recording with one side or two.
struct InMemory<'a>(&'a [&'a [f32]]);

impl Recording for InMemory<'_> {
    fn label(&self) -> &Path {
        Path::new("recording")
    }

    fn play(&self, listener: Listener) -> Result<Option<&'static str>, FileError> {
        _ = listener(RATE as u32, [0, self.0.len() - 1].map(|side| self.0[side]));
        Ok(None)
    }
}

fn find_in(recordings: &[&[&[f32]]], watcher: &dyn Watcher) -> Result<Findings, Failure> {
    search_in(recordings, Search::default(), watcher)
}

fn search_in(
    recordings: &[&[&[f32]]],
    search: Search,
    watcher: &dyn Watcher,
) -> Result<Findings, Failure> {
    let recordings = Vec::from_iter(recordings.iter().map(|sides| InMemory(sides)));
    find(&recordings, search, watcher)
}

fn findings(samples: &[f32]) -> Findings {
    find_in(&[&[samples]], &Unwatched).unwrap()
}

fn keys(findings: &Findings) -> Vec<u8> {
    findings.takes.iter().map(|(take, _)| take.key).collect()
}

fn matched(samples: &[f32]) -> Matched {
    build(findings(samples).takes, "Test", &Unwatched).unwrap()
}

/// The one note of a recording, as the preset stores it.
#[track_caller]
fn measured(samples: &[f32]) -> MeasuredNote {
    let voicing = matched(samples).preset.sound.voicing.unwrap();
    assert_eq!(voicing.table().notes.len(), 1);
    voicing.table().notes[0].clone()
}

#[track_caller]
fn assert_near(value: impl Into<f64>, wanted: f64, reach: f64, case: impl std::fmt::Debug) {
    let value = value.into();
    assert!(
        (value - wanted).abs() <= reach,
        "{value} is not within {reach} of {wanted} for {case:?}"
    );
}
