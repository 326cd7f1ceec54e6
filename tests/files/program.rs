//! Running the program in a folder of its own, and measuring what it writes.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use hound::{SampleFormat, WavReader, WavSpec};
use tempfile::TempDir;

/// One bare string that is silent soon after its release.
pub const BARE: &str = "-s body=off -s reverb_mix=0 -s width=0 -s stiffness=0 -s release=20ms";
/// The effect with its strings off.
pub const DRY: &str = "-s res_wet=-inf";

/// Renders a MIDI file on the bare string.
#[track_caller]
pub fn play(file: &[u8], options: &str) -> Sound {
    Folder::new()
        .with("in.mid", file)
        .sound(&format!("render in.mid {BARE} {options}"))
}

pub struct Folder(TempDir);

/// What a successful run wrote and said.
pub struct Sound {
    pub spec: WavSpec,
    pub frames: Vec<[f32; 2]>,
    pub messages: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn names(&self) -> Vec<PathBuf> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
        names.sort();
        names
    }

    pub fn command(&self, words: &str) -> Command {
        // `cargo xtask cross` names the emulator that a program for another processor needs.
        let runner = std::env::var_os("TAUTLINE_RUNNER");
        let mut start = (runner.into_iter()).chain([env!("CARGO_BIN_EXE_tautline").into()]);
        let mut command = Command::new(start.next().unwrap());
        command
            .args(start)
            .args(words.split_whitespace())
            .current_dir(self.0.path());
        command.env("TAUTLINE_PRESETS", self.path("presets"));
        command
    }

    /// Standard output and standard error of a run that must succeed.
    #[track_caller]
    pub fn succeed(&self, words: &str) -> (String, String) {
        let output = self.command(words).output().unwrap();
        let [said, messages] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(output.status.success(), "{words}: {messages}");
        (said, messages)
    }

    #[track_caller]
    pub fn sound(&self, words: &str) -> Sound {
        self.sound_of(&words.split_whitespace().collect::<Vec<_>>())
    }

    /// For arguments that may have spaces in them.
    #[track_caller]
    pub fn sound_of(&self, arguments: &[&str]) -> Sound {
        let mut command = self.command("");
        let output = command
            .args(arguments)
            .args(["-o", "out.wav"])
            .output()
            .unwrap();
        let messages = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{arguments:?}: {messages}");
        let mut reader = WavReader::open(self.path("out.wav")).unwrap();
        let spec = reader.spec();
        assert_eq!(spec.channels, 2);
        let full_scale = 2f32.powi(i32::from(spec.bits_per_sample) - 1);
        let samples: Vec<f32> = match spec.sample_format {
            SampleFormat::Float => reader.samples().map(Result::unwrap).collect(),
            SampleFormat::Int => reader
                .samples::<i32>()
                .map(|s| s.unwrap() as f32 / full_scale)
                .collect(),
        };
        Sound {
            spec,
            frames: samples.as_chunks().0.to_vec(),
            messages,
        }
    }

    /// Asserts that a run fails with a message that has all of `parts`, and leaves no new file.
    #[track_caller]
    pub fn refuse(&self, words: &str, parts: &[&str]) {
        let before = self.names();
        let output = self.command(words).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            matches!(output.status.code(), Some(1 | 2)),
            "{words}: {message}"
        );
        assert!(
            parts.iter().all(|part| message.contains(part)),
            "{words}: {message}"
        );
        assert_eq!(self.names(), before);
    }
}

impl Sound {
    pub fn seconds(&self) -> f64 {
        self.frames.len() as f64 / f64::from(self.spec.sample_rate)
    }

    /// The frames up to the last that is not silent.
    pub fn without_tail(&self) -> &[[f32; 2]] {
        let last = self.frames.iter().rposition(|frame| *frame != [0.0; 2]);
        &self.frames[..last.map_or(0, |last| last + 1)]
    }

    /// Asserts that this is the mix of sounds that are all audible, apart from what lies below
    /// −100 dBFS, where each of them has ended.
    #[track_caller]
    pub fn assert_is_sum(&self, parts: &[Sound]) {
        let mut rest = self.frames.concat();
        for part in parts {
            assert!(part.peak(0.0, part.seconds()) > 1e-3, "a part is silent");
            rest.resize(rest.len().max(2 * part.frames.len()), 0.0);
            for (rest, sample) in rest.iter_mut().zip(part.frames.as_flattened()) {
                *rest -= sample;
            }
        }
        let error = rest.iter().fold(0.0, |error, rest| rest.abs().max(error));
        assert!(error < 1e-5, "differs from the sum by {error}");
    }

    fn span(&self, from: f64, to: f64) -> &[[f32; 2]] {
        let frame = |seconds: f64| {
            ((seconds * f64::from(self.spec.sample_rate)) as usize).min(self.frames.len())
        };
        &self.frames[frame(from)..frame(to)]
    }

    pub fn peak(&self, from: f64, to: f64) -> f32 {
        self.span(from, to)
            .iter()
            .flatten()
            .fold(0.0, |peak, sample| peak.max(sample.abs()))
    }

    /// The times at which sound begins after 20 ms of quiet, in whole hundredths of a second.
    pub fn onsets(&self) -> Vec<u32> {
        let rate = f64::from(self.spec.sample_rate);
        let loud = (0..self.frames.len()).filter(|&frame| self.frames[frame][0].abs() > 1e-3);
        let mut last = -1.0;
        loud.map(|frame| frame as f64 / rate)
            .filter(|&time| time - std::mem::replace(&mut last, time) > 0.02)
            .map(|time| (time * 100.0).round() as u32)
            .collect()
    }

    /// Asserts that the strongest frequency within a semitone of `hertz` is within a cent of it.
    #[track_caller]
    pub fn assert_pitch(&self, from: f64, to: f64, hertz: f64) {
        let span = self.span(from, to);
        let strength = |cents: i32| {
            let step = std::f64::consts::TAU * hertz * (f64::from(cents) / 1200.0).exp2()
                / f64::from(self.spec.sample_rate);
            let (mut real, mut imaginary) = (0.0, 0.0);
            for (index, frame) in span.iter().enumerate() {
                let window = (std::f64::consts::PI * index as f64 / span.len() as f64)
                    .sin()
                    .powi(2);
                let (sine, cosine) = (step * index as f64).sin_cos();
                real += window * f64::from(frame[0]) * cosine;
                imaginary += window * f64::from(frame[0]) * sine;
            }
            real.hypot(imaginary) / span.len() as f64
        };
        let strengths = (-100..=100).map(|cents| (cents, strength(cents)));
        let (cents, level) = strengths
            .max_by(|one, other| one.1.total_cmp(&other.1))
            .unwrap();
        assert!(
            cents.abs() <= 1 && level > 1e-6,
            "{cents} cents from {hertz} Hz, at {level}"
        );
    }
}
