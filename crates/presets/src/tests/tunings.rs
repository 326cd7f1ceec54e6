use std::fs;
use std::path::Path;

use tautline_engine::dsp::pitch::pitch_to_hertz;
use tautline_engine::params::{FORMAT, Mode};
use tautline_engine::sound::KeyPitches;

use super::{assert_refused, encodings};
use crate::{FileError, Preset, Tuning};

const PENTATONIC: &str = "! five.scl\nFünf Töne\n 5\n!\n 9/8\n 386.3137\n 3/2\n 5/3\n 2\n";

fn scale(text: &str) -> Tuning {
    let mut tuning = Tuning::default();
    tuning.set_scale("test.scl", text).unwrap();
    tuning
}

/// The tuning that a file with this text gives.
fn loaded(text: &str) -> Result<Tuning, FileError> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    fs::write(&path, text).unwrap();
    let mut tuning = Tuning::default();
    tuning.load_scale(&path).map(|()| tuning)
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
        "x\n5\n9/8,D4\n386.3137,E4\n3/2;G4\n5/3(A4)\n2,C5",
        "x\n5\n9/8D4\n386.3137E4\n3/2G4/Abb4\n5/3,884.359\n2C5",
        "[Tuning]\n5\n9/8\n3.863137e2\n3/2\n5/3\n12.0E+02",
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
    fs::write(
        &path,
        super::latin_1(&format!("! Tempérament\n{PENTATONIC}")),
    )
    .unwrap();
    let mut tuning = Tuning::default();
    tuning.load_scale(&path).unwrap();
    assert_eq!(tuning.pitches(), scale(PENTATONIC).pitches());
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
        ("x\n2\n3/2.5\n2/1", 3),
        ("x\n2\n1.5/1\n2/1", 3),
        ("x\n2\n1l/8\n2/1", 3),
        ("x\n2\n697//441\n2/1", 3),
        ("x\n2\n700c\n2/1", 3),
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

fn restored(stored: &str, format: u32) -> Result<Tuning, FileError> {
    Tuning::from_files(&toml::from_str(stored).unwrap(), format)
}

#[test]
fn the_stored_form_holds_the_text_and_is_checked() {
    let stored = toml::to_string(scale(PENTATONIC).files()).unwrap();
    assert_eq!(restored(&stored, FORMAT).unwrap(), scale(PENTATONIC));
    assert_refused(restored(&stored.replace("3/2", "?"), FORMAT), &["line 7"]);
}

#[test]
fn an_ableton_scale_keeps_its_reference_pitch() {
    let with = |line: &str| loaded(&format!("{PENTATONIC}{line}"));
    for (arguments, middle) in [
        ("3 4 432.0", 259.2),
        ("3 0 400", 400.0),
        ("-1 3 24", 256.0),
        ("4 4 864", 259.2),
        ("4 4 432", 259.2),
    ] {
        let tuning = with(&format!("! @ABL REFERENCE_PITCH {arguments}")).unwrap();
        assert_hertz(&tuning.pitches(), &[(60, middle), (63, middle * 1.5)]);
    }
    let switched_off = with("!! @ABL REFERENCE_PITCH 3 4 432").unwrap();
    assert_eq!(switched_off.pitches(), scale(PENTATONIC).pitches());
    for arguments in ["3 5 432", "99 0 432", "3 4 0", "3 4"] {
        let attempt = with(&format!("! @ABL REFERENCE_PITCH {arguments}"));
        assert_refused(attempt, &["file, line 10", "reference pitch"]);
    }

    let mut mapped = with("! @ABL REFERENCE_PITCH 3 4 432").unwrap();
    let map = "0\n0\n127\n60\n60\n200\n0";
    mapped.set_keymap("test.kbm", map).unwrap();
    assert_hertz(&mapped.pitches(), &[(60, 200.0)]);
    mapped.clear_keymap();
    assert_hertz(&mapped.pitches(), &[(64, 432.0)]);
}

#[test]
fn an_ableton_scale_that_version_0_1_stored_sounds_as_it_did() {
    let text = format!("{PENTATONIC}! @ABL REFERENCE_PITCH 3 4 432");
    let stored = format!("[scale]\nname = 'old.ascl'\ntext = '''\n{text}'''");
    let parse = |text: &str| Preset::parse(Path::new("old"), text, Mode::Instrument).unwrap();
    let preset = parse(&format!("format = 1\n{stored}"));
    let saved_again = parse(&preset.to_toml()).sound.tuning;
    for tuning in [
        restored(&stored, 1).unwrap(),
        preset.sound.tuning,
        saved_again,
    ] {
        assert_eq!(tuning.pitches(), scale(PENTATONIC).pitches());
    }
}

#[test]
fn an_anamark_tuning_gives_each_key_its_pitch() {
    let whole = "; a comment\n[Tuning]\nnote 57=4500\nNote69 = 8100 ; high\n";
    let wanted = [(57, 110.0), (69, 880.0), (81, 880.0)];
    assert_hertz(&loaded(whole).unwrap().pitches(), &wanted);

    // The exact section wins, and above its highest key it repeats.
    let exact = "[Exact Tuning]\nBaseFreq=10\nnote 0=0\nnote 1=701.955001\nnote 2=1200.0\n";
    let second = "[Scale Begin]\n[Exact Tuning]\nnote 1=5\n[Scale End]";
    for text in [
        format!("{whole}{exact}"),
        format!("[Scale Begin]\n[Info]\nName=\"x\"\n{exact}{whole}[Scale End]\n{second}"),
    ] {
        let wanted = [(0, 10.0), (1, 15.0), (2, 20.0), (9, 240.0), (12, 640.0)];
        assert_hertz(&loaded(&text).unwrap().pitches(), &wanted);
    }

    let mut tuning = loaded(whole).unwrap();
    assert!(!tuning.ignores_keymap());
    let map = "0\n0\n127\n60\n60\n200\n0";
    tuning.set_keymap("test.kbm", map).unwrap();
    assert!(tuning.ignores_keymap());
    assert_hertz(&tuning.pitches(), &wanted);
}

#[test]
fn a_bad_anamark_tuning_is_refused_with_its_cause() {
    for (text, cause) in [
        ("[Tuning]\nnote 128=0", "line 2"),
        ("[Tuning]\nnote 0=0\nnote 1=high", "line 3"),
        ("[Tuning]\nnote 0=0\nnote 1", "line 3"),
        ("[Exact Tuning]\nBaseFreq=0", "base frequency"),
        ("[Scale Begin]\n[Tuning]\nnote 0=0", "[Scale End]"),
        ("[Functional Tuning]\nnote 1=\"#>-1 %100\"", "formulas"),
    ] {
        assert_refused(loaded(text), &["file", cause]);
    }
}

#[test]
fn ableton_and_anamark_files_survive_in_presets_and_projects() {
    for (text, hertz) in [
        ("x\n1\n2/1\n! @ABL REFERENCE_PITCH 3 0 250", 250.0),
        ("[Tuning]\nnote 60=5700", 220.0),
    ] {
        let mut preset = Preset::new(Mode::Instrument, "Tuned");
        preset.sound.tuning = loaded(text).unwrap();
        let saved = Preset::parse(Path::new("new"), &preset.to_toml(), Mode::Instrument).unwrap();
        let stored = toml::to_string(preset.sound.tuning.files()).unwrap();
        for tuning in [saved.sound.tuning, restored(&stored, FORMAT).unwrap()] {
            assert_hertz(&tuning.pitches(), &[(60, hertz)]);
        }
    }
}
