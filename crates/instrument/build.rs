//! Keeps a plugin loaded on Linux once it has been. The thread that serves screen readers there never ends, and would
//! crash the host if its code were unloaded. Both plugins are built with this script.

fn main() {
    println!("cargo::rerun-if-changed=../instrument/build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-z,nodelete");
    }
}
