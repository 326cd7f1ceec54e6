//! Where the audio goes, and in what form.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};

use super::arguments::Bits;
use super::error::Error;
use super::overwriting::{self, Kind};
use super::terminal::{Progress, STANDARD_OUTPUT, check_printed, note};
use crate::files::audio::{Depth, Encoding, Output, Summary};
use crate::presets::{AtomicFile, FileError};

const BUFFER_BYTES: usize = 1 << 16;

pub type Sink<'a> = Output<&'a mut BufWriter<File>>;

pub struct Destination {
    place: Place,
    encoding: Encoding,
}

enum Place {
    Named(PathBuf),
    /// This path with `.wav`, and with a number before that if the name is taken.
    Unused(OsString),
    StandardOutput,
}

impl Destination {
    /// `ending` follows the first input's name in the name of an output that was given none.
    pub fn choose(
        output: Option<&Path>,
        bits: Option<Bits>,
        inputs: &[&Path],
        ending: &str,
    ) -> Result<Self, Error> {
        let wav = Encoding::Wav(match bits {
            Some(Bits::Sixteen) => Depth::Integer16,
            Some(Bits::TwentyFour) => Depth::Integer24,
            Some(Bits::ThirtyTwo) | None => Depth::Float,
        });
        let (place, encoding) = match output {
            None => {
                let mut stem = inputs[0].with_extension("").into_os_string();
                stem.push(ending);
                (Place::Unused(stem), wav)
            }
            Some(path) if path.as_os_str() == "-" => {
                if io::stdout().is_terminal() {
                    let cause = "-o - writes audio to standard output; pipe it or redirect it";
                    return Err(Error::Usage(cause.to_owned()));
                }
                (Place::StandardOutput, wav)
            }
            Some(path) => {
                let (kind, encoding) = if is_flac(path)? {
                    (Kind::Flac, flac(bits)?)
                } else {
                    (Kind::Wav, wav)
                };
                overwriting::check(path, kind, inputs)?;
                (Place::Named(path.to_owned()), encoding)
            }
        };
        Ok(Self { place, encoding })
    }

    pub fn is_standard_output(&self) -> bool {
        matches!(self.place, Place::StandardOutput)
    }

    /// Refuses, in the name of `input`, a length that the output cannot hold.
    pub fn check_length(&self, input: &Path, frames: u64, rate: u32) -> Result<(), FileError> {
        self.encoding.check_length(input, frames, rate)
    }

    /// Lets `play` fill a draft, and puts that in its place only if all went well. Returns the name
    /// that it got. If the samples would clip, `play` has to play the same again, and all is turned down.
    pub fn write(
        &self,
        rate: u32,
        progress: &Progress,
        mut play: impl FnMut(&mut Sink) -> Result<(), Error>,
    ) -> Result<(PathBuf, Summary), Error> {
        let name = match &self.place {
            Place::Named(path) => path.clone(),
            Place::Unused(stem) => numbered(stem, 1),
            Place::StandardOutput => STANDARD_OUTPUT.into(),
        };
        let failed = |error: io::Error| FileError::io(&name, "written", &error);
        let mut fill_at = |file: &File, gain: f32| -> Result<Summary, Error> {
            let mut file = file.try_clone().map_err(failed)?;
            file.set_len(0)
                .and_then(|()| file.rewind())
                .map_err(failed)?;
            let mut buffered = BufWriter::with_capacity(BUFFER_BYTES, file);
            let mut output =
                Output::new(&mut buffered, &name, rate, self.encoding)?.with_gain(gain);
            play(&mut output)?;
            let summary = output.finish()?;
            buffered.flush().map_err(failed)?;
            Ok(summary)
        };
        let mut fill = |file: &File| {
            let first = fill_at(file, 1.0)?;
            let Some(gain) = first.gain_to_fit else {
                return Ok(first);
            };
            let decibels = -20.0 * gain.log10();
            progress.pause(|| {
                note(format!(
                    "it would clip, so the whole file is turned down by {decibels:.1} dB"
                ))
            });
            match fill_at(file, gain)? {
                Summary {
                    gain_to_fit: Some(_),
                    ..
                } => Err(Error::from(FileError::new(
                    &name,
                    "cannot be written: its input has changed meanwhile",
                ))),
                summary => Ok(summary),
            }
        };
        match &self.place {
            Place::Named(path) => {
                let draft = AtomicFile::create(path).map_err(failed)?;
                let summary = fill(draft.file())?;
                draft.commit().map_err(failed)?;
                Ok((path.clone(), summary))
            }
            Place::Unused(stem) => {
                let folder = name.parent().unwrap_or(&name);
                let mut builder = tempfile::Builder::new();
                builder.prefix(".tautline-").suffix(".part");
                let draft = builder.make_in(folder, |path| File::create_new(path));
                let draft = draft.map_err(failed)?;
                let summary = fill(draft.as_file())?;
                draft.as_file().sync_all().map_err(failed)?;
                let path = claim(stem).map_err(failed)?;
                if let Err(failure) = draft.persist(&path) {
                    fs::remove_file(&path).ok();
                    return Err(failed(failure.error).into());
                }
                Ok((path, summary))
            }
            // A pipe cannot go back to put the length in the header, so the file is finished first.
            Place::StandardOutput => {
                let draft = tempfile::tempfile()
                    .map_err(|error| FileError::io(&std::env::temp_dir(), "written", &error))?;
                let summary = fill(&draft)?;
                let sent = send(draft, progress);
                progress.check()?;
                check_printed(sent)?;
                Ok((name.clone(), summary))
            }
        }
    }
}

/// A name without an extension is a WAV file's.
fn is_flac(path: &Path) -> Result<bool, FileError> {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    match &*extension.to_lowercase() {
        "" | "wav" => Ok(false),
        "flac" => Ok(true),
        _ => Err(FileError::new(
            path,
            format!(
                "only WAV and FLAC are written, not .{extension}; end the name in .wav or .flac"
            ),
        )),
    }
}

fn flac(bits: Option<Bits>) -> Result<Encoding, Error> {
    match bits {
        Some(Bits::Sixteen) => Ok(Encoding::Flac16),
        Some(Bits::TwentyFour) | None => Ok(Encoding::Flac24),
        Some(Bits::ThirtyTwo) => Err(Error::Usage(
            "--bits 32 is floating point, which FLAC lacks; use 16 or 24, or a .wav file"
                .to_owned(),
        )),
    }
}

fn numbered(stem: &OsString, number: u64) -> PathBuf {
    let mut name = stem.clone();
    if number > 1 {
        name.push(format!("-{number}"));
    }
    name.push(".wav");
    name.into()
}

/// Makes an empty file under the first free name, which no other run can then take.
fn claim(stem: &OsString) -> io::Result<PathBuf> {
    let mut number = 1;
    loop {
        let path = numbered(stem, number);
        match File::create_new(&path) {
            Ok(_) => return Ok(path),
            Err(_) if path.symlink_metadata().is_ok() => number += 1,
            Err(error) => return Err(error),
        }
    }
}

/// Copies a file to standard output, unless the user interrupts.
fn send(mut file: File, progress: &Progress) -> io::Result<()> {
    file.rewind()?;
    let (mut file, mut out) = (BufReader::new(file), io::stdout().lock());
    while progress.check().is_ok()
        && let bytes @ [_, ..] = file.fill_buf()?
    {
        out.write_all(bytes)?;
        let count = bytes.len();
        file.consume(count);
    }
    out.flush()
}
