//! The string against a fret or a curved bridge.

use measure::{brightness, follow, level_db};

use super::*;

const SOFT: &str = "color=0 pick_angle=30 decay=10";

#[test]
fn the_treble_blooms_after_a_soft_pluck_at_any_rate() {
    for (rate, key) in [(44100.0, 40), (48000.0, 47), (48000.0, 52), (96000.0, 45)] {
        let treble = |buzz: u8, seconds| {
            let sound =
                Rig::bare(rate, &format!("{SOFT} buzz={buzz}")).play(0.8, &[on(0.0, key, 1.0)]);
            brightness(sound.span(seconds))
        };
        assert!(
            treble(80, 0.3..0.8) > 2.0 * treble(0, 0.3..0.8),
            "{rate}, {key}"
        );
        assert!(
            treble(80, 0.3..0.8) > 1.3 * treble(80, 0.0..0.05),
            "{rate}, {key}"
        );
    }
}

#[test]
fn a_fret_is_out_of_a_soft_notes_reach() {
    let gain = |velocity: f32| {
        let [clean, fretted] = [0, 25].map(|buzz| {
            let sound =
                Rig::bare(RATE, &format!("{SOFT} buzz={buzz}")).play(0.8, &[on(0.0, 45, velocity)]);
            brightness(sound.span(0.3..0.8))
        });
        fretted / clean
    };
    assert_within(gain(0.2), 0.97..1.03, "soft");
    assert_within(gain(1.0), 1.3..20.0, "hard");
}

#[test]
fn the_energy_never_rises() {
    for (key, settings) in [
        (33, "stiffness=0"),
        (50, "stiffness=20"),
        (69, "brightness=100"),
        (90, ""),
    ] {
        let play = |buzz: u8| {
            Rig::bare(RATE, &format!("decay=30 buzz={buzz} {settings}"))
                .play(3.0, &[on(0.0, key, 1.0)])
        };
        let (buzzing, clean) = (play(100), play(0));
        // Whole periods hold all of the string's energy.
        let length = (RATE / hertz(key.into()) * (0.1 * hertz(key.into())).ceil()).round() as usize;
        let levels = Vec::from_iter(
            buzzing.left[2 * length..]
                .chunks_exact(length)
                .map(level_db),
        );
        assert!(
            levels.windows(2).all(|it| it[1] < it[0] + 0.05),
            "{key}: {levels:?}"
        );
        assert!(
            buzzing.level_db(0.2..3.0) < clean.level_db(0.2..3.0),
            "{key}"
        );
    }
}

#[test]
fn it_ends_in_tune() {
    for key in [28, 45, 64, 88, 100] {
        let sound = Rig::bare(RATE, "buzz=100 decay=3").play(2.5, &[on(0.0, key, 0.5)]);
        assert_within(sound.cents_from(key.into(), 1.5..2.5), -0.5..0.5, key);
    }
}

#[test]
fn neither_buzz_nor_twang_aliases_on_high_keys() {
    const RATE: f64 = 44100.0;
    for settings in ["buzz=100", "buzz=100 brightness=100 decay=30", "twang=100"] {
        for key in [78, 84, 89, 96, 101] {
            let (sound, base) = (
                Rig::bare(RATE, settings).play(0.6, &[on(0.0, key, 1.0)]),
                hertz(key.into()),
            );
            let note = sound.level_db(0.05..0.6);
            for step in (1..80).filter(|step| (5..=15).contains(&(step % 20))) {
                let track = follow(
                    sound.span(0.05..0.6),
                    RATE,
                    base * f64::from(step) / 20.0,
                    base / 20.0,
                );
                let loudest = track.iter().map(|it| it.level_db).fold(f64::MIN, f64::max);
                assert!(
                    loudest < note - 65.0,
                    "{settings}, {key}, {step}: {}",
                    loudest - note
                );
            }
        }
    }
}

#[test]
fn a_voiced_string_buzzes_and_keeps_its_loudness_and_its_lowest_partials() {
    let mut rig = Rig::dry("Steel Guitar");
    let [clean, touched, buzzing] = [0.0, 1.0, 90.0].map(|buzz| {
        rig.engine.set(Param::Buzz, buzz);
        rig.play(1.0, &[on(0.0, 45, 0.9)])
    });
    assert_within(
        touched.level_db(0.0..0.3) - clean.level_db(0.0..0.3),
        -2.5..2.5,
        "",
    );
    for number in 1..=6 {
        let [clean, touched] = [&clean, &touched].map(|it| it.harmonic_db(45, number, 0.02..0.3));
        assert_within(touched - clean, -4.0..4.0, number);
    }
    assert!(brightness(buzzing.span(0.4..1.0)) > 1.3 * brightness(touched.span(0.4..1.0)));
}
