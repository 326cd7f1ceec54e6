//! What the host, the editor and the audio thread share. The audio thread never waits for it.

mod audio;
mod changes;
mod courier;
mod editor;
mod edits;
mod master;
mod params;
mod saved;
mod slot;
mod travel;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32};

pub use audio::AudioLink;
pub use editor::EditorLink;
pub use edits::Edit;
pub use params::HostParams;
pub use saved::Saved;
pub use slot::Slot;

use crate::patch::Mode;
use crate::performance::View;

/// Far more than two hands send between two blocks.
const QUEUED_EVENTS: usize = 1024;
/// More than one picture's worth at 384 kHz, and two of a host's largest blocks.
const QUEUED_SAMPLES: usize = 16384;

/// What a plugin asks of its host. Any thread may call these; each format sees to it that the
/// host hears them on the right one.
pub trait HostRequests: Send + Sync {
    /// Asks the host to process a plugin that it has put to sleep.
    fn wake(&self);

    /// Tells the host that the project has changed in something other than a parameter.
    fn mark_unsaved(&self);

    /// Says that [`HostParams::take_edits`] has something for the host.
    fn edited(&self);
}

/// Single values that pass between the two ends.
#[derive(Default)]
struct Signals {
    /// Set by the editor.
    open: AtomicBool,
    /// Raised by the editor when the ends of its notes may never arrive.
    release_notes: AtomicBool,
    /// The bits of each side's peak. Those of positive floats sort as the floats do.
    peak_bits: [AtomicU32; 2],
    /// Raised by the audio thread and lowered by the editor, so that no picture misses it.
    limited: AtomicBool,
    /// Whether the last block was tuned by an MTS-ESP master.
    has_master: AtomicBool,
    /// The bits of the sample rate; zero until the host has activated the plugin.
    rate_bits: AtomicU32,
}

/// Makes the parameters of one instance, and the two ends that share them.
pub fn connect(mode: Mode, host: Option<Arc<dyn HostRequests>>) -> (EditorLink, AudioLink) {
    let (params, score) = HostParams::new(mode, host);
    let params = Arc::new(params);
    let signals = Arc::new(Signals::default());
    let (send_event, events) = rtrb::RingBuffer::new(QUEUED_EVENTS);
    let (send_heard, heard) = rtrb::RingBuffer::new(QUEUED_SAMPLES);
    let (send_view, view) = triple_buffer::triple_buffer(&View::default());
    let editor = EditorLink {
        params: params.clone(),
        signals: signals.clone(),
        events: send_event,
        heard,
        view,
    };
    let audio = AudioLink {
        params,
        signals,
        score,
        events,
        heard: send_heard,
        view: send_view,
        master: master::Master::new(),
        picture: audio::Picture::default(),
    };
    (editor, audio)
}
