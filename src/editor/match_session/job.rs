//! One match, on a thread of its own. It makes its preset sound itself, so it needs no window.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};

use atomic_float::AtomicF32;

use super::recordings::Recordings;
use crate::editor::session::{Histories, Session};
use crate::link::HostParams;
use crate::matching::Watcher;
use crate::presets::Preset;

/// `None` if it was cancelled.
type Outcome = Option<Result<Recordings, String>>;

struct Watch {
    params: Arc<HostParams>,
    histories: Histories,
    /// The count of loaded presets and states as the match began. Any further one cancels it.
    load_count: u32,
    /// Written by the threads that work, and read by the editor.
    progress: AtomicF32,
    /// Raised by the editor.
    is_cancelled: AtomicBool,
}

impl Watcher for Watch {
    fn progress(&self, share: f32) {
        self.progress.fetch_max(share, Ordering::Relaxed);
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed) || self.params.load_count() != self.load_count
    }
}

impl Watch {
    /// Loads the matched preset, as one change that can be undone.
    fn load(&self, preset: &Preset) {
        let whole = || {
            (
                self.params.patch(),
                self.params.read_saved(|saved| saved.side.clone()),
            )
        };
        let mut history = self
            .histories
            .of(self.params.read_saved(|saved| saved.is_on_b));
        let before = whole();
        self.params.load_unsaved(preset);
        let after = whole();
        history.note_whole((&before.0, &before.1), (&after.0, &after.1));
    }
}

pub struct Job {
    watch: Arc<Watch>,
    /// `None` if the system had no thread to give.
    thread: Option<JoinHandle<Outcome>>,
}

impl Job {
    pub fn start(
        session: &Session,
        work: impl FnOnce(&dyn Watcher) -> Result<Recordings, String> + Send + 'static,
    ) -> Self {
        let watch = Arc::new(Watch {
            params: session.params().clone(),
            histories: session.histories().clone(),
            load_count: session.params().load_count(),
            progress: AtomicF32::default(),
            is_cancelled: AtomicBool::default(),
        });
        let watcher = watch.clone();
        let run = move || {
            let result = work(&*watcher);
            if watcher.is_cancelled() {
                return None;
            }
            if let Ok(Recordings {
                preset: Some(preset),
                ..
            }) = &result
            {
                watcher.load(preset);
            }
            Some(result)
        };
        let thread = thread::Builder::new().name("Tautline match".into());
        Self {
            thread: thread.spawn(run).ok(),
            watch,
        }
    }

    pub fn progress(&self) -> f32 {
        self.watch.progress.load(Ordering::Relaxed)
    }

    pub fn cancel(&self) {
        self.watch.is_cancelled.store(true, Ordering::Relaxed);
    }

    pub fn has_ended(&self) -> bool {
        self.thread.as_ref().is_none_or(JoinHandle::is_finished)
    }

    pub fn result(mut self) -> Outcome {
        let outcome = self.thread.take().and_then(|thread| thread.join().ok());
        outcome.unwrap_or_else(|| Some(Err("The match could not be made".to_owned())))
    }
}

impl Drop for Job {
    /// Waits for about one note's time, because the host may unload the thread's code next.
    fn drop(&mut self) {
        self.cancel();
        if let Some(thread) = self.thread.take() {
            thread.join().ok();
        }
    }
}
