//! A voiced note is what its table says.

use std::fmt::Write;

use measure::{cents, difference_db, follow, level_db, peak};

use super::*;
use tautline_engine::dsp::vector::levels;
use tautline_engine::sound::voicing::table::{MAX_PARTIALS, fading_db, stretched};

/// Each partial's depth in decibels and its fall in decibels a second. Both are uneven.
const PARTIALS: [(f64, f64); 6] = [
    (6.0, 8.0),
    (0.0, 25.0),
    (18.0, 6.0),
    (9.0, 40.0),
    (24.0, 12.0),
    (12.0, 30.0),
];

/// The velocity of the tables' notes.
const MEASURED: f32 = 88.0 / 127.0;

/// Key 57 with those partials, and more lines.
pub fn uneven(more: &str) -> String {
    let mut text = "note 57 88 400\n".to_owned();
    for ((depth, fall), number) in PARTIALS.into_iter().zip(1..) {
        writeln!(text, "p {number} 5 0 {depth} 0 {fall}").unwrap();
    }
    text + more
}

fn strike(rate: f64, notes: &str, key: u8, seconds: f64) -> Sound {
    Rig::voiced(rate, notes, "").play(seconds, &[on(0.0, key, MEASURED)])
}

#[test]
fn each_partial_has_its_own_frequency_level_and_decay_at_any_rate() {
    for rate in [22050.0, 44100.0, 48000.0, 192_000.0] {
        let sound = strike(rate, &uneven(""), 57, 1.2);
        let first_db = starting_db(sound.partial(57, 1.0)) + PARTIALS[0].0;
        for ((depth, fall), number) in PARTIALS.into_iter().zip(1u8..) {
            let ratio = f64::from(stretched(number.into(), 400e-6));
            let (found, case) = (sound.partial(57, ratio), (rate, number));
            assert_within(cents(found.hertz, 220.0 * ratio), -0.02..0.02, case);
            assert_within(60.0 / found.t60 / fall, 0.98..1.02, case);
            // Strikes differ by a few percent in each partial.
            assert_within(first_db - starting_db(found) - depth, -1.3..1.3, case);
        }
    }
}

#[test]
fn neighbouring_partials_beat_at_their_own_rates() {
    let notes = "note 57 88 0\np 1 5 0 0 0 3\np 2 5 0 6 0 3 5 12 0 3\np 3 5 0 6 0 3 -2 12 0 3";
    let sound = strike(RATE, notes, 57, 3.0);
    for (number, beats) in [(1.0, 0), (2.0, 10), (3.0, 4)] {
        let track = follow(sound.span(0.1..2.1), RATE, 220.0 * number, 220.0);
        let levels = Vec::from_iter(track.iter().map(|it| it.level_db + 3.0 * it.seconds));
        let highest = levels.iter().copied().fold(f64::MIN, f64::max);
        let dips = (levels.windows(2)).filter(|it| it[0] > highest - 5.0 && it[1] <= highest - 5.0);
        assert_eq!(dips.count(), beats, "partial {number}");
    }
}

#[test]
fn a_partial_swells_for_as_long_as_its_table_says() {
    for milliseconds in [10.0, 40.0] {
        let notes = format!("note 93 88 0\np 1 {milliseconds} 0 0 0 1");
        let sound = strike(RATE, &notes, 93, 0.1);
        let half = (sound.left.iter()).position(|it| it.abs() > 0.5 * peak(&sound.left));
        let half = 1000.0 * (half.unwrap() - 32) as f64 / RATE;
        assert_within(half - milliseconds / 2.0, -0.3..1.0, milliseconds);
    }
}

#[test]
fn the_body_stays_at_its_frequency_on_any_key_and_under_a_bend() {
    for (key, wheel) in [(57, 0.0), (62, 0.0), (57, 1.0)] {
        let mut rig = Rig::voiced(RATE, &uneven("b 2 101 12 0 30"), "");
        let sound = rig.play(1.0, &[on(0.0, key, MEASURED), bend(0.01, wheel)]);
        let body = Partial::near(sound.span(0.1..1.0), RATE, 101.0, 80.0);
        assert_within(body.hertz, 100.95..101.05, (key, wheel));
        assert_within(body.t60, 1.95..2.05, (key, wheel));
        let pitch = f64::from(key) + 2.0 * f64::from(wheel);
        assert_within(sound.cents_from(pitch, 0.2..1.0), -0.05..0.05, (key, wheel));
    }
}

#[test]
fn what_rings_beside_a_partial_fades_sooner_above_the_highest_note() {
    let notes = "note 57 88 0\np 1 5 0 0 0 20\np 2 5 0 6 0 20\nb 2 470 10 0 20";
    for (key, hertz, t60) in [(57, 470.0, 3.0), (69, 940.0, 1.5), (81, 1880.0, 0.75)] {
        let sound = strike(RATE, notes, key, 0.5);
        let beside = Partial::near(sound.span(0.05..0.5), RATE, hertz, hertz / 16.0);
        assert_within(beside.t60 / t60, 0.98..1.02, key);
    }
}

