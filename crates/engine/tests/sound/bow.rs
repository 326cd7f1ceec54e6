//! The bow, as it is played. `friction` has its physics.

use measure::{brightness, peak, sharpest_edge};

use super::*;

fn bowed(rate: f64, settings: &str) -> Rig {
    Rig::bare(rate, &format!("bow=On timbre=25 {settings}"))
}

/// A string that slips twice a period has more of its second harmonic than a sawtooth has.
#[track_caller]
fn assert_speaks(sound: &Sound, key: u8, seconds: Range<f64>, case: impl std::fmt::Debug) {
    let [first, second] = [1, 2].map(|it| sound.harmonic_db(key, it, seconds.clone()));
    assert_within(first - second, 4.0..9.0, (&case, key));
    assert_within(
        sound.cents_from(key.into(), seconds),
        -3.0..3.0,
        (&case, key),
    );
}

#[test]
fn every_key_speaks_at_once_and_in_tune_over_the_middle_of_the_force() {
    for (rate, timbre, velocity) in [
        (44100.0, 25, 1.0),
        (48000.0, 75, 1.0),
        (48000.0, 50, 0.02),
        (22050.0, 50, 0.7),
        (96000.0, 25, 0.3),
        (192000.0, 75, 0.6),
    ] {
        let mut rig = bowed(rate, &format!("timbre={timbre}"));
        for key in 28..=96 {
            let ready = 0.05 + 2.0 / hertz(key.into());
            let end = 0.3 + 24.0 / hertz(key.into());
            let sound = rig.play(end, &[on(0.0, key, velocity)]);
            assert_speaks(&sound, key, 0.1..end, (rate, timbre));
            let lack = sound.level_db(0.2..end) - sound.level_db(ready..2.0 * ready);
            assert_within(lack, -2.0..2.0, (rate, timbre, key));
        }
    }
}

#[test]
fn each_note_of_a_chord_speaks_while_others_come_and_go() {
    // No key lies near another's first two harmonics.
    let (kept, passing) = ([40, 61, 82], [30, 35, 45, 50, 55, 66, 70, 88, 91, 95]);
    let mut actions = Vec::from_iter(
        passing
            .iter()
            .flat_map(|key| [on(0.0, *key, 0.5), off(0.002 * f64::from(*key), *key)]),
    );
    actions.extend(kept.map(|key| on(0.01, key, 0.8)));
    let sound = bowed(RATE, "release=0.05").play(1.5, &actions);
    for key in kept {
        let line = Partial::near(sound.span(0.5..1.5), RATE, hertz(key.into()), 20.0);
        let alone = bowed(RATE, "").hold(key, 1.5).harmonic_db(key, 1, 0.5..1.5);
        assert_within(line.level_db - alone, -1.5..1.5, key);
    }
}

#[test]
fn expression_breath_and_pressure_swell_it_whatever_the_mix_controllers_do() {
    let pressure = |seconds, value| midi(seconds, [0xd0, value, 0]);
    for mix in ["On", "Off"] {
        let mut rig = bowed(RATE, &format!("mix_controllers={mix}"));
        for (before, after, decibels) in [
            (control(0.0, 11, 40), control(0.6, 11, 127), 20.0),
            (control(0.0, 2, 127), control(0.6, 2, 32), -18.0),
            (pressure(0.0, 0), pressure(0.6, 127), 10.0),
        ] {
            let sound = rig.play(1.5, &[before, on(0.0, 43, 0.6), after]);
            let swell = sound.level_db(0.7..0.9) - sound.level_db(0.3..0.6);
            assert_within(swell - decibels, -1.5..1.5, (mix, decibels));
            assert_speaks(&sound, 43, 0.9..1.5, (mix, decibels));
        }
    }
}

#[test]
fn a_slur_keeps_the_bow_moving_over_any_interval() {
    for glide in [0.0, 0.05] {
        let mut rig = bowed(RATE, &format!("voice_mode=Legato glide={glide}"));
        for key in [36, 48, 53, 56, 62, 74] {
            let sound = rig.play(1.4, &[on(0.0, 55, 0.8), on(0.5, key, 0.8), off(0.52, 55)]);
            assert_speaks(&sound, key, 0.9..1.4, glide);
            for start in (0..10).map(|step| 0.5 + 0.03 * f64::from(step)) {
                let dip = sound.level_db(0.3..0.5) - sound.level_db(start..start + 0.04);
                assert_within(dip, -4.0..4.0, (glide, key, start));
            }
        }
    }
}

#[test]
fn it_follows_a_slide_of_two_octaves() {
    let slide = (0..=48).map(|step| {
        express(
            0.2 + 0.01 * f64::from(step),
            note(48),
            Expression::Tuning(0.5 * step as f32),
        )
    });
    let actions = Vec::from_iter(slide.chain([on(0.0, 48, 0.8)]));
    assert_speaks(&bowed(RATE, "").play(1.3, &actions), 72, 0.9..1.3, "");
}

