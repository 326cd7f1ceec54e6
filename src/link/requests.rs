//! What a plugin asks of its host, in either format.

use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering};

/// Any thread may call these; each format sees to it that the host hears them on the right one.
pub trait HostRequests: Send + Sync {
    /// Asks the host to process a plugin that it has put to sleep.
    fn wake(&self);

    /// Tells the host that the project has changed in something other than a parameter.
    fn mark_unsaved(&self);

    /// Says that edits from the editor wait for the host to take them.
    fn edited(&self);

    /// Says that the presets behind the program changes may be others.
    fn rename_programs(&self);
}

/// A request that can wait. Each is a bit.
#[derive(Clone, Copy)]
pub(super) enum Request {
    Edited = 1,
    Unsaved = 2,
    Programs = 4,
}

/// The bit that keeps the requests waiting.
const HELD: u8 = 8;

pub(super) struct Requests {
    /// The standalone application has none.
    host: Option<Arc<dyn HostRequests>>,
    waiting: AtomicU8,
}

/// Lets the requests go as it is dropped, after a panic too.
struct Hold<'a>(&'a Requests);

impl Drop for Hold<'_> {
    fn drop(&mut self) {
        self.0.tell(self.0.waiting.swap(0, Ordering::AcqRel));
    }
}

impl Requests {
    pub fn new(host: Option<Arc<dyn HostRequests>>) -> Self {
        Self {
            host,
            waiting: AtomicU8::new(0),
        }
    }

    pub fn wake(&self) {
        self.host.iter().for_each(|host| host.wake());
    }

    pub fn make(&self, request: Request) {
        let wait = |bits| (bits & HELD != 0).then_some(bits | request as u8);
        if self
            .waiting
            .try_update(Ordering::AcqRel, Ordering::Acquire, wait)
            .is_err()
        {
            self.tell(request as u8);
        }
    }

    pub fn holding<T>(&self, work: impl FnOnce() -> T) -> T {
        self.waiting.fetch_or(HELD, Ordering::AcqRel);
        let _hold = Hold(self);
        work()
    }

    fn tell(&self, bits: u8) {
        let Some(host) = &self.host else { return };
        let has = |request: Request| bits & request as u8 != 0;
        if has(Request::Edited) {
            host.edited();
        }
        if has(Request::Unsaved) {
            host.mark_unsaved();
        }
        if has(Request::Programs) {
            host.rename_programs();
        }
    }
}
