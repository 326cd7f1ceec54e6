//! Short pieces for each family of presets and each player, rendered by the program that goes into the archive.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use xtask::output;
use xtask::score::to_midi;

const ARPEGGIOS: &str = include_str!("../scores/arpeggios.txt");
const BASS: &str = include_str!("../scores/bass.txt");
const BEAT: &str = include_str!("../scores/beat.txt");
const CHORDS: &str = include_str!("../scores/chords.txt");
const SOLO: &str = include_str!("../scores/solo.txt");
const MELODY: &str = include_str!("../scores/melody.txt");

/// A family, the preset that stands for it, and its score.
const INSTRUMENTS: [(&str, &str, &str); 14] = [
    ("Guitar", "Strummed Acoustic", CHORDS),
    ("Guitar", "Fingerpicked Acoustic", CHORDS),
    ("Guitar", "Lead Guitar", MELODY),
    ("Bass", "Upright Bass", BASS),
    ("Lute", "Sitar", MELODY),
    ("Bowed", "Cello", MELODY),
    ("Bowed", "Violin", SOLO),
    ("Bowed", "String Section", CHORDS),
    ("Keys", "Grand Piano", ARPEGGIOS),
    ("Keys", "Felt to Quill", ARPEGGIOS),
    ("Harp and zither", "Harp", ARPEGGIOS),
    ("Bars and tines", "Vibraphone", ARPEGGIOS),
    ("Plain string", "Bowed Choir", CHORDS),
    ("Plain string", "Slow Tide", CHORDS),
];

/// What an effect is given: a score, and the arguments that render it.
type Input = (&'static str, &'static [&'static str]);

const GUITAR: Input = (ARPEGGIOS, &["--preset=Nylon Guitar"]);
/// Strings that are too short to have a pitch.
const DRUMS: Input = (
    BEAT,
    &[
        "--set=exciter=Noise",
        "--set=color=0",
        "--set=decay=0.1",
        "--set=decay_track=0",
        "--set=stiffness=100",
        "--set=reverb_mix=0",
    ],
);

/// The last is the score of the keys that tune the strings.
const EFFECTS: [(&str, &str, Input, Option<&str>); 9] = [
    ("Fixed tuning", "Minor Ninth", DRUMS, None),
    ("Fixed tuning", "Snare Ring", DRUMS, None),
    ("Following", "Guitar Shimmer", GUITAR, None),
    ("Played", "Played Chords", DRUMS, Some(CHORDS)),
    ("Played", "Played Piano", DRUMS, Some(CHORDS)),
    ("Following", "Harp in Harmony", GUITAR, None),
    ("Fixed tuning", "Seasick Strings", GUITAR, None),
    ("Fixed tuning", "Sitar Drone", GUITAR, None),
    ("Fixed tuning", "Glass Halo", GUITAR, None),
];

struct Studio<'a> {
    program: &'a Path,
    scratch: &'a Path,
}

impl Studio<'_> {
    fn midi(&self, score: &str) -> Result<PathBuf> {
        let path = self.scratch.join("score.mid");
        fs::write(&path, to_midi(score)?)?;
        Ok(path)
    }

    fn render(&self, score: &str) -> Result<Command> {
        let mut command = Command::new(self.program);
        command.args(["render", "--rate=44100"]);
        command.arg(self.midi(score)?);
        Ok(command)
    }

    fn resonate(&self, (score, arguments): Input, keys: Option<&str>) -> Result<Command> {
        let dry = self.scratch.join("dry.wav");
        output(self.render(score)?.args(arguments).arg("-o").arg(&dry))?;
        let mut command = Command::new(self.program);
        command.arg("resonate").arg(dry);
        if let Some(keys) = keys {
            command.arg("--midi").arg(self.midi(keys)?);
        }
        Ok(command)
    }

    fn record(&self, mut command: Command, preset: &str) -> Result<Vec<u8>> {
        let path = self.scratch.join("demo.flac");
        command.args(["--bits=16", "--preset", preset, "-o"]);
        output(command.arg(&path)).with_context(|| format!("no demo of {preset}"))?;
        Ok(fs::read(path)?)
    }
}

/// The name and the bytes of each demo's file.
pub fn render(program: &Path) -> Result<Vec<(String, Vec<u8>)>> {
    let scratch = tempfile::tempdir()?;
    let studio = Studio {
        program,
        scratch: scratch.path(),
    };
    let mut demos = Vec::new();
    for (family, preset, score) in INSTRUMENTS {
        let mut command = studio.render(score)?;
        // Presets leave room for a mix.
        command.arg("--set=gain=3");
        let audio = studio.record(command, preset)?;
        demos.push((format!("{family} - {preset}.flac"), audio));
    }
    for (family, preset, input, keys) in EFFECTS {
        let audio = studio.record(studio.resonate(input, keys)?, preset)?;
        demos.push((format!("FX {family} - {preset}.flac"), audio));
    }
    Ok(demos)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    /// The family and the name of each factory preset in a folder.
    fn factory(folder: &str) -> Result<Vec<[String; 2]>> {
        let presets = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../../assets/presets"));
        let mut found = Vec::new();
        for entry in fs::read_dir(presets.join(folder))? {
            let text = fs::read_to_string(entry?.path())?;
            let field = |start: &str| {
                let value = text.lines().find_map(|line| line.strip_prefix(start))?;
                Some(value.trim_matches('"').to_owned())
            };
            found.extend(field("family = ").zip(field("name = ")).map(<[_; 2]>::from));
        }
        Ok(found)
    }

    #[test]
    fn every_family_has_a_demo_of_one_of_its_presets() -> Result<()> {
        let instruments = INSTRUMENTS.map(|(family, preset, _)| [family, preset]);
        let effects = EFFECTS.map(|(family, preset, ..)| [family, preset]);
        for (folder, demos) in [("instrument", &instruments[..]), ("effect", &effects[..])] {
            let presets = factory(folder)?;
            let families: BTreeSet<_> = presets.iter().map(|it| it[0].as_str()).collect();
            assert_eq!(families, demos.iter().map(|it| it[0]).collect());
            for demo in demos {
                assert!(presets.iter().any(|it| it == demo), "{demo:?}");
            }
        }
        Ok(())
    }
}
