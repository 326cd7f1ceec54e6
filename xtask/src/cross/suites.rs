//! The tests that run on the other systems.

use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::{Deserializer, Value};

use crate::output;

pub struct Suite {
    pub title: &'static str,
    /// The test target's name.
    target: &'static str,
    /// The part of the target's tests that belongs to the suite.
    module: &'static str,
}

const fn suite(title: &'static str, target: &'static str, module: &'static str) -> Suite {
    Suite {
        title,
        target,
        module,
    }
}

pub const WAVEGUIDES: Suite = suite("the waveguides", "sound", "waveguide::");
pub const FILES: Suite = suite("the program and its files", "program", "");
pub const HOSTS: Suite = suite("the plugins in the test hosts", "host", "");
pub const EDITORS: Suite = suite("the editors in a window", "gui", "");

/// Completes and runs a `cargo test --no-run`, and returns each suite's program.
pub fn build(mut cargo: Command, suites: &[Suite]) -> Result<Vec<PathBuf>> {
    cargo.args(["--workspace", "--features", "test-host/gui"]);
    for suite in suites {
        cargo.args(["--test", suite.target]);
    }
    cargo.arg("--message-format=json-render-diagnostics");
    let mut cargo = cargo.stdout(Stdio::piped()).spawn()?;
    let messages = BufReader::new(cargo.stdout.take().context("cargo has no output")?);
    let mut built = Vec::new();
    for message in Deserializer::from_reader(messages).into_iter::<Value>() {
        let message = message?;
        if let (true, Some(path)) = (
            message["profile"]["test"] == true,
            message["executable"].as_str(),
        ) {
            built.push((message["target"]["name"].clone(), PathBuf::from(path)));
        }
    }
    ensure!(cargo.wait()?.success(), "the build failed");
    let program = |suite: &Suite| {
        let found = built.iter().find(|(name, _)| name == suite.target);
        Ok(found.context("a test program was not built")?.1.clone())
    };
    suites.iter().map(program).collect()
}

impl Suite {
    /// Returns the names of the tests that fail. Each runs in a process of its own, because a DLL
    /// from MinGW uses up some of the process's thread-local slots each time that it is loaded.
    pub fn run(
        &self,
        program: &Path,
        filter: &str,
        runner: impl Fn() -> Command,
    ) -> Result<Vec<String>> {
        let list = |options: &[&str]| -> Result<Vec<String>> {
            let listed = output(
                runner()
                    .arg(program)
                    .args(["--list", self.module])
                    .args(options),
            )?;
            let names = listed
                .lines()
                .filter_map(|line| line.strip_suffix(": test"));
            Ok(names
                .filter(|name| name.contains(filter))
                .map(String::from)
                .collect())
        };
        let (mut names, ignored) = (list(&[])?, list(&["--ignored"])?);
        names.retain(|name| !ignored.contains(name));
        ensure!(
            !names.is_empty() || !filter.is_empty(),
            "{} has no tests",
            self.target
        );
        let mut failed = Vec::new();
        for name in &names {
            let result = runner().arg(program).args(["--exact", name]).output()?;
            if result.status.success() {
                println!("  ok      {name}");
            } else {
                let said = [result.stdout, result.stderr].concat();
                println!("  FAILED  {name}\n{}", String::from_utf8_lossy(&said));
                failed.push(name.clone());
            }
        }
        println!("  {} of {} passed", names.len() - failed.len(), names.len());
        Ok(failed)
    }
}
