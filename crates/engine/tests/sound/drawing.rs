//! Partials whose level or decay the user has drawn, on a plain string and on a voiced one.

use measure::{difference_db, peak};
use tautline_engine::sound::{DRAWN_PARTIALS, Drawing, Drawn};

use super::*;

const KEY: u8 = 50;

fn drawn(mut rig: Rig, drawing: &str) -> Sound {
    rig.edit_tables(|tables| tables.drawing = drawing.parse().unwrap());
    rig.hold(KEY, 1.6)
}

/// A harmonic's level early on, and the decibels that it loses in the second after that.
fn level_and_fall(sound: &Sound, number: u8) -> (f64, f64) {
    let [early, late] = [0.05..0.25, 1.05..1.25].map(|span| sound.harmonic_db(KEY, number, span));
    (early, early - late)
}

#[test]
fn the_first_stroke_leaves_the_rest_of_a_plain_string_as_it_was() {
    for settings in [
        "",
        "pick_position=30 brightness=50",
        "exciter=Hammer timbre=40",
        "damping=Two-zero",
    ] {
        let [plain, touched] = ["", "32:-1"].map(|it| drawn(Rig::bare(RATE, settings), it));
        let strongest = plain.harmonic_db(KEY, 1, 0.05..0.25);
        for number in 1..=16 {
            let [before, after] = [&plain, &touched].map(|it| level_and_fall(it, number));
            if before.0 - before.1 > strongest - 50.0 {
                assert_within(after.0 - before.0, -1.5..1.5, (settings, number));
                assert_within(after.1 / before.1, 0.85..1.15, (settings, number));
            }
        }
        assert_within(
            touched.cents_from(KEY.into(), 0.2..1.2),
            -0.05..0.05,
            settings,
        );
        assert_within(
            touched.level_db(0.0..0.3) - plain.level_db(0.0..0.3),
            -0.7..0.7,
            settings,
        );
    }
}

#[test]
fn a_drawn_partial_gets_its_level_and_its_decay_and_its_neighbours_keep_theirs() {
    let notes = "note 50 88 0\np 1 5 0 0 0 12\np 2 5 0 6 0 14\np 3 5 0 14 0 16\np 4 5 0 12 0 18";
    for is_voiced in [false, true] {
        let rig = || {
            if is_voiced {
                Rig::voiced(RATE, notes, "")
            } else {
                Rig::bare(RATE, "")
            }
        };
        let [before, after] = ["32:-1", "2:-12 3*0.5 32:-1"].map(|it| drawn(rig(), it));
        for (number, change_db, haste) in
            [(1, 0.0, 1.0), (2, -12.0, 1.0), (3, 0.0, 2.0), (4, 0.0, 1.0)]
        {
            let [before, after] = [&before, &after].map(|it| level_and_fall(it, number));
            let at_start = |(level, fall): (f64, f64)| level + 0.15 * fall;
            assert_within(
                at_start(after) - at_start(before) - change_db,
                -0.3..0.3,
                (is_voiced, number),
            );
            assert_within(after.1 / before.1 / haste, 0.98..1.02, (is_voiced, number));
        }
    }
}

#[test]
fn a_partial_can_be_raised_from_the_notch_of_the_pick() {
    let [plain, raised] = ["", "4:50"].map(|it| drawn(Rig::bare(RATE, "pick_position=25"), it));
    let share_db = |sound: &Sound| level_and_fall(sound, 4).0 - level_and_fall(sound, 1).0;
    assert_within(share_db(&plain), -200.0..-40.0, "plain");
    assert_within(share_db(&raised), -14.0..-6.0, "raised");
}

#[test]
fn an_exciter_that_drives_the_string_ignores_the_drawing() {
    for settings in ["exciter=Noise", "exciter=Morph", "bow=On"] {
        let [plain, touched] = ["", "1:-30"].map(|it| drawn(Rig::bare(RATE, settings), it));
        assert!(
            difference_db(&plain.left, &touched.left) < -150.0,
            "{settings}"
        );
    }
}

#[test]
fn the_most_that_can_be_drawn_stays_bounded_and_ends_under_the_damper() {
    let mut drawing = Drawing::default();
    for partial in 1..=DRAWN_PARTIALS {
        drawing.set(
            partial,
            Drawn {
                level_db: f32::MAX,
                decay: f32::MAX,
            },
        );
    }
    for mut rig in [
        Rig::bare(RATE, "strings=3 decay=30"),
        Rig::dry("Grand Piano").with("undamped_above=127"),
    ] {
        rig.edit_tables(|tables| tables.drawing = drawing);
        rig.engine.set_limiter(false);
        for key in [21, 60, 108] {
            let sound = rig.play(8.0, &[on(0.0, key, 1.0), off(0.5, key)]);
            assert_within(peak(&sound.left).into(), 0.01..12.0, key);
            assert!(!rig.engine.is_sounding(), "{key}");
        }
    }
}
