//! A MIDI file as one list of cues, timed in seconds.

use std::path::Path;

use super::chunks::{Division, layout};
use super::damage::Damage;
use super::message::{Cue, Message};
use super::ports::Ports;
use super::roles::Roles;
use super::track::{self, Item, Track};
use super::tuning::Target;
use crate::performance::Event;
use crate::performance::channels::Zones;
use crate::performance::controller::SOSTENUTO;
use crate::presets::{FileError, MEBIBYTE, read_bytes};

const MAX_FILE_BYTES: u64 = 16 * MEBIBYTE;
/// 120 beats a minute, which holds until a file says otherwise.
const DEFAULT_TEMPO: Message = Message::Tempo(500_000);

#[derive(Debug, Default)]
pub struct Song {
    /// In order of time.
    pub cues: Vec<Cue>,
    /// Where the longest track ends.
    pub seconds: f64,
    beats: f64,
    pub damage: Option<Damage>,
}

impl Song {
    pub fn load(path: &Path) -> Result<Self, FileError> {
        Self::parse(&read_bytes(path, MAX_FILE_BYTES)?).map_err(|cause| FileError::new(path, cause))
    }

    pub fn parse(bytes: &[u8]) -> Result<Self, &'static str> {
        let mut damage = None;
        let layout = layout(bytes, &mut damage)?;
        let read = |span| track::read(bytes, span, &mut damage);
        let tracks: Vec<Track> = layout.tracks.into_iter().map(read).collect();
        let (entries, last_tick) = merge(tracks, layout.is_sequential);

        let on_channels = entries.iter().filter(|it| it.message.channel().is_some());
        let first_port = on_channels.filter_map(|it| it.port).min().unwrap_or(0);
        let mut clock = Clock::new(layout.division);
        let cue = |it: Entry| clock.cue(it.tick, it.port.unwrap_or(first_port), it.message);
        let cues = entries.into_iter().map(cue).collect();
        let Cue { seconds, beats, .. } = clock.cue(last_tick, first_port, DEFAULT_TEMPO);
        Ok(Self {
            cues,
            seconds,
            beats,
            damage,
        })
    }

    /// The cue that tells an engine that the piece is over.
    pub(super) fn end(&self) -> Cue {
        Cue {
            seconds: self.seconds,
            beats: self.beats,
            port: 0,
            message: Message::Event(Event::End),
        }
    }

    /// Whether any channel selects a tuning program.
    pub fn selects_tunings(&self) -> bool {
        let mut roles = Roles::new(Zones::default());
        self.cues.iter().any(|cue| roles.follow(cue).is_some())
    }

    /// Whether one key may have different pitches on the channels of one port.
    pub fn tunes_channels_apart(&self) -> bool {
        let mut targets = self.cues.iter().filter_map(|cue| match &cue.message {
            Message::Retune(retuning) => Some(retuning.target),
            _ => None,
        });
        let selects = self.selects_tunings();
        targets.any(|target| match target {
            Target::Program(_) => selects,
            Target::Channels(bits) => bits != u16::MAX,
        })
    }
}

/// The order of the tracks' messages within one tick.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Turn {
    Reset,
    Setting,
    Note,
}

struct Entry {
    tick: u64,
    turn: Turn,
    port: Option<u8>,
    message: Message,
}

/// The messages of all tracks in their order, and the last tick.
fn merge(tracks: Vec<Track>, is_sequential: bool) -> (Vec<Entry>, u64) {
    let (mut entries, mut last_tick, mut ports) = (Vec::new(), 0, Ports::new(&tracks));
    for (index, track) in tracks.into_iter().enumerate() {
        let start = if is_sequential { last_tick } else { 0 };
        last_tick = last_tick.max(start + track.ticks);
        if index == 0 || is_sequential {
            entries.push(Entry {
                tick: start,
                turn: Turn::Reset,
                port: None,
                message: DEFAULT_TEMPO,
            });
        }
        let first = entries.len();
        for (port, (tick, item)) in ports.of(&track).into_iter().zip(track.items) {
            if let Item::Message(message) = item {
                entries.push(Entry {
                    tick: start + tick,
                    turn: Turn::Setting,
                    port,
                    message,
                });
            }
        }
        if !is_sequential {
            put_notes_last(&mut entries[first..]);
            put_resets_first(&mut entries[first..]);
        }
    }
    entries.sort_by_key(|entry| {
        (
            entry.tick,
            if is_sequential {
                Turn::Setting
            } else {
                entry.turn
            },
        )
    });
    (entries, last_tick)
}

/// A reset in a later track is not meant to undo what earlier tracks do at the same tick. What comes
/// before it in its own track stays before it.
fn put_resets_first(track: &mut [Entry]) {
    let mut reset_tick = None;
    for entry in track.iter_mut().rev() {
        if matches!(entry.message, Message::Event(Event::Reset)) {
            reset_tick = Some(entry.tick);
        }
        if reset_tick == Some(entry.tick) {
            entry.turn = Turn::Reset;
        }
    }
}

/// A program or a controller on a note's tick is meant for that note, whichever track it is in. What
/// follows a note in its own track stays after it. So does the sostenuto, which is meant to catch it.
fn put_notes_last(track: &mut [Entry]) {
    for moment in track.chunk_by_mut(|one, next| one.tick == next.tick) {
        // A bit for each channel on which a note has begun.
        let mut begun = 0u16;
        for entry in moment {
            let channels = entry
                .message
                .channel()
                .map_or(u16::MAX, |channel| 1 << channel);
            let is_sostenuto = matches!(
                entry.message,
                Message::Event(Event::Controller {
                    number: SOSTENUTO,
                    value: 64..,
                    ..
                })
            );
            if entry.message.is_note_on() || is_sostenuto {
                begun |= channels;
            }
            if begun & channels != 0 {
                entry.turn = Turn::Note;
            }
        }
    }
}

/// Turns ticks into seconds and beats, counting from the last change of tempo.
struct Clock {
    division: Division,
    seconds_per_beat: f64,
    tick: u64,
    seconds: f64,
    beats: f64,
}

impl Clock {
    fn new(division: Division) -> Self {
        Self {
            division,
            seconds_per_beat: 0.5,
            tick: 0,
            seconds: 0.0,
            beats: 0.0,
        }
    }

    fn cue(&mut self, tick: u64, port: u8, message: Message) -> Cue {
        let ticks = (tick - self.tick) as f64;
        let beats = match self.division {
            Division::TicksPerBeat(per_beat) => ticks / per_beat,
            Division::TicksPerSecond(per_second) => ticks / per_second / self.seconds_per_beat,
        };
        let (seconds, beats) = (
            self.seconds + beats * self.seconds_per_beat,
            self.beats + beats,
        );
        if let Message::Tempo(microseconds) = message {
            self.seconds_per_beat = f64::from(microseconds) / 1e6;
            (self.tick, self.seconds, self.beats) = (tick, seconds, beats);
        }
        Cue {
            seconds,
            beats,
            port,
            message,
        }
    }
}
