//! A thread for everything that touches the disk, so that a slow one stalls no window.

use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};

use egui::Context;

type Job<T> = Box<dyn FnOnce() -> T + Send>;

/// Does jobs in the order given.
pub struct Disk<T> {
    jobs: Option<Sender<Job<T>>>,
    results: Receiver<T>,
    thread: Option<JoinHandle<()>>,
    unfinished: usize,
}

impl<T: Send + 'static> Disk<T> {
    pub fn new(ctx: &Context) -> Self {
        let (jobs, waiting) = mpsc::channel::<Job<T>>();
        let (report, results) = mpsc::channel();
        let ctx = ctx.clone();
        let work = move || {
            for job in waiting {
                if report.send(job()).is_ok() {
                    ctx.request_repaint();
                }
            }
        };
        let thread = thread::Builder::new().name("Tautline disk".into());
        Self {
            jobs: Some(jobs),
            results,
            thread: thread.spawn(work).ok(),
            unfinished: 0,
        }
    }

    /// Returns whether the job was taken; it is not if the system had no thread to give.
    pub fn start(&mut self, job: impl FnOnce() -> T + Send + 'static) -> bool {
        let is_taken = (self.jobs.as_ref()).is_some_and(|jobs| jobs.send(Box::new(job)).is_ok());
        self.unfinished += usize::from(is_taken);
        is_taken
    }

    pub fn take_result(&mut self) -> Option<T> {
        let result = self.results.try_recv().ok()?;
        self.unfinished -= 1;
        Some(result)
    }

    pub fn is_busy(&self) -> bool {
        self.unfinished > 0
    }
}

impl<T> Drop for Disk<T> {
    /// Waits, because a save must finish, and the host may unload the thread's code next.
    fn drop(&mut self) {
        self.jobs = None;
        if let Some(thread) = self.thread.take() {
            thread.join().ok();
        }
    }
}
