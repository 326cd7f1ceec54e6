//! Presets, settings, tunings and the lists.

use std::fs;

use crate::builders::*;
use crate::program::{BARE, Folder};

const OWN: &str = "format = 1\nname = 'Baroque'\n[values]\ntune = '415 Hz'";

fn folder() -> Folder {
    Folder::new()
        .with("in.mid", song(NOTE))
        .with("click.wav", float_wav(&[0.5]))
}

#[test]
fn the_demo_plays_at_a_healthy_level_and_the_same_each_time() {
    let folder = Folder::new().with("demo.mid", include_bytes!("../../assets/demo.mid"));
    let sound = folder.sound("render demo.mid");
    assert_eq!(
        (sound.spec.sample_rate, sound.spec.bits_per_sample),
        (48_000, 32)
    );
    assert!((0.1..1.0).contains(&sound.peak(0.0, 26.0)));
    assert!(
        sound.peak(sound.seconds() - 0.01, 99.0) < 1e-4,
        "the tail is cut short"
    );
    assert_eq!(sound.messages, "");
    assert!(sound.frames == folder.sound("render demo.mid").frames);
}

#[test]
fn a_preset_comes_by_name_or_file_and_settings_override_it() {
    let folder = folder().with("presets/instrument/own.toml", OWN);
    for (options, hertz) in [
        ("--preset baroque", 415.0),
        ("--preset presets/instrument/own.toml --rate 44.1k", 415.0),
        ("--set tune=432 --preset Baroque", 432.0),
    ] {
        folder
            .sound(&format!("render in.mid {BARE} {options}"))
            .assert_pitch(0.1, 0.6, hertz);
    }
}

#[test]
fn scales_and_maps_retune_both_modes() {
    let folder = folder()
        .with("fifths.scl", "Fifths\n1\n3/2\n")
        .with("a.kbm", "0\n0\n127\n68\n68\n200\n0\n");
    let tuning = "--scale fifths.scl --keymap a.kbm";
    folder
        .sound(&format!("render in.mid {BARE} {tuning}"))
        .assert_pitch(0.1, 0.6, 300.0);
    folder
        .sound(&format!("resonate click.wav -s res_note=69 {tuning}"))
        .assert_pitch(0.1, 0.6, 300.0);
}

#[test]
fn ableton_and_anamark_files_are_scales_too() {
    let folder = folder()
        .with(
            "a.ascl",
            "Semitones\n1\n100.0,C#\n! @ABL REFERENCE_PITCH 3 0 216",
        )
        .with("a.tun", "[Tuning]\nnote 69=7000");
    for (file, hertz) in [("a.ascl", 363.267), ("a.tun", 466.164)] {
        folder
            .sound(&format!("render in.mid {BARE} --scale {file}"))
            .assert_pitch(0.1, 0.6, hertz);
    }
}

#[test]
fn each_shell_gets_the_commands_and_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let (script, _) = Folder::new().succeed(&format!("completions {shell}"));
        for word in ["tautline", "resonate", "programs"] {
            assert!(script.contains(word), "{shell} lacks {word}");
        }
    }
}

#[test]
fn keys_tune_the_resonator_unless_that_is_switched_off() {
    let chord = song(&[0, 0x90, 60, 100, 0, 64, 100, 0, 69, 100]);
    let folder = folder()
        .with("chord.mid", chord)
        .with("line.mid", song(&[0, 0x90, 58, 100]));
    let line = folder.sound("resonate click.wav --midi line.mid");
    line.assert_pitch(0.3, 0.8, 233.082);
    assert!(line.messages.contains("res_midi=Transpose"));
    assert!(
        folder
            .sound("resonate click.wav --midi chord.mid")
            .messages
            .contains("res_midi=Chord")
    );
    let off = folder.sound("resonate click.wav --midi line.mid -s res_midi=off");
    assert!(off.frames == folder.sound("resonate click.wav").frames);
}

