//! The factory presets that were matched to recordings are even instruments, in tune.

use std::f64::consts::PI;

use measure::{Glimpse, follow};
use num_complex::Complex64;

use super::*;

const MATCHED: [&str; 15] = [
    "Nylon Guitar",
    "Steel Guitar",
    "Grand Piano",
    "Upright Piano",
    "Harp",
    "Harpsichord",
    "Clean Electric",
    "Electric Bass",
    "Upright Bass",
    "Wurlitzer",
    "Pianet",
    "Vibraphone",
    "Kalimba",
    "Guitar Banjo",
    "Fingered Bass",
];

/// How far the top of a partial's line is from a key's harmonic. A partial that beats wanders in
/// pitch, so no straight line through its phase would do.
fn tuner_cents(audio: &[f32], key: u8, number: u8) -> f64 {
    let base = f64::from(number) * hertz(key.into());
    let track = follow(audio, RATE, base, hertz(key.into()).min(400.0));
    let strength = |cents: &f64| {
        let offset = base * ((cents / 1200.0).exp2() - 1.0);
        let value = |it: &Glimpse| {
            let window = (PI * it.seconds * RATE / audio.len() as f64).sin().powi(2);
            let turns = it.phase - offset * it.seconds;
            Complex64::from_polar(window * 10f64.powf(it.level_db / 20.0), 2.0 * PI * turns)
        };
        track.iter().map(value).sum::<Complex64>().norm()
    };
    let tried = (-60..=60).map(|step| 0.5 * f64::from(step));
    tried
        .max_by(|a, b| strength(a).total_cmp(&strength(b)))
        .unwrap()
}

#[test]
fn every_key_is_in_tune_and_as_loud_as_its_neighbour() {
    for name in MATCHED {
        let (mut rig, mut last) = (Rig::steady(name), None);
        // Only the lowest octave of this bass was recorded, so it is held to the keys that its neck has.
        let highest = if name == "Fingered Bass" { 65 } else { 100 };
        for key in 28..=highest {
            let sound = rig.play(0.32 + 30.0 / hertz(key.into()), &[on(0.0, key, 0.7)]);
            // Below the treble the ear goes by the first three partials, and the first may be faint.
            let mid = &sound.mid()[960..];
            // A bar and a tine have no second or third harmonic.
            let has_harmonics = !matches!(name, "Vibraphone" | "Kalimba");
            let numbers = 1..if key < 72 && has_harmonics { 4 } else { 2 };
            let mut cents = Vec::from_iter(numbers.map(|number| tuner_cents(mid, key, number)));
            cents.sort_by(f64::total_cmp);
            let cents = cents[cents.len() / 2];
            assert_within(cents, -4.0..4.0, (name, key));
            let level = sound.mid_db(0.0..0.3);
            assert_within(level - last.unwrap_or(level), -3.0..3.0, (name, key));
            last = Some(level);
        }
    }
}

#[test]
fn a_first_partial_whose_line_is_split_is_tuned_by_its_higher_peak() {
    // Its first two modes cancel each other for a moment, which is sooner on a higher key.
    let notes = "note 60 88 243\np 1 13 -0.23 -3 338 17.3 -0.04 8.5 143 2.4 1.46 8.6 353 48.2";
    let mut rig = Rig::voiced(RATE, notes, "");
    for key in 72..=100 {
        let sound = rig.play(0.32 + 30.0 / hertz(key.into()), &[on(0.0, key, 0.7)]);
        assert_within(tuner_cents(&sound.mid()[960..], key, 1), -4.0..4.0, key);
    }
}

#[test]
fn a_harder_stroke_is_always_louder() {
    for name in MATCHED.into_iter().filter(|name| *name != "Harpsichord") {
        let mut rig = Rig::dry(name);
        for key in [33, 46, 59, 70, 85] {
            let level = |step: u8| {
                let velocity = f32::from(15 + 16 * step) / 127.0;
                rig.play(0.3, &[on(0.0, key, velocity)]).mid_db(0.0..0.3)
            };
            let levels: Vec<f64> = (0..8).map(level).collect();
            assert!(levels.is_sorted(), "{name}, {key}: {levels:?}");
            assert_within(levels[7] - levels[0], 24.0..32.0, (name, key));
        }
    }
}

#[test]
fn notes_ring_on_past_the_end_of_their_recordings() {
    for name in MATCHED {
        let mut rig = Rig::dry(name);
        for key in [43, 50] {
            let sound = rig.hold(key, 6.0);
            let [start, middle, end] = [0.0, 2.5, 5.0].map(|it| sound.level_db(it..it + 1.0));
            // A string's fall slows down, where a fade's would speed up. A voice ends at −100 dBFS.
            assert!(
                middle - end.max(-100.0) < start - middle + 6.0,
                "{name}, {key}"
            );
            assert!(end < start - 10.0, "{name}, {key}");
        }
    }
}
