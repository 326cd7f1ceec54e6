//! Held notes: sawtooths through a body that is known.

use super::*;
use crate::dsp::curve::value_at;

const BOWED: Search = Search {
    key: None,
    is_bowed: Some(true),
};

/// Peaks at 480 and 2500 Hz, and a dip at 1100 Hz.
fn body_db(hertz: f64) -> f64 {
    let bump = |middle: f64, octaves: f64| (-((hertz / middle).log2() / octaves).powi(2)).exp();
    12.0 * bump(480.0, 0.12) - 10.0 * bump(1100.0, 0.15) + 8.0 * bump(2500.0, 0.2)
}

/// A note that swells slowly, with a vibrato of so many cents.
fn held(key: u8, seconds: f64, cents: f64) -> Vec<f32> {
    let (base, mut turns) = (measure::hertz(key.into()), 0.0);
    let sample = |frame: usize| {
        let time = frame as f64 / RATE;
        let hertz = base * (cents / 1200.0 * (TAU * 5.5 * time).sin()).exp2();
        turns += hertz / RATE;
        let harmonic = |number: f64| {
            10f64.powf(body_db(number * hertz) / 20.0) / number * (TAU * number * turns).sin()
        };
        let sum: f64 = (1..=(6000.0 / base) as u32)
            .map(f64::from)
            .map(harmonic)
            .sum();
        (0.05 * (time / 0.25).min(1.0) * sum) as f32
    };
    (0..(seconds * RATE) as usize).map(sample).collect()
}

fn found(samples: &[f32]) -> Findings {
    search_in(&[&[samples]], BOWED, &Unwatched).unwrap()
}

#[test]
fn the_body_is_found_from_a_scale_in_one_noisy_recording() {
    let played = [48, 50, 52, 53, 55, 57, 58, 59, 60, 61, 63, 66, 70, 71];
    let scale = played.map(|key| held(key, 1.0, 20.0)).concat();
    let findings = found(&in_a_noisy_room(&scale));
    assert_eq!(keys(&findings), played);
    let matched = build(findings.takes, "Test", &Unwatched).unwrap();
    let levels = matched
        .preset
        .sound
        .voicing
        .as_ref()
        .unwrap()
        .table()
        .bowed
        .as_ref()
        .unwrap()
        .levels_db;
    // Each is taken against its surroundings, as the strings' shelves share the broad slopes.
    for (hertz, wanted) in [(480.0, 12.0), (1100.0, -10.0), (2500.0, 8.0), (750.0, 0.0)] {
        let at = |ratio: f32| value_at(&levels, hertz * ratio);
        assert_near(at(1.0) - 0.5 * (at(0.78) + at(1.28)), wanted, 2.5, hertz);
    }
    assert!(matched.preset.patch.is_on(crate::params::Param::Bow));
}

#[test]
fn the_noise_of_the_bow_is_found() {
    let hiss_db = |level: f32| {
        let mut note = held(57, 1.5, 0.0);
        let noise = hiss(note.len(), level);
        note.iter_mut()
            .zip(noise)
            .for_each(|(sample, noise)| *sample += noise);
        let preset = build(found(&note).takes, "Test", &Unwatched)
            .unwrap()
            .preset;
        preset
            .sound
            .voicing
            .unwrap()
            .table()
            .bowed
            .as_ref()
            .unwrap()
            .hiss
            .level_db
    };
    assert_near(hiss_db(0.003) - hiss_db(0.001), 9.5, 2.5, "");
}

#[test]
fn keys_are_found_over_the_whole_range_and_under_a_wide_vibrato() {
    for key in [28, 41, 60, 79, 96] {
        assert_eq!(keys(&found(&held(key, 1.2, 40.0))), [key]);
    }
}

#[test]
fn the_sound_tells_a_bow_from_a_pluck_that_hardly_fades() {
    let mut lasting = string(50.0, 1e-5);
    lasting.iter_mut().for_each(|it| it.loss = 0.5);
    for (samples, is_bowed) in [(held(50, 1.5, 15.0), true), (sound(&lasting, 2.5), false)] {
        assert_eq!(findings(&samples).takes[0].0.is_bowed, is_bowed);
    }
}

#[test]
fn what_is_not_bowed_is_left_out_with_its_cause() {
    let plucked = sound(
        &string(60.0, 0.0)
            .iter()
            .map(|it| Sine {
                loss: 3.0 * it.loss,
                ..*it
            })
            .collect::<Vec<_>>(),
        2.0,
    );
    for (samples, cause) in [
        (hiss(44100, 0.1), "no pitch"),
        (held(60, 0.3, 0.0), "half a second"),
        (plucked, "plucked"),
        (vec![0.0; 44100], "silent"),
    ] {
        let findings = found(&samples);
        assert!(
            findings.takes.is_empty() && findings.left_out[0].to_string().contains(cause),
            "{cause}"
        );
    }
}

#[test]
fn double_stops_are_left_out_and_give_no_note_below_the_instrument() {
    let stop = |keys: &[u8]| {
        let notes = Vec::from_iter(keys.iter().map(|key| held(*key, 1.0, 0.0)));
        Vec::from_iter(
            (0..notes[0].len()).map(|frame| notes.iter().map(|it| it[frame]).sum::<f32>()),
        )
    };
    let played = [&[55][..], &[62, 69], &[60], &[64, 69], &[67], &[65, 69]]
        .map(stop)
        .concat();
    assert_eq!(keys(&found(&played)), [55, 60, 67]);
}

#[test]
fn a_fast_run_of_strokes_between_held_notes_is_bowed() {
    let stroke = |step: usize| {
        let note = held([62, 67, 64, 71][step % 4], 0.42, 0.0).split_off((0.3 * RATE) as usize);
        let accent = if step.is_multiple_of(2) { 1.0 } else { 0.5 };
        note.into_iter().map(move |it| accent * it)
    };
    let played = Vec::from_iter((0..32).flat_map(stroke).chain(held(60, 1.5, 10.0)));
    let found = findings(&played);
    assert!(found.takes.iter().all(|it| it.0.is_bowed));
    assert_eq!(keys(&found), [60]);
}
