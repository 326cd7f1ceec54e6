//! A Wine of the tests' own, with a screen that nobody sees.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result};

use crate::{execute, output};

/// Rust's standard library takes its random numbers from a function that Wine 8 lacks.
const RANDOM_NUMBERS: &str = "
    #include <windows.h>
    BOOLEAN NTAPI SystemFunction036(PVOID, ULONG);
    __declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) {
        return SystemFunction036(bytes, (ULONG)count);
    }";

pub struct Wine {
    prefix: PathBuf,
    /// The folder of MinGW's own libraries.
    runtime: PathBuf,
    screen: Child,
    display: String,
}

impl Wine {
    pub fn start(folder: &Path, compiler: &str) -> Result<Self> {
        let runtime = output(Command::new(compiler).arg("-print-libgcc-file-name"))?;
        let screen = Command::new("Xvfb")
            .args("-displayfd 1 -noreset -nolisten tcp -screen 0 2048x1400x24".split(' '))
            .stdout(Stdio::piped())
            .spawn();
        let mut wine = Self {
            prefix: folder.join("wine"),
            runtime: Path::new(runtime.trim()).with_file_name(""),
            screen: screen.context("cannot start Xvfb")?,
            display: ":".to_owned(),
        };
        let announced = wine.screen.stdout.take().context("Xvfb has no output")?;
        BufReader::new(announced).read_line(&mut wine.display)?;
        fs::create_dir_all(&wine.prefix)?;
        // A server that stays spares each test the start of a whole Windows.
        execute(wine.tool("wineserver").arg("--persistent"))?;
        execute(wine.command().arg("wineboot"))?;
        wine.supply_random_numbers(compiler)?;
        Ok(wine)
    }

    fn supply_random_numbers(&self, compiler: &str) -> Result<()> {
        let library = (self.prefix).join("drive_c/windows/system32/bcryptprimitives.dll");
        if !library.exists() {
            let source = self.prefix.join("random.c");
            fs::write(&source, RANDOM_NUMBERS)?;
            let mut compile = Command::new(compiler);
            execute(
                compile
                    .arg(source)
                    .args(["-shared", "-ladvapi32", "-o"])
                    .arg(library),
            )?;
        }
        Ok(())
    }

    /// A command that takes a Windows program and its arguments.
    pub fn command(&self) -> Command {
        self.tool("wine")
    }

    fn tool(&self, name: &str) -> Command {
        let mut command = Command::new(name);
        command
            .env("WINEPREFIX", &self.prefix)
            .env("WINEPATH", &self.runtime)
            .env("DISPLAY", self.display.trim())
            .env("WINEDEBUG", "-all")
            // Wine would otherwise offer to download .NET and a browser.
            .env("WINEDLLOVERRIDES", "mscoree,mshtml=");
        command
    }
}

impl Drop for Wine {
    fn drop(&mut self) {
        self.tool("wineserver").arg("--kill").status().ok();
        self.screen.kill().ok();
        self.screen.wait().ok();
    }
}
