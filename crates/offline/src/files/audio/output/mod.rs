//! Writing stereo WAV and FLAC files.

mod encoding;

use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use flac_codec::encode::{FlacSampleWriter, Options};
use hound::{SampleFormat, WavSpec, WavWriter};
use rand::prelude::*;
use rand::rngs::Xoshiro256PlusPlus;

pub use self::encoding::{Depth, Encoding};

use super::level::peak;
use crate::presets::FileError;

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
    /// A named generator gives the same dither on every system and in every release.
    dither: Xoshiro256PlusPlus,
    summary: Summary,
}

enum Writer<W: Write + Seek> {
    /// hound writes sample by sample. With a buffer that it owns, the counters stay in registers.
    Wav(WavWriter<BufWriter<W>>),
    Flac(Box<FlacSampleWriter<W>>),
}

impl<W: Write + Seek> Output<W> {
    /// `file` is empty, and should be buffered. The caller flushes it in the end.
    pub fn new(file: W, name: &Path, rate: u32, encoding: Encoding) -> Result<Self, FileError> {
        let writer = if let Encoding::Wav(depth) = encoding {
            let spec = WavSpec {
                channels: 2,
                sample_rate: rate,
                bits_per_sample: depth as u16,
                sample_format: match depth {
                    Depth::Float => SampleFormat::Float,
                    _ => SampleFormat::Int,
                },
            };
            WavWriter::new(BufWriter::new(file), spec)
                .map(Writer::Wav)
                .map_err(wav_error)
        } else {
            let bits = encoding.depth() as u32;
            // The default options would take three times as long, for files about 5 % smaller.
            let options = Options::fast().mid_side(true);
            FlacSampleWriter::new(file, options, rate, bits, 2, None)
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
            dither: Xoshiro256PlusPlus::seed_from_u64(0),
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
        let frames = left.iter().zip(right).map(|(&left, &right)| [left, right]);
        let (depth, gain) = (self.encoding.depth(), self.gain);
        let quantize =
            |frame: [f32; 2]| frame.map(|sample| quantize(gain * sample, depth, &mut self.dither));
        let written = match &mut self.writer {
            Writer::Wav(writer) if depth == Depth::Float => write_wav(writer, frames),
            Writer::Wav(writer) => write_wav(writer, frames.map(quantize)),
            Writer::Flac(writer) => writer
                .write(&Vec::from_iter(frames.flat_map(quantize)))
                .map_err(flac_error),
        };
        written.map_err(|error| FileError::io(&self.name, "written", &error))
    }

    pub fn finish(self) -> Result<Summary, FileError> {
        if self.summary.gain_to_fit.is_some() {
            return Ok(self.summary);
        }
        let written = match self.writer {
            Writer::Wav(writer) => writer.finalize().map_err(wav_error),
            Writer::Flac(writer) => writer.finalize().map_err(flac_error),
        };
        written.map_err(|error| FileError::io(&self.name, "written", &error))?;
        Ok(self.summary)
    }
}

/// Rounds a sample to a whole number, with triangular dither. A sample that needs no rounding gets
/// no dither, so silence stays silent and an untouched signal stays exact.
fn quantize(sample: f32, depth: Depth, dither: &mut Xoshiro256PlusPlus) -> i32 {
    let full_scale = f64::from(1 << (depth as u8 - 1));
    let mut scaled = f64::from(sample) * full_scale;
    // `fract` and `round` would each be a call, on the oldest processors that the build serves.
    if scaled != f64::from(scaled as i32) {
        scaled += dither.random::<f64>() - dither.random::<f64>();
    }
    let scaled = scaled.clamp(-full_scale, full_scale - 1.0);
    (scaled + 0.5_f64.copysign(scaled)) as i32
}

#[inline(never)]
fn write_wav<S: hound::Sample>(
    writer: &mut WavWriter<impl Write + Seek>,
    frames: impl Iterator<Item = [S; 2]>,
) -> io::Result<()> {
    for [left, right] in frames {
        writer.write_sample(left).map_err(wav_error)?;
        writer.write_sample(right).map_err(wav_error)?;
    }
    Ok(())
}

fn wav_error(error: hound::Error) -> io::Error {
    match error {
        hound::Error::IoError(error) => error,
        other => io::Error::other(other),
    }
}

fn flac_error(error: flac_codec::Error) -> io::Error {
    match error {
        flac_codec::Error::Io(error) => error,
        flac_codec::Error::InvalidSampleRate => io::Error::other("FLAC's rates end at 1048575 Hz"),
        other => io::Error::other(other),
    }
}
