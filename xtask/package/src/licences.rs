//! The licences of everything that is linked into the binaries, from the crates' own files.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use cargo_metadata::{MetadataCommand, Package};

use xtask::dist::{files, packages};
use xtask::{cargo, output};

const INTRODUCTION: &str = "\
Tautline's binaries contain Rust's standard library (MIT OR Apache-2.0), fonts, and the Rust crates
listed below, which are unmodified and whose source is published under the name and version given.
The copyright notices and licence texts of the crates and the fonts follow the list.

";

/// The notices of crates that are published without theirs, by a part of their repository's
/// address. They are those of the repository or of the source files. nice-plug continues nih-plug.
const NOTICES: [(&str, &str); 7] = [
    (
        "/RustAudio/nice-plug",
        "Copyright (c) 2022-2024 Robbert van der Helm",
    ),
    ("/RustAudio/nice-plug", "Copyright (c) Billy Messenger"),
    ("/emilk/egui", "Copyright (c) 2018-2021 Emil Ernerfeldt"),
    (
        "/AccessKit/accesskit",
        "Copyright 2021 The AccessKit Authors",
    ),
    (
        "/AccessKit/accesskit",
        "Copyright 2018 The Chromium Authors, and The kurbo Authors",
    ),
    (
        "/aclysma/profiling",
        "Copyright (c) 2020 Philip Degarmo and other contributors",
    ),
    ("/madsmtm/objc2", "Copyright 2026 Mads Marquart"),
];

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
        let mut texts = texts(package)?;
        if texts.is_empty() || !known_notices(package).is_empty() {
            texts.push(standard_text(package).with_context(|| format!("in {id}"))?);
        }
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
    let tree = output(
        cargo()
            .args("tree --locked --edges normal,no-proc-macro --prefix none".split(' '))
            .args(packages().flat_map(|package| ["--package", package])),
    )?;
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

fn known_notices(package: &Package) -> Vec<String> {
    let repository = package.repository.as_deref().unwrap_or("");
    let known = NOTICES.iter().filter(|(part, _)| repository.contains(part));
    known.map(|&(_, notice)| notice.to_owned()).collect()
}

/// The notices of a crate that ships none, above the standard text of its licence. Where it offers
/// a choice that includes MIT, that is the one taken.
fn standard_text(package: &Package) -> Result<String> {
    let mut notices = known_notices(package);
    if notices.is_empty() {
        notices.extend((package.authors.iter()).map(|author| format!("Copyright (c) {author}")));
    }
    notices.first().context("it names no copyright holder")?;
    let terms = package.license.as_deref().context("it names no licence")?;
    let name = terms
        .split([' ', '(', ')', '/'])
        .find(|&name| name == "MIT");
    let licence = spdx::license_id(name.unwrap_or(terms)).context("its licence is unknown")?;
    // The standard texts begin with a notice that is only a pattern.
    let is_pattern = |line: &str| line.trim_start().starts_with("Copyright");
    let text = Vec::from_iter(licence.text().lines().filter(|line| !is_pattern(line)));
    Ok(format!(
        "{}\n\n{}",
        notices.join("\n"),
        text.join("\n").trim()
    ))
}

fn read(path: &Path) -> Result<String> {
    Ok(String::from_utf8_lossy(&fs::read(path)?)
        .trim()
        .replace('\r', ""))
}

/// Whether a file with this path within its crate is a licence: by its name or its folder's, or
/// because it is a text that comes with a font. Code that a crate vendors brings its own.
fn is_licence(parts: &[String]) -> bool {
    let named = |name: &str| {
        let starts = ["licen", "unlicen", "copying", "copyright", "notice"];
        starts.iter().any(|start| name.starts_with(start))
    };
    match parts {
        [name] => named(name),
        [folder, name] => named(folder) || (folder == "fonts" && name.ends_with(".txt")),
        [folder, .., name] => folder == "vendor" && named(name),
        [] => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_crates_that_ship_no_notice_get_theirs_with_a_licence_text() {
        xtask::enter_workspace().unwrap();
        let all = third_party().unwrap();
        let sections = Vec::from_iter(all.split(&format!("\n{}\n", "=".repeat(79))).skip(1));
        let texts_of = |name: &str| -> String {
            let pairs = sections.array_windows();
            let own = pairs.filter(|[users, _]| users.trim().split(", ").any(|it| it == name));
            own.map(|[_, text]| *text).collect()
        };
        for (name, holder, grant) in [
            ("nice-plug", "Robbert van der Helm", "Permission to use"),
            ("egui", "Emil Ernerfeldt", "Permission is hereby granted"),
            ("mts-client-rs", "ODDSound", "Permission to use"),
        ] {
            let text = texts_of(name);
            let is_notice = |line: &str| line.starts_with("Copyright") && line.contains(holder);
            assert!(text.lines().any(is_notice), "{name}: {text}");
            assert!(text.contains(grant), "{name}: {text}");
        }
    }
}
