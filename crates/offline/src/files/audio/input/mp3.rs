//! Recognising an MP3 file, and finding its length.
//!
//! The format has no signature and need not tell its length, and Symphonia passes over junk
//! without a word. So the frames are counted before any is decoded.

use std::io;

use symphonia::core::formats::FormatReader;
use symphonia::core::io::ReadBytes;
use symphonia::default::formats::MpaReader;

use super::decoder::{CUT_OFF, Stream, changes_midway};
use super::packets::{Packets, audio_track, cause};
use super::window::Window;

/// This much of a file shows whether it is an MP3 file.
const HEAD_BYTES: u64 = 1 << 18;
/// An MPEG-1 frame holds two granules, and those of the later versions one.
const GRANULE_FRAMES: u64 = 576;
const JUNK: &str = "has bytes that are no MP3 frames; they were left out, with any audio in them";

#[derive(Default)]
struct Count {
    /// The length of the audio, in samples of each channel.
    frames: u64,
    /// The bytes of the MP3 frames that are like the first.
    bytes: u64,
    /// The bytes of those with another rate or number of channels.
    other_bytes: u64,
}

/// Anything looks like a frame here and there, but only an MP3 file consists of them.
pub fn is_mp3(file: &Window) -> bool {
    let head = file.part(0..HEAD_BYTES);
    count(&head).is_ok_and(|count| count.bytes > head.length() / 2)
        || (begins_with_frame(file) && open_reader(&head).is_ok_and(|it| has_length_tag(&it)))
}

pub fn open(file: &Window) -> io::Result<Stream> {
    let reader = open_reader(file)?;
    let (count, track) = (count(file)?, audio_track(&reader)?);
    if count.other_bytes > count.bytes / 10 {
        return Err(changes_midway());
    }
    let [delay, padding] = [track.delay, track.padding].map(|frames| frames.map_or(0, u64::from));
    let declared = track.num_frames.filter(|_| has_length_tag(&reader));
    let is_short = declared.is_some_and(|frames| count.frames < delay + frames + padding);
    let end = count
        .frames
        .saturating_sub(if is_short { 0 } else { padding });

    let first_frame = Box::new(open_reader(file)?).into_inner().pos();
    let has_junk = !begins_with_frame(file) || first_frame + count.bytes < file.length();
    let damage = is_short.then_some(CUT_OFF).or(has_junk.then_some(JUNK));
    Ok(Packets::new(reader)?.into_stream(delay..end, damage))
}

fn open_reader(file: &Window) -> io::Result<MpaReader<'static>> {
    MpaReader::try_new(file.stream(), Default::default()).map_err(cause)
}

/// Without the encoder's tag, Symphonia may only have estimated the length.
fn has_length_tag(reader: &MpaReader) -> bool {
    audio_track(reader).is_ok_and(|track| track.delay.is_some())
}

fn begins_with_frame(file: &Window) -> bool {
    matches!(file.bytes(0, 2).as_deref(), Ok([0xff, 0xe0..=0xff]))
}

fn count(file: &Window) -> io::Result<Count> {
    let (mut reader, mut count, mut first) = (open_reader(file)?, Count::default(), None);
    while let Some(packet) = reader.next_packet().map_err(cause)? {
        let header = &packet.data;
        // The version and the layer, the rate, and whether it is mono.
        let kind = (header[1] & 0x1e, header[2] & 0x0c, header[3] >> 6 == 3);
        let is_version_1 = header[1] & 0x18 == 0x18;
        count.frames += GRANULE_FRAMES * if is_version_1 { 2 } else { 1 };
        if kind == *first.get_or_insert(kind) {
            count.bytes += header.len() as u64;
        } else {
            count.other_bytes += header.len() as u64;
        }
    }
    Ok(count)
}
