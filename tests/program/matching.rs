//! `tautline match`: recordings in, a preset that plays out.

use std::f64::consts::TAU;
use std::fs;

use crate::builders::*;
use crate::program::Folder;

const EARLIER: &str = "format = 3\n[voicing]\nname = 'nylon-guitar'";

/// A second of a string with four partials, at 48 kHz.
fn pluck(hertz: f64, level: f64) -> Vec<f32> {
    let sample = |frame: u32| {
        let seconds = f64::from(frame) / 48000.0;
        let partial = |k: f64| (TAU * k * hertz * seconds).sin() * (-2.0 * k * seconds).exp() / k;
        (level * [1.0, 2.0, 3.0, 4.0].map(partial).iter().sum::<f64>()) as f32
    };
    (0..48000).map(sample).collect()
}

fn recording(hertz: f64, level: f64) -> Vec<u8> {
    float_wav(&pluck(hertz, level))
}

/// The words of each line about a note, without its distance, which has to be small.
#[track_caller]
fn rows(said: &str) -> Vec<String> {
    let row = |line: &str| {
        let mut words: Vec<&str> = line.split_whitespace().collect();
        let distance: f64 = words.drain(5..7).next().unwrap().parse().unwrap();
        assert!(distance < 2.5, "{line}");
        words.join(" ").replace('\\', "/")
    };
    let lines = said.lines().filter(|line| line.contains(" cents "));
    lines.map(row).collect()
}

#[test]
fn one_note_that_is_flat_and_misnamed_makes_an_instrument_in_tune() {
    let folder = Folder::new()
        .with("C1.wav", recording(216.0, 0.3))
        .with("in.mid", song(NOTE));
    let (said, messages) = folder.succeed("match C1.wav -o lute.toml");
    assert_eq!(rows(&said), ["A3 57 -32 cents m C1.wav"]);
    assert!(said.contains("Wrote lute.toml: 1 note") && messages.is_empty());
    let sound = folder.sound("render in.mid -p lute.toml -s reverb_mix=0");
    sound.assert_pitch(0.1, 0.9, 440.0);
    let preset = fs::read_to_string(folder.path("lute.toml")).unwrap();
    assert!(preset.starts_with("format = 3\n") && preset.contains("name = \"lute\""));
}

#[test]
fn a_library_is_searched_and_its_dynamics_come_from_names_or_else_from_loudness() {
    let folder = Folder::new()
        .with("library/low/a-p.wav", recording(110.0, 0.4))
        .with("library/low/a-f.WAV", recording(110.0, 0.1))
        .with("library/x.wav", recording(440.0, 0.4))
        .with("library/y.wav", recording(440.0, 0.1))
        .with("library/map.sfz", "<region>")
        .with("library/._x.wav", "a resource fork")
        .with(
            "two.wav",
            float_wav(&[pluck(220.0, 0.3), pluck(880.0, 0.3)].concat()),
        );
    let (said, messages) =
        folder.succeed("match library two.wav library/x.wav -o a.toml --name Lute");
    let wanted = [
        "A2 45 +0 cents p library/low/a-p.wav",
        "A2 45 +0 cents f library/low/a-f.WAV",
        "A3 57 +0 cents m two.wav at 0.0 s",
        "A4 69 +0 cents p library/y.wav",
        "A4 69 +0 cents f library/x.wav",
        "A5 81 +0 cents m two.wav at 1.0 s",
    ];
    assert_eq!(
        (rows(&said), messages.as_str()),
        (wanted.map(String::from).into(), "")
    );
    folder.succeed("match two.wav library -o b.toml --name Lute");
    let [first, second] = ["a.toml", "b.toml"].map(|it| fs::read(folder.path(it)).unwrap());
    assert!(first == second && first.len() < 6 * 4096);
}

