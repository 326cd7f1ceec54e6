use std::fs;

use super::{assert_refused, encodings};
use crate::patch::{KeyPitches, Tuning, pitch_to_hertz};

const PENTATONIC: &str = "! five.scl\nFünf Töne\n 5\n!\n 9/8\n 386.3137\n 3/2\n 5/3\n 2\n";

fn scale(text: &str) -> Tuning {
    let mut tuning = Tuning::default();
    tuning.set_scale("test.scl", text).unwrap();
    tuning
}

/// The pentatonic scale under a map whose lines are given as words.
fn mapped(words: &str) -> KeyPitches {
    let mut tuning = scale(PENTATONIC);
    tuning
        .set_keymap("test.kbm", &words.replace(' ', "\n"))
        .unwrap();
    tuning.pitches()
}

#[track_caller]
fn assert_hertz(pitches: &KeyPitches, wanted: &[(u8, f64)]) {
    for &(key, wanted) in wanted {
        let hertz = pitch_to_hertz(pitches.get(key).unwrap(), 440.0);
        assert!(
            (hertz / wanted - 1.0).abs() < 1e-7,
            "key {key} is at {hertz} Hz"
        );
    }
}

#[test]
fn without_a_map_degree_zero_is_middle_c() {
    assert_eq!(Tuning::default().pitches(), KeyPitches::default());
    let c = pitch_to_hertz(60.0, 440.0);
    let wanted = [
        (60, c),
        (62, c * 1.25),
        (65, c * 2.0),
        (59, c * 5.0 / 6.0),
        (48, c * 3.0 / 16.0),
    ];
    assert_hertz(&scale(PENTATONIC).pitches(), &wanted);
}

#[test]
fn a_map_places_degrees_and_silences_keys() {
    let pitches = mapped("12 0 127 60 69 440 5 0 x 1 x 2 x X 3 x 4");
    assert_hertz(
        &pitches,
        &[
            (69, 440.0),
            (60, 264.0),
            (67, 396.0),
            (72, 528.0),
            (50, 148.5),
        ],
    );
    for key in [61, 66, 70, 71, 49] {
        assert_eq!(pitches.get(key), None);
    }
    // One degree per key, and only some keys retuned.
    assert_hertz(
        &mapped("0 50 65 60 63 300,0 0"),
        &[(60, 200.0), (55, 100.0), (69, 440.0)],
    );
    // The pattern repeats at the fifth; degrees may lie outside the scale's first period.
    assert_hertz(
        &mapped("3 0 127 60 60 200 3 0 -5 8"),
        &[(61, 100.0), (62, 600.0), (63, 300.0)],
    );
    // With no formal octave, it repeats at the scale's period.
    assert_hertz(
        &mapped("2 0 127 60 60 200 0 0 3"),
        &[(62, 400.0), (63, 600.0)],
    );
}

#[test]
fn untidy_scales_give_the_clean_result() {
    for text in [
        "\n5\n9/8\n386.3137\n3/2\n5/3\n2/1",
        "\n\n5 notes in an octave\n\n5 notes\n9/8\n\n386.3137\n3/2\n5/3\n1200.\n\n",
        "x\n5\n\t9 / 8 \n386,3137c\n3/2!fifth\n5/3 A\n2 the 2/1\ntext after the last note",
    ] {
        assert_eq!(scale(text).pitches(), scale(PENTATONIC).pitches(), "{text}");
    }
}

#[test]
fn every_encoding_gives_the_same_tuning() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("test.scl");
    for bytes in encodings(PENTATONIC) {
        fs::write(&path, bytes).unwrap();
        let mut tuning = Tuning::default();
        tuning.load_scale(&path).unwrap();
        assert_eq!(tuning, scale(PENTATONIC));
    }
}

#[test]
fn a_bad_file_is_refused_with_its_line_and_changes_nothing() {
    let mut tuning = scale(PENTATONIC);
    for (text, line) in [
        ("", 1),
        ("x\n0\n", 2),
        ("x\n10001\n", 2),
        ("!\nx\n2\nfifth\n2/1", 4),
        ("x\n2\n3/0\n2/1", 3),
        ("x\n2\n-3/2\n2/1", 3),
        ("x\n2\n7O0.0\n2/1", 3),
        ("x\n3\n3/2\n2/1\n", 4),
    ] {
        assert_refused(
            tuning.set_scale("bad.scl", text),
            &[&format!("bad.scl, line {line}:")],
        );
    }
    for (words, line) in [
        ("0 0 127 60 69 440", 6),
        ("0 0 127 60 69 0 0", 6),
        ("0 90 20 60 69 440 0", 3),
        ("2 0 127 60 60 440 2 0 what", 9),
        ("3 0 127 60 60 440 3 0  2", 9),
        ("2 0 127 60 61 440 2 0 x", 5),
    ] {
        let attempt = tuning.set_keymap("bad.kbm", &words.replace(' ', "\n"));
        assert_refused(attempt, &[&format!("bad.kbm, line {line}:")]);
    }
    assert_eq!(tuning, scale(PENTATONIC));
}

#[test]
fn the_stored_form_holds_the_text_and_is_checked() {
    let stored = toml::to_string(&scale(PENTATONIC)).unwrap();
    assert_eq!(toml::from_str(&stored), Ok(scale(PENTATONIC)));
    assert_refused(
        toml::from_str::<Tuning>(&stored.replace("3/2", "?")),
        &["line 7"],
    );
}
