//! The ordinary controls at which the plain string is nearest to the measured notes.
//!
//! They are where `voicing` leads at zero, and the point from which each knob changes the sound.

use std::ops::RangeInclusive;

use super::family::is_bass_guitar;
use super::signal::{best, line_through, median, power_db};
use crate::dsp::{NEPERS_IN_60_DB, decibels_to_gain};
use crate::engine::contour;
use crate::params::{Exciter, Param, Patch};
use crate::sound::voicing::Envelope;
use crate::sound::voicing::table::{MeasuredNote, Ring, stretched};

/// So many notes are enough to fit the attack's tone, and so many partials of each.
const NOTES: usize = 24;
const PARTIALS: usize = 24;

/// Only a piano's strings and a bass guitar's are this stiff from the tenor up.
const PIANO_STIFFNESS: f32 = 35.0;

/// A measured partial with its modes taken together, as the plain string has only one.
struct Partial {
    hertz: f32,
    level_db: f32,
    loss: f32,
}

fn partials(note: &MeasuredNote) -> Vec<Partial> {
    let low = note.partials.iter().take(PARTIALS);
    low.map(|it| Partial {
        hertz: note.hertz() * stretched(it.number as f32, note.stretch),
        level_db: power_db(Envelope::of(&it.modes, it.rise_seconds).peak_power),
        loss: Envelope::loss(&it.modes),
    })
    .collect()
}

fn octaves(note: &MeasuredNote) -> f32 {
    (f32::from(note.key) - 60.0) / 12.0
}

/// There has to be a note, and they are in the order of their keys.
pub fn fit(notes: &[MeasuredNote]) -> Patch {
    let mut patch = Patch::default();
    // The voicing has the body and the thump, and a pluck's grain is in its levels.
    for param in [Param::Body, Param::Timbre] {
        patch.set(param, 0.0);
    }
    let described: Vec<_> = notes.iter().map(|note| (note, partials(note))).collect();
    fit_losses(&described, &mut patch);
    fit_stiffness(notes, &mut patch);
    let chosen = described.iter().step_by(notes.len().div_ceil(NOTES));
    fit_attack(&chosen.collect::<Vec<_>>(), &mut patch);
    patch
}

/// Rounds to three digits, as a hand would set it.
pub fn set(patch: &mut Patch, param: Param, value: f32) {
    let scale = 10f32.powf(2.0 - value.abs().max(1.0).log10().floor());
    patch.set(param, (value * scale).round() / scale);
}

/// A value at middle C and its slope by the octave. Few notes cannot show a slope, so two more
/// points, half an octave either side of their middle, speak for the `usual` one.
fn tracking(points: &[(f32, f32)], usual: f32, slopes: RangeInclusive<f32>) -> (f32, f32) {
    let middle = median(points.iter().map(|it| it.0));
    let value = median(points.iter().map(|it| it.1 - usual * (it.0 - middle)));
    let guesses = [-0.5, 0.5].map(|away| (middle + away, value + usual * away));
    let slope = line_through(points.iter().chain(&guesses).map(|it| (it.0, it.1, 1.0))).slope;
    let slope = slope.clamp(*slopes.start(), *slopes.end());
    (median(points.iter().map(|it| it.1 - slope * it.0)), slope)
}

/// The nepers a second of a plain note in which the energy still to come takes as long to fall by
/// 60 dB. Where a decay has two stages, it is the slow one that says how long a note rings.
fn overall_loss(note: &MeasuredNote) -> f32 {
    let energy_after = |seconds: f32| -> f32 {
        let modes = note.partials.iter().flat_map(|it| &it.modes);
        let energy = |mode: &Ring| {
            decibels_to_gain(2.0 * mode.level_db) * (-2.0 * mode.loss * seconds).exp() / mode.loss
        };
        modes.map(energy).sum()
    };
    let left = 1e-6 * energy_after(0.0);
    let mut times = (0..200).map(|step| 0.02 * 1.04f32.powi(step));
    let seconds = times.find(|seconds| energy_after(*seconds) < left);
    NEPERS_IN_60_DB / seconds.unwrap_or(50.0)
}

