//! The instrument as an application, for playing without a DAW. `--help` lists the audio and MIDI
//! options.

use std::process::ExitCode;

fn main() -> ExitCode {
    if nice_plug::nice_export_standalone::<tautline::Instrument>() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}
