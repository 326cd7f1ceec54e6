//! What the program accepts. The comments on the fields are its help.

use std::path::PathBuf;

use clap::{Args, CommandFactory, Parser, ValueEnum, ValueHint};
use clap_complete::Shell;

use super::assignment::Assignment;
use crate::engine::RATES;
use crate::params::Param;

/// Plays MIDI files on modelled strings, and lets strings ring along with recordings.
#[derive(Parser)]
#[command(name = "tautline", version, after_help = EXAMPLES)]
pub enum Command {
    /// Play a MIDI file on the instrument
    Render(Render),
    /// Send an audio file through four strings, or those of an instrument
    Resonate(Resonate),
    /// Make a preset from recordings of single notes
    Match(Match),
    /// List the factory presets and your own
    Presets,
    /// List the parameters that --set takes
    Params {
        /// Print the manual's page instead
        #[arg(long)]
        markdown: bool,
    },
    /// Print a script that lets a shell complete these commands
    Completions { shell: Shell },
}

const EXAMPLES: &str = "\
Examples:
  tautline render song.mid -o song.wav --preset \"Nylon Guitar\" --set decay=2.5s
  tautline render trio.mid -o trio.flac --programs --part 2=\"Upright Bass\"
  tautline resonate drums.wav -o out.wav --set res_note=D2 --bits 24
  tautline resonate voice.wav -o out.wav --instrument \"Grand Piano\"
  tautline match my-guitar/ -o my-guitar.toml --report my-guitar.svg";

#[derive(Args)]
pub struct Render {
    /// A MIDI file of format 0, 1 or 2
    #[arg(value_name = "MIDI")]
    pub input: PathBuf,
    #[command(flatten)]
    pub shared: Shared,
    /// The sample rate, such as 44100 or 96k
    #[arg(long, value_name = "HZ", default_value = "48000", value_parser = rate, value_hint = ValueHint::Other)]
    pub rate: u32,
    /// Give a channel (1 to 16, or PORT:CHANNEL) a preset of its own; may be repeated
    #[arg(long = "part", value_name = "CHANNEL=PRESET", value_hint = ValueHint::Other)]
    pub parts: Vec<Assignment>,
    /// Pick each channel's preset by its General MIDI program
    #[arg(long)]
    pub programs: bool,
}

#[derive(Args)]
pub struct Resonate {
    /// A WAV, AIFF, FLAC, MP3, Ogg Vorbis, M4A or CAF file, mono or stereo
    #[arg(value_name = "AUDIO")]
    pub input: PathBuf,
    #[command(flatten)]
    pub shared: Shared,
    /// Ring with the strings of this instrument preset, in place of the four
    #[arg(long, value_name = "NAME|FILE")]
    pub instrument: Option<PathBuf>,
    /// A MIDI file whose keys tune the strings, or open the instrument's
    #[arg(long, value_name = "FILE")]
    pub midi: Option<PathBuf>,
}

#[derive(Args)]
pub struct Match {
    /// Audio files of single notes or of music, folders of them, or .sfz files
    #[arg(value_name = "FILE|FOLDER", required = true)]
    pub inputs: Vec<PathBuf>,
    /// The preset to write
    #[arg(short, long, value_name = "PRESET.toml")]
    pub output: PathBuf,
    /// The preset's name [default: that of its file]
    #[arg(long, value_hint = ValueHint::Other)]
    pub name: Option<String>,
    /// The key of a single note, such as A3 or 57, if it is not found right
    #[arg(long, value_parser = key, value_hint = ValueHint::Other)]
    pub key: Option<u8>,
    /// Use this set of a library, or the files with this text in their paths
    #[arg(long, value_name = "TEXT", value_hint = ValueHint::Other)]
    pub only: Option<String>,
    /// The notes are held with a bow, whatever they sound like
    #[arg(long)]
    pub bowed: bool,
    /// Also draw each recording's spectrogram beside the preset's
    #[arg(long, value_name = "FILE.svg")]
    pub report: Option<PathBuf>,
}

#[derive(Args)]
pub struct Shared {
    /// The .wav or .flac file to write, or - for standard output [default: a new file beside the input]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// A name from `tautline presets`, or a preset file
    #[arg(short, long, value_name = "NAME|FILE")]
    pub preset: Option<PathBuf>,
    /// Change a parameter from `tautline params`; may be repeated
    #[arg(short, long = "set", value_name = "ID=VALUE", value_hint = ValueHint::Other)]
    pub settings: Vec<String>,
    /// A Scala, Ableton or AnaMark scale (.scl, .ascl, .tun)
    #[arg(long, value_name = "FILE")]
    pub scale: Option<PathBuf>,
    /// A Scala key map (.kbm)
    #[arg(long, value_name = "FILE")]
    pub keymap: Option<PathBuf>,
    /// Bits per sample; 16 and 24 are dithered, 32 is floating point [default: 32, or 24 for FLAC]
    #[arg(long)]
    pub bits: Option<Bits>,
    /// Also play the drums: channel 10, and those that the file sets up
    #[arg(long)]
    pub drums: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Bits {
    #[value(name = "16")]
    Sixteen,
    #[value(name = "24")]
    TwentyFour,
    #[value(name = "32")]
    ThirtyTwo,
}

pub fn completions(shell: Shell) -> String {
    let (mut command, mut script) = (Command::command(), Vec::new());
    let name = command.get_name().to_owned();
    clap_complete::generate(shell, &mut command, name, &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

fn key(text: &str) -> Result<u8, String> {
    // This parameter takes any key, by its name or its number.
    match Param::OctaveBelow.spec().parse(text) {
        Ok(key @ 19.0..=110.0) => Ok(key as u8),
        _ => Err("keys run from G0 to D8, or from 19 to 110".to_owned()),
    }
}

fn rate(text: &str) -> Result<u32, String> {
    let plain = text.to_lowercase().replace(',', ".");
    let plain = plain.trim().trim_end_matches("hz").trim_end();
    let (number, factor) = plain
        .strip_suffix('k')
        .map_or((plain, 1.0), |kilo| (kilo, 1e3));
    let hertz = number
        .trim()
        .parse()
        .map(|number: f32| (number * factor).round());
    match hertz {
        Ok(hertz) if RATES.contains(&hertz) => Ok(hertz as u32),
        _ => Err(format!(
            "rates run from {} to {} Hz",
            RATES.start(),
            RATES.end()
        )),
    }
}
