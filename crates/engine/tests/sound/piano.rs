//! The piano's mechanism: its tuning, its dampers, its pedals and their noises.

use measure::{cents, level_db};

use super::*;

/// What `noises` adds to some playing.
fn noises_of(name: &str, seconds: f64, actions: &[Timed]) -> Sound {
    let [mut noisy, clean] = [50, 0].map(|amount| {
        Rig::dry(name)
            .with(&format!("noises={amount} sympathy=0"))
            .play(seconds, actions)
    });
    noisy
        .left
        .iter_mut()
        .zip(&clean.left)
        .for_each(|(sample, clean)| *sample -= clean);
    noisy
}

#[test]
fn stretch_makes_octaves_pure_about_a4_on_plain_and_on_measured_strings() {
    for mut rig in [
        Rig::bare(RATE, "exciter=Hammer stiffness=40 stretch=100 decay=10"),
        Rig::steady("Grand Piano").with("stretch=100 sympathy=0"),
    ] {
        assert!(rig.hold(69, 1.0).cents_from(69.0, 0.1..1.0).abs() < 1.5);
        let misses = [72, 76, 81].map(|key| {
            let lower = rig.hold(key, 0.8).partial(key, 2.0).hertz;
            cents(rig.hold(key + 12, 0.8).partial(key + 12, 1.0).hertz, lower).abs()
        });
        assert!(mean(&misses) < 2.5, "{misses:?}");
        assert!(rig.hold(96, 0.6).cents_from(96.0, 0.05..0.6) > 5.0);
    }
}

#[test]
fn a_tuning_master_overrules_stretch() {
    let mut rig = Rig::bare(RATE, "exciter=Hammer stiffness=40 stretch=100");
    let sound = rig.play(0.6, &[(0.0, Action::Retune(Some(0.0))), on(0.0, 96, 0.8)]);
    assert!(sound.cents_from(96.0, 0.05..0.6).abs() < 0.5);
}

#[test]
fn keys_above_the_last_damper_ring_on_and_answer_other_notes() {
    let mut rig = Rig::bare(RATE, "undamped_above=84 release=0.05");
    for (key, loss) in [(84, 60.0..400.0), (85, -1.0..1.0)] {
        let lifted = rig.play(0.6, &held(0.0..0.1, key)).level_db(0.4..0.6);
        assert_within(rig.hold(key, 0.6).level_db(0.4..0.6) - lifted, loss, key);
    }
    rig.engine.set(Param::Sympathy, 50.0);
    rig.play(0.5, &held(0.0..0.3, 76));
    let levels = rig.view().sympathy_levels;
    assert!(levels[88] > 10.0 * levels[87] && levels[88] > 1e-4);
}

#[test]
fn a_slow_release_rings_longer_and_none_counts_as_the_middle() {
    let tail = |speed: u8| {
        Rig::bare(RATE, "release=0.3")
            .play(0.7, &[on(0.0, 48, 0.8), midi(0.5, [0x80, 48, speed])])
            .level_db(0.6..0.7)
    };
    assert!(tail(10) > tail(64) + 6.0 && tail(64) > tail(120) + 6.0);
    assert_eq!(tail(0), tail(64));
}

#[test]
fn a_leaking_damper_is_slow_in_the_bass_and_not_in_the_treble() {
    for name in ["Grand Piano", "Clavinet"] {
        let gain = |key: u8| {
            let [tight, leaky] = [0, 100].map(|leak| {
                Rig::steady(name)
                    .with(&format!("sympathy=0 release=0.3 damper_leak={leak}"))
                    .play(0.7, &held(0.0..0.5, key))
                    .level_db(0.6..0.7)
            });
            leaky - tight
        };
        assert!(gain(33) > 10.0, "{name}");
        assert_within(gain(76), -0.1..0.1, name);
    }
}

#[test]
fn the_soft_pedal_darkens_a_grand_more_than_an_upright() {
    let darkening = |name: &str| {
        let brightness = |pedal: u8, key: u8| {
            Rig::steady(name)
                .play(0.4, &[control(0.0, 67, pedal), on(0.0, key, 0.7)])
                .brightness(0.0..0.4)
        };
        mean(&[45, 52, 60, 67].map(|key| brightness(127, key) / brightness(0, key)))
    };
    let (grand, upright) = (darkening("Grand Piano"), darkening("Upright Piano"));
    assert!(
        0.6 < grand && grand < upright && upright < 0.98,
        "{grand}, {upright}"
    );
}

#[test]
fn noises_come_with_a_release_and_leave_the_note_before_it_alone() {
    for name in [
        "Grand Piano",
        "Harpsichord",
        "Steel Guitar",
        "Electric Bass",
    ] {
        let (noise, note) = (
            noises_of(name, 1.0, &held(0.0..0.6, 50)),
            Rig::dry(name).hold(50, 0.3),
        );
        assert!(
            noise.span(0.0..0.6).iter().all(|sample| *sample == 0.0),
            "{name}"
        );
        assert_within(
            noise.level_db(0.6..0.8) - level_db(&note.left),
            -50.0..-18.0,
            name,
        );
    }
}

#[test]
fn a_pianos_pedal_is_heard_both_ways_and_a_guitars_is_not() {
    let pedal = [control(0.0, 64, 127), control(2.0, 64, 0)];
    let piano = noises_of("Grand Piano", 4.0, &pedal);
    assert!(piano.level_db(0.0..0.3) > piano.level_db(1.7..2.0) + 10.0);
    assert_within(
        piano.level_db(2.0..2.3) - piano.level_db(1.7..2.0),
        6.0..30.0,
        "up",
    );
    assert!(piano.level_db(3.5..4.0) < -120.0);
    assert!(noises_of("Steel Guitar", 1.0, &pedal).level_db(0.0..1.0) < -200.0);
}

#[test]
fn the_dampers_end_the_pedals_ring_however_soon_they_come() {
    for seconds in [0.0, 0.0002, 0.01, 0.2] {
        let pedal = [control(0.0, 64, 127), control(seconds, 64, 0)];
        let piano = noises_of("Grand Piano", 3.0, &pedal);
        assert!(piano.level_db(2.5..3.0) < -120.0, "{seconds}");
    }
}
