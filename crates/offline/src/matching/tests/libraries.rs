//! Sample libraries, laid out as people's are.

use std::fs;
use std::path::PathBuf;

use super::*;

const KEYS: [u8; 4] = [48, 52, 57, 63];
const NAMES: [&str; 4] = ["c3", "e3", "a3", "eb4"];

struct Shelf(tempfile::TempDir);

impl Shelf {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        path
    }

    fn record(&self, name: &str, samples: &[f32]) {
        let format = hound::WavSpec {
            channels: 1,
            sample_rate: RATE as u32,
            bits_per_sample: 32,
            sample_format: hound::SampleFormat::Float,
        };
        let mut wav = hound::WavWriter::create(self.path(name), format).unwrap();
        samples.iter().for_each(|it| wav.write_sample(*it).unwrap());
        wav.finalize().unwrap();
    }

    fn open(&self, only: Option<&str>) -> Library {
        Library::open(&[self.0.path().to_owned()], only).unwrap()
    }

    fn findings(&self) -> Findings {
        find(&self.open(None).samples, Search::default(), &Unwatched).unwrap()
    }

    /// The key and the velocity that a file is taken for.
    fn reading(findings: &Findings, name: &str) -> Option<(u8, u8)> {
        let found = findings.takes.iter().find(|it| it.0.label.ends_with(name));
        found.map(|(take, velocity)| (take.key, *velocity))
    }
}

/// A note that is normalised, and whose partials fall by `darkness` times 6 dB an octave more.
fn normalised(pitch: f64, darkness: f64) -> Vec<f32> {
    let mut sines = string(pitch, 1e-4);
    for (sine, number) in sines.iter_mut().zip(1..) {
        sine.amplitude /= f64::from(number).powf(darkness);
    }
    let samples = sound(&sines, 0.8);
    let peak = signal::peak(&samples);
    samples.iter().map(|it| 0.9 * it / peak).collect()
}

#[test]
fn normalised_layers_are_ordered_by_their_names_or_else_by_their_tone() {
    for pattern in [
        "{mark}/{key}",
        "Lute_L{layer}_{key}",
        "{key}-{layer}",
        "{word}",
    ] {
        let (shelf, mut files) = (Shelf::new(), Vec::new());
        for (key, letter) in KEYS.into_iter().zip(["w", "x", "y", "z"]) {
            for (layer, mark) in ["p", "mf", "f"].into_iter().enumerate() {
                let word = letter.to_owned() + ["u", "a", "o"][layer];
                let name = pattern.replace("{mark}", mark).replace("{word}", &word) + ".wav";
                let name = name
                    .replace("{key}", &key.to_string())
                    .replace("{layer}", &layer.to_string());
                shelf.record(&name, &normalised(key.into(), 1.0 - 0.5 * layer as f64));
                files.push((name, (key, [40, 88, 120][layer])));
            }
        }
        let found = shelf.findings();
        for (name, wanted) in files {
            assert_eq!(Shelf::reading(&found, &name), Some(wanted), "{name}");
        }
    }
}

#[test]
fn takes_of_one_dynamic_are_one_layer() {
    let shelf = Shelf::new();
    for (key, name) in KEYS.into_iter().zip(NAMES) {
        for take in 1..=3 {
            let darkness = 0.5 + 0.08 * f64::from((take + key) % 3);
            shelf.record(
                &format!("{name} take {take}.wav"),
                &normalised(key.into(), darkness),
            );
        }
    }
    assert_eq!(
        Vec::from_iter(shelf.findings().takes.iter().map(|it| it.1)),
        [88; 12]
    );
}

#[test]
fn a_large_library_is_sorted_without_being_read() {
    let shelf = Shelf::new();
    let write = |name: String| fs::write(shelf.path(&name), "").unwrap();
    for key in 40..70 {
        for (layer, take) in (1..=3).flat_map(|layer| [(layer, 1), (layer, 2)]) {
            for set in ["Close/Open", "Close/Muted", "Room/Open"] {
                write(format!("{set}/{key}_vl{layer}_rr{take}.wav"));
            }
        }
        write(format!("Close/Open/{key}_rel.wav"));
    }
    write("Close/Open/whole song.wav".into());
    let is_all_in = |library: &Library, folder: &str| {
        let is_in = |it: &library::Sample| it.path.parent().unwrap().ends_with(folder);
        library.samples.len() == 90 && library.samples.iter().all(is_in)
    };
    let library = shelf.open(None);
    assert!(is_all_in(&library, "Close/Open"));
    assert_eq!(
        (
            library.sets.len(),
            library.noises.len(),
            library.spare_files
        ),
        (3, 31, 90)
    );
    assert!(is_all_in(&shelf.open(Some("MUTED")), "Close/Muted"));
    assert!(is_all_in(&shelf.open(Some("room\\open")), "Room/Open"));
    assert!(is_all_in(&shelf.open(Some("room open")), "Room/Open"));
    let error = Library::open(&[shelf.0.path().to_owned()], Some("arco")).unwrap_err();
    assert!(
        error
            .to_string()
            .contains("close open, room open, close muted"),
        "{error}"
    );
}

