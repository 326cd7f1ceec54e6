//! `render` and `resonate`: from arguments to a finished file.

use std::fs;
use std::path::Path;

use super::arguments::{Render, Resonate, Shared};
use super::bounce::{Bounce, MAX_TAIL_SECONDS};
use super::terminal::{Progress, print, report, warn};
use super::{Error, sound};
use crate::files::audio::{Input, Output};
use crate::files::midi::Song;
use crate::patch::{FileError, Mode, Param, Preset, ResMidi};

/// File types that a WAV file must not pose as.
const OTHER_EXTENSIONS: [&str; 14] = [
    "aac", "aif", "aifc", "aiff", "flac", "kbm", "m4a", "mid", "midi", "mp3", "ogg", "opus", "scl",
    "toml",
];

pub fn render(arguments: &Render) -> Result<(), Error> {
    let options = &arguments.shared;
    check_output(options, &[&arguments.input])?;
    let preset = sound::choose(Mode::Instrument, options)?;
    let song = load_song(&arguments.input, options, &preset)?;
    let frames = (song.seconds * f64::from(arguments.rate)).ceil() as u64;
    options
        .bits
        .check_length(&arguments.input, frames, arguments.rate)?;

    let mut bounce = begin(options, &preset, &song, arguments.rate, Some(frames))?;
    bounce.play_until(frames)?;
    finish(bounce, options)
}

pub fn resonate(arguments: &Resonate) -> Result<(), Error> {
    let options = &arguments.shared;
    check_output(
        options,
        &[
            &arguments.input,
            arguments.midi.as_ref().unwrap_or(&arguments.input),
        ],
    )?;
    let mut preset = sound::choose(Mode::Effect, options)?;
    let mut song = Song::default();
    if let Some(path) = &arguments.midi {
        song = load_song(path, options, &preset)?;
        follow_keys(&mut preset, &song, options);
    }
    let mut input = Input::open(&arguments.input)?;
    options
        .bits
        .check_length(&arguments.input, input.frames.unwrap_or(0), input.rate)?;

    let mut bounce = begin(options, &preset, &song, input.rate, input.frames)?;
    while let Some([left, right]) = input.next_block()? {
        bounce.play(left, right)?;
    }
    finish(bounce, options)?;
    if let Some(damage) = input.damage() {
        warn(&arguments.input, damage);
    }
    Ok(())
}

fn check_output(options: &Shared, inputs: &[&Path]) -> Result<(), FileError> {
    let output = &options.output;
    let named = [&options.preset, &options.scale, &options.keymap];
    let mut inputs = inputs
        .iter()
        .copied()
        .chain(named.into_iter().filter_map(Option::as_deref));
    if let Ok(real) = fs::canonicalize(output)
        && inputs.any(|input| fs::canonicalize(input).is_ok_and(|input| input == real))
    {
        return Err(FileError::new(
            output,
            "is an input too; give the output another name",
        ));
    }
    let extension = output.extension().unwrap_or_default();
    if OTHER_EXTENSIONS
        .iter()
        .any(|other| extension.eq_ignore_ascii_case(other))
    {
        return Err(FileError::new(
            output,
            "the output is a WAV file; end its name in .wav",
        ));
    }
    Ok(())
}

fn load_song(path: &Path, options: &Shared, preset: &Preset) -> Result<Song, FileError> {
    let mut song = Song::load(path)?;
    if let Some(damage) = &song.damage {
        warn(
            path,
            format!("damaged, but played as far as possible: {damage}"),
        );
    }
    // Under MPE, channel 10 carries notes like any other.
    if !options.drums && !preset.patch.is_on(Param::Mpe) && song.leave_out_drums() {
        report(
            "note",
            "channel 10, the drums, is left out; --drums plays it",
        );
    }
    if song.most_keys_held() == 0 && !preset.patch.is_on(Param::SeqRun) {
        warn(path, "has no notes");
    }
    Ok(song)
}

/// A MIDI file would do nothing with `res_midi` off, so unless that was asked for, it is chosen.
fn follow_keys(preset: &mut Preset, song: &Song, options: &Shared) {
    let ids = options
        .settings
        .iter()
        .filter_map(|setting| Some(setting.split_once('=')?.0));
    let was_set = { ids }.any(|id| preset.mode.param(id) == Ok(Param::ResMidi));
    if preset.patch.res_midi() == ResMidi::Off && !was_set {
        // Two keys overlap in any legato line; three make a chord.
        let choice = if song.most_keys_held() >= 3 {
            ResMidi::Chord
        } else {
            ResMidi::Transpose
        };
        let value = f32::from(choice as u8);
        preset.patch.set(Param::ResMidi, value);
        let name = Param::ResMidi.spec().format(value);
        report(
            "note",
            format!("the keys tune the strings with res_midi={name}"),
        );
    }
}

fn begin<'a>(
    options: &Shared,
    preset: &Preset,
    song: &'a Song,
    rate: u32,
    frames: Option<u64>,
) -> Result<Bounce<'a>, Error> {
    let progress = Progress::start(frames);
    let output = Output::create(&options.output, rate, options.bits)?;
    Ok(Bounce::new(preset, song, output, progress))
}

fn finish(bounce: Bounce, options: &Shared) -> Result<(), Error> {
    let (summary, died) = bounce.ring_out()?;
    let path = &options.output;
    if !died {
        report(
            "note",
            format!("still ringing {MAX_TAIL_SECONDS} s after the end, so faded out there"),
        );
    }
    if summary.clipped_samples > 0 {
        let count = summary.clipped_samples;
        warn(
            path,
            format!("{count} samples were clipped; lower the level or use --bits 32"),
        );
    }
    let (seconds, peak_db) = (summary.seconds, 20.0 * summary.peak.log10());
    print(&format!(
        "Wrote {}: {seconds:.1} s, peak {peak_db:.1} dBFS\n",
        path.display()
    ))
}
