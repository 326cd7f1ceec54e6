//! One archive with all that a musician needs.

mod demos;
mod licences;

use std::env::consts::{ARCH, OS};
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use xtask::bundle::bundles;
use xtask::dist::{Dist, IS_UNIVERSAL, files};

/// These keep their paths in the archive, so that the manual's links and examples work there.
const MANUAL: [&str; 5] = [
    "README.md",
    "CHANGELOG.md",
    "LICENSE",
    "docs",
    "assets/demo.mid",
];

const INSTALLING: &str = include_str!("INSTALL.txt");

fn main() -> Result<()> {
    xtask::enter_workspace()?;
    let dist = Dist::build()?;
    let processor = if IS_UNIVERSAL { "universal" } else { ARCH };
    let name = format!("tautline-{}-{OS}-{processor}", env!("CARGO_PKG_VERSION"));
    let folder = dist.target.join("dist");
    fs::create_dir_all(&folder)?;
    let (draft, path) = (
        folder.join("package.part"),
        folder.join(format!("{name}.zip")),
    );

    let mut archive = Archive {
        zip: ZipWriter::new(File::create(&draft)?),
        root: PathBuf::from(name),
    };
    for (format, name) in bundles() {
        archive.copy(&dist.bundle(&name), Path::new(format.name()), EXECUTABLE)?;
    }
    archive.copy(&dist.program(), Path::new(""), EXECUTABLE)?;
    for source in MANUAL.map(Path::new) {
        archive.copy(source, source.parent().unwrap_or(source), PLAIN)?;
    }
    for (name, audio) in demos::render(&dist.program())? {
        archive.add(&Path::new("Demos").join(name), &audio, PLAIN)?;
    }
    archive.add(Path::new("INSTALL.txt"), INSTALLING.as_bytes(), PLAIN)?;
    let third_party = licences::third_party()?;
    archive.add(
        Path::new("THIRD-PARTY-LICENSES.txt"),
        third_party.as_bytes(),
        PLAIN,
    )?;
    archive.zip.finish()?.sync_all()?;

    fs::rename(draft, &path)?;
    println!("Wrote {}", path.display());
    Ok(())
}

/// Unix permissions.
const EXECUTABLE: u32 = 0o755;
const PLAIN: u32 = 0o644;

struct Archive {
    zip: ZipWriter<File>,
    /// The one folder that unpacking creates.
    root: PathBuf,
}

impl Archive {
    /// Copies a file or a folder into `folder` of the archive.
    fn copy(&mut self, source: &Path, folder: &Path, permissions: u32) -> Result<()> {
        for (path, relative) in files(source)? {
            let bytes =
                fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
            self.add(&folder.join(relative), &bytes, permissions)?;
        }
        Ok(())
    }

    fn add(&mut self, path: &Path, bytes: &[u8], permissions: u32) -> Result<()> {
        let options = SimpleFileOptions::default().unix_permissions(permissions);
        self.zip
            .start_file_from_path(self.root.join(path), options)?;
        Ok(self.zip.write_all(bytes)?)
    }
}
