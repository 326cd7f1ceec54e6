//! Lists the factory presets, so that adding one takes only its file.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=assets/presets");
    let mut rows = Vec::new();
    for folder in ["instrument", "effect"] {
        for entry in fs::read_dir(Path::new("assets/presets").join(folder))? {
            let name = entry?.file_name().to_string_lossy().into_owned();
            if name.ends_with(".toml") {
                let path = format!("/assets/presets/{folder}/{name}");
                let text = format!("include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))");
                rows.push(format!("({folder:?}, {name:?}, {text}),\n"));
            }
        }
    }
    rows.sort();
    let out = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    fs::write(
        Path::new(&out).join("presets.rs"),
        format!("[\n{}]\n", rows.concat()),
    )
}
