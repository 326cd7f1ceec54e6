//! Build tasks, run as `cargo xtask`.

mod cross;
mod demo;
mod dist;
mod install;
mod licences;
mod measurements;
mod package;
mod validate;

use std::process::{Command, ExitCode};

use anyhow::{Context, Result, ensure};

/// A task's name, its line of help, and its code, which gets the remaining arguments.
type Task = (&'static str, &'static str, fn(&[String]) -> Result<()>);

#[rustfmt::skip]
const TASKS: &[Task] = &[
    ("dist", "build the four bundles and the program", dist::run),
    ("install", "build, copy the bundles to your plugin folders, and check that they sound", install::install),
    ("uninstall", "remove the installed bundles", install::uninstall),
    ("validate", "build, then run clap-validator on both plugins", validate::run),
    ("package", "build, then write an archive to hand out", package::run),
    ("cross", "run the tests for Windows under Wine, and for ARM under qemu", cross::run),
    ("bench", "build, then time the plugins beside Faust and STK", measurements::bench),
    ("plots", "build, then draw the plots of docs/model.md", measurements::plots),
    ("demo", "write assets/demo.mid from its score", demo::run),
];

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let name = arguments.first().map_or("help", String::as_str);
    let asks_for_help = name == "help"
        || arguments
            .iter()
            .any(|word| word == "--help" || word == "-h");
    let task = TASKS.iter().find(|task| task.0 == name);
    let result = match task {
        _ if asks_for_help => {
            println!("{}", usage());
            Ok(())
        }
        Some((_, _, task)) => enter_workspace().and_then(|()| task(&arguments[1..])),
        None => Err(anyhow::anyhow!("there is no task {name:?}\n\n{}", usage())),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn usage() -> String {
    let lines = TASKS
        .iter()
        .map(|(name, help, _)| format!("\n  {name:<10} {help}"));
    format!("Usage: cargo xtask TASK\n{}", lines.collect::<String>())
}

/// Every task works from the workspace's root.
fn enter_workspace() -> Result<()> {
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/..");
    std::env::set_current_dir(root).with_context(|| format!("cannot enter {root}"))
}

fn refuse_arguments(arguments: &[String]) -> Result<()> {
    ensure!(
        arguments.is_empty(),
        "this task takes no arguments, but got {arguments:?}"
    );
    Ok(())
}

/// The cargo that started this task.
fn cargo() -> Command {
    Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
}

/// Runs a command with this terminal as its own, and fails if it does.
fn execute(command: &mut Command) -> Result<()> {
    let program = command.get_program().display().to_string();
    let status = command
        .status()
        .with_context(|| format!("cannot start {program}"))?;
    ensure!(status.success(), "{program} failed ({status})");
    Ok(())
}

/// Runs a command and returns what it prints. If it fails, the error has what it complained of.
fn output(command: &mut Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    let output = (command.output()).with_context(|| format!("cannot start {program}"))?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{program} failed: {complaint}");
    Ok(String::from_utf8(output.stdout)?)
}
