//! One string: pitch, decay, stiffness, damping, level and timing.

use std::f64::consts::TAU;

use measure::{cents, difference_db, peak};

use super::*;
use tautline_engine::dsp::vector::levels;

const RATES: [f64; 4] = [44100.0, 48000.0, 96000.0, 192_000.0];

#[test]
fn every_key_is_in_tune_and_decays_as_set() {
    let cases = [
        ("decay=4 brightness=0", 4.0),
        ("decay=1 brightness=100 stiffness=100", 1.0),
        ("decay=20 stiffness=40", 20.0),
        ("decay=2 damping=One-zero brightness=0", 2.0),
        ("decay=8 damping=Two-zero brightness=20", 8.0),
    ];
    for (shift, rate) in RATES.into_iter().enumerate() {
        for (settings, t60) in cases {
            let mut rig = Rig::bare(rate, settings);
            for key in (21 + shift as u8..108).step_by(4).chain([21, 108]) {
                let first = rig.hold(key, 0.9).partial(key, 1.0);
                assert_within(
                    cents(first.hertz, hertz(key.into())),
                    -0.05..0.05,
                    (rate, settings, key),
                );
                assert_within(first.t60 / t60, 0.985..1.015, (rate, settings, key));
            }
        }
    }
}

#[test]
fn decay_tracks_the_key_and_the_damper_shortens_it() {
    let mut rig = Rig::bare(RATE, "decay_track=100 release=0.5");
    for (key, t60) in [(48, 8.0), (60, 4.0), (84, 1.0)] {
        assert_within(
            rig.hold(key, 1.0).partial(key, 1.0).t60 / t60,
            0.99..1.01,
            key,
        );
    }
    // Half a pedal gives the geometric mean; and a release is never longer than the decay.
    for (key, pedal, t60) in [
        (60, 0, 0.5),
        (60, 64, 2f64.sqrt()),
        (60, 127, 4.0),
        (100, 0, 0.397),
    ] {
        let sound = rig.play(
            0.8,
            &[control(0.0, 64, pedal), on(0.0, key, 1.0), off(0.1, key)],
        );
        assert_within(sound.partial(key, 1.0).t60 / t60, 0.98..1.02, (key, pedal));
    }
}

#[test]
fn stiffness_stretches_the_partials() {
    for (rate, amount) in [(44100.0, 15.0), (48000.0, 40.0), (96000.0, 25.0)] {
        let mut rig = Rig::bare(
            rate,
            &format!("stiffness={amount} pick_position=7 brightness=90"),
        );
        for key in 33..=84u8 {
            let (sound, base) = (rig.hold(key, 0.6), hertz(key.into()));
            let b = 0.002
                * f64::powi(amount / 100.0, 2)
                * 2.5f64.powf((f64::from(key.max(45)) - 60.0) / 12.0);
            for k in (2..=8).map(f64::from).filter(|k| k * base < 5000.0) {
                let ratio = k * ((1.0 + b * k * k) / (1.0 + b)).sqrt();
                let allowed = (0.2 * cents(ratio, k)).max(1.0);
                assert_within(
                    cents(sound.partial(key, ratio).hertz, ratio * base),
                    -allowed..allowed,
                    (rate, key, k),
                );
            }
        }
    }
}

#[test]
fn the_classic_filters_keep_their_loss_per_pass_at_48_khz() {
    type Gain = fn(f64) -> f64;
    let gains: [(&str, Gain); 2] = [
        ("Two-zero", |angle| 0.65 + 0.35 * angle.cos()),
        ("One-zero", |angle| {
            (0.65 + 0.35 * angle.cos()).hypot(0.35 * angle.sin())
        }),
    ];
    for ((name, gain), rate) in gains
        .into_iter()
        .flat_map(|case| RATES.map(|rate| (case, rate)))
    {
        let sound = Rig::bare(
            rate,
            &format!("damping={name} brightness=30 pick_position=3"),
        )
        .hold(57, 1.0);
        for k in [5.0, 10.0, 16.0] {
            let angle = TAU * 220.0 / 48000.0;
            let wanted = 3.0 / (3.0 / 4.0 - 220.0 * (gain(k * angle) / gain(angle)).log10());
            assert_within(
                sound.partial(57, k).t60 / wanted,
                0.95..1.05,
                (name, rate, k),
            );
        }
    }
}

