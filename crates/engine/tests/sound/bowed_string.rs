//! A bowed string at a given speed, force and position, with no player. The benchmark draws its
//! diagram of the bow with this too.

use fearless_simd::Level;
use tautline_engine::dsp::Chunk;
use tautline_engine::dsp::noise::Noise;
use tautline_engine::instrument::bus::{Bus, CENTRE};
use tautline_engine::instrument::waveguide::*;
use tautline_engine::params::Patch;

const RATE: f32 = 48000.0;
const KEY: f32 = 55.0;
pub const SPEED: f32 = 0.02;

/// A bow that lands with one stroke, and goes over to another during its first half second.
struct Steady {
    strokes: [Bowing; 2],
    spans: f32,
}

impl VoiceDriver for Steady {
    fn controls(&mut self, _: &[VoiceId], lane_controls: &mut [VoiceControls]) -> Change {
        lane_controls[0] = VoiceControls {
            pitch: KEY,
            key: KEY,
            lift: 1.0,
            gain: 1.0,
            fade: 1.0,
            ..VoiceControls::default()
        };
        Change::Anything
    }

    fn bow(&mut self, _: VoiceId, _: &mut VoiceControls) -> (Bowing, Noise) {
        let ([from, to], share) = (self.strokes, (self.spans * SPAN_SECONDS / 0.5).min(1.0));
        self.spans += 1.0;
        (
            Bowing {
                speed: from.speed + share * (to.speed - from.speed),
                ..to
            },
            Noise::new(0),
        )
    }

    fn drive(&mut self, _: VoiceId, _: &[StringNow], _: &mut [Chunk]) -> bool {
        false
    }
}

/// The force at the bridge once it has settled. The string starts with `first_speed`.
pub fn play(level: Level, first_speed: f32, (speed, force, position): (f32, f32, f32)) -> Vec<f32> {
    let string_params = StringParams::settled(&Patch::default(), RATE);
    let mut waveguides = Waveguides::new(level, string_params, RATE);
    waveguides.add(
        0,
        CourseKind {
            strings: 1,
            stiff: false,
            contact: Contact::Bow,
        },
    );
    let stroke = |speed| Bowing {
        speed,
        force,
        position,
        contact: 1.0,
        ..Bowing::default()
    };
    let mut driver = Steady {
        strokes: [first_speed, speed].map(stroke),
        spans: 0.0,
    };
    let chunk = |_| waveguides.render(&mut driver, &mut Bus::default()).unwrap()[CENTRE];
    (0..2250).map(chunk).skip(1800).flatten().collect()
}

/// The slips in a period. The string's velocity at the bow is the difference of the two waves there.
pub fn slips(bridge: &[f32], position: f32) -> f32 {
    let period = RATE / measure::hertz(KEY.into()) as f32;
    let velocities = Vec::from_iter(
        (bridge.windows((position * period) as usize + 1)).map(|it| it[it.len() - 1] - it[0]),
    );
    let (fastest, mut is_slipping, mut count) = (measure::peak(&velocities), false, 0.0);
    for velocity in &velocities {
        let slips = *velocity > if is_slipping { 0.0 } else { 0.3 * fastest };
        count += f32::from(slips && !is_slipping);
        is_slipping = slips;
    }
    count * period / velocities.len() as f32
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Regime {
    SeveralSlips,
    Helmholtz,
    /// The ripples have outgrown the sawtooth, or the string no longer keeps its period.
    Raucous,
}

pub fn regime(force: f32, position: f32) -> Regime {
    let bridge = play(Level::new(), SPEED, (SPEED, force, position));
    let sawtooth = f64::from(SPEED / position) / 12f64.sqrt();
    let excess_db = measure::level_db(&bridge) - measure::decibels(sawtooth);
    match slips(&bridge, position) {
        0.97..1.03 if excess_db.abs() < 1.5 => Regime::Helmholtz,
        1.03.. if excess_db < 0.5 => Regime::SeveralSlips,
        _ => Regime::Raucous,
    }
}

/// From a tenth of the speed to a hundred times it.
pub fn forces() -> impl Iterator<Item = f32> + Clone {
    (0..=45).map(|step| SPEED * 10f32.powf(step as f32 / 15.0 - 1.0))
}
