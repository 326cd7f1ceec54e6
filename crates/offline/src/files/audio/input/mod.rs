//! Reading audio files as stereo blocks. The contents say what a file is, and never its name.

mod caf;
mod chunks;
mod decoder;
mod flac;
mod format;
mod mp3;
mod mp4;
mod packets;
mod plain;
mod tags;
mod window;

use std::io;
use std::path::{Path, PathBuf};

use self::decoder::{CUT_OFF, Damage, Decoder, Planes, Stream};
use self::format::Kind;
use self::window::Window;
use crate::engine::RATES;
use crate::presets::{FileError, open};

pub struct Input {
    pub rate: u32,
    /// The length, if the file tells it.
    pub frames: Option<u64>,
    path: PathBuf,
    decoder: Box<dyn Decoder>,
    sides: Planes,
    frames_read: u64,
    damage: Damage,
}

impl Input {
    pub fn open(path: &Path) -> Result<Self, FileError> {
        let file = open(path)?;
        let stream = Window::new(file)
            .and_then(|file| recognise(&file))
            .map_err(|error| FileError::io(path, "read", &error))?
            .ok_or_else(|| {
                FileError::new(path, "is not a WAV, AIFF, FLAC, MP3, Ogg, M4A or CAF file")
            })?;
        let Stream { rate, channels, .. } = stream;
        if !(1..=2).contains(&channels) {
            let cause = format!("has {channels} channels; mix it to mono or stereo first");
            return Err(FileError::new(path, cause));
        }
        if !RATES.contains(&(rate as f32)) {
            let (min, max) = RATES.into_inner();
            let cause = format!("has a sample rate of {rate} Hz; rates run from {min} to {max} Hz");
            return Err(FileError::new(path, cause));
        }
        Ok(Self {
            rate,
            frames: stream.frames,
            path: path.to_owned(),
            decoder: stream.decoder,
            sides: Vec::new(),
            frames_read: 0,
            damage: stream.damage,
        })
    }

    /// The next frames, left and right: at least one, and all finite. A mono file gives the same on
    /// both sides.
    pub fn next_block(&mut self) -> Result<Option<[&mut [f32]; 2]>, FileError> {
        loop {
            let decoded = self.decoder.decode(&mut self.sides, &mut self.damage);
            if !decoded.map_err(|error| FileError::io(&self.path, "read", &error))? {
                return Ok(None);
            }
            if !self.sides[0].is_empty() {
                break;
            }
        }
        let samples = self.sides.iter_mut().flatten();
        for sample in samples.filter(|sample| !sample.is_finite()) {
            *sample = 0.0;
            self.damage
                .get_or_insert("has samples that are no numbers, which were replaced by silence");
        }
        if let [mono] = &self.sides[..] {
            self.sides.push(mono.clone());
        }
        let (left, right) = self.sides.split_at_mut(1);
        self.frames_read += left[0].len() as u64;
        Ok(Some([&mut left[0], &mut right[0]]))
    }

    /// What was wrong with the file, once all of it has been read. It reads on from the file's name.
    pub fn damage(&self) -> Option<&'static str> {
        let is_short = self.frames.is_some_and(|frames| self.frames_read < frames);
        self.damage.or(is_short.then_some(CUT_OFF))
    }
}

/// `None` for a file of an unknown format.
fn recognise(file: &Window) -> io::Result<Option<Stream>> {
    let file = &tags::skip_leading(file)?;
    let untagged = &tags::skip_trailing(file)?;
    let head = file.bytes(0, 12)?;
    let chunked = |kind| plain::open(file, chunks::layout(file, kind)?);
    let stream = match head.as_chunks().0 {
        [id, _, form] => match (id, form) {
            (b"RIFF" | b"RF64" | b"BW64", b"WAVE") => chunked(Kind::Wav),
            (b"RIFX", b"WAVE") => chunked(Kind::BigEndianWav),
            (b"FORM", b"AIFF") => chunked(Kind::Aiff),
            (b"FORM", b"AIFC") => chunked(Kind::Aifc),
            (b"caff", _) => caf::open(file),
            (b"fLaC", _) => flac::open(untagged),
            (b"OggS", _) => packets::open_ogg(untagged),
            _ if head[4..8] == *b"ftyp" => mp4::open(untagged),
            _ if mp3::is_mp3(untagged) => mp3::open(untagged),
            _ => return Ok(None),
        },
        _ => return Ok(None),
    };
    stream.map(Some)
}

/// Panics if one of the project's own readers of containers gives an impossible result.
#[cfg(any(test, fuzzing))]
pub fn check_containers(bytes: &[u8]) -> io::Result<()> {
    let file = Window::new(io::Cursor::new(bytes.to_vec()))?;
    let file = tags::skip_leading(&file)?;
    let kinds = [Kind::Wav, Kind::BigEndianWav, Kind::Aiff, Kind::Aifc];
    let chunked = kinds.map(|kind| chunks::layout(&file, kind).ok());
    let core_audio = caf::layout(&file).unwrap_or_default();
    for layout in chunked.into_iter().flatten().chain(core_audio) {
        assert!(layout.samples.start <= layout.samples.end);
        assert!(layout.samples.end <= file.length());
        assert!((1..=8).contains(&layout.format.sample_bytes));
    }
    mp4::edits(&file, 1).map(drop)
}
