//! Faust and STK, compiled for this very processor.

use std::process::Command;

use anyhow::{Context, Result};
use tempfile::TempDir;
use xtask::output_bytes;

const SOURCES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/peers");

const NEEDS: &str = "the benchmark needs Faust, STK and a C++ compiler; on Debian: apt-get install faust libstk-dev g++";

/// The folder that holds the compiled driver.
pub struct Peers(TempDir);

impl Peers {
    pub fn build() -> Result<Self> {
        eprintln!("Compiling Faust and STK…");
        let peers = Self(TempDir::new()?);
        let mut classes = Vec::new();
        for patch in ["voice", "resonator", "reverb"] {
            for (style, options) in [("scalar", &[][..]), ("vector", &["-vec", "-vs", "32"])] {
                let mut faust = Command::new("faust");
                faust
                    .args(["-pn", patch, "-cn", &format!("{patch}_{style}")])
                    .args(options);
                classes.extend(
                    output_bytes(faust.arg(format!("{SOURCES}/peers.dsp"))).context(NEEDS)?,
                );
            }
        }
        std::fs::write(peers.0.path().join("faust.h"), classes)?;
        let mut compiler = Command::new("c++");
        compiler.current_dir(&peers.0).args([
            "-O3",
            "-march=native",
            "-ffast-math",
            "-fno-finite-math-only",
            "-I.",
        ]);
        output_bytes(compiler.args([&format!("{SOURCES}/driver.cpp"), "-lstk", "-o", "driver"]))
            .context(NEEDS)?;
        Ok(peers)
    }

    fn run(
        &self,
        task: &str,
        peer: &str,
        numbers: impl IntoIterator<Item = f64>,
    ) -> Result<Vec<u8>> {
        let numbers = numbers.into_iter().map(|number| number.to_string());
        output_bytes(
            Command::new(self.0.path().join("driver"))
                .args([task, peer])
                .args(numbers),
        )
    }

    /// Nanoseconds a frame, for one unit on each key.
    pub fn time(&self, peer: &str, keys: &[i16]) -> Result<f64> {
        let printed = self.run(
            "time",
            peer,
            keys.iter().map(|key| measure::hertz((*key).into())),
        )?;
        Ok(String::from_utf8(printed)?.trim().parse()?)
    }

    /// Two seconds of one note.
    pub fn note(&self, peer: &str, key: i16, t60: f64) -> Result<Vec<f32>> {
        let bytes = self.run("play", peer, [measure::hertz(key.into()), t60])?;
        Ok(bytes
            .as_chunks()
            .0
            .iter()
            .copied()
            .map(f32::from_ne_bytes)
            .collect())
    }
}
