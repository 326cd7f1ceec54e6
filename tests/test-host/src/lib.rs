//! A small CLAP host, and a smaller one for [`vst3`]. The tests play the built plugins in them, and
//! `cargo xtask install` uses the first to prove that the installed ones sound.

mod callbacks;
mod clock;
mod control;
mod message;
mod player;
mod plugin;
mod repaint;
mod state;
mod threads;
mod voicing;
pub mod vst3;
mod wiring;

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::{Path, PathBuf};

pub use {clack_extensions, clack_host};

pub use callbacks::{Callbacks, Host, Requests};
pub use clock::Clock;
pub use control::{Control, ParamInfo, param_id};
pub use message::{Address, Message, Sent, Timed};
pub use player::{Player, Stereo};
pub use plugin::Plugin;
pub use repaint::set_repaint;
pub use state::to_stream;
pub use wiring::{BusList, Side, Wiring};

/// What the plugin lacks or has refused.
#[derive(Debug)]
pub struct Error(String);

// Every install builds this crate first, and a derive would add a parser of Rust to that.
impl std::fmt::Display for Error {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.0.fmt(formatter)
    }
}

impl std::error::Error for Error {}

impl Error {
    fn from_cause(cause: impl std::fmt::Display) -> Self {
        Self(cause.to_string())
    }
}

/// The result of a call to a plugin.
pub type Result<T> = std::result::Result<T, Error>;

/// Where Cargo has built a plugin's crate, such as `tautline_effect`, for the running test.
pub fn built_for_test(name: &str) -> PathBuf {
    let test = std::env::current_exe().expect("a test knows its own path");
    test.with_file_name(format!("{DLL_PREFIX}{name}{DLL_SUFFIX}"))
}

/// Loads a `.clap` file, gives it a note and a burst of tone, and returns the peak amplitude of
/// what still rings after them.
pub fn sound_check(path: &Path) -> Result<f32> {
    let mut plugin = Plugin::open(path)?;
    plugin.activate(48_000.0)?;
    // A sawtooth near 110 Hz, the pitch of the resonator's lowest string.
    let burst: Vec<f32> = (0..4800)
        .map(|frame| (frame % 436) as f32 / 2180.0 - 0.1)
        .collect();
    let note = Message::NoteOn(Address::key(57), 0.8).at(0.0);
    plugin.play_with(0.15, &[note], &[burst.clone(), burst])?;
    let tail = plugin.play(0.25, &[])?.concat();
    if tail.iter().any(|sample| !sample.is_finite()) {
        return Err(Error("its output is not a number".into()));
    }
    Ok(tail.iter().fold(0.0, |peak, x| x.abs().max(peak)))
}
