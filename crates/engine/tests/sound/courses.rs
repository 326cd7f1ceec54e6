//! Two or three strings to a key.

use measure::{cents, follow};

use super::*;

#[test]
fn a_course_beats_at_its_detuning_around_its_pitch() {
    let sound = Rig::bare(RATE, "strings=2 detune=20 coupling=0 decay=30").hold(69, 4.0);
    for offset in [-0.1, 0.1] {
        let string = Partial::near(sound.span(0.1..4.0), RATE, hertz(69.0 + offset), 4.0);
        assert_within(cents(string.hertz, hertz(69.0 + offset)), -0.1..0.1, offset);
    }
}

#[test]
fn coupling_gives_a_quick_fall_and_an_aftersound_and_only_loses_energy() {
    let sound = Rig::bare(RATE, "exciter=Hammer strings=3 coupling=50 decay=30").hold(60, 8.0);
    let first = follow(&sound.left, RATE, hertz(60.0), 200.0);
    let at = |seconds: f64| {
        first
            .iter()
            .find(|glimpse| glimpse.seconds >= seconds)
            .unwrap()
            .level_db
    };
    assert_within(at(0.05) - at(0.55), 10.0..20.0, "the first half second");
    // Uncoupled strings fall by 14 dB in seven seconds; at its first pace this would by 200.
    assert_within(at(0.05) - at(7.0) - 14.0, 15.0..35.0, "the aftersound");

    let mut rig = Rig::bare(
        RATE,
        "strings=3 coupling=100 detune=25 stiffness=100 decay=30 brightness=100 polyphony=88 gain=-40",
    );
    let keyboard: Vec<_> = (21..=108)
        .flat_map(|key| [on(0.0, key, 1.0), off(0.01, key)])
        .chain([control(0.0, 64, 127)])
        .collect();
    let sound = rig.play(3.0, &keyboard);
    assert!(sound.level_db(2.0..3.0) < sound.level_db(0.0..1.0) - 4.0);
    rig.play(0.1, &keyboard);
    assert_eq!(rig.view().voices, 88);
}

#[test]
fn an_octave_string_doubles_only_the_keys_below_its_limit() {
    for (key, doubled) in [(58, true), (59, false)] {
        let balance = |settings: &str| {
            let sound = Rig::bare(RATE, &format!("strings=2 detune=0 coupling=0 {settings}"))
                .hold(key, 0.6);
            sound.partial(key, 2.0).level_db - sound.partial(key, 1.0).level_db
        };
        let rise = balance("octave_below=59") - balance("");
        assert_within(rise, if doubled { 6.0..10.0 } else { -0.01..0.01 }, key);
    }
}
