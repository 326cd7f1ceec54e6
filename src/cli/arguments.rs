//! What the program accepts. The comments on the fields are its help.

use std::path::PathBuf;

use clap::{Args, Parser};

use crate::engine::RATES;
use crate::files::audio::Depth;

/// Plays MIDI files on modelled strings, and lets strings ring along with recordings.
#[derive(Parser)]
#[command(name = "tautline", version, after_help = EXAMPLES)]
pub enum Command {
    /// Play a MIDI file on the instrument
    Render(Render),
    /// Send an audio file through the four resonating strings
    Resonate(Resonate),
    /// List the factory presets and your own
    Presets,
    /// List the parameters that --set takes
    Params {
        /// Print the manual's page instead
        #[arg(long)]
        markdown: bool,
    },
}

const EXAMPLES: &str = "\
Examples:
  tautline render song.mid -o song.wav --preset \"Nylon Guitar\" --set decay=2.5s
  tautline resonate drums.wav -o out.wav --set res_note=D2 --bits 24";

#[derive(Args)]
pub struct Render {
    /// A MIDI file of format 0, 1 or 2
    #[arg(value_name = "MIDI")]
    pub input: PathBuf,
    #[command(flatten)]
    pub shared: Shared,
    /// The sample rate, such as 44100 or 96k
    #[arg(long, value_name = "HZ", default_value = "48000", value_parser = rate)]
    pub rate: u32,
}

#[derive(Args)]
pub struct Resonate {
    /// A WAV, AIFF or FLAC file, mono or stereo
    #[arg(value_name = "AUDIO")]
    pub input: PathBuf,
    #[command(flatten)]
    pub shared: Shared,
    /// A MIDI file whose keys tune the strings
    #[arg(long, value_name = "FILE")]
    pub midi: Option<PathBuf>,
}

#[derive(Args)]
pub struct Shared {
    /// The WAV file to write
    #[arg(short, long, value_name = "WAV")]
    pub output: PathBuf,
    /// A name from `tautline presets`, or a preset file
    #[arg(short, long, value_name = "NAME|FILE")]
    pub preset: Option<PathBuf>,
    /// Change a parameter from `tautline params`; may be repeated
    #[arg(short, long = "set", value_name = "ID=VALUE")]
    pub settings: Vec<String>,
    /// A Scala scale (.scl)
    #[arg(long, value_name = "FILE")]
    pub scale: Option<PathBuf>,
    /// A Scala key map (.kbm)
    #[arg(long, value_name = "FILE")]
    pub keymap: Option<PathBuf>,
    /// Bits per sample; 16 and 24 are dithered, 32 is floating point
    #[arg(long, default_value = "32")]
    pub bits: Depth,
    /// Also play channel 10, General MIDI's drums
    #[arg(long)]
    pub drums: bool,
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
