//! Whole commands of the program: songs beside FluidSynth, and Match.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result};
use xtask::output_bytes;
use xtask::score::to_midi;

use crate::products::Products;
use crate::timing::least;

const ROUNDS: usize = 5;
const SOUND_FONT: &str = "/usr/share/sounds/sf2/FluidR3_GM.sf2";
const NEEDS: &str =
    "the benchmark needs FluidSynth; on Debian: apt-get install fluidsynth fluid-soundfont-gm";
const ROOTS: [usize; 10] = [36, 43, 45, 41, 38, 33, 40, 47, 35, 42];
/// Its General MIDI program, counted from 1.
const STEEL_GUITAR: u8 = 26;

fn name(key: usize) -> String {
    let names = "C C# D D# E F F# G G# A A# B".split(' ');
    format!("{}{}", Vec::from_iter(names)[key % 12], key / 12 - 1)
}

/// A minute of eight notes a second, with the pedal changed every second.
fn arpeggios() -> Result<String> {
    let mut score = String::new();
    for (bar, root) in ROOTS.iter().cycle().take(60).enumerate() {
        let above = |step: usize| [12, 19, 24, 28, 31, 36, 40, 43][(3 * step + bar) % 8];
        let notes = Vec::from_iter((0..8).map(|step| name(root + above(step))));
        let velocity = 50 + 7 * (bar % 7);
        writeln!(score, "240 {velocity} {}+{}", name(*root), notes.join(" "))?;
    }
    Ok(score)
}

/// A minute of two six-string chords a second, each of which ends the last.
fn chords() -> Result<String> {
    let mut score = String::new();
    for root in ROOTS.iter().cycle().take(30) {
        let chord = [7, 14, 19, 23, 26, 31].map(|it| name(root + it)).join("+");
        writeln!(score, "120 85 {}", [chord.as_str(); 4].join(" . | ") + " .")?;
    }
    Ok(score)
}

fn seconds(command: &mut Command) -> Result<f64> {
    let start = Instant::now();
    output_bytes(command)?;
    Ok(start.elapsed().as_secs_f64())
}

struct Desk<'a> {
    program: &'a Path,
    folder: &'a Path,
}

impl Desk<'_> {
    fn midi(&self, name: &str, bytes: &[u8]) -> Result<PathBuf> {
        let path = self.folder.join(name).with_extension("mid");
        fs::write(&path, bytes)?;
        Ok(path)
    }

    fn sampled(&self, song: &Path) -> Result<f64> {
        let mut command = Command::new("fluidsynth");
        command.args(["-niq", "-C0", "-r48000", "-Ofloat", "-F"]);
        command.arg(song.with_extension("raw")).arg(SOUND_FONT);
        seconds(command.arg(song)).context(NEEDS)
    }

    fn rendered(&self, song: &Path, preset: &str) -> Result<f64> {
        let mut command = Command::new(self.program);
        command.arg("render").arg(song).args(["--preset", preset]);
        seconds(command.arg("-o").arg(song.with_extension("wav")))
    }

    fn matched(&self, recording: &Path, options: &[&str]) -> Result<f64> {
        let mut command = Command::new(self.program);
        command.arg("match").arg(recording).args(options);
        seconds(command.arg("-o").arg(recording.with_extension("toml")))
    }
}

pub fn report(products: &Products) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let desk = Desk {
        program: &products.program,
        folder: folder.path(),
    };
    let silence = desk.midi("silence", &to_midi("")?)?;
    println!("\n| A minute of | Tautline | FluidSynth |\n|---|---|---|");
    for (work, preset, score, program) in [
        ("Pedalled arpeggios", "Grand Piano", arpeggios()?, 1),
        ("Six-string chords", "Steel Guitar", chords()?, STEEL_GUITAR),
    ] {
        let song = desk.midi(
            "song",
            &to_midi(&format!("program {program}\npedal\n{score}"))?,
        )?;
        let [ours, sampled, loading] = least(ROUNDS, || {
            let ours = desk.rendered(&song, preset)?;
            Ok([ours, desk.sampled(&song)?, desk.sampled(&silence)?])
        })?;
        // FluidSynth is not charged for loading its sound font.
        let theirs = sampled - loading;
        let ratio = theirs / ours;
        println!("| {work} on {preset} | {ours:.2} s ({ratio:.1}×) | {theirs:.2} s |");
    }

    println!("\n| Match of one note of 4 s | Time |\n|---|---|");
    for (preset, key, options) in [
        ("Grand Piano", 36, &[][..]),
        ("Steel Guitar", 60, &[]),
        ("Cello", 48, &["--bowed"]),
    ] {
        let score = format!("pedal\n60 88 {} . . . . . . .", name(key));
        let note = desk.midi("note", &to_midi(&score)?)?;
        desk.rendered(&note, preset)?;
        let recording = note.with_extension("wav");
        let [time] = least(ROUNDS, || Ok([desk.matched(&recording, options)?]))?;
        println!("| {preset}, {} | {time:.2} s |", name(key));
    }
    Ok(())
}
