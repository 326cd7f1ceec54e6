use std::fs;
use std::path::Path;

use tautline_engine::params::{Mode, Param, Patch};
use tautline_engine::sound::{Step, Steps};

use super::{assert_refused, encodings};
use crate::{FileError, Preset};

const CLEAN: &str = r#"format = 3
mode = "instrument"
name = "Flügel"
steps = "0 -5@80 - (7@1)"

[values]
decay = "2.5 s"
exciter = "Hammer"
res_on = true
res_dry = -inf

[scale]
name = "fifths.scl"
text = """
Fifths
1
3/2
"""
"#;

fn parse(text: &str) -> Result<Preset, FileError> {
    Preset::parse(Path::new("Sound.toml"), text, Mode::Instrument)
}

#[test]
fn a_preset_holds_values_steps_and_a_tuning() {
    let mut wanted = Preset::new(Mode::Instrument, "Flügel");
    wanted.family = crate::Family::Keys;
    for (param, value) in [
        (Param::Decay, 2.5),
        (Param::Exciter, 2.0),
        (Param::ResOn, 1.0),
        (Param::ResDry, -60.0),
    ] {
        wanted.patch.set(param, value);
    }
    let steps = [
        (0, 100, false),
        (-5, 80, false),
        (0, 100, true),
        (7, 1, true),
    ];
    let steps = steps.map(|(offset, velocity, rest)| Step {
        offset,
        velocity,
        rest,
    });
    wanted.sound.steps = Steps(std::array::from_fn(|index| steps[index % 4]));
    wanted
        .sound
        .tuning
        .set_scale("fifths.scl", "Fifths\n1\n3/2\n")
        .unwrap();
    assert_eq!(parse(CLEAN), Ok(wanted));
    assert_eq!(
        parse("format = 3"),
        Ok(Preset::new(Mode::Instrument, "Sound"))
    );
}

#[test]
fn what_is_written_reads_back() {
    let mut preset = parse(CLEAN).unwrap();
    preset.description = r#"'''Quotes""" and a \ stay"#.to_owned();
    preset.patch.set(Param::Release, 0.12345);
    let keymap = "! C:\\'''\"\"\"\t\n0\n0\n127\n60\n69\n432\n0";
    preset.sound.tuning.set_keymap("a\"b.kbm", keymap).unwrap();
    assert_eq!(parse(&preset.to_toml()), Ok(preset));
}

/// A player with MPE on, A4 at 442 Hz and a short decay.
fn player() -> Patch {
    let mut patch = Patch::default();
    for (param, value) in [(Param::Mpe, 1.0), (Param::Tune, 442.0), (Param::Decay, 0.1)] {
        patch.set(param, value);
    }
    patch
}

#[test]
fn loading_keeps_the_set_up_that_a_preset_does_not_name() {
    for (text, mpe, tune) in [
        ("format = 2", 1.0, 442.0),
        ("format = 2\n[values]\ntune = 440", 1.0, 440.0),
        ("format = 2\n[values]\nmpe = false", 0.0, 442.0),
        ("format = 1\n[values]\nmpe = false\ntune = 440", 1.0, 442.0),
        ("format = 1\n[values]\nmpe = false\ntune = 432", 1.0, 432.0),
    ] {
        let loaded = parse(text).unwrap().patch_over(&player());
        let values = [Param::Mpe, Param::Tune, Param::Decay, Param::MixControllers];
        assert_eq!(values.map(|it| loaded[it]), [mpe, tune, 4.0, 1.0], "{text}");
    }
}

#[test]
fn saving_keeps_only_the_set_up_that_was_named() {
    let mut preset = parse("format = 2\n[values]\ntune = 415").unwrap();
    preset.patch = player();
    let saved = parse(&preset.to_toml()).unwrap();
    assert_eq!(saved.setup, [Param::Tune].into());
    let values = [Param::Mpe, Param::Tune, Param::Decay];
    assert_eq!(values.map(|it| saved.patch[it]), [0.0, 442.0, 0.1]);
}

