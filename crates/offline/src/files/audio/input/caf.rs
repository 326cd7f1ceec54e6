//! Core Audio files.
//!
//! Symphonia's reader is left only the compressed ones. It does not take 8 bits, padded samples, or the
//! unset length that the format allows a recorder to leave.

use std::io::{self, BufReader, Read};

use symphonia::default::formats::CafReader;

use super::decoder::{LONGER_THAN_DECLARED, SHORTER_THAN_DECLARED, Stream};
use super::format::Format;
use super::packets::{Packets, UNKNOWN_END, audio_track, cause};
use super::plain::{self, Layout};
use super::window::{Window, big_endian};

const FILE_HEADER_BYTES: u64 = 8;
const CHUNK_HEADER_BYTES: u64 = 12;
const DESCRIPTION_BYTES: u64 = 32;
/// The audio chunk begins with a count of its edits.
const EDIT_COUNT_BYTES: u64 = 4;
/// The packet table begins with its counts of packets and of frames.
const TABLE_HEADER_BYTES: u64 = 24;
const TO_THE_END: u64 = u64::MAX;

pub fn open(file: &Window) -> io::Result<Stream> {
    match layout(file)? {
        Some(layout) => plain::open(file, layout),
        None => open_compressed(&without_padding(file)?),
    }
}

fn open_compressed(file: &Window) -> io::Result<Stream> {
    let reader = CafReader::try_new(file.stream(), Default::default()).map_err(cause)?;
    let track = audio_track(&reader)?;
    let start = track.delay.map_or(0, u64::from);
    // FFmpeg counts a short last packet as a whole one, and then gives no padding.
    let frames = track.num_frames.filter(|_| track.padding.is_some());
    let end = frames.map_or(UNKNOWN_END, |frames| start.saturating_add(frames));
    Ok(Packets::new(reader)?.into_stream(start..end, None))
}

/// The file without what may follow its last chunk or the entries of its packet table. Symphonia
/// would take either for a broken chunk.
fn without_padding(file: &Window) -> io::Result<Window> {
    let (mut end, mut has_audio, mut padding) = (FILE_HEADER_BYTES, false, 0..0);
    loop {
        let header = file.bytes(end, CHUNK_HEADER_BYTES)?;
        let body = end + CHUNK_HEADER_BYTES;
        let next = body.saturating_add(big_endian(header.get(4..).unwrap_or_default()));
        let is_table = header.starts_with(b"pakt");
        if next > file.length() {
            let end = if has_audio && !is_table {
                end
            } else {
                TO_THE_END
            };
            return Ok(file.part(0..end).without(padding));
        }
        if is_table {
            padding = (body + used_bytes(&file.part(body..next))?).min(next)..next;
        }
        has_audio |= header.starts_with(b"data");
        end = next;
    }
}

/// How much of a packet table is in use. Each packet's size has seven bits to a byte, and ends with
/// the first byte below 128.
fn used_bytes(table: &Window) -> io::Result<u64> {
    let (mut packets, mut used) = (big_endian(&table.bytes(0, 8)?), TABLE_HEADER_BYTES);
    let mut sizes = BufReader::new(table.from(TABLE_HEADER_BYTES)).bytes();
    while packets > 0
        && let Some(byte) = sizes.next()
    {
        packets -= u64::from(byte? < 0x80);
        used += 1;
    }
    Ok(used)
}

/// `None` if the samples are compressed.
pub fn layout(file: &Window) -> io::Result<Option<Layout>> {
    let description = file.bytes(FILE_HEADER_BYTES + CHUNK_HEADER_BYTES, DESCRIPTION_BYTES)?;
    if file.bytes(FILE_HEADER_BYTES, 4)? != b"desc" {
        return Err(io::Error::other("it does not begin with its format chunk"));
    }
    let Some(format) = Format::caf(&description)? else {
        return Ok(None);
    };
    let mut position = FILE_HEADER_BYTES;
    loop {
        let header = file.bytes(position, CHUNK_HEADER_BYTES)?;
        if header.len() < CHUNK_HEADER_BYTES as usize {
            return Err(io::Error::other("it has no audio chunk"));
        }
        let (body, length) = (position + CHUNK_HEADER_BYTES, big_endian(&header[4..]));
        position = body.saturating_add(length);
        if header.starts_with(b"data") {
            let is_short = position > file.length() && length != TO_THE_END;
            // Some recorders declare an empty chunk until they have finished.
            let is_unset = length <= EDIT_COUNT_BYTES && position < file.length();
            let end = if is_unset { TO_THE_END } else { position }.min(file.length());
            let damage = is_unset.then_some(LONGER_THAN_DECLARED);
            return Ok(Some(Layout {
                format,
                samples: (body + EDIT_COUNT_BYTES).min(end)..end,
                damage: damage.or(is_short.then_some(SHORTER_THAN_DECLARED)),
            }));
        }
    }
}
