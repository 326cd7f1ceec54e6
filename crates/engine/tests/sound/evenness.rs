//! The resonator's strings, held to the level of their input.

use measure::{difference_db, level_db};

use super::*;

fn answer(even: u8, input: &[f32]) -> Sound {
    Rig::one_string(RATE, &format!("res_decay_1=4 res_even={even}")).feed(3.0, &[], input)
}

#[test]
fn a_note_that_meets_a_string_comes_out_as_loud_as_it_went_in() {
    for (hertz, level) in [(220.0, 0.01), (220.0, 0.0001), (660.0, 0.01)] {
        let input = tone(hertz, 2.0, level);
        let gain = |even| answer(even, &input).level_db(1.5..2.0) - level_db(&input);
        assert!(gain(0) > 15.0);
        assert_within(gain(50), 9.0..15.0, (hertz, level));
        assert_within(gain(100), -3.0..3.0, (hertz, level));
    }
}

#[test]
fn a_held_note_does_not_pump_and_its_tail_rings_freely() {
    let sound = answer(100, &tone(220.0, 1.5, 0.05));
    let steady = sound.level_db(1.0..1.5);
    for start in (3..30).map(|it| 0.05 * f64::from(it)) {
        assert_within(
            sound.level_db(start..start + 0.05) - steady,
            -0.5..0.5,
            start,
        );
    }
    let fall = sound.level_db(1.5..2.0) - sound.level_db(2.5..3.0);
    assert_within(fall, 14.5..15.5, "a second of a 4 s decay");
    let first = sound.level_db(1.5..1.6) + 0.05 * fall;
    assert_within(steady - first, 0.0..3.0, "the tail's start");
}

#[test]
fn a_drum_rings_as_it_does_without() {
    let hit = noise(0.003, RATE, 0.3);
    assert!(difference_db(&answer(0, &hit).left, &answer(100, &hit).left) < -30.0);
}
