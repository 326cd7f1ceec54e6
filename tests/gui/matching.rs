//! From a folder of recordings to a project that needs them no more.

use std::f64::consts::TAU;
use std::path::Path;

use test_host::{Address, Message};

use crate::MATCH_TAB;
use crate::desk::{Desk, INSTRUMENT, Point};
use crate::guests::Clap;

const CHOOSE: Point = [134, 147];
const PATH: Point = [480, 177];
const MATCH: Point = [690, 497];
const HEAR_RECORDING: Point = [580, 78];
const RATE: u32 = 32_000;

/// A second of a string with twenty partials.
fn record(path: &Path, key: f64) {
    let format = hound::WavSpec {
        channels: 1,
        sample_rate: RATE,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut wav = hound::WavWriter::create(path, format).unwrap();
    for seconds in (0..RATE).map(|frame| f64::from(frame) / f64::from(RATE)) {
        let partial = |number: f64| {
            let wave = (TAU * number * measure::hertz(key) * seconds).sin();
            0.2 / number * wave * (-(2.0 + 0.5 * number) * seconds).exp()
        };
        let sample: f64 = (1..=20).map(f64::from).map(partial).sum();
        wav.write_sample(sample as f32).unwrap();
    }
    wav.finalize().unwrap();
}

fn wait_for_sound(desk: &mut Desk, make: impl FnOnce(&mut Desk)) {
    desk.audio.send(Message::Choke(Address::ANY));
    desk.wait_for("silence", |desk| {
        desk.audio.log().peak = 0.0;
        desk.breathe();
        desk.audio.log().peak < 1e-3
    });
    make(desk);
    desk.wait_for("sound", |desk| desk.audio.log().peak > 0.02);
}

#[test]
fn a_folder_becomes_an_instrument_that_outlasts_it() {
    let folder = tempfile::tempdir().unwrap();
    for (key, name) in [(52.0, "a-p.wav"), (57.0, "b-m.wav"), (64.0, "c-f.wav")] {
        record(&folder.path().join(name), key);
    }
    std::fs::write(folder.path().join("torn.wav"), "not audio").unwrap();

    let mut desk = Desk::<Clap>::new(INSTRUMENT);
    desk.open();
    desk.click(MATCH_TAB);
    desk.click(CHOOSE);
    desk.click(PATH);
    desk.press("ctrl+a");
    desk.screen.type_text(folder.path().to_str().unwrap());
    desk.press("Return");
    desk.keep_picture("choosing");
    desk.click(MATCH);
    desk.wait_for("the voicing", |desk| !desk.field("voicing").is_empty());
    let voicing = desk.field("voicing");
    for note in ["note 52 40", "note 57 88", "note 64 120"] {
        assert!(voicing.contains(note), "no {note}");
    }
    drop(folder);

    wait_for_sound(&mut desk, |desk| desk.click(HEAR_RECORDING));
    wait_for_sound(&mut desk, |desk| {
        desk.audio.send(Message::NoteOn(Address::key(60), 0.8));
    });
    for percent in crate::pictures::ZOOM_PERCENTS {
        desk.resize([10 * percent, 64 * percent / 10]);
        desk.keep_picture(&format!("matched-{percent}"));
    }
}
