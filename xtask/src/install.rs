//! Copying the bundles to the user's plugin folders, and removing them again.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, anyhow, ensure};

use crate::bundle::{Format, bundles};
use crate::dist::{Dist, files, remove};
use crate::refuse_arguments;

/// A plugin that stays below this in the sound check has failed it.
const QUIETEST_DB: f32 = -50.0;

/// The folder that each format's specification gives for one user's plugins.
fn plugin_folder(format: Format) -> Result<PathBuf> {
    let home = || env::home_dir().context("cannot find your home folder");
    Ok(if cfg!(windows) {
        let local = env::var_os("LOCALAPPDATA").context("LOCALAPPDATA is not set")?;
        Path::new(&local)
            .join("Programs")
            .join("Common")
            .join(format.name())
    } else if cfg!(target_os = "macos") {
        home()?.join("Library/Audio/Plug-Ins").join(format.name())
    } else {
        home()?.join(format!(".{}", format.name().to_lowercase()))
    })
}

pub fn install(arguments: &[String]) -> Result<()> {
    refuse_arguments(arguments)?;
    let dist = Dist::build()?;
    println!();
    for (format, name) in bundles() {
        let folder = plugin_folder(format)?;
        place(&dist.bundle(&name), &folder)
            .with_context(|| format!("cannot install {name} in {}", folder.display()))?;
        let path = folder.join(name);
        let proof = match format {
            Format::Clap => format!(" (it sounds, at {:.0} dBFS)", sound_check(&path)?),
            Format::Vst3 => String::new(),
        };
        println!("Installed {}{proof}", path.display());
    }
    println!("The program is {}", dist.program().display());
    println!("Rescan the plugins in your DAW, then look for Tautline and Tautline FX.");
    Ok(())
}

pub fn uninstall(arguments: &[String]) -> Result<()> {
    refuse_arguments(arguments)?;
    for (format, name) in bundles() {
        let path = plugin_folder(format)?.join(name);
        let outcome = if remove(&path)? {
            "Removed"
        } else {
            "Not installed:"
        };
        println!("{outcome} {}", path.display());
    }
    println!("Your own presets are untouched.");
    Ok(())
}

/// Loads a CLAP plugin as a host would, plays it, and returns its peak in dBFS.
fn sound_check(path: &Path) -> Result<f32> {
    let name = path.display();
    let peak =
        test_host::sound_check(path).map_err(|error| anyhow!("{name} does not load: {error}"))?;
    let peak_db = 20.0 * peak.log10();
    ensure!(peak_db > QUIETEST_DB, "{name} loads, but makes no sound");
    Ok(peak_db)
}

/// Puts a copy of a bundle in a folder. An older one goes only once the copy is whole, and is
/// unlinked rather than overwritten, which would crash a host that has it loaded.
fn place(bundle: &Path, folder: &Path) -> Result<()> {
    let name = bundle.file_name().context("a bundle has a name")?;
    fs::create_dir_all(folder)?;
    let staging = tempfile::tempdir_in(folder)?;
    for (source, relative) in files(bundle)? {
        let copy = staging.path().join(relative);
        copy.parent().map_or(Ok(()), fs::create_dir_all)?;
        fs::copy(source, copy)?;
    }
    remove(&folder.join(name))?;
    Ok(fs::rename(staging.path().join(name), folder.join(name))?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bundle_replaces_its_older_self_and_nothing_else() -> Result<()> {
        let root = tempfile::tempdir()?;
        let (bundle, folder) = (root.path().join("A.vst3"), root.path().join("plugins"));
        fs::create_dir_all(bundle.join("Contents"))?;
        fs::write(bundle.join("Contents/A.so"), "new")?;
        fs::create_dir_all(folder.join("A.vst3"))?;
        fs::write(folder.join("A.vst3/stale"), "old")?;
        fs::write(folder.join("Other.vst3"), "other")?;

        place(&bundle, &folder)?;
        let found: Vec<PathBuf> = files(&folder)?.into_iter().map(|file| file.1).collect();
        let wanted = ["plugins/A.vst3/Contents/A.so", "plugins/Other.vst3"];
        assert_eq!(found, wanted.map(PathBuf::from));

        assert!(place(&root.path().join("missing/A.vst3"), &folder).is_err());
        assert_eq!(
            fs::read_to_string(folder.join("A.vst3/Contents/A.so"))?,
            "new"
        );
        assert_eq!(fs::read_dir(&folder)?.count(), 2);
        Ok(())
    }
}
