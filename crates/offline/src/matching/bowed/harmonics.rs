//! The harmonics of a held note, and the noise between them.

use crate::matching::finding::sustained;
use crate::matching::signal::{Clip, Spectrum, mean_power, power_db};

/// The start is left out, as is all after this time.
const FROM_SECONDS: f32 = 0.12;
const TO_SECONDS: f32 = 2.5;

/// A glimpse is long enough to part the harmonics, and short enough to follow a vibrato.
const PERIODS: f32 = 14.0;
const SHORTEST_SECONDS: f32 = 0.04;
const MOST_GLIMPSES: usize = 32;

const HIGHEST_HERTZ: f32 = 15500.0;

/// The note at one moment. Powers are shares of all that it has then.
pub struct Glimpse {
    pub hertz: f32,
    /// From the first harmonic up, each with the noise around it.
    pub powers: Vec<f32>,
    /// The power in a kilohertz, half-way from each harmonic to the next.
    pub noise: Vec<f32>,
}

impl Glimpse {
    fn of(samples: &[f32], rate: f32, hertz: f32) -> Self {
        let spectrum = Spectrum::of(samples, rate);
        let density = |middle: f32, reach: f32| {
            let bins = spectrum.around(middle * hertz, reach * hertz);
            bins.iter().map(|it| it * it).sum::<f32>() / bins.len() as f32
        };
        let numbers = (1..(HIGHEST_HERTZ.min(0.47 * rate) / hertz) as usize).map(|it| it as f32);
        let powers: Vec<f32> = numbers.clone().map(|it| density(it, 0.5) * hertz).collect();
        let all = powers.iter().sum::<f32>().max(1e-30);
        Self {
            hertz,
            noise: numbers
                .map(|it| density(it + 0.5, 0.15) * 1000.0 / all)
                .collect(),
            powers: powers.iter().map(|it| it / all).collect(),
        }
    }
}

/// There are none if the note is too short for its pitch. Moments that are 12 dB under its loudest
/// are left out.
pub fn glimpses(note: &Clip, hertz: f32) -> Vec<Glimpse> {
    let held = note.between(FROM_SECONDS, TO_SECONDS);
    let length = ((PERIODS / hertz).max(SHORTEST_SECONDS) * note.rate) as usize;
    let hop = (held.len().saturating_sub(length) / MOST_GLIMPSES).max(length / 3);
    let level = |span: &[f32]| power_db(mean_power(span));
    let spans = || held.windows(length).step_by(hop);
    let loudest = spans().map(level).fold(f32::MIN, f32::max);
    let glimpse = |span: &[f32]| {
        let now = sustained::pitch(span, note.rate, 0.94 * hertz..1.06 * hertz);
        Glimpse::of(span, note.rate, now.unwrap_or(hertz))
    };
    spans()
        .filter(|span| level(span) > loudest - 12.0)
        .map(glimpse)
        .collect()
}
