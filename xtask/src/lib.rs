//! What the build tasks, the packager and the benchmark share.

pub mod bundle;
pub mod dist;
pub mod score;

use std::process::Command;

use anyhow::{Context, Result, ensure};

/// Every task works from the workspace's root.
pub fn enter_workspace() -> Result<()> {
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/..");
    std::env::set_current_dir(root).with_context(|| format!("cannot enter {root}"))
}

/// Fails if a task that takes no arguments was given some.
pub fn refuse_arguments(arguments: &[String]) -> Result<()> {
    ensure!(
        arguments.is_empty(),
        "this task takes no arguments, but got {arguments:?}"
    );
    Ok(())
}

/// The cargo that started this task.
pub fn cargo() -> Command {
    Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
}

/// Runs a command with this terminal as its own, and fails if it does.
pub fn execute(command: &mut Command) -> Result<()> {
    let program = command.get_program().display().to_string();
    let status = command
        .status()
        .with_context(|| format!("cannot start {program}"))?;
    ensure!(status.success(), "{program} failed ({status})");
    Ok(())
}

/// Runs a command and returns the text that it prints.
pub fn output(command: &mut Command) -> Result<String> {
    Ok(String::from_utf8(output_bytes(command)?)?)
}

/// Runs a command and returns its standard output. If it fails, the error has what it complained of.
pub fn output_bytes(command: &mut Command) -> Result<Vec<u8>> {
    let program = command.get_program().display().to_string();
    let output = (command.output()).with_context(|| format!("cannot start {program}"))?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{program} failed: {complaint}");
    Ok(output.stdout)
}
