//! The noise of the bow.

use super::evidence::{Evidence, Sighting};
use super::strings::Tone;
use crate::dsp::curve::{POINTS, value_at};
use crate::dsp::decibels_to_gain;
use crate::matching::signal::{best, median, power_db};
use crate::sound::voicing::table::Hiss;

/// Below this the gaps between harmonics hold the room's rumble, and above it the recorder's hiss.
const NOISE_HERTZ: std::ops::Range<f32> = 500.0..9000.0;

/// The noise that, through the body, best fills the gaps between the harmonics.
pub fn hiss(evidence: &[Evidence], tones: &[Tone], levels_db: &[f32; POINTS]) -> Hiss {
    const BANDS: usize = 12;
    let span = (NOISE_HERTZ.end / NOISE_HERTZ.start).ln() / BANDS as f32;
    let mut bands = vec![Vec::new(); BANDS];
    for (take, tone) in evidence.iter().zip(tones) {
        // The power that reaches the body, if the bare string is taken for a sawtooth.
        let first = take.harmonics[0].hertz;
        let power = |number: u8| {
            0.61 * decibels_to_gain(2.0 * tone.at(f32::from(number) * first))
                / f32::from(number).powi(2)
        };
        let gain_db = power_db((1..32).map(power).sum());
        for Sighting {
            hertz, level_db, ..
        } in take
            .noise
            .iter()
            .filter(|it| NOISE_HERTZ.contains(&it.hertz))
        {
            let band = ((hertz / NOISE_HERTZ.start).ln() / span) as usize;
            bands[band.min(BANDS - 1)].push(level_db - gain_db - value_at(levels_db, *hertz));
        }
    }
    let middle = |band: usize| NOISE_HERTZ.start * ((band as f32 + 0.5) * span).exp();
    let heard = bands
        .into_iter()
        .enumerate()
        .filter(|(_, levels)| !levels.is_empty());
    let heard: Vec<(f32, f32)> = heard
        .map(|(band, levels)| (middle(band), median(levels)))
        .collect();
    let flattened = |corner: f32| {
        heard
            .iter()
            .map(move |(hertz, level)| level + power_db(1.0 + (hertz / corner).powi(2)))
    };
    let hiss = |step: i32| {
        let hertz = 200.0 * (step as f32 / 3.0).exp2();
        Hiss {
            level_db: median(flattened(hertz)),
            hertz,
        }
    };
    let fit = |it: &Hiss| {
        -flattened(it.hertz)
            .map(|level| (level - it.level_db).abs())
            .sum::<f32>()
    };
    let found = best((0..20).map(hiss), fit).filter(|_| !heard.is_empty());
    found.unwrap_or(Hiss::USUAL)
}
