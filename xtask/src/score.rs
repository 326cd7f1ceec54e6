//! MIDI files from scores in text. `assets/demo.txt` describes that.

use anyhow::{Context, Result};

use crate::refuse_arguments;

const SCORE: &str = include_str!("../../assets/demo.txt");
const TICKS_PER_BEAT: u16 = 480;
const EIGHTH_TICKS: u32 = TICKS_PER_BEAT as u32 / 2;
/// From one note of a rolled chord to the next.
const ROLL_TICKS: u32 = 14;
const WHEEL: u8 = 1;
const PEDAL: u8 = 64;

/// Writes `assets/demo.mid`.
pub fn write_demo(arguments: &[String]) -> Result<()> {
    refuse_arguments(arguments)?;
    Ok(std::fs::write("assets/demo.mid", to_midi(SCORE)?)?)
}

/// The bytes of a score's MIDI file.
pub fn to_midi(score: &str) -> Result<Vec<u8>> {
    Ok(midi_file(events(score)?))
}

/// Each message with its tick.
fn events(score: &str) -> Result<Vec<(u32, Vec<u8>)>> {
    let (mut events, mut tick) = (Vec::<(u32, Vec<u8>)>::new(), 0);
    for bar in score
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
    {
        let mut words = bar.split_whitespace();
        let tempo: u32 = words.next().context("a bar needs a tempo")?.parse()?;
        let velocity: u8 = words.next().context("a bar needs a velocity")?.parse()?;
        let [_, a, b, c] = (60_000_000 / tempo).to_be_bytes();
        events.push((tick, vec![0xff, 0x51, 3, a, b, c]));
        for word in ["|"].into_iter().chain(words) {
            if word == "|" {
                events.push((tick + 10, vec![0xb0, PEDAL, 0]));
                events.push((tick + 170, vec![0xb0, PEDAL, 127]));
                continue;
            }
            if word == "~" {
                events.push((tick, vec![0xb0, WHEEL, 50]));
                continue;
            }
            if word == "-" {
                let is_held = |it: &&mut (u32, Vec<u8>)| it.1[0] == 0x80 && it.0 + 10 == tick;
                events
                    .iter_mut()
                    .filter(is_held)
                    .for_each(|it| it.0 += EIGHTH_TICKS);
                tick += EIGHTH_TICKS;
                continue;
            }
            let is_on_beat = tick % u32::from(TICKS_PER_BEAT) == 0;
            for (index, name) in (0..).zip(word.split('+').filter(|&name| name != ".")) {
                let key = key(name.trim_end_matches('*'))
                    .with_context(|| format!("{name} is no note"))?;
                let accent =
                    if name.ends_with('*') { 20 } else { 0 } + if is_on_beat { 7 } else { 0 };
                events.push((
                    tick + index * ROLL_TICKS,
                    vec![0x90, key, velocity + accent - 5],
                ));
                events.push((tick + EIGHTH_TICKS - 10, vec![0x80, key, 0]));
            }
            tick += EIGHTH_TICKS;
        }
    }
    events.extend([(tick, vec![0xb0, PEDAL, 0]), (tick, vec![0xff, 0x2f, 0])]);
    events.sort_by_key(|&(tick, _)| tick);
    Ok(events)
}

fn key(name: &str) -> Option<u8> {
    let natural = "C D EF G A B".find(name.get(..1)?)? as u8;
    let octave = name.chars().last()?.to_digit(10)? as u8;
    Some(12 * (octave + 1) + natural + u8::from(name.contains('#')))
}

fn midi_file(events: Vec<(u32, Vec<u8>)>) -> Vec<u8> {
    let (mut track, mut last_tick) = (Vec::new(), 0);
    for (tick, message) in events {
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
