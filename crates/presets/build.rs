//! Lists the factory presets and voicings, so that adding one takes only its file.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let mut presets = Vec::new();
    for folder in ["instrument", "effect"] {
        for (name, text) in files_in(&format!("../../assets/presets/{folder}"))? {
            presets.push(format!("({folder:?}, \"{name}.toml\", {text}),\n"));
        }
    }
    write_list("presets.rs", presets)?;
    let voicings = files_in("../../assets/voicings")?.into_iter();
    let row = |(name, text)| format!("({name:?}, {text}),\n");
    write_list("voicings.rs", voicings.map(row).collect())
}

/// The name of each TOML file without its ending, and the expression that includes its text.
fn files_in(folder: &str) -> io::Result<Vec<(String, String)>> {
    println!("cargo::rerun-if-changed={folder}");
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if let Some(stem) = name.strip_suffix(".toml") {
            let path = format!("/{folder}/{name}");
            let text = format!("include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))");
            files.push((stem.to_owned(), text));
        }
    }
    Ok(files)
}

fn write_list(name: &str, mut rows: Vec<String>) -> io::Result<()> {
    rows.sort();
    let out = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    fs::write(
        Path::new(&out).join(name),
        format!("[\n{}]\n", rows.concat()),
    )
}
