//! Release builds of the bundles and the program.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

use anyhow::{Context, Result, ensure};

use crate::{cargo, execute, refuse_arguments};

/// The program's package, then one for each plugin.
pub const PACKAGES: [&str; 3] = ["tautline", "tautline-instrument", "tautline-effect"];

/// The plugins' names, as `bundler.toml` gives them.
const PRODUCTS: [&str; 2] = ["Tautline", "Tautline FX"];

/// On macOS each binary holds both kinds of code, as a host may run natively or under Rosetta.
pub const IS_UNIVERSAL: bool = cfg!(target_os = "macos");
const MACS: [&str; 2] = ["aarch64-apple-darwin", "x86_64-apple-darwin"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Clap,
    Vst3,
}

impl Format {
    pub fn name(self) -> &'static str {
        match self {
            Self::Clap => "CLAP",
            Self::Vst3 => "VST3",
        }
    }
}

/// The format and the file name of each of the four bundles.
pub fn bundles() -> impl Iterator<Item = (Format, String)> {
    [Format::Clap, Format::Vst3].into_iter().flat_map(|format| {
        PRODUCTS.map(|product| {
            (
                format,
                format!("{product}.{}", format.name().to_lowercase()),
            )
        })
    })
}

/// Where a build left its results.
pub struct Dist {
    /// Cargo's target folder, wherever it has been moved.
    pub target: PathBuf,
}

impl Dist {
    pub fn build() -> Result<Self> {
        let metadata = cargo_metadata::MetadataCommand::new().no_deps().exec()?;
        let dist = Self {
            target: metadata.target_directory.into(),
        };
        let packages = PACKAGES.iter().flat_map(|package| ["--package", package]);
        let mut build = cargo();
        build
            .args(["build", "--release", "--locked"])
            .args(packages);
        if IS_UNIVERSAL {
            execute(Command::new("rustup").args(["target", "add"]).args(MACS))?;
            build.args(MACS.iter().flat_map(|triple| ["--target", triple]));
        }
        execute(&mut build)?;
        // Writing over a library that a running host has loaded would crash that host.
        for (_, name) in bundles() {
            remove(&dist.bundle(&name))?;
        }
        for package in &PACKAGES[1..] {
            nice_plug_xtask::bundle(
                &dist.target,
                package,
                &["--release".to_owned()],
                IS_UNIVERSAL,
            )?;
        }
        if IS_UNIVERSAL {
            dist.join_programs()?;
        }
        for (_, name) in bundles() {
            rename_arm_folder(&dist.bundle(&name))?;
            ensure!(
                dist.bundle(&name).exists(),
                "the build did not produce {name}"
            );
        }
        Ok(dist)
    }

    /// Makes one macOS program of the two that were built.
    fn join_programs(&self) -> Result<()> {
        let halves = MACS.map(|triple| self.target.join(triple).join("release").join(PACKAGES[0]));
        let mut lipo = Command::new("lipo");
        execute(
            lipo.arg("-create")
                .args(halves)
                .arg("-output")
                .arg(self.program()),
        )
    }

    pub fn bundle(&self, name: &str) -> PathBuf {
        self.target.join("bundled").join(name)
    }

    pub fn program(&self) -> PathBuf {
        let name = format!("{}{}", PACKAGES[0], env::consts::EXE_SUFFIX);
        self.target.join("release").join(name)
    }
}

pub fn run(arguments: &[String]) -> Result<()> {
    refuse_arguments(arguments)?;
    println!("The program is {}", Dist::build()?.program().display());
    Ok(())
}

/// The bundler calls the folder for Windows on ARM `arm_64-win`, where the SDK's loader never looks.
fn rename_arm_folder(bundle: &Path) -> Result<()> {
    let folder = bundle.join("Contents/arm_64-win");
    if folder.exists() {
        fs::rename(&folder, folder.with_file_name("arm64-win"))?;
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bundle_for_windows_on_arm_gets_the_folder_that_hosts_look_in() {
        let bundle = tempfile::tempdir().unwrap();
        let contents = bundle.path().join("Contents");
        fs::create_dir_all(contents.join("arm_64-win/Tautline.vst3")).unwrap();
        rename_arm_folder(bundle.path()).unwrap();
        assert!(contents.join("arm64-win/Tautline.vst3").exists());
        assert_eq!(fs::read_dir(contents).unwrap().count(), 1);
    }
}
