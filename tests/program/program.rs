//! Running the program in a folder of its own.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

use crate::sound::Sound;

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

/// Sends an audio file through the effect with its strings off, which gives what was read.
#[track_caller]
pub fn pass(file: &[u8], options: &str) -> Sound {
    Folder::new()
        .with("in", file)
        .sound(&format!("resonate in {DRY} {options}"))
}

pub struct Folder(TempDir);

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
        Sound::read(&self.path("out.wav"), messages)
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
