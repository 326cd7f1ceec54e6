//! One match, on a thread of its own.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};

use atomic_float::AtomicF32;

use super::recordings::Recordings;
use crate::matching::Watcher;

type Outcome = Result<Recordings, String>;
type Work = Box<dyn FnOnce(&dyn Watcher) -> Outcome + Send>;

#[derive(Default)]
struct Watch {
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
        self.is_cancelled.load(Ordering::Relaxed)
    }
}

pub struct Job {
    watch: Arc<Watch>,
    /// `None` if the system had no thread to give.
    thread: Option<JoinHandle<Outcome>>,
}

impl Job {
    pub fn start(work: Work) -> Self {
        let watch = Arc::new(Watch::default());
        let (watcher, thread) = (
            watch.clone(),
            thread::Builder::new().name("Tautline match".into()),
        );
        Self {
            thread: thread.spawn(move || work(&*watcher)).ok(),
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
        outcome.unwrap_or_else(|| Err("The match could not be made".to_owned()))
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