#[test]
fn the_thump_has_its_level_and_fades_as_its_table_says() {
    let line = |depth: u8| format!("thump {} {depth}\n", "120 ".repeat(17));
    let notes = uneven(&[30, 30, 30, 30, 30, 45, 60].map(line).concat());
    let power = |(depth, fall): (f64, f64)| {
        10f64.powf((-depth - f64::from(fading_db(fall as f32 / 8.686))) / 10.0)
    };
    let note_db = 10.0 * PARTIALS.map(power).iter().sum::<f64>().log10();
    for rate in [44100.0, 96000.0] {
        let [with, without] = [notes.clone(), uneven("")].map(|it| strike(rate, &it, 57, 1.0));
        let against_note = |seconds: Range<f64>| {
            let sides = with.span(seconds.clone()).iter().zip(without.span(seconds));
            let thump: Vec<f32> = sides.map(|(with, without)| with - without).collect();
            level_db(&thump) - without.level_db(0.0..0.3)
        };
        assert_within(against_note(0.01..0.15) + note_db, -31.0..-29.0, rate);
        assert_within(against_note(0.58..0.62) + note_db, -62.0..-58.0, rate);
    }
}

#[test]
fn a_thump_that_outlasts_its_string_is_not_cut_off() {
    let notes = "note 100 88 0\np 1 1 0 0 0 900\n".to_owned() + &"thump 99 99 99 30\n".repeat(8);
    let sound = strike(RATE, &notes, 100, 1.2);
    assert_within(
        sound.level_db(0.8..1.2) - sound.level_db(0.1..0.5),
        -2.0..2.0,
        "the thump",
    );
}

#[test]
fn the_loop_rings_with_the_partials_above_the_table() {
    let mut notes = "note 33 88 0\n".to_owned();
    for number in 1..=MAX_PARTIALS {
        writeln!(notes, "p {number} 5 0 20 {} 10", number * number * 47 % 360).unwrap();
    }
    let sound = strike(
        RATE,
        &(notes + "upper 20 1 0 360 30 30 30 30 30 30 30 30"),
        33,
        1.5,
    );
    let mut power = 0.0;
    for number in (55..95).map(f64::from) {
        let found = sound.partial(33, number);
        let fall = 20.0 + (0.055 * number).powi(2);
        assert_within(60.0 / found.t60 / fall, 0.9..1.1, number);
        power += 10f64.powf(starting_db(found) / 10.0) / 40.0;
    }
    let level = 10.0 * power.log10() - starting_db(sound.partial(33, 10.0));
    assert_within(level, -11.5..-8.5, "their mean level");
}

#[test]
fn keys_and_velocities_between_the_measured_ones_lie_between_them() {
    let note = |key: u8, velocity: u8, depth: u8, fall: u8| {
        let partial = |number: u8| format!("p {number} 5 0 {} 0 {fall}\n", depth * (number - 1));
        format!(
            "note {key} {velocity} 0\n{}",
            [1, 2, 3, 4].map(partial).concat()
        )
    };
    let tone = |notes: &str, key: u8, velocity: u8| {
        let strike = on(0.0, key, f32::from(velocity) / 127.0);
        let sound = Rig::voiced(RATE, notes, "").play(1.0, &[strike]);
        let [first, third] = [1.0, 3.0].map(|ratio| sound.partial(key, ratio));
        (first.level_db - third.level_db, 60.0 / first.t60)
    };
    let keys = note(56, 88, 2, 10) + &note(62, 88, 12, 20);
    let over_keys = [56, 58, 60, 62].map(|key| tone(&keys, key, 88));
    assert!(over_keys.is_sorted_by(|a, b| a.0 + 3.0 < b.0 && a.1 * 1.1 < b.1));
    let dynamics = note(60, 40, 12, 10) + &note(60, 120, 2, 10);
    let over_velocities = [40, 65, 95, 120].map(|velocity| tone(&dynamics, 60, velocity).0);
    assert!(
        over_velocities.is_sorted_by(|a, b| *a > b + 3.0),
        "{over_velocities:?}"
    );
}

#[test]
fn a_recording_s_gain_does_not_count() {
    let loud = strike(
        RATE,
        "note 57 88 0\np 1 5 0 -20 0 9\np 2 5 0 -10 0 9",
        57,
        0.3,
    );
    let soft = strike(
        RATE,
        "note 57 88 0\np 1 5 0 30 0 9\np 2 5 0 40 0 9",
        57,
        0.3,
    );
    assert!(difference_db(&loud.left, &soft.left) < -60.0);
}

#[test]
fn every_instruction_set_and_block_size_plays_the_same_sound() {
    let actions = [
        on(0.0, 28, 1.0),
        on(0.0113, 67, 0.7),
        on(0.02, 96, 0.3),
        bend(0.1, -0.6),
        off(0.15, 67),
        control(0.2, 1, 127),
    ];
    let play = |level, block_frames| {
        let piano = factory("Grand Piano");
        let mut rig = Rig::with_level(level, &piano.patch);
        rig.set_voicing(piano.sound.voicing.as_ref());
        rig.block_frames = block_frames;
        rig.play(0.4, &actions).both()
    };
    let plainest = play(levels()[0].1, 512);
    for (name, level) in levels() {
        let whole = play(level, 512);
        assert!(difference_db(&plainest, &whole) < -55.0, "{name}");
        assert!(
            play(level, 37) == whole && play(level, 1) == whole,
            "{name}"
        );
    }
}