#[test]
fn the_sound_is_the_same_at_every_rate() {
    for settings in [
        "",
        "body=Guitar body_mix=100 low_cut=150",
        "exciter=Hammer body=Banjo",
    ] {
        let sounds = RATES.map(|rate| Rig::bare(rate, settings).hold(52, 0.8));
        for (k, sound) in [1.0, 3.0, 6.0, 11.0]
            .into_iter()
            .flat_map(|k| sounds.iter().map(move |sound| (k, sound)))
        {
            let (found, reference) = (sound.partial(52, k), sounds[1].partial(52, k));
            assert_within(
                found.t60 / reference.t60,
                0.98..1.02,
                (settings, sound.rate, k),
            );
            assert_within(
                found.level_db - reference.level_db,
                -0.5..0.5,
                (settings, sound.rate, k),
            );
        }
    }
}

#[test]
fn all_keys_sound_and_fade_at_the_lowest_and_highest_rates() {
    for rate in [8000.0, 384_000.0] {
        let mut rig = Rig::bare(
            rate,
            "decay=2 brightness=100 stiffness=100 strings=3 timbre=100 color=100",
        );
        for key in (0..=127).step_by(9).chain([127]) {
            let sound = rig.hold(key, 1.0);
            if hertz(key.into()) > 0.5 * rate {
                assert!(measure::peak(&sound.left) < 1e-12, "key {key} has an alias");
                continue;
            }
            assert_within(sound.level_db(0.0..0.4), -60.0..-15.0, (rate, key));
            assert!(
                sound.level_db(0.7..1.0) < sound.level_db(0.0..0.3) - 12.0,
                "{rate} Hz, key {key}"
            );
        }
    }
}

#[test]
fn every_instruction_set_plays_the_same_sound() {
    let everything = patch("strings=3 res_on=On res_lfo_depth=2 knock=40 low_cut=90 bend_range=12");
    let actions = [
        on(0.0, 36, 1.0),
        on(0.01, 67, 0.7),
        on(0.02, 96, 0.7),
        bend(0.1, -0.6),
        control(0.2, 1, 127),
    ];
    let play = |level| {
        let mut rig = Rig::with_level(level, &everything);
        rig.block_frames = 100;
        rig.play(0.4, &actions).both()
    };
    let plainest = play(levels()[0].1);
    for (name, level) in levels() {
        assert!(difference_db(&plainest, &play(level)) < -55.0, "{name}");
    }
}

#[test]
fn the_default_note_has_a_usable_level_and_ends_in_exact_silence() {
    let mut rig = Rig::new(Mode::Instrument, RATE, &Patch::default());
    for key in (21..=108).step_by(3) {
        for velocity in [0.7, 1.0] {
            let sound = rig.play(0.3, &[on(0.0, key, velocity)]);
            assert_within(
                measure::decibels(peak(&sound.both()).into()),
                -24.0..-6.0,
                (key, velocity),
            );
        }
    }
    let sound = rig.play(9.0, &[on(0.0, 40, 1.0), off(0.2, 40)]);
    assert_eq!(peak(sound.span(8.5..9.0)), 0.0);
    assert!(!rig.engine.is_sounding());
}

#[test]
fn a_wide_slide_keeps_the_level_and_the_tone() {
    let mut rig = Rig::bare(RATE, "decay=30 brightness=100 bend_range=12");
    for key in [36, 60, 84] {
        let still = rig.hold(key, 1.4);
        let there_and_back = |step: u32| {
            bend(
                0.2 + f64::from(step) * 0.005,
                -(step.min(100 - step) as f32) / 50.0,
            )
        };
        let slid = rig.play(
            1.4,
            &(0..=100)
                .map(there_and_back)
                .chain([on(0.0, key, 0.8)])
                .collect::<Vec<_>>(),
        );
        assert_within(
            slid.level_db(1.0..1.4) - still.level_db(1.0..1.4),
            -1.0..1.0,
            key,
        );
        let tone = |sound: &Sound| measure::brightness(sound.span(1.0..1.4));
        assert_within(tone(&slid) / tone(&still), 0.8..1.1, key);
    }
}
