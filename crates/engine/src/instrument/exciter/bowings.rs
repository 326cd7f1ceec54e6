//! What each articulation makes of a stroke of the bow.

use std::f32::consts::PI;

use super::technique::Technique;
use crate::dsp::noise::Noise;
use crate::dsp::shelves::Steps;
use crate::params::Articulation;

/// A mute's weight on the bridge takes the body's brilliance.
const MUTE_DB: Steps = [0.0, -4.0, -7.0, -4.0];
const MUTE_GAIN: f32 = 0.85;
/// A light finger rounds the string's corner, which leaves a harmonic nearly a flute's tone.
const HARMONIC_DB: Steps = [0.0, -2.0, -7.0, -7.0];
/// A thicker string rounds it more too, by so much for each fret.
const THICKNESS_DB: Steps = [0.0, -0.12, -0.3, -0.3];
/// The bow stays on the string for this time, or for so many periods if that is longer.
const SPICCATO: (f32, f32) = (0.075, 9.0);
const CHOP: (f32, f32) = (0.03, 3.0);
/// A tremolo has about so many strokes a second, and keeps this share of its level at each turn.
const TREMOLO_HERTZ: f32 = 12.5;
const TREMOLO_FLOOR: f32 = 0.12;

/// The changes to a plain stroke at one moment.
#[derive(Clone, Copy)]
pub struct Bowstroke {
    pub is_down: bool,
    /// The time in which the note rises, if the articulation hurries it.
    pub rise_seconds: Option<f32>,
    pub gain: f32,
    /// See [`Bowing::scrape`](crate::instrument::waveguide::Bowing::scrape).
    pub scrape: f32,
    pub tone_db: Steps,
}

impl Bowstroke {
    /// A bow that is thrown on the string with a `gain` and a `scrape`, and bounces off again.
    fn thrown(
        self,
        (shortest, periods): (f32, f32),
        (gain, scrape): (f32, f32),
        seconds: f32,
        hertz: f32,
    ) -> Self {
        let share = seconds / shortest.max(periods / hertz);
        let scrape = scrape * (1.0 - 0.8 * share).max(0.0);
        Self {
            is_down: share < 1.0,
            rise_seconds: Some(0.3 * shortest),
            gain: gain / scrape.hypot(1.0),
            scrape,
            ..self
        }
    }

    /// The stroke so many `seconds` into a note.
    pub fn at(technique: &Technique, seconds: f32, hertz: f32, noise: Noise) -> Self {
        let plain = Self {
            is_down: true,
            rise_seconds: None,
            gain: 1.0,
            scrape: 0.0,
            tone_db: THICKNESS_DB.map(|db| db * technique.excess()),
        };
        let toned =
            move |more: Steps| std::array::from_fn(|shelf| plain.tone_db[shelf] + more[shelf]);
        match technique.articulation {
            Articulation::Muted => Self {
                gain: MUTE_GAIN,
                tone_db: toned(MUTE_DB),
                ..plain
            },
            Articulation::Harmonic => Self {
                scrape: 0.05,
                tone_db: toned(HARMONIC_DB),
                ..plain
            },
            Articulation::Short => plain.thrown(SPICCATO, (1.4, 0.6), seconds, hertz),
            Articulation::Dead => plain.thrown(CHOP, (0.8, 4.0), seconds, hertz),
            Articulation::Tremolo => {
                let unsteadiness = 0.2 * (noise.wander(3.0 * seconds) - noise.wander(0.0));
                let strokes =
                    seconds * TREMOLO_HERTZ * noise.between(-2, [0.92, 1.08]) + unsteadiness;
                let speed = (PI * strokes).sin().abs();
                let gain = 1.4
                    * (TREMOLO_FLOOR
                        + (1.0 - TREMOLO_FLOOR) * speed * (1.0 + 0.1 * noise.at(strokes as i32)));
                let scrape = 0.1 + 0.7 * (1.0 - speed).powi(2);
                Self {
                    rise_seconds: Some(0.02),
                    gain: gain / scrape.hypot(1.0),
                    scrape,
                    ..plain
                }
            }
            Articulation::Normal
            | Articulation::Slur
            | Articulation::Slide
            | Articulation::Plucked => plain,
        }
    }
}
