//! The bow's physics, with speed and force in place of the player's controls.

use std::fmt::Write;

use fearless_simd::Level;
use tautline_engine::dsp::noise::Noise;
use tautline_engine::dsp::vector::levels;
use tautline_engine::dsp::{Chunk, Stereo};
use tautline_engine::instrument::waveguide::*;
use tautline_engine::patch::Patch;

const RATE: f32 = 48000.0;
const KEY: f32 = 55.0;
const SPEED: f32 = 0.02;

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
fn play(level: Level, first_speed: f32, (speed, force, position): (f32, f32, f32)) -> Vec<f32> {
    let string_params = StringParams::settled(&Patch::default(), RATE);
    let mut bank = Waveguides::new(level, string_params, RATE);
    bank.add(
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
    let chunk = |_| bank.render(&mut driver, &mut Stereo::default()).unwrap()[0];
    (0..2250).map(chunk).skip(1800).flatten().collect()
}

/// The slips in a period. The string's velocity at the bow is the difference of the two waves there.
fn slips(bridge: &[f32], position: f32) -> f32 {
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
enum Regime {
    SeveralSlips,
    Helmholtz,
    /// The ripples have outgrown the sawtooth, or the string no longer keeps its period.
    Raucous,
}

fn regime(force: f32, position: f32) -> Regime {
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
fn forces() -> impl Iterator<Item = f32> + Clone {
    (0..=45).map(|step| SPEED * 10f32.powf(step as f32 / 15.0 - 1.0))
}

#[test]
fn the_string_slips_once_a_period_on_every_instruction_set() {
    for (name, level) in levels() {
        for (position, force) in [(0.05, 0.12), (0.1, 0.035), (0.2, 0.01)] {
            let slips = slips(&play(level, SPEED, (SPEED, force, position)), position);
            assert!((slips - 1.0).abs() < 0.03, "{name}, {position}: {slips}");
        }
    }
}

#[test]
fn the_playable_range_of_force_rises_and_narrows_towards_the_bridge() {
    let range = |position: f32| {
        let playable =
            Vec::from_iter(forces().filter(|force| regime(*force, position) == Regime::Helmholtz));
        let (least, most) = (playable[0], playable[playable.len() - 1]);
        assert_eq!(
            regime(0.5 * least, position),
            Regime::SeveralSlips,
            "{position}"
        );
        (least, most / least)
    };
    let [near, middle, far] = [0.025, 0.05, 0.1].map(range);
    assert!(
        near.0 > 2.5 * middle.0 && middle.0 > 2.5 * far.0,
        "{near:?}, {middle:?}, {far:?}"
    );
    assert!(
        near.1 < middle.1 && middle.1 < far.1,
        "{near:?}, {middle:?}, {far:?}"
    );
}

#[test]
fn the_amplitude_goes_with_the_speed_over_the_distance_from_the_bridge() {
    for (speed, force, position) in [
        (0.01, 0.018, 0.1),
        (0.02, 0.035, 0.1),
        (0.04, 0.07, 0.1),
        (0.02, 0.12, 0.05),
    ] {
        // It starts at another speed, so that it is friction which finds the amplitude.
        for first_speed in [0.6 * speed, 1.3 * speed] {
            let level =
                measure::level_db(&play(Level::new(), first_speed, (speed, force, position)));
            let error = level - measure::decibels(f64::from(speed / position) / 12f64.sqrt());
            assert!(
                error.abs() < 0.7,
                "{speed}, {position}, from {first_speed}: {error} dB"
            );
        }
    }
}

#[test]
#[ignore = "draws docs/images/schelleng.svg"]
fn draw_schelleng_diagram() {
    let mut svg = String::from(
        "<svg xmlns='http://www.w3.org/2000/svg' width='640' height='400' font-family='sans-serif' font-size='14'>\n\
         <rect width='640' height='400' fill='white'/>\n",
    );
    let regimes = [
        ("Several slips", "#c9dcec"),
        ("One slip a period", "#328c5a"),
        ("Raucous", "#ecd0b0"),
    ];
    for column in 0..31 {
        let position = 0.025 * 10f32.powf(column as f32 / 30.0);
        for (row, force) in forces().enumerate() {
            let (x, y, color) = (
                70 + 13 * column,
                343 - 7 * row,
                regimes[regime(force, position) as usize].1,
            );
            writeln!(
                svg,
                "<rect x='{x}' y='{y}' width='13' height='7' fill='{color}'/>"
            )
            .unwrap();
        }
    }
    let mut label = |x: usize, y: usize, text: &str| {
        writeln!(svg, "<text x='{x}' y='{y}'>{text}</text>").unwrap()
    };
    label(
        70,
        18,
        "Schelleng's diagram of a bowed G3: force over speed",
    );
    label(190, 392, "Position, in % of the string");
    for (column, text) in [(0, "2.5"), (9, "5"), (18, "10"), (27, "20")] {
        label(68 + 13 * column, 368, text);
    }
    for (decade, text) in ["0.1", "1", "10", "100"].into_iter().enumerate() {
        label(38, 351 - 105 * decade, text);
    }
    (0..3).for_each(|it| label(510, 220 - 30 * it, regimes[it].0));
    for (index, (_, color)) in regimes.iter().enumerate() {
        writeln!(
            svg,
            "<rect x='488' y='{}' width='14' height='14' fill='{color}'/>",
            208 - 30 * index
        )
        .unwrap();
    }
    let path = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../../docs/images/schelleng.svg"
    );
    std::fs::write(path, svg + "</svg>\n").unwrap();
}
