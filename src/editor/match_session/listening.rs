//! Listen: the effect records its track, shows the notes as they are found, and leaves a file for the match.

use std::io::{BufWriter, ErrorKind};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{fs, thread};

use atomic_float::AtomicF32;
use parking_lot::Mutex;
use tempfile::NamedTempFile;

use crate::files::audio::{Depth, Encoding, Output};
use crate::link::{Frame, Tap};
use crate::matching::{self, Listener, Recording, Search, Watcher};
use crate::presets::FileError;

/// It stops by itself after so much sound.
pub const LONGEST_SECONDS: f32 = 60.0;
/// The notes are looked for again after so much more.
const SEARCH_SECONDS: f32 = 3.0;
const POLL: Duration = Duration::from_millis(10);
/// Below this, −80 dBFS, the track is silent. Of each silence only so much is kept, so a stopped transport costs no time.
const SILENCE: f32 = 1e-4;
const KEPT_SILENCE_SECONDS: f32 = 0.5;
/// It has heard enough after so many keys, which span so many semitones.
const ENOUGH_KEYS: usize = 8;
const ENOUGH_SPAN: u8 = 12;

/// What the page and the listening threads share.
#[derive(Default)]
pub struct Listening {
    seconds: AtomicF32,
    /// From the lowest up.
    keys: Mutex<Vec<u8>>,
    /// Raised by the editor, or by the listener at the longest time.
    is_over: AtomicBool,
}

/// Audio that has been heard.
#[derive(Clone, Default)]
struct Tape {
    sides: [Vec<f32>; 2],
    rate: u32,
}

impl Recording for Tape {
    fn label(&self) -> &Path {
        Path::new("the track")
    }

    fn play(&self, listener: Listener) -> Result<Option<&'static str>, FileError> {
        let _: ControlFlow<()> = listener(self.rate, [&self.sides[0], &self.sides[1]]);
        Ok(None)
    }
}

/// A search for notes shows no progress, and ends with the listening.
impl Watcher for Listening {
    fn progress(&self, _: f32) {}

    fn is_cancelled(&self) -> bool {
        self.is_over()
    }
}

impl Listening {
    pub fn seconds(&self) -> f32 {
        self.seconds.load(Ordering::Relaxed)
    }

    pub fn keys(&self) -> Vec<u8> {
        self.keys.lock().clone()
    }

    pub fn has_enough(&self) -> bool {
        let keys = self.keys.lock();
        keys.len() >= ENOUGH_KEYS && keys[keys.len() - 1] - keys[0] >= ENOUGH_SPAN
    }

    pub fn is_over(&self) -> bool {
        self.is_over.load(Ordering::Relaxed)
    }

    pub fn stop(&self) {
        self.is_over.store(true, Ordering::Relaxed);
    }

    /// Records until it is stopped, and writes what it has heard to `file`.
    pub fn record(
        &self,
        tap: &Tap,
        file: &NamedTempFile,
        search: Search,
        watcher: &dyn Watcher,
    ) -> Result<(), String> {
        let tape = Mutex::new(Tape::default());
        thread::scope(|scope| {
            thread::Builder::new()
                .spawn_scoped(scope, || self.search(&tape, search))
                .ok();
            tap.open(|next| self.fill(&tape, tap, next, watcher));
            self.stop();
        });
        let Tape {
            sides: [left, right],
            rate,
        } = tape.into_inner();
        if left.is_empty() || watcher.is_cancelled() {
            return Err("Nothing was heard. Press Listen, and then play the track".to_owned());
        }
        let write = || {
            let mut output = Output::new(
                BufWriter::new(file.as_file()),
                file.path(),
                rate,
                Encoding::Wav(Depth::Float),
            )?;
            output.write(&left, &right)?;
            output.finish()
        };
        write().map(drop).map_err(|error| error.to_string())
    }

    fn fill(
        &self,
        tape: &Mutex<Tape>,
        tap: &Tap,
        next: &mut dyn FnMut() -> Option<Frame>,
        watcher: &dyn Watcher,
    ) {
        let mut silent_frames = usize::MAX;
        loop {
            let is_last = self.is_over() || watcher.is_cancelled();
            let (mut tape, rate) = (tape.lock(), tap.rate());
            // Audio of two rates cannot be one recording.
            if !tape.sides[0].is_empty() && tape.rate != rate as u32 {
                return;
            }
            tape.rate = rate as u32;
            while let Some(frame) = next() {
                let frame = frame.map(|it| if it.is_finite() { it } else { 0.0 });
                let is_sound = frame.iter().any(|it| it.abs() > SILENCE);
                silent_frames = if is_sound {
                    0
                } else {
                    silent_frames.saturating_add(1)
                };
                if silent_frames < (KEPT_SILENCE_SECONDS * rate) as usize
                    && self.seconds() < LONGEST_SECONDS
                {
                    (0..2).for_each(|side| tape.sides[side].push(frame[side]));
                    self.seconds
                        .store(tape.sides[0].len() as f32 / rate, Ordering::Relaxed);
                }
            }
            drop(tape);
            if is_last || self.seconds() >= LONGEST_SECONDS {
                return;
            }
            thread::sleep(POLL);
        }
    }

    fn search(&self, tape: &Mutex<Tape>, search: Search) {
        let mut searched = 0.0;
        while !self.is_over() {
            if self.seconds() < searched + SEARCH_SECONDS {
                thread::sleep(POLL);
                continue;
            }
            searched = self.seconds();
            let heard = [tape.lock().clone()];
            if let Ok(found) = matching::find(&heard, search, self) {
                let mut keys = Vec::from_iter(found.takes.iter().map(|it| it.0.key));
                keys.sort_unstable();
                keys.dedup();
                *self.keys.lock() = keys;
            }
        }
    }
}

/// A new file in a folder, under the first free number. It is removed unless it is kept.
pub fn new_file(folder: &Path) -> Result<NamedTempFile, FileError> {
    let create = |number: u32| {
        tempfile::Builder::new()
            .prefix(&format!("Track {number}"))
            .rand_bytes(0)
            .suffix(".wav")
            .tempfile_in(folder)
    };
    let is_free = |made: &std::io::Result<_>| {
        !made
            .as_ref()
            .is_err_and(|it| it.kind() == ErrorKind::AlreadyExists)
    };
    let made = fs::create_dir_all(folder)
        .and_then(|()| (1..).map(create).find(is_free).unwrap_or_else(|| create(0)));
    made.map_err(|error| FileError::io(folder, "written to", &error))
}
