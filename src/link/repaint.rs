//! The wish for a new frame of the editor.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Raised by any thread, the audio thread too, and lowered by the editor's window.
#[derive(Clone, Default)]
pub struct Repaint(Arc<AtomicBool>);

impl Repaint {
    pub fn request(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn request_if(&self, is_needed: bool) {
        if is_needed {
            self.request();
        }
    }

    pub fn is_wanted(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// To be called as a frame begins.
    pub fn clear(&self) {
        self.0.store(false, Ordering::Relaxed);
    }
}
