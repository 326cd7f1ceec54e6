//! Which files an output may replace: only those of the kind that it writes, and no input.

use std::fs;
use std::io::Read;
use std::path::Path;

use crate::params::Mode;
use crate::presets::{FileError, Preset};

#[derive(Clone, Copy)]
pub enum Kind {
    Wav,
    Flac,
    MatchedPreset,
    Svg,
}

impl Kind {
    fn noun(self) -> &'static str {
        match self {
            Self::Wav => "a WAV file",
            Self::Flac => "a FLAC file",
            Self::MatchedPreset => "a preset with a voicing",
            Self::Svg => "an SVG picture",
        }
    }

    fn includes(self, path: &Path) -> Result<bool, FileError> {
        let mut start = Vec::new();
        let read = crate::presets::open(path)?
            .take(1024)
            .read_to_end(&mut start);
        read.map_err(|error| FileError::io(path, "read", &error))?;
        Ok(match self {
            Self::Wav => start.get(8..12) == Some(b"WAVE"),
            Self::Flac => start.starts_with(b"fLaC"),
            Self::MatchedPreset => {
                Preset::load(path, Mode::Instrument).is_ok_and(|it| it.sound.voicing.is_some())
            }
            Self::Svg => start.windows(4).any(|tag| tag == b"<svg"),
        })
    }
}

/// Refuses an output that would replace an input, or a file of another kind. An empty file is of any.
pub fn check(output: &Path, kind: Kind, inputs: &[&Path]) -> Result<(), FileError> {
    let Ok(real) = fs::canonicalize(output) else {
        return Ok(());
    };
    let is_same = |input: &&Path| fs::canonicalize(input).is_ok_and(|input| input == real);
    let has_contents = fs::metadata(&real).is_ok_and(|it| it.is_file() && it.len() > 0);
    let cause = if inputs.iter().any(is_same) {
        "is an input too".to_owned()
    } else if has_contents && !kind.includes(output)? {
        format!("is there already, and is not {}", kind.noun())
    } else {
        return Ok(());
    };
    Err(FileError::new(
        output,
        format!("{cause}; give the output another name"),
    ))
}
