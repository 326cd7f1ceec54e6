//! The tasks that other crates do: the archive, the benchmark and the manual's plots.

use anyhow::Result;

use crate::bundle::{Format, bundles};
use crate::dist::Dist;
use crate::{cargo, execute, refuse_arguments};

pub fn package(arguments: &[String]) -> Result<()> {
    refuse_arguments(arguments)?;
    execute(cargo().args(["run", "--quiet", "--package", "tautline-package"]))
}

pub fn bench(arguments: &[String]) -> Result<()> {
    measure("bench", arguments)
}

pub fn plots(arguments: &[String]) -> Result<()> {
    measure("plots", arguments)
}

fn measure(task: &str, arguments: &[String]) -> Result<()> {
    refuse_arguments(arguments)?;
    let dist = Dist::build()?;
    let plugins = bundles().filter(|(format, _)| *format == Format::Clap);
    execute(
        cargo()
            .args([
                "run",
                "--quiet",
                "--release",
                "--package",
                "tautline-bench",
                "--",
                task,
            ])
            .args(plugins.map(|(_, name)| dist.bundle(&name)))
            .arg(dist.program()),
    )
}