#[test]
fn a_key_that_is_given_overrules_the_sound() {
    // The even partials of A2 alone pass for A3.
    let folder = Folder::new()
        .with("a.wav", recording(220.0, 0.3))
        .with("b.wav", recording(440.0, 0.3));
    let (said, _) = folder.succeed("match a.wav -o out.toml --key A2");
    assert_eq!(rows(&said), ["A2 45 +0 cents m a.wav"]);
    folder.refuse(
        "match a.wav b.wav -o x.toml --key 45",
        &["--key", "single note"],
    );
    folder.refuse("match a.wav -o x.toml --key H9", &["G0 to D8"]);
    let (said, _) = folder.succeed("match a.wav -o out.toml --key C4");
    assert_eq!(rows(&said), ["C4 60 -300 cents m a.wav"]);
}

#[test]
fn the_report_draws_each_note_twice() {
    let folder = Folder::new()
        .with("R&B.wav", recording(220.0, 0.3))
        .with("b.wav", recording(330.0, 0.3));
    folder.succeed("match R&B.wav b.wav -o out.toml --report out.svg");
    let svg = fs::read_to_string(folder.path("out.svg")).unwrap();
    assert!(svg.starts_with("<svg ") && svg.ends_with("</svg>\n") && svg.contains("R&amp;B.wav"));
    assert_eq!(svg.matches("data:image/png;base64,").count(), 4);
}

#[test]
fn files_with_no_note_are_left_out_by_name_and_if_none_is_left_nothing_is_written() {
    let folder = Folder::new()
        .with("good.wav", recording(220.0, 0.3))
        .with("quiet.wav", float_wav(&[0.0; 48000]))
        .with("text.wav", "no audio")
        .with("empty/notes.txt", "")
        .with("out.toml", EARLIER);
    folder.refuse("match quiet.wav -o out.toml", &["quiet.wav", "is silent"]);
    let all = ["quiet.wav", "text.wav", "no note is left"];
    folder.refuse(
        "match quiet.wav text.wav -o out.toml --report out.svg",
        &all,
    );
    folder.refuse("match empty -o out.toml", &["empty", "no audio files"]);
    folder.refuse("match lost.wav -o out.toml", &["lost.wav"]);
    folder.refuse("match good.wav -o good.wav", &["has to end in .toml"]);
    folder.refuse("match good.wav -o out.toml --report a.png", &[".svg"]);
    folder.refuse("match good.wav -o no/out.toml", &["cannot be written"]);
    assert_eq!(
        fs::read(folder.path("out.toml")).unwrap(),
        EARLIER.as_bytes()
    );

    let (said, messages) = folder.succeed("match . -o out.toml");
    assert_eq!(rows(&said).len(), 1);
    assert_eq!(
        messages.matches("warning: left out").count(),
        2,
        "{messages}"
    );
    assert!(messages.contains("quiet.wav: is silent") && messages.contains("text.wav"));
}

#[test]
fn too_long_a_file_is_refused_before_it_is_matched() {
    let silence = vec![128; 21 * 60 * 8000];
    let folder = Folder::new().with("long.wav", wav(&wav_format(1, 1, 8000, 8), &silence));
    folder.refuse("match long.wav -o out.toml", &["long.wav", "20 minutes"]);
}

#[test]
fn one_set_is_used_and_the_others_are_named() {
    let folder = Folder::new()
        .with("in/open/a3.wav", recording(220.0, 0.3))
        .with("in/open/a3 release.wav", recording(220.0, 0.1))
        .with("in/muted/a3.wav", recording(220.0, 0.2));
    let (said, messages) = folder.succeed("match in -o out.toml");
    assert_eq!(rows(&said), ["A3 57 +0 cents m in/open/a3.wav"]);
    assert!(said.contains("a thin match: away from A3"), "{said}");
    for words in ["not \"muted\" (1 file)", "--only", "such as a3 release.wav"] {
        assert!(messages.contains(words), "{messages}");
    }
    let (said, _) = folder.succeed("match in -o out.toml --only mute");
    assert_eq!(rows(&said), ["A3 57 +0 cents m in/muted/a3.wav"]);
    folder.refuse("match in -o out.toml --only arco", &["arco", "open, muted"]);
}
