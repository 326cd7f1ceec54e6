//! Finding where the recording lies in the audio of an MP4 or M4A file.
//!
//! An AAC encoder adds frames at both ends, and says so in an edit list or in a tag of Apple's.
//! Symphonia follows neither, and does not give out the edit list.

use std::io;
use std::ops::Range;

use symphonia::core::formats::FormatReader;
use symphonia::default::formats::IsoMp4Reader;

use super::decoder::Stream;
use super::packets::{Packets, UNKNOWN_END, audio_track, cause};
use super::window::{Window, big_endian};

/// More of an edit list than this is not looked at.
const MAX_LIST_BYTES: u64 = 4096;

/// A stretch of the track that is to be played.
pub struct Edit {
    /// In the track's own ticks.
    start: u64,
    seconds: f64,
    /// The length is rounded to this, often a millisecond.
    tick_seconds: f64,
}

pub fn open(file: &Window) -> io::Result<Stream> {
    let mut reader = IsoMp4Reader::try_new(file.stream(), Default::default()).map_err(cause)?;
    let tagged = tagged_span(&mut reader);
    let track = audio_track(&reader)?.clone();
    let packets = Packets::new(reader)?;
    let rate = f64::from(packets.rate);
    let ticks_per_second = track.time_base.map_or(rate, |base| base.denom.get().into());
    let frames = |ticks: u64| (ticks as f64 * rate / ticks_per_second).round() as u64;
    // A file that is written in fragments may not know its length.
    let is_fragmented = find(file, &[b"moov", b"mvex"])?.is_some();
    let length = track.duration.filter(|_| !is_fragmented);
    let end = length.map_or(UNKNOWN_END, |ticks| frames(ticks.get()));

    let mut damage = None;
    let wanted = match (tagged, &edits(file, track.id)?[..]) {
        (Some(span), _) if span.end <= end => span,
        (_, []) => 0..end,
        (_, [edit]) => {
            let start = frames(edit.start);
            let edit_end = start.saturating_add((edit.seconds * rate).round() as u64);
            let is_earlier = edit_end as f64 + edit.tick_seconds * rate < end as f64;
            start..if is_earlier && edit.seconds > 0.0 {
                edit_end
            } else {
                end
            }
        }
        (_, [first, ..]) => {
            damage = Some("has several edits, which were not followed; its audio was used uncut");
            frames(first.start)..end
        }
    };
    Ok(packets.into_stream(wanted, damage))
}

/// Apple's tag lists, in hexadecimal, a zero, the frames before, those after and those between.
fn tagged_span(reader: &mut IsoMp4Reader) -> Option<Range<u64>> {
    let mut metadata = reader.metadata();
    let tags = &metadata.skip_to_latest()?.media.tags;
    let tag = tags.iter().find(|tag| tag.raw.key.ends_with("iTunSMPB"))?;
    let text = tag.raw.value.to_string();
    let number = |index| u64::from_str_radix(text.split_whitespace().nth(index)?, 16).ok();
    let (start, frames) = (number(1)?, number(3).filter(|&frames| frames > 0)?);
    Some(start..start.checked_add(frames)?)
}

/// A track's edits, without those that only delay it.
pub fn edits(file: &Window, track_id: u32) -> io::Result<Vec<Edit>> {
    let Some(movie) = find(file, &[b"moov"])? else {
        return Ok(Vec::new());
    };
    let tick_seconds = 1.0 / field_after_dates(&movie, b"mvhd")?.max(1) as f64;
    for track in boxes(&movie, b"trak")? {
        if field_after_dates(&track, b"tkhd")? == u64::from(track_id)
            && let Some(list) = find(&track, &[b"edts", b"elst"])?
        {
            let width = if list.bytes(0, 1)? == [1] { 8 } else { 4 };
            let entries = list.bytes(8, MAX_LIST_BYTES)?;
            let entries = entries.chunks_exact(2 * width + 4);
            let edits = entries
                .filter(|entry| entry[width] < 0x80)
                .map(|entry| Edit {
                    start: big_endian(&entry[width..2 * width]),
                    seconds: big_endian(&entry[..width]) as f64 * tick_seconds,
                    tick_seconds,
                });
            return Ok(edits.collect());
        }
    }
    Ok(Vec::new())
}

/// The movie's ticks in a second, or a track's id: what follows the two dates in its header.
fn field_after_dates(parent: &Window, header: &[u8; 4]) -> io::Result<u64> {
    let Some(header) = find(parent, &[header])? else {
        return Ok(0);
    };
    let offset = if header.bytes(0, 1)? == [1] { 20 } else { 12 };
    Ok(big_endian(&header.bytes(offset, 4)?))
}

/// The contents of the first box down a path of ids.
fn find(parent: &Window, path: &[&[u8; 4]]) -> io::Result<Option<Window>> {
    let Some((id, rest)) = path.split_first() else {
        return Ok(Some(parent.clone()));
    };
    let children = boxes(parent, id)?;
    children.first().map_or(Ok(None), |child| find(child, rest))
}

/// The contents of each box with this id.
fn boxes(parent: &Window, id: &[u8; 4]) -> io::Result<Vec<Window>> {
    let (mut found, mut position) = (Vec::new(), 0);
    loop {
        let header = parent.bytes(position, 16)?;
        if header.len() < 8 {
            return Ok(found);
        }
        let (header_bytes, length) = match big_endian(&header[..4]) {
            0 => (8, u64::MAX),
            1 => (16, big_endian(&header[8..])),
            length => (8, length),
        };
        let end = position.saturating_add(length.max(header_bytes));
        if header[4..8] == *id {
            found.push(parent.part(position + header_bytes..end));
        }
        position = end;
    }
}
