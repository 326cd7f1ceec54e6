//! Running clap-validator on both plugins.

use std::process::Command;

use anyhow::{Context, Result};

use crate::bundle::{Format, bundles};
use crate::dist::Dist;
use crate::execute;

const VALIDATOR: &str = "clap-validator";

/// The arguments go to `clap-validator validate`.
pub fn run(arguments: &[String]) -> Result<()> {
    // Asked before the build, which takes minutes.
    Command::new(VALIDATOR).arg("--version").output().context(
        "clap-validator was not found on PATH; \
         install it from https://github.com/free-audio/clap-validator and try again",
    )?;
    let dist = Dist::build()?;
    let plugins = bundles().filter(|(format, _)| *format == Format::Clap);
    execute(
        Command::new(VALIDATOR)
            .arg("validate")
            .args(arguments)
            .args(plugins.map(|(_, name)| dist.bundle(&name))),
    )
}
