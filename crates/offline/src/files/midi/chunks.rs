//! Finding the header and the tracks of a MIDI file.

use std::ops::Range;

use super::damage::Damage;

/// RIFF and MacBinary wrappers put less than this before the header.
const MAX_WRAPPER_BYTES: usize = 4096;
const TRACK: &[u8; 4] = b"MTrk";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Division {
    TicksPerBeat(f64),
    /// SMPTE time, in which the tempo does not move events.
    TicksPerSecond(f64),
}

pub struct Layout {
    /// Format 2, whose tracks follow one another.
    pub is_sequential: bool,
    pub division: Division,
    pub tracks: Vec<Range<usize>>,
}

pub fn layout(bytes: &[u8], damage: &mut Option<Damage>) -> Result<Layout, &'static str> {
    if bytes.is_empty() {
        return Err("is empty");
    }
    let start = find(&bytes[..bytes.len().min(MAX_WRAPPER_BYTES)], b"MThd", 0)
        .ok_or("is not a MIDI file: it does not begin with MThd")?;
    let bytes = without_riff_trailer(bytes, start);
    let header = bytes
        .get(start + 8..start + 14)
        .ok_or("is cut off in its header")?;
    let word = |index: usize| u16::from_be_bytes([header[index], header[index + 1]]);
    let division = division(word(4)).ok_or("has a time division of zero in its header")?;

    let mut tracks = Vec::new();
    let mut position = start;
    while position < bytes.len() {
        let end =
            declared_end(bytes, position).filter(|&end| end == bytes.len() || is_chunk(bytes, end));
        let end = end.unwrap_or_else(|| {
            Damage::note(
                damage,
                position,
                "a chunk of another length than it declares",
            );
            find(bytes, TRACK, position + 4).unwrap_or(bytes.len())
        });
        if bytes[position..].starts_with(TRACK) {
            tracks.push((position + 8).min(end)..end);
        }
        position = end;
    }
    if tracks.is_empty() {
        return Err("has no tracks");
    }
    if tracks.len() < usize::from(word(2)) {
        Damage::note(damage, bytes.len(), "a missing track");
    }
    Ok(Layout {
        is_sequential: word(0) == 2,
        division,
        tracks,
    })
}

fn division(word: u16) -> Option<Division> {
    let [high, low] = word.to_be_bytes();
    let frames_per_second = match high as i8 {
        0.. => return (word > 0).then_some(Division::TicksPerBeat(f64::from(word))),
        -29 => 30_000.0 / 1001.0,
        negated => -f64::from(negated),
    };
    (low > 0).then_some(Division::TicksPerSecond(frames_per_second * f64::from(low)))
}

/// In a RIFF wrapper, the MIDI file is a chunk called `data`, and others may follow it.
fn without_riff_trailer(bytes: &[u8], start: usize) -> &[u8] {
    match bytes[..start].last_chunk() {
        Some(&[b'd', b'a', b't', b'a', a, b, c, d]) => match u32::from_le_bytes([a, b, c, d]) {
            0 => bytes,
            length => bytes
                .get(..start.saturating_add(length as usize))
                .unwrap_or(bytes),
        },
        _ => bytes,
    }
}

/// Where the chunk at `position` says that it ends, if that is within the file.
fn declared_end(bytes: &[u8], position: usize) -> Option<usize> {
    let length = u32::from_be_bytes(*bytes.get(position + 4..)?.first_chunk()?);
    (position + 8)
        .checked_add(length as usize)
        .filter(|&end| end <= bytes.len())
}

fn is_chunk(bytes: &[u8], position: usize) -> bool {
    bytes[position..].first_chunk().is_some_and(|id: &[u8; 4]| {
        let is_text = id.iter().all(|byte| (b' '..=b'~').contains(byte));
        id == TRACK || (is_text && declared_end(bytes, position).is_some())
    })
}

fn find(bytes: &[u8], id: &[u8; 4], from: usize) -> Option<usize> {
    let distance = bytes
        .get(from..)?
        .windows(4)
        .position(|window| window == id)?;
    Some(from + distance)
}