#[test]
fn format_1_keeps_its_sound_also_when_it_is_saved_again() {
    let old = parse("format = 1\n[values]\nbalanced = \"Off\"").unwrap();
    let values = [Param::HammerOn, Param::MixControllers];
    assert_eq!(values.map(|it| old.patch[it]), [0.0, 1.0]);
    assert_eq!(parse(&old.to_toml()), Ok(old));
}

#[test]
fn no_factory_preset_changes_the_set_up() {
    for preset in Mode::ALL.into_iter().flat_map(Preset::factory) {
        assert!(preset.setup.is_empty(), "{}", preset.name);
    }
}

#[test]
fn encoding_case_and_spacing_do_not_matter() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("any.toml");
    let untidy = CLEAN
        .replace("decay = \"2.5 s\"", "\t Decay\u{a0}=\" 2,5S\"  ")
        .replace("[values]", "[ VALUES ]")
        .replace("instrument", "Instrument ")
        .replace("Hammer", "hammer");
    for bytes in encodings(&untidy) {
        fs::write(&path, bytes).unwrap();
        assert_eq!(Preset::load(&path, Mode::Instrument), parse(CLEAN));
    }
    // Latin-1 loses its accents, and nothing of its sound.
    fs::write(&path, super::latin_1(CLEAN)).unwrap();
    let (loaded, clean) = (
        Preset::load(&path, Mode::Instrument).unwrap(),
        parse(CLEAN).unwrap(),
    );
    assert_eq!(loaded.name, "Fl\u{fffd}gel");
    assert_eq!(
        (loaded.patch, loaded.sound.steps),
        (clean.patch, clean.sound.steps)
    );
}

#[test]
fn a_mistake_is_refused_with_its_line_and_cause() {
    for (right, wrong, line, cause) in [
        ("format = 3", "format = 4\nnovelty = 1", 1, "newer format 4"),
        ("format = 3", "", 1, "not a Tautline preset"),
        ("\"instrument\"", "\"effect\"", 2, "for the effect"),
        ("name = \"Flügel\"", "nmae = \"x\"", 3, "\"name\"?"),
        ("-5@80", "-50", 4, "step 2"),
        ("[values]", "", 7, "below a line with [values]"),
        ("decay =", "decya =", 7, "\"decay\"?"),
        ("\"2.5 s\"", "99", 7, "50 ms to 30 s"),
        ("\"2.5 s\"", "nan", 7, "not understood"),
        ("\"2.5 s\"", "2,5", 7, "quotes"),
        ("res_on = true", "DECAY = 3", 9, "twice"),
        ("3/2", "fifth", 14, "fifths.scl, line 3"),
    ] {
        let place = format!("Sound.toml, line {line}:");
        assert_refused(parse(&CLEAN.replace(right, wrong)), &[&place, cause]);
    }
}

