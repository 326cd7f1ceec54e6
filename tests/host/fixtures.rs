//! States and presets that every later release must open whole, and play as they were played.
//!
//! Each fixture has a `.signature` beside it. The ignored test `record` writes the states and
//! signatures that are missing, and never replaces one.
//!
//! The instrument of formats 1 and 2 had another kind of width, so its sides no longer match their
//! signatures one by one. Those fixtures are played with `width` at 0, which gives their sum to
//! mono, and have to match `narrow_signatures.json`. That was recorded from the release that wrote format 2.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use serde_json::{Value, json};
use test_host::{Plugin, Stereo};

use crate::rig::*;
use crate::spectrum::*;

/// The folder for the format that this release writes.
const CURRENT: &str = "format-3";
const SPANS: [f64; 5] = [0.0, 0.1, 0.3, 0.6, 1.0];
/// Quieter bands are recorded at this level, because rounding decides them.
const FLOOR_DB: f64 = -90.0;

/// A MIDI file of one second: keys 48 and 67, held for 0.6 s.
const TWO_NOTES: &[u8] = b"MThd\0\0\0\x06\0\0\0\x01\0\x32MTrk\0\0\0\x14\
    \0\x90\x30\x64\x0b\x90\x43\x50\x31\x80\x30\0\0\x80\x43\0\x28\xff\x2f\0";

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../fixtures")
}

/// The fixtures of every format that have an extension.
fn fixtures(extension: &str) -> Vec<PathBuf> {
    let list = |folder| fs::read_dir(folder).unwrap().map(|it| it.unwrap().path());
    let all = list(root()).flat_map(list);
    let found = Vec::from_iter(all.filter(|path| path.extension() == Some(extension.as_ref())));
    assert!(found.len() >= 3, "fixtures are missing");
    found
}

fn kind_of(fixture: &Path) -> Kind {
    let name = fixture.file_name().unwrap().to_string_lossy();
    KINDS[usize::from(name.starts_with("effect"))]
}

