//! Writing stereo WAV and FLAC files.

mod wav;

use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use flac_codec::encode::{FlacSampleWriter, Options};

use crate::patch::FileError;

/// A WAV file counts its bytes in 32 bits; a little is left for the header.
const MAX_WAV_BYTES: u64 = (1 << 32) - 1024;
/// FLAC could hold weeks, but a song of more than this is a damaged one.
const MAX_FLAC_HOURS: u64 = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    Integer16 = 16,
    Integer24 = 24,
    Float = 32,
}

impl Depth {
    fn frame_bytes(self) -> u16 {
        2 * self as u16 / 8
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Wav(Depth),
    /// FLAC has no floats.
    Flac16,
    Flac24,
}

impl Encoding {
    fn depth(self) -> Depth {
        match self {
            Self::Wav(depth) => depth,
            Self::Flac16 => Depth::Integer16,
            Self::Flac24 => Depth::Integer24,
        }
    }

    /// Refuses, in the name of `path`, a length that such a file cannot hold.
    pub fn check_length(self, path: &Path, frames: u64, rate: u32) -> Result<(), FileError> {
        let max_frames = match self {
            Self::Wav(depth) => MAX_WAV_BYTES / u64::from(depth.frame_bytes()),
            Self::Flac16 | Self::Flac24 => MAX_FLAC_HOURS * 3600 * u64::from(rate),
        };
        if frames <= max_frames {
            return Ok(());
        }
        let minutes = |frames| frames / u64::from(rate) / 60;
        let (length, limit, bits) = (minutes(frames), minutes(max_frames), self.depth() as u8);
        let limit = match self {
            Self::Wav(_) => format!("a WAV file's 4 GiB hold {limit} at {rate} Hz and {bits} bits"),
            Self::Flac16 | Self::Flac24 => format!("the limit for FLAC is {limit}"),
        };
        let cause = format!("lasts {length} minutes, and {limit}");
        Err(FileError::new(path, cause))
    }
}

/// What was written.
#[derive(Clone, Copy, Debug, Default)]
pub struct Summary {
    pub seconds: f64,
    pub peak: f32,
    pub clipped_samples: u64,
}

/// An audio file in the making. It is valid only after [`Output::finish`].
pub struct Output<W: Write + Seek> {
    writer: Writer<W>,
    /// What messages call the file.
    name: PathBuf,
    rate: u32,
    encoding: Encoding,
    frames: u64,
    dither: fastrand::Rng,
    summary: Summary,
}

enum Writer<W: Write + Seek> {
    Wav(W),
    Flac(Box<FlacSampleWriter<W>>),
}

impl<W: Write + Seek> Output<W> {
    /// `file` is empty, and should be buffered. The caller flushes it in the end.
    pub fn new(mut file: W, name: &Path, rate: u32, encoding: Encoding) -> Result<Self, FileError> {
        let writer = if let Encoding::Wav(depth) = encoding {
            wav::write_header(&mut file, rate, depth, 0).map(|()| Writer::Wav(file))
        } else {
            let bits = encoding.depth() as u32;
            FlacSampleWriter::new(file, Options::default(), rate, bits, 2, None)
                .map(|writer| Writer::Flac(writer.into()))
                .map_err(flac_error)
        };
        Ok(Self {
            writer: writer.map_err(|error| FileError::io(name, "written", &error))?,
            name: name.to_owned(),
            rate,
            encoding,
            frames: 0,
            dither: fastrand::Rng::with_seed(0),
            summary: Summary::default(),
        })
    }

    pub fn rate(&self) -> u32 {
        self.rate
    }

    pub fn write(&mut self, left: &[f32], right: &[f32]) -> Result<(), FileError> {
        self.frames += left.len() as u64;
        self.encoding
            .check_length(&self.name, self.frames, self.rate)?;
        self.summary.seconds = self.frames as f64 / f64::from(self.rate);
        self.summary.peak = self.summary.peak.max(peak(left)).max(peak(right));
        let frames = left.iter().zip(right);
        let frames: Vec<[i32; 2]> = if self.encoding.depth() == Depth::Float {
            let bits = |sample: &f32| sample.to_bits().cast_signed();
            frames
                .map(|(left, right)| [left, right].map(bits))
                .collect()
        } else {
            frames
                .map(|(&left, &right)| [self.round(left), self.round(right)])
                .collect()
        };
        let samples = frames.as_flattened();
        let written = match &mut self.writer {
            Writer::Wav(file) => wav::write_samples(file, self.encoding.depth(), samples),
            Writer::Flac(writer) => writer.write(samples).map_err(flac_error),
        };
        written.map_err(|error| FileError::io(&self.name, "written", &error))
    }

    pub fn finish(self) -> Result<Summary, FileError> {
        let (depth, frames) = (self.encoding.depth(), self.frames as u32);
        let written = match self.writer {
            Writer::Wav(mut file) => wav::write_header(&mut file, self.rate, depth, frames),
            Writer::Flac(writer) => writer.finalize().map_err(flac_error),
        };
        written.map_err(|error| FileError::io(&self.name, "written", &error))?;
        Ok(self.summary)
    }

    /// A whole number, with triangular dither. A sample that needs no rounding gets none, so
    /// silence stays silent and an untouched signal stays exact.
    fn round(&mut self, sample: f32) -> i32 {
        let depth = self.encoding.depth();
        let full_scale = f64::from(1 << (depth as u8 - 1));
        let mut scaled = f64::from(sample) * full_scale;
        if scaled.fract() != 0.0 {
            scaled += self.dither.f64() - self.dither.f64();
        }
        self.summary.clipped_samples += u64::from(sample.abs() > 1.0);
        scaled.round().clamp(-full_scale, full_scale - 1.0) as i32
    }
}

pub fn peak(samples: &[f32]) -> f32 {
    // The bits of magnitudes sort as the floats do, and unlike those can be compared in vectors.
    let bits = |sample: &f32| {
        if sample.is_nan() {
            0
        } else {
            sample.abs().to_bits() as i32
        }
    };
    f32::from_bits(samples.iter().map(bits).fold(0, i32::max) as u32)
}

fn flac_error(error: flac_codec::Error) -> io::Error {
    match error {
        flac_codec::Error::Io(error) => error,
        flac_codec::Error::InvalidSampleRate => io::Error::other("FLAC's rates end at 1048575 Hz"),
        other => io::Error::other(other),
    }
}
