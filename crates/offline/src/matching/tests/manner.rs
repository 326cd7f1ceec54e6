//! The controls that are set from how the notes were played.

use super::music::piece;
use super::*;
use crate::params::{Param, Patch};

fn patch_of(samples: &[f32]) -> Patch {
    matched(samples).preset.patch
}

/// Notes two seconds apart, each damped after 0.8 s.
fn damped(keys: &[u8], string: impl Fn(u8) -> Vec<Sine>) -> Vec<f32> {
    let note = |(key, step): (&u8, u8)| (0.3 + 2.0 * f64::from(step), 0.8, *key);
    piece(&Vec::from_iter(keys.iter().zip(0..).map(note)), string)
}

#[test]
fn a_note_that_rings_out_sets_nothing() {
    let (patch, usual) = (patch_of(&sound(&string(57.0, 1e-5), 3.0)), Patch::default());
    for param in [
        Param::Life,
        Param::AutoVibrato,
        Param::Stretch,
        Param::UndampedAbove,
        Param::Noises,
        Param::Release,
    ] {
        assert_eq!(patch[param], usual[param], "{param:?}");
    }
}

#[test]
fn damped_notes_give_the_release_and_only_noisy_ones_the_noises() {
    let mut samples = damped(&[50, 57, 64], |key| string(key.into(), 1e-5));
    let patch = patch_of(&samples);
    // The damper takes 300 dB a second.
    assert_near(patch[Param::Release], 0.2, 0.03, "release");
    assert_eq!((patch[Param::Noises], patch[Param::Life]), (0.0, 0.0));

    let dull = |key: u8| {
        Vec::from_iter(string(key.into(), 1e-5).into_iter().map(|it| Sine {
            loss: it.loss + it.hertz / 100.0,
            ..it
        }))
    };
    samples = damped(&[50, 57, 64], dull);
    for step in 0..3 {
        let start = ((1.11 + 2.0 * f64::from(step)) * RATE) as usize;
        samples[start..]
            .iter_mut()
            .zip(hiss(900, 0.0005))
            .for_each(|(sum, noise)| *sum += noise);
    }
    assert!(patch_of(&samples)[Param::Noises] > 30.0);
}

#[test]
fn plucks_that_differ_give_life_and_copies_do_not() {
    let keys = [57; 4];
    assert_eq!(
        patch_of(&damped(&keys, |key| string(key.into(), 1e-5)))[Param::Life],
        0.0
    );
    let random = std::cell::RefCell::new(SmallRng::seed_from_u64(1));
    let varied = |key: u8| {
        let vary = |it: Sine| Sine {
            amplitude: it.amplitude * random.borrow_mut().random_range(0.7..1.4),
            ..it
        };
        Vec::from_iter(string(key.into(), 1e-5).into_iter().map(vary))
    };
    assert!(patch_of(&damped(&keys, varied))[Param::Life] > 40.0);
}

#[test]
fn top_keys_that_ring_on_have_no_damper() {
    let note = |(key, step): (u8, u8)| {
        (
            0.3 + 2.5 * f64::from(step),
            if key > 84 { 2.4 } else { 0.6 },
            key,
        )
    };
    let notes = Vec::from_iter([72, 78, 84, 87, 90, 93].into_iter().zip(0..).map(note));
    let brief = |key: u8| {
        Vec::from_iter(string(key.into(), 1e-5).into_iter().map(|it| Sine {
            loss: it.loss + 3.5,
            ..it
        }))
    };
    assert_eq!(patch_of(&piece(&notes, brief))[Param::UndampedAbove], 84.0);
}

#[test]
fn wide_octaves_give_the_stretch_and_equal_ones_do_not() {
    let stiffness = |key: f32| 3e-4 * 2.5f32.powf((key - 60.0).max(-15.0) / 12.0);
    let semitones = crate::engine::stretch_tuning(stiffness);
    for share in [0.0, 0.8] {
        let tuned = |key: u8| {
            string(
                f64::from(f32::from(key) + share * semitones[usize::from(key)]),
                stiffness(key.into()),
            )
        };
        let patch = patch_of(&damped(&[36, 46, 56, 66, 76, 86, 96], tuned));
        assert_near(patch[Param::Stretch], (100.0 * share).into(), 10.0, share);
    }
}

#[test]
fn a_held_note_gives_its_vibrato() {
    for depth_cents in [0.0, 14.0] {
        let mut turns = 0.0;
        let sample = |frame: u32| {
            let cents = depth_cents * (TAU * 6.2 * f64::from(frame) / RATE).sin();
            turns += 330.0 * (cents / 1200.0).exp2() / RATE;
            (1..20)
                .map(f64::from)
                .map(|number| 0.1 * (TAU * number * turns).sin() / number)
                .sum::<f64>() as f32
        };
        let patch = patch_of(&Vec::from_iter((0..2 * RATE as u32).map(sample)));
        assert!(patch.is_on(Param::Bow) && patch[Param::Life] < 20.0);
        let played_cents = patch.fraction(Param::AutoVibrato) * patch[Param::VibratoDepth];
        // The player's vibrato takes time to grow, so it ends up deeper than an even one.
        assert_near(played_cents, 1.35 * depth_cents, 3.0, depth_cents);
        if depth_cents > 0.0 {
            assert_near(patch[Param::VibratoRate], 6.2, 0.2, "rate");
        }
    }
}

#[test]
fn a_stiff_strings_partials_are_stretched_above_the_measured_ones_too() {
    const STRETCH: f32 = 2e-4;
    let hertz = |number: u8| measure::hertz(33.0) * f64::from(stretched(number.into(), STRETCH));
    let sine = |number: u8| Sine {
        hertz: hertz(number),
        amplitude: 0.05 / f64::from(number).sqrt(),
        loss: 1.0 + hertz(number) / 3e3,
    };
    let preset = matched(&sound(&Vec::from_iter((1..=80).map(sine)), 3.0)).preset;
    let played = playing::play(&preset, 33, 88, 0.8);
    let spectrum = signal::Spectrum::of(played.between(0.1, 0.8), played.rate);
    let level_db =
        |hertz: f64| 2.0 * signal::power_db(signal::peak(spectrum.around(hertz as f32, 8.0)));
    for number in 50..70 {
        let between = hertz(number).midpoint(hertz(number + 1));
        assert!(
            level_db(hertz(number)) > level_db(between) + 15.0,
            "partial {number}"
        );
    }
}
