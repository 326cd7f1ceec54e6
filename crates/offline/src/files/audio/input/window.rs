//! A stretch of a file that acts as a file of its own.

use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use symphonia::core::io::{MediaSource, MediaSourceStream};

/// Each clone has a position of its own.
#[derive(Clone)]
pub struct Window {
    source: Arc<Mutex<dyn MediaSource>>,
    /// Bytes of the source that are passed over. The span is counted without them.
    gap: Range<u64>,
    span: Range<u64>,
    /// From the start of the span.
    position: u64,
}

impl Window {
    pub fn new(mut source: impl MediaSource + 'static) -> io::Result<Self> {
        Ok(Self {
            span: 0..source.seek(SeekFrom::End(0))?,
            source: Arc::new(Mutex::new(source)),
            gap: 0..0,
            position: 0,
        })
    }

    pub fn length(&self) -> u64 {
        self.span.end - self.span.start
    }

    /// As much of `span` as lies within this window.
    pub fn part(&self, span: Range<u64>) -> Self {
        let end = span.end.min(self.length());
        Self {
            source: Arc::clone(&self.source),
            gap: self.gap.clone(),
            span: self.span.start + span.start.min(end)..self.span.start + end,
            position: 0,
        }
    }

    pub fn from(&self, start: u64) -> Self {
        self.part(start..u64::MAX)
    }

    /// This window with a stretch that lies within it taken out.
    pub fn without(&self, gap: Range<u64>) -> Self {
        Self {
            source: Arc::new(Mutex::new(self.clone())),
            span: 0..self.length() - (gap.end - gap.start),
            gap,
            position: 0,
        }
    }

    /// Up to `count` bytes.
    pub fn bytes(&self, start: u64, count: u64) -> io::Result<Vec<u8>> {
        let mut part = self.part(start..start.saturating_add(count));
        let mut bytes = vec![0; part.length() as usize];
        part.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    pub fn stream(&self) -> MediaSourceStream<'static> {
        MediaSourceStream::new(Box::new(self.from(0)), Default::default())
    }
}

/// Up to eight bytes as a number.
pub fn big_endian(bytes: &[u8]) -> u64 {
    let append = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
    bytes.iter().fold(0, append)
}

impl Read for Window {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let room = self.length().saturating_sub(self.position);
        if room == 0 {
            return Ok(0);
        }
        let place = self.span.start + self.position;
        let (place, room) = if place < self.gap.start {
            (place, room.min(self.gap.start - place))
        } else {
            (place + (self.gap.end - self.gap.start), room)
        };
        let mut source = self.source.lock().unwrap_or_else(PoisonError::into_inner);
        source.seek(SeekFrom::Start(place))?;
        let wanted = room.min(buffer.len() as u64) as usize;
        let count = source.read(&mut buffer[..wanted])?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Window {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
            SeekFrom::End(offset) => self.length().checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

impl MediaSource for Window {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.length())
    }
}
