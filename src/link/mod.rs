//! What the host, the editor and the audio thread share. The audio thread never waits for it.

mod audio;
mod audio_state;
mod audition;
mod editor;
mod edits;
mod favourites;
mod fields;
mod handle;
mod learnt;
mod leftovers;
mod locks;
mod master;
mod midi_learn;
mod monitor;
mod normalized;
mod origin;
mod params;
mod programs;
mod publisher;
mod repaint;
mod requests;
mod saved;
mod side;
mod signals;
mod slot;
mod tap;
mod wipe;

use std::sync::Arc;

pub use audio::AudioLink;
pub use editor::EditorLink;
pub use edits::Edit;
pub use favourites::Favourites;
pub use fields::Fields;
pub use learnt::{Assignment, Learnt};
pub use leftovers::Leftovers;
pub use locks::Lock;
pub use origin::Origin;
pub use params::HostParams;
pub use programs::ProgramList;
pub use repaint::Repaint;
pub use requests::HostRequests;
pub use saved::Saved;
pub use side::{Side, SilentSide};
pub use slot::Slot;
pub use tap::{Frame, Tap};
pub use wipe::{WipeFilter, Zero};

use crate::params::Mode;
use crate::performance::View;
use crate::presets::Library;

/// Room for the events that are played in the editor. Two hands send far fewer between two blocks.
const QUEUED_EVENTS: usize = 1024;
/// Room for the samples on their way to the editor's spectrum. It is more than one picture's worth
/// at 384 kHz, and holds two of a host's largest blocks.
const QUEUED_SAMPLES: usize = 16384;

/// Makes the parameters of one instance, and the two ends that share them.
pub fn connect(
    mode: Mode,
    library: Library,
    host: Option<Arc<dyn HostRequests>>,
) -> (EditorLink, AudioLink) {
    let (params, state) = HostParams::new(mode, library, host);
    let params = Arc::new(params);
    let signals = Arc::new(signals::Signals::default());
    let (send_event, events) = rtrb::RingBuffer::new(QUEUED_EVENTS);
    let (send_heard, heard) = rtrb::RingBuffer::new(QUEUED_SAMPLES);
    let (send_view, view) = triple_buffer::triple_buffer(&View::default());
    let (send_clip, clips) = triple_buffer::triple_buffer(&Vec::new());
    let master = master::Master::new();
    let (tap_input, tap) = tap::tap(mode, signals.clone());
    let editor = EditorLink {
        tap,
        params: params.clone(),
        signals: signals.clone(),
        events: send_event,
        heard,
        view,
        clips: send_clip,
        master: master.scale(),
    };
    let audio = AudioLink {
        tap: tap_input,
        monitor: monitor::Monitor::new(
            signals.clone(),
            params.repaint().clone(),
            send_heard,
            send_view,
        ),
        params,
        signals,
        state,
        events,
        master,
        audition: audition::Audition::new(clips),
        midi_learn: midi_learn::MidiLearnBuffer::default(),
    };
    (editor, audio)
}
