//! Release builds of the bundles and the program.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX, EXE_SUFFIX};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, io};

use anyhow::{Context, Result};

use crate::bundle::{self, Format, Product, products};
use crate::{cargo, execute, output, refuse_arguments};

const PROGRAM: &str = "tautline";
/// On macOS each binary holds both kinds of code, as a host may run natively or under Rosetta.
pub const IS_UNIVERSAL: bool = cfg!(target_os = "macos");
const MACS: [&str; 2] = ["aarch64-apple-darwin", "x86_64-apple-darwin"];

/// The program's package, then one for each plugin.
pub fn packages() -> impl Iterator<Item = &'static str> {
    std::iter::once(PROGRAM).chain(products().iter().map(|product| product.package.as_str()))
}

/// Where a build left its results.
pub struct Dist {
    /// Cargo's target folder, wherever it has been moved.
    pub target: PathBuf,
}

impl Dist {
    /// Builds the program and the bundles.
    pub fn build() -> Result<Self> {
        let dist = Self {
            target: target_folder()?,
        };
        let packages = packages().flat_map(|package| ["--package", package]);
        let mut build = cargo();
        build
            .args(["build", "--release", "--locked"])
            .args(packages);
        if IS_UNIVERSAL {
            execute(Command::new("rustup").args(["target", "add"]).args(MACS))?;
            build.args(MACS.iter().flat_map(|triple| ["--target", triple]));
        }
        execute(&mut build)?;
        if IS_UNIVERSAL {
            dist.join_halves(PROGRAM)?;
        }
        for Product { package, name } in products() {
            let library = format!("{DLL_PREFIX}{}{DLL_SUFFIX}", package.replace('-', "_"));
            if IS_UNIVERSAL {
                dist.join_halves(&library)?;
            }
            let (library, folder) = (dist.built(&library), dist.bundle(""));
            for format in Format::ALL {
                // Writing over a library that a running host has loaded would crash that host.
                remove(&dist.bundle(&format.file_name(name)))?;
                bundle::write(&library, (package, name), format, &folder)?;
            }
        }
        Ok(dist)
    }

    fn built(&self, name: &str) -> PathBuf {
        self.target.join("release").join(name)
    }

    /// Makes one macOS binary of the two that were built.
    fn join_halves(&self, name: &str) -> Result<()> {
        let halves = MACS.map(|triple| self.target.join(triple).join("release").join(name));
        let mut lipo = Command::new("lipo");
        execute(
            lipo.arg("-create")
                .args(halves)
                .arg("-output")
                .arg(self.built(name)),
        )
    }

    /// The path of one of [`bundle::bundles`].
    pub fn bundle(&self, name: &str) -> PathBuf {
        self.target.join("bundled").join(name)
    }

    /// The path of the program.
    pub fn program(&self) -> PathBuf {
        self.built(&format!("{PROGRAM}{EXE_SUFFIX}"))
    }
}

/// Cargo's target folder, wherever it has been moved.
pub fn target_folder() -> Result<PathBuf> {
    let metadata = output(cargo().args(["metadata", "--no-deps", "--format-version=1"]))?;
    let metadata: serde_json::Value = serde_json::from_str(&metadata)?;
    let folder = metadata["target_directory"].as_str();
    Ok(folder.context("cargo names no target folder")?.into())
}

/// The task `dist`.
pub fn run(arguments: &[String]) -> Result<()> {
    refuse_arguments(arguments)?;
    println!("The program is {}", Dist::build()?.program().display());
    Ok(())
}

/// Removes a file, a link or a folder, and says whether there was one.
pub fn remove(path: &Path) -> Result<bool> {
    let removed = match path.symlink_metadata() {
        Ok(metadata) if metadata.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(false),
        Err(error) => Err(error),
    };
    removed.with_context(|| {
        format!(
            "cannot remove {}; close any host that uses it",
            path.display()
        )
    })?;
    Ok(true)
}

/// A file, or every file below a folder, each with its path from `path`'s parent.
pub fn files(path: &Path) -> Result<Vec<(PathBuf, PathBuf)>> {
    let parent = path.parent().context("a root has no parent")?;
    let mut found = Vec::new();
    for entry in walkdir::WalkDir::new(path).sort_by_file_name() {
        let entry = entry?;
        if !entry.file_type().is_dir() {
            found.push((
                entry.path().to_owned(),
                entry.path().strip_prefix(parent)?.to_owned(),
            ));
        }
    }
    Ok(found)
}