fn fit_losses(notes: &[(&MeasuredNote, Vec<Partial>)], patch: &mut Patch) {
    let (mut decays, mut brightnesses) = (Vec::new(), Vec::new());
    for (note, partials) in notes {
        let first = overall_loss(note);
        decays.push((octaves(note), (NEPERS_IN_60_DB / first).log2()));
        let treble = partials.iter().skip(partials.len() / 2);
        let treble_loss =
            median(treble.map(|it| (it.loss - 0.8 * first) * (1000.0 / it.hertz).powi(2)));
        brightnesses.push((
            octaves(note),
            crate::engine::natural_brightness(treble_loss),
        ));
    }
    let (log2_decay, slope) = tracking(&decays, -0.5, -1.0..=0.0);
    set(patch, Param::Decay, log2_decay.exp2().min(20.0));
    set(patch, Param::DecayTrack, -100.0 * slope);
    // Brightness is kept off its ends, so that the knob has a way to go in both directions.
    let (brightness, slope) = tracking(&brightnesses, 0.0, -0.05..=0.05);
    set(
        patch,
        Param::Brightness,
        (100.0 * brightness).clamp(25.0, 88.0),
    );
    set(patch, Param::BrightnessTrack, 500.0 * slope);
}

fn fit_stiffness(notes: &[MeasuredNote], patch: &mut Patch) {
    let stiffness = |note: &MeasuredNote| {
        100.0 * (note.stretch / (0.002 * 2.5f32.powf(octaves(note).max(-1.25)))).sqrt()
    };
    let telling = || notes.iter().filter(|note| note.partials.len() >= 3);
    set(
        patch,
        Param::Stiffness,
        median(telling().map(stiffness)).clamp(3.0, 100.0),
    );
    let is_stiff = median(telling().filter(|note| note.key >= 52).map(stiffness)) > PIANO_STIFFNESS;
    if is_stiff && !is_bass_guitar(patch, [notes[0].key, notes[notes.len() - 1].key]) {
        patch.set(Param::Exciter, f32::from(Exciter::Hammer as u8));
        patch.set(Param::Timbre, 50.0);
        patch.set(Param::Release, 0.3);
    }
}

fn fit_attack(notes: &[&(&MeasuredNote, Vec<Partial>)], patch: &mut Patch) {
    let error = |patch: &Patch| -> f32 {
        let of_note = |(note, partials): &&(&MeasuredNote, Vec<Partial>)| {
            let plain = contour(
                patch,
                note.key,
                note.hertz(),
                f32::from(note.velocity) / 127.0,
            );
            let heard = partials.iter().filter(|it| it.level_db > -60.0);
            let differences: Vec<f32> = heard
                .map(|it| it.level_db - 2.0 * power_db(plain(it.hertz)))
                .collect();
            let offset = median(differences.iter().copied());
            differences
                .iter()
                .map(|it| (it - offset).abs())
                .sum::<f32>()
                / differences.len().max(1) as f32
        };
        notes.iter().map(of_note).sum::<f32>() / notes.len() as f32
    };
    let (hardness, furthest) = match patch.exciter() {
        Exciter::Hammer => (Param::Timbre, 16.0),
        _ => (Param::PickAngle, 45.0),
    };
    // Each stays well inside its range, so that the knob has a way to go in both directions.
    let knobs = [
        (Param::Tilt, -60.0, 60.0),
        (hardness, 15.0, 85.0),
        (Param::PickPosition, 6.0, furthest),
        (Param::Weight, -60.0, 60.0),
    ];
    for stride in [0.3, 0.3, 0.15, 0.15, 0.07, 0.03] {
        for (param, least, most) in knobs {
            let tried = [0.0, -1.0, 1.0].map(|way: f32| {
                let mut tried = patch.clone();
                let value = patch[param] + way * stride * (most - least);
                tried.set(param, value.clamp(least, most).round());
                tried
            });
            *patch = best(tried, |it| -error(it)).unwrap_or_default();
        }
    }
}
