//! MIDI files from scores in text. `assets/demo.txt` describes how a score is written.

use std::num::NonZeroU8;

use anyhow::{Context, Result};

use crate::refuse_arguments;

const SCORE: &str = include_str!("../../assets/demo.txt");
const TICKS_PER_BEAT: u16 = 480;
const EIGHTH_TICKS: u32 = TICKS_PER_BEAT as u32 / 2;
/// From one note of a rolled chord to the next.
const ROLL_TICKS: u32 = 14;
/// A key comes up this long before its eighth ends.
const GAP_TICKS: u32 = 10;
/// A slurred key comes up this long after the next has gone down.
const OVERLAP_TICKS: u32 = 30;
/// The pedal comes up and goes down again this long after the place at which it is changed.
const PEDAL_UP_TICKS: u32 = 10;
const PEDAL_DOWN_TICKS: u32 = 170;

const NOTE_OFF: u8 = 0x80;
const NOTE_ON: u8 = 0x90;
const CONTROLLER: u8 = 0xb0;
const PROGRAM_CHANGE: u8 = 0xc0;
const PEDAL: u8 = 64;
const END_OF_TRACK: [u8; 3] = [0xff, 0x2f, 0];

/// Writes `assets/demo.mid`.
pub fn write_demo(arguments: &[String]) -> Result<()> {
    refuse_arguments(arguments)?;
    Ok(std::fs::write("assets/demo.mid", to_midi(SCORE)?)?)
}

/// The bytes of a score's MIDI file.
pub fn to_midi(score: &str) -> Result<Vec<u8>> {
    Track::default().play(score)
}

struct Event {
    tick: u32,
    message: Vec<u8>,
}

#[derive(Default)]
struct Track {
    events: Vec<Event>,
    /// Where the next eighth begins.
    tick: u32,
    /// The number of parts that have begun, each on a channel of its own.
    parts: u8,
    has_pedal: bool,
    /// The places among the events of the last eighth's note-offs.
    last_note_offs: Vec<usize>,
}

impl Track {
    fn add(&mut self, delay_ticks: u32, message: &[u8]) {
        self.events.push(Event {
            tick: self.tick + delay_ticks,
            message: message.to_vec(),
        });
    }

    fn send(&mut self, delay_ticks: u32, status: u8, data: &[u8]) {
        let channel = self.parts.saturating_sub(1);
        self.add(delay_ticks, &[&[status | channel], data].concat());
    }

    /// Adds all of a score, and returns the finished file.
    fn play(mut self, score: &str) -> Result<Vec<u8>> {
        for line in score
            .lines()
            .filter(|it| !it.is_empty() && !it.starts_with('#'))
        {
            match line.strip_prefix("program ") {
                Some(number) => self.begin_part(number.parse()?),
                None if line == "pedal" => self.has_pedal = true,
                None => self.play_bar(line)?,
            }
        }
        self.lift_pedal();
        self.add(0, &END_OF_TRACK);
        self.events.sort_by_key(|event| event.tick);
        Ok(midi_file(self.events))
    }

    fn begin_part(&mut self, program: NonZeroU8) {
        self.lift_pedal();
        (self.tick, self.parts) = (0, self.parts + 1);
        self.send(0, PROGRAM_CHANGE, &[program.get() - 1]);
    }

    fn lift_pedal(&mut self) {
        if std::mem::take(&mut self.has_pedal) {
            self.send(0, CONTROLLER, &[PEDAL, 0]);
        }
    }

    fn play_bar(&mut self, bar: &str) -> Result<()> {
        let mut words = bar.split_whitespace();
        let tempo: u32 = words.next().context("a bar needs a tempo")?.parse()?;
        let velocity: u8 = words.next().context("a bar needs a velocity")?.parse()?;
        let [_, a, b, c] = (60_000_000 / tempo).to_be_bytes();
        if self.parts <= 1 {
            self.add(0, &[0xff, 0x51, 3, a, b, c]);
        }
        self.change_pedal();
        for word in words {
            match word {
                "|" => self.change_pedal(),
                "-" => self.hold(),
                chord => self.strike(chord, velocity)?,
            }
        }
        Ok(())
    }

    fn change_pedal(&mut self) {
        if self.has_pedal {
            self.send(PEDAL_UP_TICKS, CONTROLLER, &[PEDAL, 0]);
            self.send(PEDAL_DOWN_TICKS, CONTROLLER, &[PEDAL, 127]);
        }
    }

    /// Keeps the keys of the last eighth down for one more.
    fn hold(&mut self) {
        for &note_off in &self.last_note_offs {
            self.events[note_off].tick += EIGHTH_TICKS;
        }
        self.tick += EIGHTH_TICKS;
    }

    fn strike(&mut self, chord: &str, velocity: u8) -> Result<()> {
        let is_on_beat = self.tick.is_multiple_of(TICKS_PER_BEAT.into());
        self.last_note_offs.clear();
        for (index, name) in (0..).zip(chord.split('+').filter(|&name| name != ".")) {
            let key = key(name.trim_end_matches(['*', '_']))
                .with_context(|| format!("{name} is no note"))?;
            let accent = if name.contains('*') { 20 } else { 0 } + if is_on_beat { 7 } else { 0 };
            self.send(index * ROLL_TICKS, NOTE_ON, &[key, velocity + accent - 5]);
            let length = if name.contains('_') {
                EIGHTH_TICKS + OVERLAP_TICKS
            } else {
                EIGHTH_TICKS - GAP_TICKS
            };
            self.last_note_offs.push(self.events.len());
            self.send(length, NOTE_OFF, &[key, 0]);
        }
        self.tick += EIGHTH_TICKS;
        Ok(())
    }
}

fn key(name: &str) -> Option<u8> {
    let natural = "C D EF G A B".find(name.get(..1)?)? as u8;
    let octave = name.chars().last()?.to_digit(10)? as u8;
    Some(12 * (octave + 1) + natural + u8::from(name.contains('#')))
}

fn midi_file(events: Vec<Event>) -> Vec<u8> {
    let (mut track, mut last_tick) = (Vec::new(), 0);
    for Event { tick, message } in events {
        // No gap is longer than a bar, so two bytes of seven bits hold it.
        let gap = tick - last_tick;
        track.extend((gap >= 0x80).then_some(0x80 | (gap >> 7) as u8));
        track.push(gap as u8 & 0x7f);
        track.extend(message);
        last_tick = tick;
    }
    let (division, length) = (
        TICKS_PER_BEAT.to_be_bytes(),
        (track.len() as u32).to_be_bytes(),
    );
    [
        b"MThd\0\0\0\x06\0\0\0\x01",
        &division[..],
        b"MTrk",
        &length,
        &track,
    ]
    .concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_demo_matches_its_score() -> Result<()> {
        let file = std::fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/../assets/demo.mid"))?;
        assert!(file == to_midi(SCORE)?, "run `cargo xtask demo`");
        Ok(())
    }
}
