//! The spectrum of what the resonator hears.

use std::collections::VecDeque;

use tautline_fft::{Planner, WindowedFft, hann};

/// The length that resolves semitones down to about 100 Hz and still follows a drum.
const WINDOW_SECONDS: f32 = 0.17;
const LONGEST_WINDOW: usize = 1 << 15;
/// A host that has sent nothing for this long has stopped.
const STALE_SECONDS: f64 = 0.3;
const FALL_DB_PER_SECOND: f32 = 50.0;
/// Tilted about 1 kHz so that pink noise, and most music, looks level.
const TILT_DB_PER_OCTAVE: f32 = 3.0;
pub const FLOOR_DB: f32 = -96.0;

#[derive(Default)]
pub struct Spectrum {
    heard: VecDeque<f32>,
    has_news: bool,
    /// When samples last came in.
    heard_at: f64,
    analysed_at: f64,
    fft: Option<WindowedFft>,
    levels_db: Vec<f32>,
}

impl Spectrum {
    pub fn hear(&mut self, samples: &[f32]) {
        let safe = |sample: &f32| if sample.abs() < 1e3 { *sample } else { 0.0 };
        self.heard.extend(samples.iter().map(safe));
        self.heard
            .drain(..self.heard.len().saturating_sub(LONGEST_WINDOW));
        self.has_news |= !samples.is_empty();
    }

    /// The level at each of `hertz`, which rise in equal ratios. Peaks fall back slowly.
    pub fn analyse(&mut self, hertz: &[f32], rate: f32, now: f64) -> &[f32] {
        if std::mem::take(&mut self.has_news) {
            self.heard_at = now;
        } else if now - self.heard_at > STALE_SECONDS {
            self.heard.clear();
        }
        let fall_db = FALL_DB_PER_SECOND * (now - self.analysed_at) as f32;
        self.analysed_at = now;
        self.levels_db.resize(hertz.len(), FLOOR_DB);
        let length = (WINDOW_SECONDS * rate).log2().round().exp2() as usize;
        let length = length.min(LONGEST_WINDOW);
        let bins = self.amplitudes(length);
        let half_step = (hertz[1] / hertz[0]).sqrt();
        for (level_db, &hertz) in self.levels_db.iter_mut().zip(hertz) {
            let bin = hertz * length as f32 / rate;
            let amplitude = strongest(&bins, bin / half_step, bin * half_step);
            let tilt_db = TILT_DB_PER_OCTAVE * (hertz / 1e3).log2();
            let db = 20.0 * amplitude.log10() + tilt_db;
            *level_db = db.max(*level_db - fall_db).max(FLOOR_DB);
        }
        &self.levels_db
    }

    /// Of the latest `length` samples under a Hann window; a full-scale sine gives 1.
    fn amplitudes(&mut self, length: usize) -> Vec<f32> {
        self.fft.take_if(|fft| fft.length() != length);
        let fft = self
            .fft
            .get_or_insert_with(|| WindowedFft::new(&mut Planner::default(), hann, length, length));
        let scale = fft.amplitude_scale();
        let bins = fft.bins(self.heard.iter().rev().copied());
        bins.iter().map(|bin| bin.norm() * scale).collect()
    }
}

/// The highest of the bins in a span, or a value between two bins if the span holds none.
fn strongest(bins: &[f32], from: f32, to: f32) -> f32 {
    let bin = |index: usize| bins.get(index).copied().unwrap_or(0.0);
    let between = egui::lerp(bin(to as usize)..=bin(to as usize + 1), to.fract());
    (from.ceil() as usize..=to as usize)
        .map(bin)
        .fold(between, f32::max)
}
