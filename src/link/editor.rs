//! The editor's end of the link.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::master::MasterScale;
use super::signals::Signals;
use super::{HostParams, Tap};
use crate::performance::{Event, View};

/// What the editor assumes until the host has named a sample rate.
const USUAL_RATE: f32 = 48_000.0;

/// Sends the editor's playing to the audio thread, and brings back what there is to show.
pub struct EditorLink {
    pub params: Arc<HostParams>,
    pub tap: Tap,
    pub(super) signals: Arc<Signals>,
    pub(super) events: rtrb::Producer<Event>,
    pub(super) heard: rtrb::Consumer<f32>,
    pub(super) view: triple_buffer::Output<View>,
    pub(super) clips: triple_buffer::Input<Vec<[f32; 2]>>,
    pub(super) master: MasterScale,
}

impl EditorLink {
    /// While the editor is open the plugin keeps its host from sleeping, and does display work.
    /// Closing releases the notes played in it.
    pub fn set_open(&mut self, open: bool) {
        if open {
            self.take_heard(|_| ());
            self.take_peaks();
            self.take_limited();
        } else {
            self.set_learning(false);
            self.audition(Vec::new());
            self.signals.release_notes.store(true, Ordering::Release);
        }
        self.signals.open.store(open, Ordering::Release);
        self.params.wake_host();
    }

    /// Plays an event at the start of the next block. If the host has stopped processing for so
    /// long that the queue is full, the event is dropped and the editor's notes are released.
    pub fn send(&mut self, event: Event) {
        if self.events.push(event).is_err() {
            self.signals.release_notes.store(true, Ordering::Release);
        }
        self.params.wake_host();
    }

    /// The latest picture of the engine.
    pub fn view(&mut self) -> &View {
        self.view.read()
    }

    /// The output's peak amplitude, left and right, since the last call.
    pub fn take_peaks(&self) -> [f32; 2] {
        (self.signals.peaks.each_ref()).map(|side| side.swap(0.0, Ordering::Relaxed))
    }

    /// Whether a limiter has turned the level down since the last call.
    pub fn take_limited(&self) -> bool {
        self.signals.limited.swap(false, Ordering::Relaxed)
    }

    /// Hands over, oldest first, what the resonator has heard since the last call.
    pub fn take_heard(&mut self, mut take: impl FnMut(&[f32])) {
        if let Ok(chunk) = self.heard.read_chunk(self.heard.slots()) {
            let (older, newer) = chunk.as_slices();
            take(older);
            take(newer);
            chunk.commit_all();
        }
    }

    /// The name of an MTS-ESP master's scale, while one overrules the tuning. It may be empty.
    pub fn master_scale(&self) -> Option<String> {
        (self.signals.has_master.load(Ordering::Relaxed)).then(|| self.master.name())
    }

    /// Plays frames of left and right at the host's rate, in place of any that still plays.
    pub fn audition(&mut self, clip: Vec<[f32; 2]>) {
        self.clips.write(clip);
    }

    /// While this is on, controllers that move are noted, and do nothing else.
    pub fn set_learning(&self, is_learning: bool) {
        self.take_moved_controller();
        self.signals
            .is_learning
            .store(is_learning, Ordering::Relaxed);
    }

    /// The last controller that has moved since learning began, or since the last call.
    pub fn take_moved_controller(&self) -> Option<u8> {
        Some(self.signals.moved_controller.swap(0, Ordering::Relaxed)).filter(|&it| it > 0)
    }

    pub fn rate(&self) -> f32 {
        match self.signals.rate.load(Ordering::Relaxed) {
            0.0 => USUAL_RATE,
            rate => rate,
        }
    }
}
