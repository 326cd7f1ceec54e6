//! A DAW may paint its windows, the editor among them, in the middle of any call from a plugin.

use std::cell::Cell;

thread_local! {
    static REPAINT: Cell<fn()> = const { Cell::new(|| {}) };
}

/// Says how this thread's windows are painted at once. The hosts do that within an edit and a resize.
pub fn set_repaint(repaint: fn()) {
    REPAINT.set(repaint);
}

pub(crate) fn repaint() {
    REPAINT.get()();
}
