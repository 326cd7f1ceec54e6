//! Writing a stereo WAV file.

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};

use hound::{SampleFormat, WavSpec, WavWriter};

use crate::patch::{AtomicFile, FileError};

/// A WAV file counts its bytes in 32 bits; a little is left for the header.
const MAX_AUDIO_BYTES: u64 = (1 << 32) - 1024;
const BUFFER_BYTES: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Depth {
    #[value(name = "16")]
    Integer16 = 16,
    #[value(name = "24")]
    Integer24 = 24,
    #[value(name = "32")]
    Float = 32,
}

impl Depth {
    /// Refuses, in the name of `path`, a length that a WAV file of this depth cannot hold.
    pub fn check_length(self, path: &Path, frames: u64, rate: u32) -> Result<(), FileError> {
        let max_frames = MAX_AUDIO_BYTES / (2 * self as u64 / 8);
        if frames <= max_frames {
            return Ok(());
        }
        let minutes = |frames| frames / u64::from(rate) / 60;
        let (length, limit, bits) = (minutes(frames), minutes(max_frames), self as u8);
        Err(FileError::new(
            path,
            format!(
                "lasts {length} minutes, and a WAV file's 4 GiB hold {limit} at {rate} Hz and {bits} bits"
            ),
        ))
    }
}

/// What was written.
#[derive(Clone, Copy, Debug, Default)]
pub struct Summary {
    pub seconds: f64,
    pub peak: f32,
    pub clipped_samples: u64,
}

/// A WAV file in the making. Its path is not touched before [`Output::finish`].
pub struct Output {
    // Declared before the draft, so that it closes first: Windows cannot delete an open file.
    writer: WavWriter<BufWriter<File>>,
    draft: AtomicFile,
    path: PathBuf,
    depth: Depth,
    dither: fastrand::Rng,
    summary: Summary,
}

impl Output {
    pub fn create(path: &Path, rate: u32, depth: Depth) -> Result<Self, FileError> {
        let spec = WavSpec {
            channels: 2,
            sample_rate: rate,
            bits_per_sample: depth as u16,
            sample_format: match depth {
                Depth::Float => SampleFormat::Float,
                _ => SampleFormat::Int,
            },
        };
        let attempt = || {
            let draft = AtomicFile::create(path)?;
            let file = BufWriter::with_capacity(BUFFER_BYTES, draft.file().try_clone()?);
            Ok(Self {
                writer: WavWriter::new(file, spec)?,
                draft,
                path: path.to_owned(),
                depth,
                dither: fastrand::Rng::with_seed(0),
                summary: Summary::default(),
            })
        };
        attempt().map_err(|error| unwritable(path, error))
    }

    pub fn rate(&self) -> u32 {
        self.writer.spec().sample_rate
    }

    pub fn write(&mut self, left: &[f32], right: &[f32]) -> Result<(), FileError> {
        let frames = u64::from(self.writer.duration()) + left.len() as u64;
        self.depth.check_length(&self.path, frames, self.rate())?;
        self.summary.seconds = frames as f64 / f64::from(self.rate());
        self.summary.peak = self.summary.peak.max(peak(left)).max(peak(right));
        for sample in left
            .iter()
            .zip(right)
            .flat_map(|(&left, &right)| [left, right])
        {
            let written = if self.depth == Depth::Float {
                self.writer.write_sample(sample)
            } else {
                let whole = self.quantize(sample);
                self.writer.write_sample(whole)
            };
            written.map_err(|error| unwritable(&self.path, error))?;
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Summary, FileError> {
        let written = self
            .writer
            .finalize()
            .and_then(|()| Ok(self.draft.commit()?));
        written.map_err(|error| unwritable(&self.path, error))?;
        Ok(self.summary)
    }

    /// Rounds with triangular dither. A sample that needs no rounding gets none, so silence stays
    /// silent and an untouched signal stays exact.
    fn quantize(&mut self, sample: f32) -> i32 {
        let full_scale = f64::from(1 << (self.depth as u8 - 1));
        let mut scaled = f64::from(sample) * full_scale;
        if scaled.fract() != 0.0 {
            scaled += self.dither.f64() - self.dither.f64();
        }
        self.summary.clipped_samples += u64::from(sample.abs() > 1.0);
        scaled.round().clamp(-full_scale, full_scale - 1.0) as i32
    }
}

pub fn peak(samples: &[f32]) -> f32 {
    samples
        .iter()
        .fold(0.0, |peak, sample| peak.max(sample.abs()))
}

fn unwritable(path: &Path, error: hound::Error) -> FileError {
    let error = match error {
        hound::Error::IoError(error) => error,
        other => io::Error::other(other),
    };
    FileError::io(path, "written", &error)
}
