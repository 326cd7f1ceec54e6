//! Builds the tests for Windows and for ARM on a Debian machine, and runs them under Wine and qemu.

mod suites;
mod toolchain;
mod wine;

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use self::suites::Suite;
use self::toolchain::{Toolchain, install_packages};
use self::wine::Wine;

/// A system that this machine can build for and imitate.
struct System {
    name: &'static str,
    triple: &'static str,
    linker: &'static str,
    packages: &'static [&'static str],
    suites: &'static [Suite],
}

const WINDOWS: System = System {
    name: "windows",
    triple: "x86_64-pc-windows-gnu",
    linker: "x86_64-w64-mingw32-gcc",
    packages: &[
        "g++-mingw-w64-x86-64-win32",
        "wine",
        "wine64",
        "xvfb",
        "libgl1",
        "libglx-mesa0",
        "libgl1-mesa-dri",
    ],
    suites: &[
        suites::WAVEGUIDES,
        suites::FILES,
        suites::HOSTS,
        suites::EDITORS,
    ],
};

const ARM: System = System {
    name: "arm",
    triple: "aarch64-unknown-linux-gnu",
    linker: "aarch64-linux-gnu-gcc",
    packages: &[
        "g++-aarch64-linux-gnu",
        "libc6-dev-arm64-cross",
        "qemu-user",
    ],
    suites: &[suites::WAVEGUIDES, suites::FILES, suites::HOSTS],
};

/// The first argument may name one system, and a second one a part of the tests' names.
pub fn run(arguments: &[String]) -> Result<()> {
    let argument = |index: usize| arguments.get(index).map(String::as_str);
    let is_chosen = |system: &System| argument(0).is_none_or(|name| name == system.name);
    let systems = Vec::from_iter([WINDOWS, ARM].into_iter().filter(is_chosen));
    ensure!(
        !systems.is_empty() && arguments.len() <= 2,
        "the arguments are [windows|arm [FILTER]], but got {arguments:?}"
    );
    let folder = crate::dist::target_folder()?.join("cross");
    let mut failed = Vec::new();
    for system in &systems {
        let tested = test(system, &folder, argument(1).unwrap_or(""));
        failed.extend(tested.with_context(|| format!("cannot test {}", system.triple))?);
    }
    ensure!(
        failed.is_empty(),
        "these failed:\n  {}",
        failed.join("\n  ")
    );
    Ok(())
}

/// Returns the names of the tests that fail.
fn test(system: &System, folder: &Path, filter: &str) -> Result<Vec<String>> {
    install_packages(system.packages)?;
    let toolchain = Toolchain::prepare(system.triple, folder)?;
    let linker = format!("target.{}.linker={:?}", system.triple, system.linker);
    let mut cargo = toolchain.cargo();
    cargo.args(["test", "--no-run", "--locked", "--target", system.triple]);
    cargo
        .args(["--config", &linker, "--target-dir"])
        .arg(folder);
    let programs = suites::build(cargo, system.suites)?;

    let wine = (system.name == WINDOWS.name).then(|| Wine::start(folder, system.linker));
    let wine = wine.transpose()?;
    let runner = || wine.as_ref().map_or_else(qemu, Wine::command);
    let mut failed = Vec::new();
    for (suite, program) in system.suites.iter().zip(programs) {
        println!("\n{}: {}", system.triple, suite.title);
        let names = suite.run(&program, filter, runner)?;
        failed.extend(names.iter().map(|name| format!("{}: {name}", system.name)));
    }
    Ok(failed)
}

/// The tests that start the `tautline` program are told to start it in the same way.
fn qemu() -> Command {
    let mut command = Command::new("qemu-aarch64");
    command.env("QEMU_LD_PREFIX", "/usr/aarch64-linux-gnu");
    command.env("TAUTLINE_RUNNER", "qemu-aarch64");
    command
}
