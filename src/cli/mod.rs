//! The command line: MIDI and audio files through the engine.

mod arguments;
mod assignment;
mod band;
mod bounce;
mod casting;
mod commands;
mod destination;
mod error;
mod listings;
mod matcher;
mod overwriting;
mod player;
mod programs;
mod sound;
mod terminal;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;

use self::arguments::Command;

/// Runs the `tautline` program; the first argument is its name. It prints its own messages, and
/// takes over Ctrl-C once it writes a file.
pub fn run_command_line(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> ExitCode {
    let arguments: Vec<OsString> = arguments.into_iter().map(Into::into).collect();
    let command = match Command::try_parse_from(&arguments) {
        Ok(command) => command,
        Err(help_or_error) => {
            // The message quotes arguments, so it is made again from ones that are safe to print.
            let printable = arguments.iter().map(|it| terminal::printable(it.display()));
            let help_or_error = Command::try_parse_from(printable)
                .err()
                .unwrap_or(help_or_error);
            help_or_error.print().ok();
            return ExitCode::from(help_or_error.exit_code() as u8);
        }
    };
    let result = match command {
        Command::Render(arguments) => commands::render(&arguments),
        Command::Resonate(arguments) => commands::resonate(&arguments),
        Command::Match(arguments) => matcher::run(&arguments),
        Command::Presets => terminal::print(&listings::presets()),
        Command::Params { markdown: false } => terminal::print(&listings::params()),
        Command::Params { markdown: true } => terminal::print(&listings::params_page()),
        Command::Completions { shell } => terminal::print(&arguments::completions(shell)),
    };
    let Err(error) = result else {
        return ExitCode::SUCCESS;
    };
    terminal::fail(&error);
    ExitCode::from(error.exit_code())
}
