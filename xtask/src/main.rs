//! Build tasks, run as `cargo xtask`.

mod cross;
mod install;
mod tools;
mod validate;

use std::process::ExitCode;

use anyhow::Result;
use xtask::{bundle, cargo, dist, enter_workspace, execute, output, refuse_arguments, score};

/// A task's name, its line of help, and its code, which gets the remaining arguments.
type Task = (&'static str, &'static str, fn(&[String]) -> Result<()>);

#[rustfmt::skip]
const TASKS: &[Task] = &[
    ("dist", "build the four bundles and the program", dist::run),
    ("install", "build, copy the bundles to your plugin folders, and check that they sound", install::install),
    ("uninstall", "remove the installed bundles", install::uninstall),
    ("validate", "build, then run clap-validator on both plugins", validate::run),
    ("package", "build, then write an archive to hand out", tools::package),
    ("cross", "run the tests for Windows under Wine, and for ARM under qemu", cross::run),
    ("bench", "build, then time the plugins beside Faust, STK and FluidSynth", tools::bench),
    ("plots", "build, then draw the plots of docs/model.md", tools::plots),
    ("demo", "write assets/demo.mid from its score", score::write_demo),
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