#[test]
fn a_lifted_bow_leaves_the_string_to_its_release_and_the_pedal_keeps_it_down() {
    let mut rig = bowed(RATE, "release=1");
    let notes = [on(0.0, 57, 0.8), off(0.5, 57)];
    let lifted = rig.play(3.0, &notes);
    assert_within(
        lifted.level_db(0.3..0.5) - lifted.level_db(0.95..1.05),
        27.0..34.0,
        "",
    );
    assert_eq!(rig.ended(), [note(57)]);
    let pedalled = rig.play(1.5, &[&notes[..], &[control(0.1, 64, 127)]].concat());
    assert_within(
        pedalled.level_db(0.3..0.5) - pedalled.level_db(1.2..1.5),
        -1.0..1.0,
        "",
    );
}

#[test]
fn force_and_the_bridge_brighten_it_and_bite_quickens_its_start() {
    let play = |settings: &str| bowed(RATE, settings).hold(55, 0.8);
    let treble = |settings: &str| brightness(play(settings).span(0.4..0.8));
    assert!(treble("timbre=75") > 1.15 * treble("timbre=25"));
    assert!(treble("pick_position=6") > 1.15 * treble("pick_position=18"));
    let start = |settings: &str| play(settings).level_db(0.01..0.03);
    assert!(start("color=100") > start("color=0") + 15.0);
}

#[test]
fn no_jump_of_a_parameter_makes_an_edge_sharper_than_the_strings_own() {
    let before = patch("bow=On timbre=50 gain=-20 reverb_mix=0");
    let mut rig = Rig::new(Mode::Instrument, RATE, &before);
    rig.set_voicing(Some(Voicing::factory_named("cello-bowed").unwrap()));
    // The top of the force scratches, and the sequencer starts notes.
    let jumps = jumps(Mode::Instrument)
        .filter(|jump| *jump != (Param::Timbre, 100.0) && jump.0 != Param::SeqRun);
    for (param, value) in jumps {
        let sound = rig.play(
            0.9,
            &[on(0.0, 50, 0.7), (0.3011, Action::Set(param, value))],
        );
        let [first, during, last] =
            [0.1..0.3, 0.3..0.4, 0.6..0.9].map(|it| sharpest_edge(sound.span(it)));
        assert!(
            during < 2.5 * first.max(last),
            "{param:?}, {value}: {first}, {during}, {last}"
        );
        rig.engine.set(param, before[param]);
    }
}

#[test]
fn the_bowed_presets_are_in_tune_and_even_over_their_ranges() {
    for (name, keys) in [
        ("Violin", 55..=96),
        ("Viola", 48..=84),
        ("Cello", 36..=81),
        ("Double Bass", 28..=64),
    ] {
        let (mut rig, mut last) = (Rig::steady(name).with("sympathy=0"), None);
        for key in keys {
            let sound = rig.play(0.9, &[on(0.0, key, 0.7)]);
            // The body hardly radiates the first harmonic of its lowest keys.
            let heard = if key < 40 { key + 12 } else { key };
            assert_within(
                sound.cents_from(heard.into(), 0.2..0.9),
                -3.0..3.0,
                (name, key),
            );
            let level = sound.mid_db(0.2..0.9);
            assert_within(level - last.unwrap_or(level), -3.0..3.0, (name, key));
            last = Some(level);
        }
    }
}

#[test]
fn a_struck_voicing_gives_the_bow_its_body_and_a_bowed_one_sounds_under_a_pluck() {
    for (name, bow) in [("Steel Guitar", 1.0), ("Cello", 0.0)] {
        let mut rig = Rig::dry(name);
        rig.engine.set(Param::Bow, bow);
        let voiced = rig.hold(50, 0.5);
        rig.engine.set(Param::Voicing, 0.0);
        let plain = rig.hold(50, 0.5);
        assert_within(
            voiced.level_db(0.1..0.5) - plain.level_db(0.1..0.5),
            -8.0..8.0,
            name,
        );
        assert!(
            measure::difference_db(&plain.left, &voiced.left) > -25.0,
            "{name}"
        );
    }
}

#[test]
fn a_change_of_body_does_not_click() {
    let [cello, violin] = ["cello-bowed", "violin-bowed"].map(Voicing::factory_named);
    for (from, to) in [(None, cello), (cello, violin), (violin, None)] {
        let actions = [
            (0.0, Action::Voice(from)),
            on(0.0, 57, 1.0),
            (0.6011, Action::Voice(to)),
        ];
        let sound = Rig::instrument(DARK).play(0.9, &actions);
        assert!(peak(sound.span(0.8..0.9)) > 1e-3);
        assert_smooth(&sound, 0.6, (from, to));
    }
}
