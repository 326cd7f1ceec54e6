//! The factory presets.

use measure::{decibels, follow, level_db, peak};

use super::*;
use tautline_engine::dsp::limiter::THRESHOLD;

const VELOCITY_100: f32 = 100.0 / 127.0;

/// Two notes a second, up and down the middle of the keyboard.
fn phrase() -> Vec<Timed> {
    let keys = [43, 50, 55, 59, 62, 66, 71, 76, 69, 64, 57, 48]
        .into_iter()
        .zip(0..);
    keys.flat_map(|(key, index)| {
        [
            on(0.5 * f64::from(index), key, VELOCITY_100),
            off(0.5 * f64::from(index) + 0.49, key),
        ]
    })
    .collect()
}

/// Bursts of noise, dark and bright in turn, like a drum track.
fn drums() -> Vec<f32> {
    let mut dark = 0.0;
    let hit = |(frame, white): (usize, f32)| {
        dark += 0.02 * (white - dark);
        let source = if frame % 24000 < 12000 {
            10.0 * dark
        } else {
            3.0 * dark + 0.3 * white
        };
        source * (-((frame % 12000) as f32) / 2500.0).exp()
    };
    noise(6.0, RATE, 0.12)
        .into_iter()
        .enumerate()
        .map(hit)
        .collect()
}

fn audition(preset: &Preset) -> Sound {
    let mut input = drums();
    // Strings that follow the input need notes in it.
    for key in [57.0, 61.0, 64.0]
        .into_iter()
        .filter(|_| preset.family == tautline_presets::Family::Following)
    {
        input
            .iter_mut()
            .zip(tone(hertz(key), 6.0, 0.02))
            .for_each(|(sum, it)| *sum += it);
    }
    Rig::of(preset).feed(6.0, &phrase(), &input)
}

#[test]
fn each_set_is_complete_and_matched_in_loudness() {
    for (mode, least) in [(Mode::Instrument, 24), (Mode::Effect, 12)] {
        let presets = Preset::factory(mode);
        assert!(presets.len() >= least);
        let levels: Vec<f64> = presets
            .iter()
            .map(|preset| level_db(&audition(preset).both()))
            .collect();
        let mean = levels.iter().sum::<f64>() / levels.len() as f64;
        for (preset, level) in presets.iter().zip(levels) {
            assert_within(level - mean, -3.0..3.0, &preset.name);
        }
    }
}

#[test]
fn every_instrument_is_balanced_over_any_two_octaves_with_and_without_its_room() {
    let notes: Vec<_> = (0..88)
        .flat_map(|step| {
            let (start, key) = (0.5 * f64::from(step), 21 + step);
            [on(start, key, 0.7), off(start + 0.45, key)]
        })
        .collect();
    let energies = |side: &[f32]| -> Vec<f32> {
        let energy = |note: &[f32]| note.iter().map(|sample| sample * sample).sum();
        let notes: Vec<f32> = side.chunks(RATE as usize / 2).map(energy).collect();
        notes.windows(25).map(|it| it.iter().sum()).collect()
    };
    for preset in Preset::factory(Mode::Instrument) {
        for room in [preset.patch[Param::ReverbMix], 0.0] {
            let mut rig = Rig::of(preset);
            rig.engine.set(Param::ReverbMix, room);
            let sound = rig.play(44.0, &notes);
            let sides = energies(&sound.left)
                .into_iter()
                .zip(energies(&sound.right));
            for ((left, right), lowest) in sides.zip(21..) {
                let lean = decibels((left / right).sqrt().into());
                assert_within(lean, -1.5..1.5, (&preset.name, room, lowest));
            }
        }
    }
}

#[test]
fn every_effect_is_balanced() {
    for preset in Preset::factory(Mode::Effect) {
        assert_within(audition(preset).lean_db(), -1.5..1.5, &preset.name);
    }
}

#[test]
fn no_preset_is_a_near_copy_of_another() {
    // The level of 40 lines, ten times a second, without the dry sound that all effects share.
    let picture = |preset: &Preset| -> Vec<f64> {
        let mut preset = preset.clone();
        if preset.mode == Mode::Effect {
            preset.patch.set(Param::ResDry, f32::MIN);
        }
        let sound = audition(&preset);
        let lines = (0..40).flat_map(|line| {
            follow(
                sound.span(0.0..3.0),
                RATE,
                hertz(43.0 + 1.75 * f64::from(line)),
                15.0,
            )
        });
        lines.map(|glimpse| glimpse.level_db.max(-90.0)).collect()
    };
    for presets in Mode::ALL.map(Preset::factory) {
        let pictures: Vec<_> = presets.iter().map(picture).collect();
        for (index, first) in pictures.iter().enumerate() {
            for (second, other) in pictures[..index].iter().zip(presets) {
                let distance = (first
                    .iter()
                    .zip(second)
                    .map(|(a, b)| (a - b).powi(2))
                    .sum::<f64>()
                    / first.len() as f64)
                    .sqrt();
                assert!(
                    distance > 3.0,
                    "{} and {}: {distance:.1} dB",
                    presets[index].name,
                    other.name
                );
            }
        }
    }
}

#[test]
fn every_instrument_is_finite_and_audible_on_every_key_soft_and_hard() {
    for preset in Preset::factory(Mode::Instrument) {
        let mut rig = Rig::of(preset);
        for (key, velocity) in (21..=108).flat_map(|key| [(key, 0.1), (key, 1.0)]) {
            let loudest = peak(&rig.play(0.15, &[on(0.0, key, velocity)]).both());
            assert_within(
                decibels(loudest.into()),
                -75.0..-3.0,
                (&preset.name, key, velocity),
            );
        }
    }
}

#[test]
fn a_four_note_chord_stays_under_the_limiter() {
    for preset in Preset::factory(Mode::Instrument) {
        let mut rig = Rig::of(preset);
        for chord in [
            [28, 40, 47, 52],
            [36, 48, 55, 64],
            [48, 52, 55, 60],
            [60, 64, 67, 72],
            [69, 76, 81, 85],
            [36, 48, 60, 72],
        ] {
            let loudest = peak(
                &rig.play(2.0, &chord.map(|key| on(0.0, key, VELOCITY_100)))
                    .both(),
            );
            assert!(loudest < THRESHOLD, "{}, {chord:?}: {loudest}", preset.name);
        }
    }
}

#[test]
fn dense_pedalled_piano_writing_has_a_usable_peak() {
    let piano = factory("Grand Piano");
    let mut actions = Vec::new();
    for (bar, root) in (0..).zip([36, 32, 29, 31]) {
        let start = 2.0 * f64::from(bar);
        actions.extend([control(start, 64, 0), control(start + 0.08, 64, 127)]);
        // An octave and a chord on every beat, under sixteenths that run over three octaves.
        for step in 0..16u8 {
            let time = start + 0.125 * f64::from(step);
            let run = root + 24 + 12 * (step % 9 / 3) + [0, 4, 7][usize::from(step % 3)];
            let chord = [0, 12, 19, 28, 31]
                .map(|offset| root + offset)
                .into_iter()
                .filter(|_| step % 4 == 0);
            actions.extend(
                chord
                    .chain([run])
                    .flat_map(|key| [on(time, key, 0.85), off(time + 0.11, key)]),
            );
        }
    }
    assert_within(
        decibels(peak(&Rig::of(piano).play(9.0, &actions).both()).into()),
        -18.0..-1.0,
        "the peak",
    );
}
