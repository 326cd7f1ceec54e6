//! The licences of everything that is linked into the binaries, from the crates' own files.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};
use cargo_metadata::{MetadataCommand, Package};

use crate::cargo;
use crate::dist::{PACKAGES, files};

const INTRODUCTION: &str = "\
Tautline's binaries contain Rust's standard library (MIT OR Apache-2.0), fonts, and the Rust crates
listed below, which are unmodified and whose source is published under the name and version given.
The licence texts of the crates and the fonts follow the list. A crate that ships no text of its
own is under the standard text of the licence that it names.

";

pub fn third_party() -> Result<String> {
    let linked = linked_crates()?;
    let host_only = ["--filter-platform", "host-tuple", "--locked"].map(String::from);
    let metadata = MetadataCommand::new().other_options(host_only).exec()?;
    let mut list = String::from(INTRODUCTION);
    let mut users_of_text = BTreeMap::<String, BTreeSet<&str>>::new();
    for package in metadata
        .packages
        .iter()
        .filter(|package| package.source.is_some())
    {
        let id = format!("{} v{}", package.name, package.version);
        if !linked.contains(&id) {
            continue;
        }
        let texts = texts(package)?;
        ensure!(
            package.license.is_some() || !texts.is_empty(),
            "{id} has no licence"
        );
        list += &format!(
            "{id}: {}\n",
            package.license.as_deref().unwrap_or("see its text")
        );
        for line in package.authors.iter().chain(&package.repository) {
            list += &format!("    {line}\n");
        }
        for text in texts {
            users_of_text.entry(text).or_default().insert(&package.name);
        }
    }
    for (path, _) in files(Path::new("assets/fonts"))? {
        if path.extension().is_some_and(|extension| extension == "txt") {
            users_of_text
                .entry(read(&path)?)
                .or_default()
                .insert("The editor's fonts");
        }
    }
    let rule = "=".repeat(79);
    for (text, users) in users_of_text {
        let users = Vec::from_iter(users).join(", ");
        list += &format!("\n{rule}\n{users}\n{rule}\n\n{text}\n");
    }
    Ok(list)
}

/// The name and version of every crate that ends up in a binary for this system.
fn linked_crates() -> Result<BTreeSet<String>> {
    let output = cargo()
        .args([
            "tree",
            "--locked",
            "--edges",
            "normal,no-proc-macro",
            "--prefix",
            "none",
        ])
        .args(PACKAGES.iter().flat_map(|package| ["--package", package]))
        .output()?;
    ensure!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let tree = String::from_utf8(output.stdout)?;
    let id = |line: &str| line.split(' ').take(2).collect::<Vec<_>>().join(" ");
    Ok(tree.lines().map(id).collect())
}

fn texts(package: &Package) -> Result<Vec<String>> {
    let folder = package.manifest_path.with_file_name("");
    let mut texts = Vec::new();
    for (path, relative) in files(folder.as_std_path())? {
        let parts: Vec<String> = relative
            .iter()
            .skip(1)
            .map(|part| part.to_string_lossy().to_lowercase())
            .collect();
        if is_licence(&parts) {
            texts.push(read(&path)?);
        }
    }
    Ok(texts)
}

fn read(path: &Path) -> Result<String> {
    Ok(String::from_utf8_lossy(&fs::read(path)?)
        .trim()
        .replace('\r', ""))
}

/// Whether a file with this path within its crate is a licence: by its name or its folder's, or
/// because it is a text that comes with a font.
fn is_licence(parts: &[String]) -> bool {
    let named = |name: &str| {
        let starts = ["licen", "unlicen", "copying", "copyright", "notice"];
        starts.iter().any(|start| name.starts_with(start))
    };
    match parts {
        [name] => named(name),
        [folder, name] => named(folder) || (folder == "fonts" && name.ends_with(".txt")),
        _ => false,
    }
}