#[test]
fn a_neck_is_read_and_written_and_a_wrong_one_is_named_with_what_is_allowed() {
    let read = |fields: &str| {
        Preset::parse(
            std::path::Path::new("lute.toml"),
            &format!("format = 3\n{fields}"),
            Mode::Instrument,
        )
    };
    let lute = read("open_strings = \"g2, c3 F3 57 D4 G♭4\"\nfrets = 8").unwrap();
    assert_eq!(
        (lute.sound.neck.open_strings(), lute.sound.neck.frets()),
        (&[43, 48, 53, 57, 62, 66][..], 8)
    );
    assert_eq!(
        Preset::parse(
            std::path::Path::new("lute.toml"),
            &lute.to_toml(),
            Mode::Instrument
        )
        .unwrap(),
        lute
    );
    let thirteen = format!("open_strings = \"{}\"", "E2 ".repeat(13));
    for (fields, message) in [
        (
            "open_strings = \"E2 A\"",
            "line 2: open_strings has \"A\"; write 1 to 12 notes",
        ),
        ("open_strings = \"C10\"", "open_strings has \"C10\""),
        ("open_strings = \"\"", "open_strings has 0 notes"),
        (&thirteen, "open_strings has 13 notes"),
        (
            "frets = -1",
            "frets is \"-1\"; write a whole number up to 36, or 0 for none",
        ),
        ("frets = 37", "frets is \"37\""),
        ("frets = 2.5", "frets is \"2.5\""),
        (
            "[values]\nfrets = 20",
            "frets belongs above the line with [values]",
        ),
    ] {
        let error = read(fields).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn an_old_category_gives_the_family_or_else_becomes_a_tag() {
    use crate::Family::*;
    for (fields, family, tags) in [
        ("category = \"bowed\"", Bowed, ""),
        (
            "category = \"Mine\"\n[values]\nexciter = \"Hammer\"",
            Keys,
            "Mine",
        ),
        (
            "category = \"Plucked\"\n[voicing]\nname = \"nylon-guitar\"",
            Guitar,
            "Plucked",
        ),
    ] {
        let preset = parse(&format!("format = 2\n{fields}")).unwrap();
        assert_eq!((preset.family, preset.tags_text().as_str()), (family, tags));
    }
}

#[test]
fn an_effect_holds_its_whole_instrument() {
    let parse = |text: &str| Preset::parse("x.toml".as_ref(), text, Mode::Effect);
    let named = parse("format = 3\n[instrument]\nname = \"grand piano\"").unwrap();
    let text = named.to_toml();
    assert!(text.contains("[instrument.voicing]") && text.len() > 10_000);
    assert_eq!(parse(&text), Ok(named));
    for (table, cause) in [
        (
            "name = \"Grand Pianno\"",
            "line 3: the instrument \"Grand Pianno\" is not built in",
        ),
        (
            "name = \"Harp\"\nfrets = 2",
            "a name alone, or a whole preset",
        ),
        ("format = 3\n[instrument.values]\ndecay = 99", "line 5"),
    ] {
        let error = parse(&format!("format = 3\n[instrument]\n{table}"))
            .unwrap_err()
            .to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn routes_macros_and_a_second_voicing_are_read_and_written() {
    let text = "format = 3\nmacros = ['Air', '', 'Höhe \"2\"']\n[[route]]\nfrom = 'LFO_1'\nto = 'brightness'\namount = '-40 %'\n\
        [[route]]\nfrom = 'key'\nto = 'pitch'\namount = 0.25\n[voicing]\nname = 'harpsichord'\n[second_voicing]\nname = 'kalimba'";
    let preset = parse(text).unwrap();
    assert_eq!(
        preset.sound.routes.to_string(),
        "lfo_1>brightness=-40 key>pitch=0.25"
    );
    assert_eq!(preset.sound.macros, ["Air", "", "Höhe \"2\"", ""]);
    assert_eq!(parse(&preset.to_toml()), Ok(preset));
}

#[test]
fn a_wrong_route_is_named_with_what_is_allowed() {
    let route = |from: &str, to: &str, amount: &str| {
        format!("[[route]]\nfrom = '{from}'\nto = '{to}'\namount = {amount}\n")
    };
    for (mode, routes, cause) in [
        (
            Mode::Instrument,
            route("lfo_3", "decay", "1"),
            "line 3: \"lfo_3\" is no source of the instrument; choose among lfo_1, lfo_2, envelope, velocity",
        ),
        (
            Mode::Effect,
            route("velocity", "res_wet", "1"),
            "choose among lfo_1, lfo_2, envelope, macro_1",
        ),
        (
            Mode::Instrument,
            route("key", "decai", "1"),
            "line 4: \"decai\" is no target",
        ),
        (
            Mode::Instrument,
            route("key", "strings", "1"),
            "pitch, or to a continuous parameter",
        ),
        (
            Mode::Effect,
            route("lfo_1", "decay", "1"),
            "parameter of the effect",
        ),
        (
            Mode::Instrument,
            route("key", "decay", "101"),
            "from -100 to 100",
        ),
        (
            Mode::Instrument,
            route("key", "decay", "1").repeat(13),
            "line 51: the route from key to decay is one too many; a sound has up to 12",
        ),
        (
            Mode::Instrument,
            "[[route]]\nfrom = 'key'".to_owned(),
            "has no to",
        ),
        (
            Mode::Instrument,
            "[second_voicing]\nname = 'kalimba'".to_owned(),
            "needs a [voicing]",
        ),
    ] {
        let error = Preset::parse("x.toml".as_ref(), &format!("format = 3\n{routes}"), mode)
            .unwrap_err()
            .to_string();
        assert!(error.contains(cause), "{error}");
    }
}
