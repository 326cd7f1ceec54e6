//! The folders in which hosts expect a plugin's library on each system.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use anyhow::{Context, Result};

use crate::execute;

/// A plugin format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Format {
    Clap,
    Vst3,
}

impl Format {
    pub(crate) const ALL: [Self; 2] = [Self::Clap, Self::Vst3];

    pub(crate) fn file_name(self, product: &str) -> String {
        format!("{product}.{}", self.name().to_lowercase())
    }

    /// As folders are named for it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Clap => "CLAP",
            Self::Vst3 => "VST3",
        }
    }
}

/// A plugin, as `bundler.toml` has it.
pub(crate) struct Product {
    pub package: String,
    /// The name of its bundles.
    pub name: String,
}

pub(crate) fn products() -> &'static [Product] {
    static PRODUCTS: LazyLock<Vec<Product>> = LazyLock::new(|| {
        let table: toml::Table = include_str!("../../bundler.toml")
            .parse()
            .expect("bundler.toml is TOML");
        let product = |(package, entry): (String, toml::Value)| Product {
            package,
            name: entry["name"]
                .as_str()
                .expect("a bundle's name is text")
                .to_owned(),
        };
        table.into_iter().map(product).collect()
    });
    &PRODUCTS
}

/// The format and the file name of each of the four bundles.
pub fn bundles() -> impl Iterator<Item = (Format, String)> {
    let of = |format: Format| {
        products()
            .iter()
            .map(move |product| (format, format.file_name(&product.name)))
    };
    Format::ALL.into_iter().flat_map(of)
}

/// Where the library lies, from the folder that holds the bundle. `system` and `processor` are
/// Rust's names for them.
fn library_path(product: &str, format: Format, (system, processor): (&str, &str)) -> PathBuf {
    let bundle = PathBuf::from(format.file_name(product));
    let processor = match (system, processor) {
        ("windows", "aarch64") => "arm64",
        ("linux", "x86") => "i386",
        _ => processor,
    };
    match (system, format) {
        ("macos", _) => bundle.join(format!("Contents/MacOS/{product}")),
        (_, Format::Clap) => bundle,
        ("windows", Format::Vst3) => {
            bundle.join(format!("Contents/{processor}-win/{product}.vst3"))
        }
        (_, Format::Vst3) => bundle.join(format!("Contents/{processor}-linux/{product}.so")),
    }
}

/// Makes a bundle in `folder` of a package's library.
pub(crate) fn write(
    library: &Path,
    (package, product): (&str, &str),
    format: Format,
    folder: &Path,
) -> Result<()> {
    use std::env::consts::{ARCH, OS};
    let path = folder.join(library_path(product, format, (OS, ARCH)));
    fs::create_dir_all(path.parent().context("a library has a folder")?)?;
    fs::copy(library, path).with_context(|| format!("cannot copy {}", library.display()))?;
    if OS == "macos" {
        let bundle = folder.join(format.file_name(product));
        fs::write(bundle.join("Contents/PkgInfo"), "BNDL????")?;
        fs::write(
            bundle.join("Contents/Info.plist"),
            property_list(package, product),
        )?;
        // An ARM Mac loads no code without a signature, and takes one that names nobody.
        execute(
            Command::new("codesign")
                .args(["--force", "--sign", "-"])
                .arg(bundle),
        )?;
    }
    Ok(())
}

fn property_list(package: &str, product: &str) -> String {
    let version = env!("CARGO_PKG_VERSION");
    let entries = [
        ("Executable", product),
        // The first release's bundler chose this, and macOS knows a bundle by it.
        ("Identifier", &format!("com.nice-plug.{package}")),
        ("Name", product),
        ("PackageType", "BNDL"),
        ("ShortVersionString", version),
        ("Version", version),
    ]
    .map(|(key, value)| format!("<key>CFBundle{key}</key><string>{value}</string>\n"));
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<plist version=\"1.0\"><dict>\n{}\
         <key>NSHighResolutionCapable</key><true/>\n</dict></plist>\n",
        entries.concat()
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_system_gets_the_folders_that_its_hosts_look_in() {
        for (system, format, path) in [
            (("linux", "x86_64"), Format::Clap, "A.clap"),
            (
                ("linux", "aarch64"),
                Format::Vst3,
                "A.vst3/Contents/aarch64-linux/A.so",
            ),
            (
                ("windows", "x86_64"),
                Format::Vst3,
                "A.vst3/Contents/x86_64-win/A.vst3",
            ),
            (
                ("windows", "aarch64"),
                Format::Vst3,
                "A.vst3/Contents/arm64-win/A.vst3",
            ),
            (
                ("macos", "aarch64"),
                Format::Clap,
                "A.clap/Contents/MacOS/A",
            ),
        ] {
            assert_eq!(library_path("A", format, system), Path::new(path));
        }
    }
}
