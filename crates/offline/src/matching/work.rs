//! Sharing work between the processor's cores, with progress and a way to stop.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use crate::dsp::without_denormals;
use crate::presets::MAX_NOTES;

/// The shares of the progress at which finding and measuring end. Comparing takes the rest.
pub const FOUND: f32 = 0.2;
pub const MEASURED: f32 = 0.9;

#[derive(Debug, thiserror::Error, PartialEq, Eq)]
pub enum Failure {
    #[error("the match was cancelled")]
    Cancelled,
    #[error("the recordings hold more than {MAX_NOTES} notes, which is the limit")]
    TooManyNotes,
    #[error("no note is left to match")]
    NoNotes,
}

/// Whoever waits for a match. It is called from the threads that do the work.
pub trait Watcher: Sync {
    /// `share` runs from 0 to 1 over the whole match. Calls may overtake each other slightly.
    fn progress(&self, share: f32);

    /// Once this is true, the match ends within about the time that one note takes.
    fn is_cancelled(&self) -> bool;
}

/// Nobody waits, and nobody cancels.
pub struct Unwatched;

impl Watcher for Unwatched {
    fn progress(&self, _: f32) {}

    fn is_cancelled(&self) -> bool {
        false
    }
}

/// A part of the work, with its share of the progress.
#[derive(Clone, Copy)]
pub struct Stage<'a> {
    watcher: &'a dyn Watcher,
    from: f32,
    to: f32,
}

impl<'a> Stage<'a> {
    pub fn new(watcher: &'a dyn Watcher, from: f32, to: f32) -> Self {
        Self { watcher, from, to }
    }

    pub fn halves(self) -> [Self; 2] {
        let middle = self.from.midpoint(self.to);
        [
            Self { to: middle, ..self },
            Self {
                from: middle,
                ..self
            },
        ]
    }

    /// Does the work for each item. The results are in the items' order, whichever thread was first.
    pub fn map<T: Sync, R: Send>(
        &self,
        items: &[T],
        work: impl Fn(&T) -> R + Sync,
    ) -> Result<Vec<R>, Failure> {
        let (next, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let worker = || {
            let mut results = Vec::new();
            while !self.watcher.is_cancelled() {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(item) = items.get(index) else {
                    break;
                };
                results.push((index, without_denormals(|| work(item))));
                let share = (done.fetch_add(1, Ordering::Relaxed) + 1) as f32 / items.len() as f32;
                self.watcher
                    .progress(self.from + share * (self.to - self.from));
            }
            results
        };
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let mut results: Vec<_> = thread::scope(|scope| {
            let others: Vec<_> = (1..cores.min(items.len()))
                .map(|_| scope.spawn(worker))
                .collect();
            let mut results = worker();
            for other in others {
                results.extend(
                    other
                        .join()
                        .unwrap_or_else(|it| std::panic::resume_unwind(it)),
                );
            }
            results
        });
        if self.watcher.is_cancelled() {
            return Err(Failure::Cancelled);
        }
        results.sort_by_key(|(index, _)| *index);
        Ok(results.into_iter().map(|(_, result)| result).collect())
    }
}
