//! Messages, progress and interruption.

use std::ffi::c_int;
use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use signal_hook::consts::signal::*;

use super::error::Error;
use crate::presets::FileError;

/// What messages call it in place of a file's name.
pub const STANDARD_OUTPUT: &str = "standard output";
/// Work that ends sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(300);

/// One line in which control characters are spelled out. In a file's name, they could move the cursor,
/// recolour the terminal or turn the text round.
pub fn printable(text: impl Display) -> String {
    let is_raw =
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let spelled = |c: char| {
        if is_raw(c) {
            c.escape_default().to_string()
        } else {
            c.to_string()
        }
    };
    text.to_string().chars().map(spelled).collect()
}

pub fn print(text: &str) -> Result<(), Error> {
    check_printed(io::stdout().write_all(text.as_bytes()))
}

/// Judges a write to standard output. A reader such as `head` may leave early, which is no failure.
pub fn check_printed(result: io::Result<()>) -> Result<(), Error> {
    match result {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(FileError::io(Path::new(STANDARD_OUTPUT), "written", &error).into())
        }
        _ => Ok(()),
    }
}

fn tell(kind: &str, message: impl Display) {
    // There is nowhere left to say that this failed.
    writeln!(io::stderr(), "{kind}: {}", printable(message)).ok();
}

pub fn note(message: impl Display) {
    tell("note", message);
}

pub fn warn(message: impl Display) {
    tell("warning", message);
}

/// A warning that reads on from a file's name.
pub fn warn_about(path: &Path, message: impl Display) {
    warn(FileError::new(path, message));
}

pub fn fail(error: &Error) {
    tell("error", error);
}

/// Shows how far the work has come, if standard error is a terminal, and notices Ctrl-C or a hang-up, so that
/// the unfinished file can be removed.
pub struct Progress {
    bar: ProgressBar,
    started: Instant,
    interrupted: Arc<AtomicBool>,
}

impl Progress {
    /// `total` is how much work there is, if that is known, in the unit of [`Progress::reach`].
    pub fn start(total: Option<u64>) -> Self {
        let interrupted = Arc::default();
        for signal in stop_signals() {
            // Without the handler the signal still stops the program, only less tidily.
            signal_hook::flag::register(signal, Arc::clone(&interrupted)).ok();
        }
        let (bar, template) = match total {
            Some(total) => (
                ProgressBar::new(total),
                "{wide_bar} {percent:>3} %, {eta} left",
            ),
            None => (ProgressBar::no_length(), "{spinner} {elapsed}"),
        };
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        Self {
            bar: bar.with_style(style).with_finish(ProgressFinish::AndClear),
            started: Instant::now(),
            interrupted,
        }
    }

    /// Takes the bar away while `print` writes.
    pub fn pause(&self, print: impl FnOnce()) {
        self.bar.suspend(print);
    }

    /// Fails once the user has interrupted.
    pub fn check(&self) -> Result<(), Error> {
        if self.interrupted.load(Ordering::Relaxed) {
            return Err(Error::Interrupted);
        }
        Ok(())
    }

    /// Moves the bar, and fails once the user has interrupted.
    pub fn reach(&self, done: u64) -> Result<(), Error> {
        self.check()?;
        if self.started.elapsed() > PATIENCE {
            self.bar.set_position(done);
        }
        Ok(())
    }
}

#[cfg(unix)]
fn stop_signals() -> impl Iterator<Item = c_int> {
    // SAFETY: with no new action, this only fills in the present one, for which zeros are valid.
    let hang_up = unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(SIGHUP, std::ptr::null(), &mut action);
        action.sa_sigaction
    };
    // Under `nohup` the work is meant to go on.
    let hang_up = (hang_up != libc::SIG_IGN).then_some(SIGHUP);
    [SIGINT, SIGTERM, SIGQUIT, SIGXFSZ]
        .into_iter()
        .chain(hang_up)
}

#[cfg(not(unix))]
fn stop_signals() -> [c_int; 2] {
    [SIGINT, SIGTERM]
}
