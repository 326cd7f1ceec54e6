//! Measuring memory, which takes a process that no other test uses.

use std::process::Command;

/// The process's resident memory, where the system tells it.
pub fn resident_kilobytes() -> Option<f64> {
    // Under Wine the file is there too, but tells of Wine's server.
    let status = std::fs::read_to_string("/proc/self/status").ok();
    let status = status.filter(|_| cfg!(target_os = "linux"))?;
    let line = status.lines().find(|line| line.starts_with("VmRSS:"))?;
    line.split_whitespace().nth(1)?.parse().ok()
}

/// Runs an ignored test in a process of its own.
pub fn run_alone(name: &str) {
    // `cargo xtask cross` names the emulator that a program for another processor needs.
    let runner = std::env::var_os("TAUTLINE_RUNNER");
    let mut start = (runner.into_iter()).chain([std::env::current_exe().unwrap().into()]);
    let mut alone = Command::new(start.next().unwrap());
    alone.args(start).args(["--ignored", "--exact", name]);
    let output = alone.output().unwrap();
    let said = String::from_utf8_lossy(&output.stdout);
    assert!(said.contains("1 passed"), "{said}{}", output.status);
}
