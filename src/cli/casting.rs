//! Which sound plays which of a song's notes.

use std::collections::BTreeSet;
use std::path::Path;

use super::arguments::Render;
use super::assignment::channel_name;
use super::error::Error;
use super::player::Player;
use super::programs;
use super::sound::Sounds;
use super::terminal::{note, warn_about};
use crate::files::midi::{Part, Role, Song, split};
use crate::params::{Mode, Param};
use crate::performance::channels::Zones;
use crate::presets::{FileError, Preset};

/// Each part has an engine of its own.
const MAX_PARTS: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sound {
    /// The sound that `--preset` names.
    Main,
    /// The sound of the `--part` with this index among the arguments.
    Assigned(usize),
    /// The factory preset for a program.
    Program(&'static str),
}

/// Notes with the same seat share an engine.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Seat {
    port: u8,
    /// `None` for all the channels of the port that need no engine of their own.
    channel: Option<u8>,
    sound: Sound,
}

/// The players of a song on the instrument: at least one.
pub fn ensemble(song: &Song, sounds: &Sounds, arguments: &Render) -> Result<Vec<Player>, Error> {
    let assigned = arguments.parts.iter().map(|part| sounds.part(&part.preset));
    let assigned = assigned.collect::<Result<Vec<_>, _>>()?;
    let (options, is_tuned_apart) = (&arguments.shared, song.tunes_channels_apart());
    let seat = |role: &Role, with_drums: bool| {
        let (channel, sound) = sound_for(role, with_drums, arguments)?;
        let is_alone = sound != Sound::Main || arguments.programs || is_tuned_apart;
        Some(Seat {
            port: role.port,
            channel: is_alone.then_some(channel),
            sound,
        })
    };
    let parts = deal(song, &arguments.input, &sounds.main, options.drums, seat)?;

    for (place, part) in arguments.parts.iter().enumerate() {
        if !parts
            .iter()
            .any(|it| it.seat.sound == Sound::Assigned(place))
        {
            let (channel, name) = (channel_name(part.port, part.channel), &assigned[place].name);
            warn_about(
                &arguments.input,
                format!("has no notes on {channel} for {name}"),
            );
        }
    }
    let selects_tunings = song.selects_tunings();
    let player = |preset: &Preset, cues| Player::new(preset, arguments.rate, selects_tunings, cues);
    if parts.is_empty() {
        return Ok(vec![player(&sounds.main, Part::idle((), song).cues)]);
    }
    let cast = |part: Part<Seat>| match part.seat.sound {
        Sound::Main => player(&sounds.main, part.cues),
        Sound::Assigned(place) => player(&assigned[place], part.cues),
        Sound::Program(name) => {
            let channel = describe(part.seat.port, part.seat.channel.unwrap_or(0));
            note(format!("{channel} plays {name}"));
            player(&sounds.program(name), part.cues)
        }
    };
    Ok(parts.into_iter().map(cast).collect())
}

/// All of a song as one part, for the effect.
pub fn solo(song: &Song, path: &Path, preset: &Preset, drums: bool) -> Result<Part<()>, Error> {
    let seat = |role: &Role, with_drums: bool| (with_drums || !role.is_drums).then_some(());
    let mut parts = deal(song, path, preset, drums, seat)?;
    Ok(parts.pop().unwrap_or_else(|| Part::idle((), song)))
}

/// The sound for a note, and the channel that has chosen it.
fn sound_for(role: &Role, with_drums: bool, arguments: &Render) -> Option<(u8, Sound)> {
    for channel in [role.channel, role.master] {
        let parts = arguments.parts.iter().enumerate();
        let named = parts.filter(|(_, part)| part.covers(role.port, channel));
        // One that names the port comes first, and then the last that was given.
        if let Some((place, _)) = named.max_by_key(|(_, part)| part.port.is_some()) {
            return Some((channel, Sound::Assigned(place)));
        }
    }
    // General MIDI begins with the piano, but a preset that was asked for takes its place.
    let first_program = arguments.shared.preset.is_none().then_some(0);
    let program = role.program.or(first_program);
    let pitched = match program.filter(|_| arguments.programs) {
        _ if role.is_drums => None,
        Some(program) => programs::preset_name(program).map(Sound::Program),
        None => Some(Sound::Main),
    };
    Some((role.master, pitched.or(with_drums.then_some(Sound::Main))?))
}

/// Splits a song, and tells the user what it does not play as written. `seat` is told whether the
/// drums play, as they do if they were asked for or nothing else would.
fn deal<S: PartialEq>(
    song: &Song,
    path: &Path,
    main: &Preset,
    drums: bool,
    seat: impl Fn(&Role, bool) -> Option<S>,
) -> Result<Vec<Part<S>>, FileError> {
    let mut left_out = BTreeSet::new();
    let mut attempt = |with_drums| {
        left_out.clear();
        let parts = split(song, Zones::of(&main.patch), MAX_PARTS, |role| {
            let seat = seat(role, with_drums);
            if seat.is_none() {
                left_out.insert((role.port, role.channel, role.is_drums));
            }
            seat
        });
        let cause = format!("needs more than the limit of {MAX_PARTS} parts");
        parts.ok_or_else(|| FileError::new(path, cause))
    };
    let mut parts = attempt(drums)?;
    if parts.is_empty() {
        parts = attempt(true)?;
    }
    for (port, channel, is_drums) in left_out {
        let channel = describe(port, channel);
        let what = if is_drums {
            "drums"
        } else {
            "unpitched sounds"
        };
        note(format!(
            "the {what} on {channel} are left out; --drums plays them"
        ));
    }
    if parts.is_empty() && !main.patch.is_on(Param::SeqRun) {
        warn_about(path, "has no notes");
    }
    let lost: usize = parts.iter().map(|part| part.lost_notes).sum();
    if lost > 0 && main.mode == Mode::Instrument {
        warn_about(
            path,
            format!(
                "never ends {lost} of its notes; each lasts until its key is pressed again, or to the end"
            ),
        );
    }
    Ok(parts)
}

/// A channel as users count it. The first port goes without saying.
fn describe(port: u8, channel: u8) -> String {
    channel_name((port > 0).then_some(port), channel)
}
