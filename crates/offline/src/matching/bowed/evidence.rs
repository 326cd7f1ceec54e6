//! What one bowed take says of the body: how far it stands above the engine's bare string.

use super::harmonics;
use crate::dsp::curve::point_of;
use crate::dsp::pitch::key_hertz;
use crate::matching::finding::Take;
use crate::matching::playing::play;
use crate::matching::signal::power_db;
use crate::params::{Mode, Param, Patch};
use crate::presets::Preset;

/// A harmonic with this share of its note's power counts by half. It may be the recorder's noise.
const FAINT: f32 = 3e-7;

/// The few strong harmonics set a note's loudness, and so count up to this many times more.
const STRONG: f32 = 8.0;

/// The controls under which the body is measured, and played.
pub fn controls() -> Patch {
    let mut patch = Patch::default();
    for (param, value) in [
        (Param::Bow, 1.0),
        (Param::Timbre, 45.0),
        (Param::PickPosition, 9.6),
        (Param::Body, 0.0),
        (Param::Release, 0.6),
    ] {
        patch.set(param, value);
    }
    patch
}

/// How far a recording stands above the bare string, at one frequency and moment.
#[derive(Clone, Copy)]
pub struct Sighting {
    pub hertz: f32,
    pub level_db: f32,
    /// A take's weights add up to about one for each harmonic, or for each point of the curve where
    /// the harmonics lie closer than those.
    pub weight: f32,
}

pub struct Evidence {
    pub key: u8,
    /// From 0 to 1.
    pub velocity: f32,
    pub harmonics: Vec<Sighting>,
    /// The noise between the harmonics, as the power in a kilohertz against the whole of the bare string.
    pub noise: Vec<Sighting>,
}

/// `None` if the take is too short for its pitch.
pub fn measure(take: &Take, velocity: u8) -> Option<Evidence> {
    let (bare, glimpses) = (
        bare_string(take.key, velocity),
        harmonics::glimpses(&take.clip, take.series.hertz),
    );
    let mut evidence = Evidence {
        key: take.key,
        harmonics: Vec::new(),
        noise: Vec::new(),
        velocity: f32::from(velocity) / 127.0,
    };
    for glimpse in &glimpses {
        let harmonics = glimpse.powers.iter().zip(&glimpse.noise).zip(&bare);
        for (((power, noise), bare), number) in harmonics.zip(1..) {
            let hertz = number as f32 * glimpse.hertz;
            let points = point_of(hertz + glimpse.hertz) - point_of(hertz);
            let heard = (1.0 + STRONG * power.sqrt()) / (1.0 + FAINT * points.min(1.0) / power);
            let weight = points.min(1.0) * heard / glimpses.len() as f32;
            evidence.harmonics.push(Sighting {
                hertz,
                level_db: power_db(power / bare),
                weight,
            });
            evidence.noise.push(Sighting {
                hertz: hertz + 0.5 * glimpse.hertz,
                level_db: power_db(*noise),
                weight,
            });
        }
    }
    (!evidence.harmonics.is_empty()).then_some(evidence)
}

/// The power of each harmonic of the engine's string. The notches of the bow's position are filled
/// in, as the recording's bow was somewhere else.
fn bare_string(key: u8, velocity: u8) -> Vec<f32> {
    const REACH: usize = 4;
    let mut preset = Preset::new(Mode::Instrument, "");
    preset.patch = controls();
    let hertz = key_hertz(key.into());
    let glimpses = harmonics::glimpses(&play(&preset, key, velocity, 0.3 + 20.0 / hertz), hertz);
    let count = glimpses.iter().map(|it| it.powers.len()).min().unwrap_or(0);
    let flattened = |index: usize| {
        let power = glimpses.iter().map(|it| it.powers[index]).sum::<f32>() / glimpses.len() as f32;
        (power * ((index + 1) as f32).powi(2)).ln()
    };
    let smoothed = |index: usize| {
        let reach = REACH.min(index / 2);
        let around = index - reach..count.min(index + reach + 1);
        let mean = around.clone().map(flattened).sum::<f32>() / around.len() as f32;
        mean.exp() / ((index + 1) as f32).powi(2)
    };
    (0..count).map(smoothed).collect()
}
