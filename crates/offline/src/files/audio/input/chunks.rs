//! Finding the samples in a WAV or AIFF file.
//!
//! Symphonia's readers are not used for these because they trust the lengths in the file, which a
//! recorder that crashed or a program that wrote to a pipe leaves wrong or unset.

use std::io;

use super::decoder::{Damage, LONGER_THAN_DECLARED, SHORTER_THAN_DECLARED};
use super::format::{Format, Kind};
use super::plain::Layout;
use super::tags;
use super::window::Window;

/// The longest description of a format that is read: WAV's extensible one.
const FORMAT_BYTES: u64 = 40;
/// Up to this much after the last chunk is padding, not forgotten audio.
const SLACK_BYTES: u64 = 8;

pub fn layout(file: &Window, kind: Kind) -> io::Result<Layout> {
    let untagged_length = tags::skip_trailing(file)?.length();
    let chunks = Chunks {
        file,
        untagged_length,
        kind,
    };
    chunks.walk()
}

struct Chunks<'a> {
    file: &'a Window,
    untagged_length: u64,
    kind: Kind,
}

impl Chunks<'_> {
    fn walk(&self) -> io::Result<Layout> {
        let (mut format, mut samples, mut damage, mut long_length) = (None, None, None, None);
        let mut position = 12;
        while format.is_none() || samples.is_none() {
            let Some((id, length)) = self.header(position)? else {
                let part = if format.is_none() { "format" } else { "audio" };
                return Err(io::Error::other(format!(
                    "it has no {part} chunk before byte {position}"
                )));
            };
            let body = position + 8;
            let mut end = body + length;
            match &id {
                b"fmt " | b"COMM" => {
                    let bytes = self.file.bytes(body, length.min(FORMAT_BYTES))?;
                    format = Some(Format::parse(self.kind, &bytes)?);
                }
                // RF64 keeps the audio's length here, in 64 bits.
                b"ds64" => {
                    long_length = self
                        .file
                        .bytes(body + 8, 8)?
                        .try_into()
                        .ok()
                        .map(u64::from_le_bytes)
                }
                b"data" | b"SSND" => {
                    end = body.saturating_add(long_length.unwrap_or(length));
                    damage = self.check_end(end)?;
                    if damage.is_some() {
                        end = self.untagged_length.max(body);
                    }
                    let start = if &id == b"SSND" {
                        body + 8 + self.number(body)?
                    } else {
                        body
                    };
                    samples = Some(start.min(end)..end);
                }
                _ => {}
            }
            position = self.next_chunk(end)?.unwrap_or(end);
        }
        let (format, samples) = format.zip(samples).expect("the loop found both");
        Ok(Layout {
            format,
            samples,
            damage,
        })
    }

    /// What is wrong with the place at which the audio is said to end.
    fn check_end(&self, end: u64) -> io::Result<Damage> {
        if end > self.file.length() {
            return Ok(Some(SHORTER_THAN_DECLARED));
        }
        // Taggers append tags without a chunk around them, and perhaps after a pad byte.
        let after = self.file.bytes(end, 9)?;
        let after = after.strip_prefix(&[0]).unwrap_or(&after);
        let is_tag = [&b"ID3"[..], b"TAG", b"APETAGEX"]
            .iter()
            .any(|id| after.starts_with(id));
        let ends_there =
            self.untagged_length <= end + SLACK_BYTES || is_tag || self.fitting_chunk(end)?;
        Ok((!ends_there).then_some(LONGER_THAN_DECLARED))
    }

    /// Whether a chunk follows whose length is believable. Four samples alone can look like an id.
    fn fitting_chunk(&self, end: u64) -> io::Result<bool> {
        let Some(position) = self.next_chunk(end)? else {
            return Ok(false);
        };
        let room = self.file.length() - position;
        Ok(self
            .header(position)?
            .is_some_and(|(id, length)| length <= room || &id == b"LIST"))
    }

    /// A chunk of odd length should be followed by a pad byte, which some writers forget.
    fn next_chunk(&self, end: u64) -> io::Result<Option<u64>> {
        for position in [end, end + 1] {
            if self.header(position)?.is_some_and(|(id, _)| id[0] != b' ') {
                return Ok(Some(position));
            }
        }
        Ok(None)
    }

    /// The id and the length of the chunk at `position`, if one is there.
    fn header(&self, position: u64) -> io::Result<Option<([u8; 4], u64)>> {
        let bytes = self.file.bytes(position, 8)?;
        Ok(match bytes.split_first_chunk() {
            Some((id, length @ [_, _, _, _]))
                if id.iter().all(|byte| (b' '..=b'~').contains(byte)) =>
            {
                Some((*id, u64::from(self.kind.number(length))))
            }
            _ => None,
        })
    }

    fn number(&self, position: u64) -> io::Result<u64> {
        let bytes = self.file.bytes(position, 4)?;
        Ok(u64::from(self.kind.number(&bytes)))
    }
}
