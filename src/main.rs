//! The `tautline` program.

fn main() -> std::process::ExitCode {
    tautline::run_command_line(std::env::args_os())
}
