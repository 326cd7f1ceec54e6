//! The audio thread's display work, which it does only while the editor is open.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::Repaint;
use super::signals::Signals;
use crate::engine::Engine;
use crate::performance::View;

const PICTURES_PER_SECOND: f32 = 60.0;

/// Sends the editor the output's peaks, what the resonator hears, and pictures of the engine.
pub struct Monitor {
    signals: Arc<Signals>,
    repaint: Repaint,
    heard: rtrb::Producer<f32>,
    view: triple_buffer::Input<View>,
    last_picture: View,
    frames_since_picture: usize,
    /// Whether there has been sound since the last picture. The meters and the spectrum then need
    /// repainting even if the picture is the same.
    has_signal: bool,
}

impl Monitor {
    pub fn new(
        signals: Arc<Signals>,
        repaint: Repaint,
        heard: rtrb::Producer<f32>,
        view: triple_buffer::Input<View>,
    ) -> Self {
        Self {
            signals,
            repaint,
            heard,
            view,
            last_picture: View::default(),
            frames_since_picture: 0,
            has_signal: false,
        }
    }

    /// Takes a span of the output, and what the resonator has heard during it.
    pub fn listen(&mut self, left: &[f32], right: &[f32], heard: &[f32]) {
        self.frames_since_picture += left.len();
        let peaks = [peak(left), peak(right)];
        for (highest, peak) in self.signals.peaks.iter().zip(peaks) {
            highest.fetch_max(peak, Ordering::Relaxed);
        }
        self.has_signal |= peaks != [0.0; 2] || peak(heard) > 0.0;
        // An editor that has stopped reading misses the rest.
        let _ = self.heard.push_partial_slice(heard);
    }

    pub fn show_if_due(&mut self, engine: &mut Engine) {
        let rate = self.signals.rate.load(Ordering::Relaxed);
        let period = ((rate / PICTURES_PER_SECOND) as usize).max(1);
        if self.frames_since_picture >= period {
            self.frames_since_picture %= period;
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
        let has_changed = *view != self.last_picture;
        if has_changed {
            self.last_picture.clone_from(view);
            self.view.publish();
        }
        let has_signal = std::mem::take(&mut self.has_signal);
        self.repaint.request_if(has_changed || has_signal);
    }
}

fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, x| x.abs().max(peak))
}
