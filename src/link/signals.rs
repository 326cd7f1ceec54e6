//! Single values that pass between the editor's thread and the audio thread.

use std::sync::atomic::{AtomicBool, AtomicU8};

use atomic_float::AtomicF32;

#[derive(Default)]
pub struct Signals {
    /// Whether the editor is open. The editor writes it, and the audio thread reads it.
    pub open: AtomicBool,
    /// Raised by the editor when the ends of its notes may never arrive. The audio thread lowers
    /// it and releases those notes.
    pub release_notes: AtomicBool,
    /// The left and the right peak. The audio thread raises them, and the editor zeroes them as it
    /// reads them.
    pub peaks: [AtomicF32; 2],
    /// Raised by the audio thread when a limiter acts, and lowered by the editor, so that no
    /// picture misses it.
    pub limited: AtomicBool,
    /// Whether the last block was tuned by an MTS-ESP master. The audio thread writes it, and the
    /// editor reads it.
    pub has_master: AtomicBool,
    /// The sample rate, which is zero until the host activates the plugin. The thread that
    /// activates writes it, and the editor and the audio thread read it.
    pub rate: AtomicF32,
    /// Raised by the editor while it waits for a controller to learn. The audio thread reads it.
    pub is_learning: AtomicBool,
    /// The controller that has moved during that wait. The audio thread writes it, and the editor
    /// takes it. Zero stands for none, since controller 0 cannot be learnt.
    pub moved_controller: AtomicU8,
}