fn read_json(path: &Path) -> Value {
    let bytes = fs::read(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    serde_json::from_slice(&bytes).unwrap()
}

fn signature_path(fixture: &Path) -> PathBuf {
    fixture.with_added_extension("signature")
}

/// For each side and span of time: the strongest pitch or 0, then each octave's level in dB.
fn signature(audio: &Stereo) -> Vec<Vec<f64>> {
    let row = |side: &[f32], edges: &[f64]| {
        let spectrum = Spectrum::of(span(side, edges[0]..edges[1]));
        let octave = |bottom: u8| spectrum.band_db(f64::from(bottom)..f64::from(bottom + 12));
        let levels = (30..126).step_by(12).map(|it| octave(it).max(FLOOR_DB));
        let (pitch, level) = spectrum.strongest(24.0..120.0);
        let pitch = if level > FLOOR_DB { pitch } else { 0.0 };
        let row = [pitch].into_iter().chain(levels);
        row.map(|it| (it * 100.0).round() / 100.0).collect()
    };
    let rows = |side| SPANS.windows(2).map(move |edges| row(side, edges));
    audio.iter().map(Vec::as_slice).flat_map(rows).collect()
}

/// `play` plays the fixture with some settings over its own.
fn assert_sounds_as_recorded(fixture: &Path, play: fn(&Path, &str) -> Stereo) {
    let recorded: Vec<Vec<f64>> =
        serde_json::from_value(read_json(&signature_path(fixture))).unwrap();
    let narrow: Value = serde_json::from_str(include_str!("narrow_signatures.json")).unwrap();
    let [format, file] =
        [fixture.parent().unwrap(), fixture].map(|it| it.file_name().unwrap().to_str().unwrap());
    let Some(narrow) = narrow[format].get(file) else {
        return assert_matches(fixture, &play(fixture, ""), &recorded);
    };
    let narrow: Vec<Vec<f64>> = serde_json::from_value(narrow.clone()).unwrap();
    assert_matches(fixture, &play(fixture, "width=0"), &narrow);
}

fn assert_matches(fixture: &Path, audio: &Stereo, recorded: &[Vec<f64>]) {
    let (heard, name) = (signature(audio), fixture.display());
    assert_eq!(heard.len(), recorded.len(), "{name}");
    for (heard, recorded) in heard.iter().zip(recorded) {
        let errors = Vec::from_iter(heard.iter().zip(recorded).map(|(a, b)| (a - b).abs()));
        let is_same = errors[0] < 0.025 && errors[1..].iter().all(|&error| error < 0.5);
        assert!(is_same, "{name}\nheard    {heard:?}\nrecorded {recorded:?}");
    }
}

fn open_state(fixture: &Path) -> Plugin {
    kind_of(fixture).restore(&to_stream(&read_json(fixture)))
}

fn play_state(fixture: &Path, settings: &str) -> Stereo {
    let mut plugin = open_state(fixture);
    plugin.set(settings).unwrap();
    plugin.phrase()
}

fn write_noise(path: &Path) {
    let format = hound::WavSpec {
        channels: 2,
        sample_rate: RATE as u32,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let (mut wav, [left, right]) = (hound::WavWriter::create(path, format).unwrap(), noise(0.1));
    for sample in left.into_iter().zip(right).flat_map(<[f32; 2]>::from) {
        wav.write_sample(sample).unwrap();
    }
    wav.finalize().unwrap();
}

/// Hosts know nothing of preset files, so the command line plays them.
fn play_preset(fixture: &Path, settings: &str) -> Stereo {
    let folder = tempfile::tempdir().unwrap();
    let [midi, wav, output] = ["in.mid", "in.wav", "out.wav"].map(|it| folder.path().join(it));
    fs::write(&midi, TWO_NOTES).unwrap();
    write_noise(&wav);
    let (command, input) = match kind_of(fixture) {
        Kind::Instrument => ("render", &midi),
        Kind::Effect => ("resonate", &wav),
    };
    let [program, command, to, with] = ["tautline", command, "-o", "--preset"].map(Path::new);
    let arguments = [program, command, input, to, &output, with, fixture];
    let settings = settings
        .split_whitespace()
        .flat_map(|setting| ["--set", setting].map(Path::new));
    let arguments = Vec::from_iter(arguments.into_iter().chain(settings).map(Path::as_os_str));
    let code = tautline::run_command_line(arguments);
    assert_eq!(code, ExitCode::SUCCESS, "{}", fixture.display());
    let samples = hound::WavReader::open(output).unwrap().into_samples();
    let samples: Vec<f32> = samples.map(Result::unwrap).collect();
    [0, 1].map(|side| samples.iter().skip(side).step_by(2).copied().collect())
}

#[test]
fn every_stored_state_opens_whole_and_sounds_the_same() {
    for fixture in fixtures("json") {
        let (stored, mut plugin) = (read_json(&fixture), open_state(&fixture));
        let opened = plugin.state();
        for part in ["params", "fields"] {
            let entries = stored[part].as_object().unwrap();
            for (key, value) in entries.iter().filter(|(key, _)| *key != "format") {
                if key == "instrument" {
                    // It is a preset's text, which a later release writes with more lines.
                    let [then, now] = [value, &opened[part][key]].map(|it| it.as_str().unwrap());
                    let lost = then
                        .lines()
                        .skip(1)
                        .find(|line| !now.lines().any(|it| it == *line));
                    assert_eq!(lost, None, "{}", fixture.display());
                } else {
                    assert_eq!(opened[part][key], *value, "{key} of {}", fixture.display());
                }
            }
        }
        assert_sounds_as_recorded(&fixture, play_state);
    }
}

#[test]
fn every_stored_preset_opens_and_sounds_the_same() {
    for fixture in fixtures("toml") {
        assert_sounds_as_recorded(&fixture, play_preset);
    }
}

/// Projects hold automation as travel, so what a travel means may never change.
fn meanings() -> Value {
    let mut meanings = json!({});
    for kind in KINDS {
        let control = &mut kind.open().control;
        for param in control.params().unwrap() {
            let shown = |sixths| control.to_text(param.id, param.max * sixths / 6.0).unwrap();
            let shown = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0].map(shown).join(" | ");
            meanings[param.id.to_string()] = shown.into();
        }
    }
    meanings
}

#[test]
fn stored_automation_keeps_its_meaning() {
    let now = meanings();
    for folder in fs::read_dir(root()).unwrap() {
        let stored = read_json(&folder.as_ref().unwrap().path().join("travels"));
        for (id, meaning) in stored.as_object().unwrap() {
            assert_eq!(now[id], *meaning, "parameter {id} in {folder:?}");
        }
    }
}

#[test]
#[ignore = "writes the fixtures that are missing"]
fn record() {
    let write_new = |path: PathBuf, text: String| {
        if !path.exists() {
            fs::write(path, text + "\n").unwrap();
        }
    };
    fs::create_dir_all(root().join(CURRENT)).unwrap();
    let mut struck = Kind::Instrument.start("exciter=Hammer strings=3 stiffness=40 res_on=On");
    struck.set_field("tuning", &equal_tuning(19, ""));
    let mut pattern = Kind::Instrument.start("seq_run=On damping=One-zero body=Banjo decay=1");
    pattern.set_field("steps", "0 7@60 - 12 (3) -5@127");
    let mut voiced = Kind::Instrument.start("spread=60 body=Off tilt=20 decay=5");
    let matched = fs::read_to_string(root().join("format-2/matched.toml")).unwrap();
    voiced.set_field("voicing", matched.split("'''").nth(1).unwrap());
    voiced.set_field("voicing_name", "Fixture");
    let mut bowed = Kind::Instrument.start("bow=On timbre=55 strings=2 detune=9 body=Off");
    let cello = include_str!("../../assets/voicings/cello-bowed.toml");
    bowed.set_field("voicing", cello.split("'''").nth(1).unwrap());
    bowed.set_field("voicing_name", "Fixture");
    let buzzing = Kind::Instrument.start("buzz=70 twang=30 pickup=60 sympathy=90 decay=9");
    let mut guitar = Kind::Instrument
        .start("neck=On capo=2 life=60 noises=80 amp=On drive=50 pickup=100 sympathy=40 bass=3");
    guitar.set_field("open_strings", "D2 A2 D3 G3 A3 D4");
    let player = Kind::Instrument.start("bow=On life=70 auto_vibrato=60 players=3 take=5");
    let piano = Kind::Instrument.start(
        "exciter=Hammer stiffness=40 stretch=100 damper_leak=60 undamped_above=F6 noises=60",
    );
    let mut routed = Kind::Instrument.start("lfo_1_rate=3 macro_2=40 blend=50");
    for (field, voicing) in [
        ("voicing", "matched.toml"),
        ("second_voicing", "instrument.toml"),
    ] {
        let preset = fs::read_to_string(root().join("format-2").join(voicing)).unwrap();
        routed.set_field(field, preset.split("'''").nth(1).unwrap());
    }
    routed.set_field(
        "routes",
        "lfo_1>brightness=30 velocity>decay=-20 macro_2>tilt=40",
    );
    let mut ringing =
        Kind::Effect.start("res_strings=Instrument res_ring=60 res_low_cut=150 res_dry=-40");
    ringing.set_field("instrument", &matched);
    let [mut instrument, mut effect] = KINDS.map(crate::state::edited);
    instrument.set("gain=3 res_dry=-2").unwrap();
    let audible = "bypass=Off res_lfo_depth=0.1 res_wet=6 res_gain_1=-2 res_cutoff_1=4k";
    effect.set(audible).unwrap();
    for (name, mut plugin) in [
        ("instrument-default", Kind::Instrument.start("")),
        ("instrument-edited", instrument),
        ("instrument-struck", struck),
        ("instrument-pattern", pattern),
        ("instrument-voiced", voiced),
        ("instrument-bowed", bowed),
        ("instrument-buzzing", buzzing),
        ("instrument-guitar", guitar),
        ("instrument-player", player),
        ("instrument-piano", piano),
        ("instrument-routed", routed),
        ("effect-ringing", ringing),
        ("effect-default", Kind::Effect.start("")),
        ("effect-edited", effect),
    ] {
        let path = root().join(CURRENT).join(name).with_extension("json");
        write_new(path, plugin.state().to_string());
    }
    write_new(
        root().join(CURRENT).join("travels"),
        format!("{:#}", meanings()),
    );

    let states = fixtures("json").into_iter();
    let states = states.map(|path| (play_state(&path, ""), path));
    let presets = fixtures("toml").into_iter();
    for (audio, path) in states.chain(presets.map(|path| (play_preset(&path, ""), path))) {
        assert!(level_db(&audio[0]) > -70.0, "{} is silent", path.display());
        let rows = json!(signature(&audio)).to_string();
        write_new(signature_path(&path), rows.replace("],", "],\n "));
    }
}
