//! A Rust compiler with another system's standard library, and Debian's packages.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result};

use crate::{cargo, execute, output};

/// Debian's newest Rust, with the source of its standard library.
const DEBIAN_RUST: [&str; 4] = [
    "rustc-web",
    "cargo-web",
    "rust-web-src",
    "libstd-rust-web-dev",
];
/// What that compiler and its cargo load, and a plain system lacks.
const DEBIAN_LIBRARIES: [&str; 2] = ["libgit2-1.5", "libssh2-1"];

pub enum Toolchain {
    /// The usual one, to which rustup has added the target.
    Usual,
    /// Debian's, unpacked below this folder. It builds the standard library from its source.
    Debian(PathBuf),
}

impl Toolchain {
    pub fn prepare(triple: &str, folder: &Path) -> Result<Self> {
        let root = folder.join("rust");
        if !root.exists() {
            let mut rustup = Command::new("rustup");
            if output(rustup.args(["target", "add", triple])).is_ok() {
                return Ok(Self::Usual);
            }
            println!("rustup cannot add {triple}, so Debian's Rust is used");
            unpack_debian_rust(folder, &root)?;
        }
        install_packages(&DEBIAN_LIBRARIES)?;
        Ok(Self::Debian(root.join("usr")))
    }

    pub fn cargo(&self) -> Command {
        let Self::Debian(root) = self else {
            return cargo();
        };
        let libraries = root.join(format!("lib/{}-linux-gnu", std::env::consts::ARCH));
        let mut command = Command::new(root.join("bin/cargo"));
        command
            .env("RUSTC", root.join("bin/rustc"))
            .env("LD_LIBRARY_PATH", libraries)
            .env("RUSTC_BOOTSTRAP", "1")
            .arg("-Zbuild-std");
        command
    }
}

/// The packages are not installed, as they would take the place of the machine's own Rust.
fn unpack_debian_rust(folder: &Path, root: &Path) -> Result<()> {
    fs::create_dir_all(folder)?;
    let draft = tempfile::tempdir_in(folder)?;
    execute(as_root("apt-get").args(["update", "-qq"]))?;
    let mut packages = Vec::from(DEBIAN_RUST.map(String::from));
    // The names of these two end in their versions.
    for prefix in ["libstd-rust-web-1.", "libllvm"] {
        let needs = output(Command::new("apt-cache").arg("depends").args(&packages))?;
        let name = needs.split_whitespace().find(|it| it.starts_with(prefix));
        packages.push(
            name.with_context(|| format!("Debian has no {prefix}*"))?
                .to_owned(),
        );
    }
    execute((Command::new("apt-get").arg("download").args(packages)).current_dir(&draft))?;
    let unpacked = draft.path().join("root");
    for archive in fs::read_dir(&draft)?.collect::<Result<Vec<_>, _>>()? {
        execute((Command::new("dpkg").arg("--extract")).args([&archive.path(), &unpacked]))?;
    }
    Ok(fs::rename(unpacked, root)?)
}

/// Installs those of Debian's packages that are missing.
pub fn install_packages(packages: &[&str]) -> Result<()> {
    let is_missing = |package: &&&str| {
        let query = ["--show", "--showformat", "${db:Status-Status}", package];
        !output(Command::new("dpkg-query").args(query)).is_ok_and(|it| it.starts_with("installed"))
    };
    let missing = Vec::from_iter(packages.iter().filter(is_missing));
    if !missing.is_empty() {
        execute(as_root("apt-get").args(["update", "-qq"]))?;
        let install = ["install", "-qq", "--yes", "--no-install-recommends"];
        execute(as_root("apt-get").args(install).args(missing))?;
    }
    Ok(())
}

fn as_root(program: &str) -> Command {
    let is_root = output(Command::new("id").arg("-u")).is_ok_and(|id| id.trim() == "0");
    let mut command = Command::new(if is_root { "env" } else { "sudo" });
    command.args(["DEBIAN_FRONTEND=noninteractive", program]);
    command.stdin(Stdio::null());
    command
}
