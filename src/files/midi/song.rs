//! A MIDI file as one list of cues, timed in seconds.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::Damage;
use super::chunks::{Division, layout};
use super::track::{self, Message};
use crate::engine::Engine;
use crate::patch::{FileError, MEBIBYTE, read_bytes};
use crate::performance::{Event, Expression, Note, Transport};

const MAX_FILE_BYTES: u64 = 16 * MEBIBYTE;
/// 120 beats a minute, which holds until a file says otherwise.
const DEFAULT_TEMPO: Message = Message::Tempo(500_000);
const DRUM_CHANNEL: u8 = 9;

#[derive(Debug, Default)]
pub struct Song {
    /// In order of time.
    pub cues: Vec<Cue>,
    /// Where the longest track ends.
    pub seconds: f64,
    pub damage: Option<Damage>,
}

#[derive(Clone, Copy, Debug)]
pub struct Cue {
    pub seconds: f64,
    beats: f64,
    message: Message,
}

impl Song {
    pub fn load(path: &Path) -> Result<Self, FileError> {
        Self::parse(&read_bytes(path, MAX_FILE_BYTES)?).map_err(|cause| FileError::new(path, cause))
    }

    pub fn parse(bytes: &[u8]) -> Result<Self, &'static str> {
        let mut damage = None;
        let layout = layout(bytes, &mut damage)?;
        let (mut messages, mut last_tick) = (vec![(0, DEFAULT_TEMPO)], 0);
        for span in layout.tracks {
            let mut start = 0;
            if layout.is_sequential {
                start = last_tick;
                messages.push((start, DEFAULT_TEMPO));
            }
            last_tick = last_tick.max(track::read(bytes, span, start, &mut messages, &mut damage));
        }
        messages.sort_by_key(|&(tick, _)| tick);

        let mut clock = Clock::new(layout.division);
        let mut cues: Vec<Cue> = messages
            .into_iter()
            .map(|(tick, message)| clock.cue(tick, message))
            .collect();
        drop_late_note_offs(&mut cues);
        Ok(Self {
            cues,
            seconds: clock.cue(last_tick, DEFAULT_TEMPO).seconds,
            damage,
        })
    }

    /// Removes the drum channel unless no other has notes, and says whether notes went with it.
    pub fn leave_out_drums(&mut self) -> bool {
        let strikes = self
            .cues
            .iter()
            .filter_map(Cue::key_change)
            .filter(|&(_, is_down)| is_down);
        let channels: HashSet<u8> = strikes.map(|((channel, _), _)| channel).collect();
        let leave_out = channels.len() > 1 && channels.contains(&DRUM_CHANNEL);
        if leave_out {
            self.cues.retain(|cue| !matches!(cue.message, Message::Channel([status, ..]) if status & 0xf == DRUM_CHANNEL));
        }
        leave_out
    }

    pub fn most_keys_held(&self) -> usize {
        let (mut held, mut most) = (HashSet::new(), 0);
        for together in self.cues.chunk_by(|one, next| one.seconds == next.seconds) {
            for (key, is_down) in together.iter().filter_map(Cue::key_change) {
                most = most.max(usize::from(is_down));
                if is_down {
                    held.insert(key)
                } else {
                    held.remove(&key)
                };
            }
            most = most.max(held.len());
        }
        most
    }
}

/// Where a key is struck again at the very moment at which its last note ends, some files have
/// the end after the strike. It would damp the new note.
fn drop_late_note_offs(cues: &mut Vec<Cue>) {
    // For each held key: when it was last struck, and whether it was down already.
    let mut held = HashMap::new();
    cues.retain(|cue| match cue.key_change() {
        Some((key, true)) => {
            held.insert(key, (cue.seconds, held.contains_key(&key)));
            true
        }
        Some((key, false)) => {
            let is_late = held.remove(&key) == Some((cue.seconds, true));
            if is_late {
                held.insert(key, (cue.seconds, false));
            }
            !is_late
        }
        None => true,
    });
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

    fn cue(&mut self, tick: u64, message: Message) -> Cue {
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
            message,
        }
    }
}

impl Cue {
    pub fn send_to(&self, engine: &mut Engine) {
        match self.message {
            Message::Tempo(microseconds) => engine.set_transport(Some(Transport {
                playing: true,
                tempo: Some(60e6 / f64::from(microseconds)),
                beats: Some(self.beats),
                loop_beats: None,
            })),
            Message::Channel(bytes) => event(bytes)
                .into_iter()
                .for_each(|event| engine.handle(event)),
        }
    }

    /// The channel and key of a note that begins or ends here, and whether it begins.
    fn key_change(&self) -> Option<((u8, u8), bool)> {
        let Message::Channel(bytes) = self.message else {
            return None;
        };
        let is_down = match event(bytes)? {
            Event::NoteOn { .. } => true,
            Event::NoteOff(_) => false,
            _ => return None,
        };
        Some(((bytes[0] & 0xf, bytes[1]), is_down))
    }
}

fn event([status, first, second]: [u8; 3]) -> Option<Event> {
    let channel = status & 0xf;
    let note = Note {
        channel,
        key: first,
        id: None,
    };
    let fraction = |value: u8| f32::from(value) / 127.0;
    Some(match status >> 4 {
        0x9 if second > 0 => Event::NoteOn {
            note,
            velocity: fraction(second),
        },
        0x8 | 0x9 => Event::NoteOff(note.into()),
        0xa => Event::Expression(note.into(), Expression::Pressure(fraction(second))),
        0xb => Event::Controller {
            channel,
            number: first,
            value: second,
        },
        0xd => Event::Pressure {
            channel,
            amount: fraction(first),
        },
        0xe => {
            // The wheel has one step fewer above its centre than below.
            let steps = f32::from(second) * 128.0 + f32::from(first) - 8192.0;
            Event::Bend {
                channel,
                amount: steps / if steps > 0.0 { 8191.0 } else { 8192.0 },
            }
        }
        _ => return None,
    })
}
