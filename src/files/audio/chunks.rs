//! Finding the samples in a WAV or AIFF file.
//!
//! Symphonia's readers are not used for these because they trust the lengths in the file, which a
//! recorder that crashed or a program that wrote to a pipe leaves wrong or unset.

use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

use super::format::{Format, Kind};

/// The longest description of a format that is read: WAV's extensible one.
const FORMAT_BYTES: u64 = 40;
/// Up to this much after the last chunk is padding, not forgotten audio.
const SLACK_BYTES: u64 = 8;

pub struct Layout {
    pub format: Format,
    pub samples: Range<u64>,
    pub damage: Option<&'static str>,
}

/// `None` if the file is of another kind.
pub fn layout(source: &mut (impl Read + Seek)) -> io::Result<Option<Layout>> {
    let length = source.seek(SeekFrom::End(0))?;
    let mut file = Chunks {
        source,
        length,
        kind: Kind::Wav,
    };
    let head = file.read(0, 12)?;
    file.kind = match (head.get(..4), head.get(8..)) {
        (Some(b"RIFF" | b"RF64" | b"BW64"), Some(b"WAVE")) => Kind::Wav,
        (Some(b"RIFX"), Some(b"WAVE")) => Kind::BigEndianWav,
        (Some(b"FORM"), Some(b"AIFF")) => Kind::Aiff,
        (Some(b"FORM"), Some(b"AIFC")) => Kind::Aifc,
        _ => return Ok(None),
    };
    file.walk().map(Some)
}

struct Chunks<'a, R> {
    source: &'a mut R,
    length: u64,
    kind: Kind,
}

impl<R: Read + Seek> Chunks<'_, R> {
    fn walk(&mut self) -> io::Result<Layout> {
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
                    let bytes = self.read(body, length.min(FORMAT_BYTES))?;
                    format = Some(Format::parse(self.kind, &bytes).map_err(io::Error::other)?);
                }
                // RF64 keeps the audio's length here, in 64 bits.
                b"ds64" => {
                    long_length = self
                        .read(body + 8, 8)?
                        .try_into()
                        .ok()
                        .map(u64::from_le_bytes)
                }
                b"data" | b"SSND" => {
                    end = body.saturating_add(long_length.unwrap_or(length));
                    damage = self.check_end(end)?;
                    if damage.is_some() {
                        end = self.length;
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
    fn check_end(&mut self, end: u64) -> io::Result<Option<&'static str>> {
        if end > self.length {
            return Ok(Some(
                "holds less audio than its header says; all of it was used",
            ));
        }
        // Taggers append ID3 tags without a chunk around them.
        let is_tag = matches!(&self.read(end, 3)?[..], b"ID3" | b"TAG");
        let is_sound = self.length - end <= SLACK_BYTES || is_tag || self.fitting_chunk(end)?;
        Ok((!is_sound).then_some("holds more audio than its header says; all of it was used"))
    }

    /// Whether a chunk follows whose length is believable. Four samples alone can look like an id.
    fn fitting_chunk(&mut self, end: u64) -> io::Result<bool> {
        let Some(position) = self.next_chunk(end)? else {
            return Ok(false);
        };
        let room = self.length - position;
        Ok(self
            .header(position)?
            .is_some_and(|(id, length)| length <= room || &id == b"LIST"))
    }

    /// A chunk of odd length should be followed by a pad byte, which some writers forget.
    fn next_chunk(&mut self, end: u64) -> io::Result<Option<u64>> {
        for position in [end, end + 1] {
            if self.header(position)?.is_some_and(|(id, _)| id[0] != b' ') {
                return Ok(Some(position));
            }
        }
        Ok(None)
    }

    /// The id and the length of the chunk at `position`, if one is there.
    fn header(&mut self, position: u64) -> io::Result<Option<([u8; 4], u64)>> {
        let bytes = self.read(position, 8)?;
        Ok(match bytes.split_first_chunk() {
            Some((id, length @ [_, _, _, _]))
                if id.iter().all(|byte| (b' '..=b'~').contains(byte)) =>
            {
                Some((*id, u64::from(self.kind.number(length))))
            }
            _ => None,
        })
    }

    fn number(&mut self, position: u64) -> io::Result<u64> {
        let bytes = self.read(position, 4)?;
        Ok(u64::from(self.kind.number(&bytes)))
    }

    /// Up to `count` bytes.
    fn read(&mut self, position: u64, count: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.source
            .seek(SeekFrom::Start(position.min(self.length)))?;
        self.source.take(count).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}
