//! `render` and `resonate`: from arguments to a finished file.

use std::path::Path;

use super::arguments::{Render, Resonate, Shared};
use super::band::Band;
use super::bounce::{Bounce, MAX_TAIL_SECONDS};
use super::casting;
use super::destination::{Destination, Sink};
use super::error::Error;
use super::player::Player;
use super::sound::Sounds;
use super::terminal::{Progress, note, print, printable, warn_about};
use crate::dsp::limiter::THRESHOLD;
use crate::files::audio::Input;
use crate::files::midi::{Song, most_keys_held, unannounced_zone};
use crate::params::{Mode, Param};
use crate::presets::FileError;

pub fn render(arguments: &Render) -> Result<(), Error> {
    let (path, options, rate) = (&arguments.input, &arguments.shared, arguments.rate);
    let presets = arguments.parts.iter().map(|part| &*part.preset);
    let destination = destination(options, path, presets, "")?;
    let mut sounds = Sounds::choose(Mode::Instrument, options)?;
    let song = load_song(path)?;
    if let Some(zone) = unannounced_zone(&song) {
        sounds.assume_mpe(zone);
    }
    let frames = (song.seconds * f64::from(rate)).ceil() as u64;
    destination.check_length(path, frames, rate)?;

    let players = casting::ensemble(&song, &sounds, arguments)?;
    let mut band = Band::new(players, Mode::Instrument, rate);
    // The limiter keeps the mix from clipping, so it is played only once.
    let peak = record(&destination, rate, Some(frames), |output, progress| {
        let mut bounce = Bounce::new(&mut band, output, progress);
        bounce.play_until(frames)?;
        bounce.ring_out()
    })?;
    let (work, gain_db) = (band.take_limiter_work(), sounds.main.patch[Param::Gain]);
    if work.frames > 0 {
        let seconds = work.frames as f64 / f64::from(rate);
        let enough = gain_that_spares_the_limiter(gain_db, work.peak);
        let advice = format!("--set gain={enough:.1} would avoid it");
        note(format!("the limiter worked for {seconds:.2} s; {advice}"));
    } else if peak > 0.0 && !destination.is_standard_output() {
        let most = gain_that_spares_the_limiter(gain_db, peak).max(gain_db);
        print(&format!(
            "The limiter was idle, and stays so up to --set gain={most:.1}\n"
        ))?;
    }
    Ok(())
}

pub fn resonate(arguments: &Resonate) -> Result<(), Error> {
    let (path, options) = (&arguments.input, &arguments.shared);
    let destination = destination(
        options,
        path,
        [&arguments.midi, &arguments.instrument]
            .into_iter()
            .filter_map(Option::as_deref),
        "-resonated",
    )?;
    let mut sounds = Sounds::choose(Mode::Effect, options)?;
    if let Some(name) = &arguments.instrument {
        sounds.ring_with(name)?;
    }
    let (mut selects_tunings, mut cues) = (false, Vec::new());
    if let Some(path) = &arguments.midi {
        let song = load_song(path)?;
        selects_tunings = song.selects_tunings();
        cues = casting::solo(&song, path, &sounds.main, options.drums)?.cues;
        sounds.follow_keys(most_keys_held(&cues));
    }
    let input = Input::open(path)?;
    let (rate, frames) = (input.rate, input.frames);
    destination.check_length(path, frames.unwrap_or(0), rate)?;

    let (mut unread, mut damage) = (Some(input), None);
    record(&destination, rate, frames, |output, progress| {
        let mut input = unread.take().map_or_else(|| Input::open(path), Ok)?;
        let player = Player::new(&sounds.main, rate, selects_tunings, cues.clone());
        let mut band = Band::new(vec![player], Mode::Effect, rate);
        let mut bounce = Bounce::new(&mut band, output, progress);
        while let Some([left, right]) = input.next_block()? {
            bounce.play(left, right)?;
        }
        damage = input.damage().map(|it| it.to_string());
        bounce.ring_out()
    })?;
    if let Some(damage) = damage {
        warn_about(path, damage);
    }
    Ok(())
}

fn destination<'a>(
    options: &'a Shared,
    input: &'a Path,
    other_inputs: impl IntoIterator<Item = &'a Path>,
    ending: &str,
) -> Result<Destination, Error> {
    let named = [&options.preset, &options.scale, &options.keymap];
    let named = named.into_iter().filter_map(Option::as_deref);
    let inputs: Vec<&Path> = [input]
        .into_iter()
        .chain(other_inputs)
        .chain(named)
        .collect();
    Destination::choose(options.output.as_deref(), options.bits, &inputs, ending)
}

fn load_song(path: &Path) -> Result<Song, FileError> {
    let song = Song::load(path)?;
    if let Some(damage) = &song.damage {
        warn_about(
            path,
            format!("damaged, but played as far as possible: {damage}"),
        );
    }
    Ok(song)
}

/// Writes what `play` plays, says how that went, and returns the largest sample. `play` says whether
/// the tail died by itself.
fn record(
    destination: &Destination,
    rate: u32,
    expected_frames: Option<u64>,
    mut play: impl FnMut(&mut Sink, &Progress) -> Result<bool, Error>,
) -> Result<f32, Error> {
    let (progress, mut died) = (Progress::start(expected_frames), true);
    let (path, summary) = destination.write(rate, &progress, |output| {
        died = play(output, &progress)?;
        Ok(())
    })?;
    drop(progress);
    if !died {
        note(format!(
            "still ringing {MAX_TAIL_SECONDS} s after the end, so faded out there"
        ));
    }
    let (seconds, peak_db) = (summary.seconds, 20.0 * summary.peak.log10());
    let result = format!(
        "{}: {seconds:.1} s, peak {peak_db:.1} dBFS",
        printable(path.display())
    );
    if destination.is_standard_output() {
        note(format!("wrote {result}"));
    } else {
        print(&format!("Wrote {result}\n"))?;
    }
    Ok(summary.peak)
}

/// The highest gain that keeps the mix under the limiter, given its `peak` at `gain_db`.
fn gain_that_spares_the_limiter(gain_db: f32, peak: f32) -> f32 {
    let exact = gain_db - 20.0 * (peak / THRESHOLD).log10();
    // It is rounded down, and a hair further, so that it is sure to be low enough.
    let rounded = ((exact - 0.01) * 10.0).floor() / 10.0;
    Param::Gain.spec().clamp(rounded)
}
