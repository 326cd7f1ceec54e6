//! The audio thread's end of the link. Nothing here allocates or waits.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::master::Master;
use super::saved::Score;
use super::{HostParams, Signals};
use crate::engine::Engine;
use crate::patch::Param;
use crate::performance::{Event, Note, NoteFilter, View};

const PICTURES_PER_SECOND: f32 = 60.0;
/// The frames rendered at a time while the editor listens.
const TAP_FRAMES: usize = 512;

/// The display work since the last picture.
#[derive(Default)]
pub(super) struct Picture {
    frames: usize,
    has_signal: bool,
    shown: View,
}

/// Keeps an engine up to date with the host and the editor, and the editor with the engine.
pub struct AudioLink {
    pub params: Arc<HostParams>,
    pub(super) signals: Arc<Signals>,
    pub(super) score: triple_buffer::Output<Score>,
    pub(super) events: rtrb::Consumer<Event>,
    pub(super) heard: rtrb::Producer<f32>,
    pub(super) view: triple_buffer::Input<View>,
    pub(super) master: Master,
    pub(super) picture: Picture,
}

impl AudioLink {
    /// Makes an engine with the present parameters and score. This alone allocates.
    pub fn new_engine(&mut self, rate: f32) -> Engine {
        let mode = self.params.mode();
        let mut engine = Engine::new(mode, rate, &self.params.patch());
        // The patch lacks the host's modulation.
        mode.params()
            .for_each(|param| self.params.changes.mark(param));
        self.score.read().apply(&mut engine);
        self.signals
            .rate_bits
            .store(rate.to_bits(), Ordering::Relaxed);
        engine
    }

    /// Gives the engine the parameters and the score that have changed. Returns whether a
    /// parameter was among them.
    pub fn update_settings(&mut self, engine: &mut Engine) -> bool {
        let mut has_moved = false;
        self.params.changes.take(|param| {
            engine.set(param, self.params.modulated(param));
            has_moved = true;
        });
        if self.score.update() {
            self.score.output_buffer().apply(engine);
        }
        has_moved
    }

    /// Gives the engine an MTS-ESP master's present tuning, or takes it away.
    pub fn follow_master(&mut self, engine: &mut Engine) {
        let is_wanted = self.params.modulated(Param::MtsEsp) > 0.0;
        let pitches = is_wanted.then(|| self.master.pitches()).flatten();
        engine.set_absolute_pitches(pitches);
        if self.signals.has_master.load(Ordering::Relaxed) != pitches.is_some() {
            (self.signals.has_master).store(pitches.is_some(), Ordering::Relaxed);
            self.params.repaint.request_repaint();
        }
    }

    /// Gives the engine what was played in the editor.
    pub fn play_editor_events(&mut self, engine: &mut Engine) {
        // Read first, so that the release follows every note that was queued before it.
        let release = &self.signals.release_notes;
        let release = release.load(Ordering::Relaxed) && release.swap(false, Ordering::Acquire);
        while let Ok(event) = self.events.pop() {
            engine.handle(event);
        }
        if release {
            engine.handle(Event::NoteOff(NoteFilter {
                channel: Some(Note::EDITOR_CHANNEL),
                ..NoteFilter::default()
            }));
        }
    }

    pub fn is_editor_open(&self) -> bool {
        self.signals.open.load(Ordering::Relaxed)
    }

    /// Runs the engine, and feeds the editor if it is open.
    #[inline]
    pub fn render(&mut self, engine: &mut Engine, left: &mut [f32], right: &mut [f32]) {
        if self.is_editor_open() {
            self.render_watched(engine, left, right);
        } else {
            engine.process(left, right);
        }
    }

    #[inline(never)]
    fn render_watched(&mut self, engine: &mut Engine, left: &mut [f32], right: &mut [f32]) {
        let rate = f32::from_bits(self.signals.rate_bits.load(Ordering::Relaxed));
        let period = ((rate / PICTURES_PER_SECOND) as usize).max(1);
        let mut heard = [0.0; TAP_FRAMES];
        for (left, right) in left
            .chunks_mut(TAP_FRAMES)
            .zip(right.chunks_mut(TAP_FRAMES))
        {
            let heard = &mut heard[..left.len()];
            engine.process_tapped(left, right, heard);
            self.picture.frames += left.len();
            let peaks = [peak(left), peak(right)];
            for (bits, peak) in self.signals.peak_bits.iter().zip(peaks) {
                bits.fetch_max(peak.to_bits(), Ordering::Relaxed);
            }
            self.picture.has_signal |= peaks != [0.0; 2] || peak(heard) > 0.0;
            // An editor that has stopped reading misses the rest.
            let _ = self.heard.push_partial_slice(heard);
        }
        if self.picture.frames >= period {
            self.picture.frames %= period;
            self.show(engine);
        }
    }

    /// Sends the editor a picture of the engine, unless it would look like the last one.
    pub fn show(&mut self, engine: &mut Engine) {
        let view = self.view.input_buffer_mut();
        engine.fill_view(view);
        if view.limiting {
            self.signals.limited.store(true, Ordering::Relaxed);
        }
        let has_changed = *view != self.picture.shown;
        if has_changed {
            self.picture.shown.clone_from(view);
            self.view.publish();
        }
        let has_signal = std::mem::take(&mut self.picture.has_signal);
        self.params
            .repaint
            .request_repaint_with(has_changed || has_signal);
    }
}

impl Score {
    fn apply(&self, engine: &mut Engine) {
        engine.set_steps(&self.steps);
        engine.set_pitches(&self.pitches);
        engine.set_voicing(self.chart.as_ref());
    }
}

fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, x| x.abs().max(peak))
}
