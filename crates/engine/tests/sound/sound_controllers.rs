//! Breath, General MIDI 2's sound controllers and reverb send, and the master settings.

use measure::{brightness, difference_db};

use super::*;

fn note_after(settings: &str, actions: &[Timed]) -> Sound {
    let note = [on(0.05, 57, 0.8), off(0.8, 57)];
    Rig::bare(RATE, settings).play(1.3, &[actions, &note].concat())
}

#[test]
fn breath_swells_every_exciter_that_keeps_a_string_going_once_it_has_been_above_zero() {
    for exciter in ["exciter=Noise color=100", "exciter=Morph", "bow=On"] {
        let level = |values: &[u8]| {
            let actions = Vec::from_iter(values.iter().map(|it| control(0.0, 2, *it)));
            note_after(&format!("{exciter} decay=0.3"), &actions).level_db(0.4..0.8)
        };
        let plain = level(&[]);
        assert_eq!([level(&[0]), level(&[127])], [plain; 2], "{exciter}");
        assert_within(level(&[40]) - plain, -30.0..-6.0, exciter);
        assert!(level(&[40, 0]) < plain - 50.0, "{exciter}");
    }
}

#[test]
fn the_sound_controllers_leave_the_preset_alone_at_64_or_when_switched_off() {
    let all = |value| [71, 72, 73, 74].map(|number| control(0.0, number, value));
    let plain = note_after("reverb_mix=30", &[]).both();
    let resting = [&all(64)[..], &[control(0.0, 91, 40)]].concat();
    assert!(note_after("reverb_mix=30", &resting).both() == plain);
    let moved = [&all(100)[..], &[control(0.0, 91, 100)]].concat();
    assert!(note_after("reverb_mix=30 mix_controllers=Off", &moved).both() == plain);
}

#[test]
fn intensity_and_brightness_brighten_upwards_and_darken_downwards() {
    for exciter in EXCITERS {
        for number in [71, 74] {
            let settings = format!("exciter={exciter} timbre=50 color=50");
            let [dark, plain, bright] = [20, 64, 110].map(|value| {
                brightness(note_after(&settings, &[control(0.0, number, value)]).span(0.05..0.5))
            });
            let case = (exciter, number, dark, plain, bright);
            assert!(1.03 * dark < plain && 1.03 * plain < bright, "{case:?}");
        }
    }
}

#[test]
fn cc_74_darkens_and_brightens_a_bowed_instrument_too() {
    for (name, key) in [("Violin", 67), ("Cello", 48)] {
        let [dark, plain, bright] = [0, 64, 127].map(|value| {
            let note = [control(0.0, 74, value), on(0.0, key, 0.7)];
            brightness(Rig::dry(name).play(0.6, &note).span(0.2..0.6))
        });
        assert!(
            1.15 * dark < plain && 1.15 * plain < bright,
            "{name}: {dark}, {plain}, {bright}"
        );
    }
}

#[test]
fn cc_72_scales_the_release_and_cc_73_slows_the_attack() {
    let fall = |value| {
        let sound = note_after("decay=30 release=0.8", &[control(0.0, 72, value)]);
        sound.harmonic_db(57, 1, 0.9..1.0) - sound.harmonic_db(57, 1, 1.0..1.1)
    };
    assert_within(fall(48) / fall(64), 1.9..2.1, "shorter");
    assert_within(fall(80) / fall(64), 0.45..0.55, "longer");
    let [plain, slow] = [64, 110].map(|it| note_after("decay=30", &[control(0.0, 73, it)]));
    let change = |seconds: Range<f64>| slow.level_db(seconds.clone()) - plain.level_db(seconds);
    assert!(change(0.05..0.1) < -15.0);
    assert_within(change(0.7..0.8), -0.5..0.1, "once it has risen");
}

#[test]
fn cc_91_is_dry_at_0_and_wetter_than_the_preset_above_40() {
    let sent = |value| note_after("release=0.02 reverb_mix=20", &[control(0.0, 91, value)]);
    let dry = note_after("release=0.02", &[]);
    assert!(difference_db(dry.span(0.1..1.3), sent(0).span(0.1..1.3)) < -50.0);
    assert!(sent(127).level_db(1.0..1.3) > sent(40).level_db(1.0..1.3) + 6.0);
    let was_dry = note_after("release=0.02", &[control(0.0, 91, 127)]);
    assert_within(
        was_dry.level_db(1.0..1.3) - sent(40).level_db(1.0..1.3),
        -3.0..3.0,
        "a dry preset",
    );
}

#[test]
fn the_master_volume_of_gm_and_gs_is_a_gain_of_40_log_10() {
    let plain = note_after("", &[]).level_db(0.1..0.8);
    let (gm, gs) = (
        [0x7f, 0x7f, 4, 1, 0, 64],
        [0x41, 0x10, 0x42, 0x12, 0x40, 0, 4, 64, 0x7c],
    );
    for message in [&gm[..], &gs] {
        let level = note_after("", &[sysex(0.0, message)]).level_db(0.1..0.8);
        assert_within(level - plain, -11.95..-11.85, message);
    }
}

#[test]
fn the_master_tunings_add_up() {
    let (fine, coarse) = ([0x7f, 0x7f, 4, 3, 0, 80], [0x7f, 0x7f, 4, 4, 0, 61]);
    let sound = note_after("", &[sysex(0.0, &fine), sysex(0.0, &coarse)]);
    assert_within(sound.cents_from(54.25, 0.2..0.8), -0.2..0.2, "tuned");
}

#[test]
fn a_notes_own_swell_is_a_gain_of_30_log_10_under_every_exciter() {
    for exciter in ["exciter=Pluck", "exciter=Morph", "bow=On"] {
        let level = |amount| {
            let actions = [
                on(0.0, 57, 0.8),
                express(0.0, note(57), Expression::Swell(amount)),
            ];
            Rig::bare(RATE, exciter)
                .play(0.8, &actions)
                .level_db(0.4..0.8)
        };
        assert_within(level(0.5) - level(1.0), -10.0..-8.0, exciter);
    }
}
