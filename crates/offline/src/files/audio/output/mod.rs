//! Writing stereo WAV and FLAC files.

mod encoding;
mod wav;

use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use flac_codec::encode::{FlacSampleWriter, Options};

pub use self::encoding::{Depth, Encoding};
use super::level::peak;
use crate::patch::FileError;

/// What was written.
#[derive(Clone, Copy, Debug, Default)]
pub struct Summary {
    pub seconds: f64,
    pub peak: f32,
    /// If the samples did not fit the depth, a gain at which they do. The file is then of no use.
    pub gain_to_fit: Option<f32>,
}

/// A file that has to be turned down peaks here, at −0.1 dBFS, which leaves the dither room.
const FITTED_PEAK: f32 = 0.988_553;

/// An audio file in the making. It is valid only after [`Output::finish`].
pub struct Output<W: Write + Seek> {
    writer: Writer<W>,
    /// What messages call the file.
    name: PathBuf,
    rate: u32,
    encoding: Encoding,
    gain: f32,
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
            gain: 1.0,
            frames: 0,
            dither: fastrand::Rng::with_seed(0),
            summary: Summary::default(),
        })
    }

    /// The same file, with a gain on all whole-number samples.
    pub fn with_gain(self, gain: f32) -> Self {
        Self { gain, ..self }
    }

    pub fn rate(&self) -> u32 {
        self.rate
    }

    pub fn write(&mut self, left: &[f32], right: &[f32]) -> Result<(), FileError> {
        self.frames += left.len() as u64;
        self.encoding
            .check_length(&self.name, self.frames, self.rate)?;
        self.summary.seconds = self.frames as f64 / f64::from(self.rate);
        self.summary.peak = self
            .summary
            .peak
            .max(self.gain * peak(left).max(peak(right)));
        if self.summary.peak > 1.0 && self.encoding.depth() != Depth::Float {
            // Only the highest peak matters from here on.
            self.summary.gain_to_fit = Some(self.gain * FITTED_PEAK / self.summary.peak);
            return Ok(());
        }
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
        if self.summary.gain_to_fit.is_some() {
            return Ok(self.summary);
        }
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
        let mut scaled = f64::from(self.gain * sample) * full_scale;
        if scaled.fract() != 0.0 {
            scaled += self.dither.f64() - self.dither.f64();
        }
        scaled.round().clamp(-full_scale, full_scale - 1.0) as i32
    }
}

fn flac_error(error: flac_codec::Error) -> io::Error {
    match error {
        flac_codec::Error::Io(error) => error,
        flac_codec::Error::InvalidSampleRate => io::Error::other("FLAC's rates end at 1048575 Hz"),
        other => io::Error::other(other),
    }
}