#[test]
fn a_map_gives_layers_and_roles_to_samples_whose_names_say_nothing() {
    let shelf = Shelf::new();
    for (name, key) in [
        ("one", 52.0),
        ("two", 52.0),
        ("three", 57.0),
        ("four", 57.0),
    ] {
        shelf.record(&format!("Samples/{name}.wav"), &normalised(key, 0.5));
    }
    let map = "<control> default_path=..\\samples\\\n#include \"Parts\\NOTES.txt\"\n\
        <group> trigger=release <region> key=57 sample=four.wav";
    let notes = "<group> key=52 <region> hivel=63 sample=TWO.wav <region> lovel=64 sample=one.flac\n\
        <group> <region> key=57 sample=three.wav";
    fs::write(shelf.path("Programs/lute.sfz"), map).unwrap();
    fs::write(shelf.path("Programs/parts/notes.txt"), notes).unwrap();
    let alone = Library::open(&[shelf.path("Programs/lute.sfz")], None).unwrap();
    for found in [
        shelf.findings(),
        find(&alone.samples, Search::default(), &Unwatched).unwrap(),
    ] {
        let readings =
            ["one", "two", "three", "four"].map(|it| Shelf::reading(&found, &format!("{it}.wav")));
        assert_eq!(
            readings,
            [Some((52, 99)), Some((52, 40)), Some((57, 88)), None]
        );
    }
}

#[test]
fn a_name_settles_an_octave_and_the_sound_overrules_a_wrong_name() {
    let shelf = Shelf::new();
    // The instrument is nearly a quarter tone sharp, and its maker's middle C is C3.
    for (pitch, name) in [
        (48.4, "c2"),
        (52.55, "e2"),
        (57.45, "a2"),
        (60.4, "c3"),
        (62.45, "g3"),
    ] {
        shelf.record(&format!("{name}.wav"), &normalised(pitch, 0.5));
    }
    let mut sines = string(55.45, 1e-4);
    sines
        .iter_mut()
        .step_by(2)
        .for_each(|it| it.amplitude *= 0.003);
    shelf.record("g2.wav", &sound(&sines, 0.8));
    let found = shelf.findings();
    let keys = ["c2", "e2", "a2", "c3", "g3", "g2"]
        .map(|it| Shelf::reading(&found, &format!("{it}.wav")).unwrap().0);
    assert_eq!(keys, [48, 52, 57, 60, 62, 55]);
}

#[test]
fn a_thud_is_left_out_and_a_note_on_the_wrong_key_is_doubted() {
    let shelf = Shelf::new();
    for (key, name) in KEYS.into_iter().zip(NAMES) {
        shelf.record(&format!("{name}.wav"), &normalised(key.into(), 0.5));
    }
    let mut sines = string(55.0, 1e-4);
    sines.iter_mut().for_each(|it| it.loss += 9.0);
    shelf.record("g3.wav", &sound(&sines, 0.8));
    let mut found = shelf.findings();
    assert_eq!(found.takes.len(), 4);
    assert!(
        found.left_out[0]
            .to_string()
            .contains("g3.wav: the G3 at 0.0 s dies far sooner")
    );

    // The files are in the order of their names.
    found.takes[0].0 = found.takes[0].0.on_key(45);
    found.takes[2].0 = found.takes[2].0.on_key(53);
    let matched = build(found.takes, "", &Unwatched).unwrap();
    let doubts = Vec::from_iter(matched.notes.iter().map(|it| it.doubt));
    assert_eq!(
        doubts[..3],
        [Some(Doubt::OctaveTooLow), None, Some(Doubt::OutOfTune)]
    );
    let verdict = matched.verdict().join(" ");
    for words in [
        "record them again: A2, F3.",
        "Record A#3 next",
        "too short",
        "one dynamic",
    ] {
        assert!(verdict.contains(words), "{verdict}");
    }
}

#[cfg(unix)]
#[test]
fn links_are_followed_once_and_never_upwards() {
    let shelf = Shelf::new();
    for name in ["lute/notes/a3.wav", "elsewhere/c3.wav", "harp/e3.wav"] {
        fs::write(shelf.path(name), "").unwrap();
    }
    for (link, target) in [
        ("lute/a", "notes"),
        ("lute/notes/up", ".."),
        ("lute/top", ".."),
        ("lute/more", "../elsewhere"),
    ] {
        std::os::unix::fs::symlink(target, shelf.path(link)).unwrap();
    }
    let library = Library::open(&[shelf.path("lute")], None).unwrap();
    let paths = Vec::from_iter(library.samples.into_iter().map(|it| it.path));
    assert_eq!(
        paths,
        ["lute/more/c3.wav", "lute/notes/a3.wav"].map(|it| shelf.path(it))
    );
}

#[test]
fn a_long_recording_gives_each_note_once_wherever_its_pieces_are_joined() {
    let starts = [1.0, 27.0, 29.99, 33.5, 60.0, 64.0];
    let mut samples = hiss(67 * RATE as usize, 1e-4);
    for (start, key) in starts.into_iter().zip(60..) {
        let note = sound(&string(key.into(), 1e-4), 2.5);
        samples[(start * RATE) as usize..]
            .iter_mut()
            .zip(note)
            .for_each(|(sum, it)| *sum += it);
    }
    let found = findings(&samples);
    assert_eq!(keys(&found), [60, 61, 62, 63, 64, 65]);
    for ((take, _), start) in found.takes.iter().zip(starts) {
        assert_near(take.start_seconds, start, 0.005, take.key);
        assert!(take.clip.seconds() > 2.4);
    }
}

#[test]
fn the_overtone_of_a_tine_moves_with_the_key() {
    const RATIO: f64 = 6.4;
    let sine = |hertz, amplitude, loss| Sine {
        hertz,
        amplitude,
        loss,
    };
    let hertz = measure::hertz(57.0);
    let tine = [sine(hertz, 0.4, 2.0), sine(RATIO * hertz, 0.1, 6.0)];
    let played = playing::play(&matched(&sound(&tine, 2.0)).preset, 60, 88, 0.3).samples;
    let level =
        |key| measure::Partial::near(&played, 48000.0, RATIO * measure::hertz(key), 60.0).level_db;
    assert!(level(60.0) > level(57.0) + 20.0);
}