#[test]
fn a_mistake_is_named_and_the_nearest_name_offered() {
    let folder = folder()
        .with("presets/instrument/own.toml", OWN)
        .with("bad.scl", "x\n1\nfifth");
    for (options, parts) in [
        ("--set decya=2", ["decya", "\"decay\"?"]),
        ("--set decay=99", ["99", "50 ms to 30 s"]),
        ("--set decay", ["decay", "ID=VALUE"]),
        ("--preset barock", ["barock", "\"Baroque\"?"]),
        ("--preset karplus", ["karplus", "\"Karplus 1983\"?"]),
        ("--preset gone.toml", ["gone.toml", "cannot be read"]),
        ("--scale bad.scl", ["bad.scl, line 3", "fifth"]),
        ("--keymap presets", ["presets", "not a file"]),
        ("--rate 5", ["--rate", "1536000"]),
        ("--bits 8", ["--bits", "16, 24, 32"]),
    ] {
        folder.refuse(&format!("render in.mid -o out.wav {options}"), &parts);
    }
    folder.refuse(
        "render gone.mid -o out.wav",
        &["gone.mid", "cannot be read"],
    );
    folder.refuse(
        "resonate click.wav -o out.wav -s decay=1",
        &["of the instrument"],
    );
}

#[test]
fn the_list_of_presets_survives_a_broken_file() {
    let folder = folder()
        .with("presets/instrument/own.toml", OWN)
        .with("presets/effect/bad.toml", "?");
    let (list, messages) = folder.succeed("presets");
    assert!(list.contains("Baroque") && list.contains("Karplus 1983"));
    assert!(messages.contains("bad.toml, line 1"));
}

#[test]
fn the_manual_lists_the_parameters_of_this_build() {
    let page =
        fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/parameters.md")).unwrap();
    assert!(
        page.lines()
            .eq(Folder::new().succeed("params --markdown").0.lines()),
        "run `cargo run -- params --markdown > docs/parameters.md`"
    );
    assert!(
        Folder::new()
            .succeed("params")
            .0
            .contains("50 ms to 30 s; default 4 s")
    );
}

#[test]
fn a_name_that_is_broken_or_ambiguous_is_an_error_that_names_the_files() {
    let folder = folder()
        .with(
            "presets/instrument/Koto.toml",
            "format = 3\n[values]\ndecay = 'long'",
        )
        .with("presets/instrument/one.toml", OWN)
        .with("presets/instrument/other.toml", OWN);
    folder.refuse("render in.mid -p Koto", &["Koto.toml", "long"]);
    folder.refuse("render in.mid -p baroque", &["one.toml", "other.toml"]);
}

#[test]
fn composed_and_decomposed_accents_are_one_name() {
    let spellings = ["Fl\u{fc}gel", "Flu\u{308}gel"];
    for stored in spellings {
        let folder = folder().with(
            "presets/instrument/own.toml",
            OWN.replace("Baroque", stored),
        );
        for asked in spellings {
            let sound = folder.sound(&format!("render in.mid {BARE} -p {asked}"));
            sound.assert_pitch(0.1, 0.9, 415.0);
        }
    }
}

#[test]
fn an_ableton_scale_in_a_preset_keeps_its_reference_pitch() {
    let scale = "x\n1\n2/1\n! @ABL REFERENCE_PITCH 3 0 250";
    let preset = format!("format = 3\n[scale]\nname = 'x.ascl'\ntext = '''\n{scale}'''");
    let folder = Folder::new()
        .with("own.toml", preset)
        .with("in.mid", song(&[0, 0x90, 60, 100, 100, 0x80, 60, 0]));
    let sound = folder.sound(&format!("render in.mid {BARE} -p own.toml"));
    sound.assert_pitch(0.1, 0.9, 250.0);
}

#[test]
fn an_exciter_that_is_set_takes_the_bow_off_the_string() {
    let render = |settings| folder().sound(&format!("render in.mid -p Violin {settings}"));
    let plucked = render("-s exciter=Pluck").frames;
    assert!(plucked == render("-s bow=Off -s exciter=Pluck").frames);
    assert!(plucked != render("").frames);
}

#[test]
fn resonate_rings_with_an_instrument_by_name_or_file_and_names_a_wrong_one() {
    let folder = Folder::new()
        .with("click.wav", float_wav(&[0.5]))
        .with("short.toml", "format = 3\n[values]\ndecay = 0.2")
        .with("bad.toml", "format = 3\n[values]\ndecay = 99");
    let [harp, short] = ["harp", "short.toml"].map(|it| {
        folder.sound(&format!(
            "resonate click.wav -s res_ring=10 --instrument {it}"
        ))
    });
    assert!(harp.seconds() > 3.0 * short.seconds());
    let four = |more: &str| folder.sound(&format!("resonate click.wav {more}")).frames;
    assert!(four("") == four("--instrument harp -s res_strings=Four"));
    folder.refuse(
        "resonate click.wav --instrument Harpp",
        &["\"Harpp\"", "Harp"],
    );
    folder.refuse(
        "resonate click.wav --instrument bad.toml",
        &["bad.toml, line 3"],
    );
}
