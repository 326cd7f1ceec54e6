//! What the host, the editor and the audio thread share. The audio thread never waits for it.

mod audio;
mod audition;
mod changes;
mod courier;
mod editor;
mod edits;
mod handle;
mod learnt;
mod master;
mod origin;
mod params;
mod programs;
mod remote;
mod saved;
mod slot;
mod travel;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU8};

use atomic_float::AtomicF32;

pub use audio::AudioLink;
pub use editor::EditorLink;
pub use edits::Edit;
pub use learnt::Learnt;
pub use origin::Origin;
pub use params::HostParams;
pub use programs::ProgramList;
pub use saved::Saved;
pub use slot::Slot;

use crate::patch::{Library, Mode};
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
    /// Each side's peak since the editor last looked.
    peaks: [AtomicF32; 2],
    /// Raised by the audio thread and lowered by the editor, so that no picture misses it.
    limited: AtomicBool,
    /// Whether the last block was tuned by an MTS-ESP master.
    has_master: AtomicBool,
    /// Zero until the host has activated the plugin.
    rate: AtomicF32,
    /// Raised by the editor while it waits for a controller to learn.
    is_learning: AtomicBool,
    /// The controller that has moved meanwhile, or zero, which is none that can be learnt.
    moved_controller: AtomicU8,
}

/// Makes the parameters of one instance, and the two ends that share them.
pub fn connect(
    mode: Mode,
    library: Library,
    host: Option<Arc<dyn HostRequests>>,
) -> (EditorLink, AudioLink) {
    let (params, score) = HostParams::new(mode, library, host);
    let params = Arc::new(params);
    let signals = Arc::new(Signals::default());
    let (send_event, events) = rtrb::RingBuffer::new(QUEUED_EVENTS);
    let (send_heard, heard) = rtrb::RingBuffer::new(QUEUED_SAMPLES);
    let (send_view, view) = triple_buffer::triple_buffer(&View::default());
    let (send_clip, clips) = triple_buffer::triple_buffer(&Vec::new());
    let master = master::Master::new();
    let editor = EditorLink {
        params: params.clone(),
        signals: signals.clone(),
        events: send_event,
        heard,
        view,
        clips: send_clip,
        master: master.scale(),
    };
    let audio = AudioLink {
        params,
        signals,
        score,
        events,
        heard: send_heard,
        view: send_view,
        master,
        audition: audition::Audition::new(clips),
        remote: remote::Remote::default(),
        picture: audio::Picture::default(),
    };
    (editor, audio)
}
