//! Every vector path against a plain loop in double precision.

use fearless_simd::{Level, dispatch};

use tautline_engine::dsp::noise::Noise;
use tautline_engine::dsp::vector::{LANES, levels};
use tautline_engine::dsp::{CHUNK, Chunk};
use tautline_engine::instrument::bus::{Bus, CENTRE};
use tautline_engine::instrument::waveguide::design::{DISPERSION_STAGES, Settings, design, row};
use tautline_engine::instrument::waveguide::*;
use tautline_engine::params::{Param, Patch};

const RATE: f32 = 44100.0;
const CHUNKS: usize = 120;
const DETUNE_CENTS: f32 = 8.0;

/// The first eight fill a group of long loops; the others include the shortest.
const KEYS: [f32; 11] = [
    21.0, 33.3, 45.0, 57.5, 64.0, 72.0, 81.0, 88.0, 50.0, 99.0, 108.0,
];

fn string_params() -> StringParams {
    let mut patch = Patch::default();
    patch.set(Param::Stiffness, 40.0);
    StringParams::new(&patch, [1.0, 0.0, 0.0], RATE)
}

fn force(voice: VoiceId, string: usize, frame: usize) -> f32 {
    if frame < 2 * CHUNK {
        0.1 * Noise::new((voice * MAX_STRINGS + string) as u32).at(frame as i32)
    } else {
        0.0
    }
}

/// Holds the keys still, and drives each string with its own burst.
struct Still([usize; KEYS.len()]);

impl VoiceDriver for Still {
    fn controls(&mut self, voices: &[VoiceId], lane_controls: &mut [VoiceControls]) -> Change {
        for (voice, controls) in voices.iter().zip(lane_controls) {
            *controls = VoiceControls {
                pitch: KEYS[*voice],
                key: KEYS[*voice],
                lift: 1.0,
                gain: 1.0,
                fade: 1.0,
                ..VoiceControls::default()
            };
        }
        Change::Nothing
    }

    fn bow(&mut self, _: VoiceId, _: &mut VoiceControls) -> (Bowing, Noise) {
        (Bowing::default(), Noise::new(0))
    }

    fn drive(&mut self, voice: VoiceId, _: &[StringNow], forces: &mut [Chunk]) -> bool {
        for (string, chunk) in forces.iter_mut().enumerate() {
            *chunk = std::array::from_fn(|frame| force(voice, string, self.0[voice] + frame));
        }
        self.0[voice] += CHUNK;
        self.0[voice] < 2 * CHUNK
    }
}

struct PlainString {
    past: Vec<f64>,
    whole: usize,
    /// Each first-order section's three weights, and its last input and output.
    sections: Vec<([f64; 3], [f64; 2])>,
}

impl PlainString {
    fn new(level: Level, pitch: f32, key: f32, stiff: bool) -> Self {
        let settings = Settings {
            pitch: [pitch; LANES],
            key: [key; LANES],
            lift: [1.0; LANES],
            ..Settings::default()
        };
        let rows = dispatch!(level, simd => design(simd, &string_params(), &settings, stiff, Contact::Free).map(|row| f64::from(row[0])));
        let whole = (rows[row::DELAY] - 0.25).floor();
        let (fraction, half_angle) = (rows[row::DELAY] - whole, rows[row::HALF_ANGLE]);
        let allpass = |a: f64| [a, 1.0, -a];
        let mut weights = vec![
            allpass(((1.0 - fraction) * half_angle).sin() / ((1.0 + fraction) * half_angle).sin()),
            [rows[row::INPUT], rows[row::LAST_INPUT], rows[row::POLE]],
        ];
        weights.extend(
            [allpass(rows[row::DISPERSION]); DISPERSION_STAGES]
                .into_iter()
                .filter(|_| stiff),
        );
        Self {
            past: vec![0.0; whole as usize],
            whole: whole as usize,
            sections: weights
                .into_iter()
                .map(|weights| (weights, [0.0; 2]))
                .collect(),
        }
    }

    fn arriving(&mut self) -> f64 {
        let delayed = self.past[self.past.len() - self.whole];
        self.sections
            .iter_mut()
            .fold(delayed, |input, ([now, last, pole], state)| {
                *state = [input, *now * input + *last * state[0] + *pole * state[1]];
                state[1]
            })
    }
}

fn plain_course(level: Level, voice: VoiceId, kind: CourseKind) -> Vec<f32> {
    let (key, count) = (KEYS[voice], kind.strings);
    let place = |string: usize| {
        if count > 1 {
            string as f32 / (count - 1) as f32 - 0.5
        } else {
            0.0
        }
    };
    let mut strings: Vec<_> = (0..count)
        .map(|string| {
            PlainString::new(
                level,
                key + DETUNE_CENTS / 100.0 * place(string),
                key,
                kind.stiff,
            )
        })
        .collect();
    let coupling = if count > 1 {
        f64::from(STRONGEST_COUPLING)
    } else {
        0.0
    };
    let sample = |frame: usize| {
        let arriving: Vec<f64> = strings.iter_mut().map(PlainString::arriving).collect();
        let bridge = coupling * arriving.iter().sum::<f64>() / count as f64;
        let mut sum = 0.0;
        for (index, string) in strings.iter_mut().enumerate() {
            string
                .past
                .push(arriving[index] - bridge + f64::from(force(voice, index, frame)));
            sum += string.past[string.past.len() - 1];
        }
        (sum / count as f64) as f32
    };
    (0..CHUNKS * CHUNK).map(sample).collect()
}

#[test]
fn every_instruction_set_matches_the_plain_loop_while_voices_change_lanes() {
    /// This voice is removed half-way, and one from another group takes its lane.
    const LEAVER: VoiceId = 2;
    for (name, level) in levels() {
        let mut waveguides = Waveguides::new(level, string_params(), RATE);
        waveguides.set_build(string_params(), DETUNE_CENTS, 1.0);
        for kind in (1..=MAX_STRINGS).flat_map(|strings| {
            [false, true].map(|stiff| CourseKind {
                strings,
                stiff,
                contact: Contact::Free,
            })
        }) {
            waveguides.clear();
            (0..KEYS.len()).for_each(|voice| waveguides.add(voice, kind));
            let (mut driver, mut heard) = (Still([0; KEYS.len()]), Vec::new());
            for chunk in 0..CHUNKS {
                if chunk == CHUNKS / 2 {
                    waveguides.remove(LEAVER);
                }
                let mut bus = Bus::default();
                waveguides.render(&mut driver, &mut bus);
                heard.extend(bus[CENTRE]);
            }

            let mut expected = vec![0.0; heard.len()];
            for voice in 0..KEYS.len() {
                let frames = if voice == LEAVER {
                    heard.len() / 2
                } else {
                    heard.len()
                };
                expected
                    .iter_mut()
                    .zip(&plain_course(level, voice, kind)[..frames])
                    .for_each(|(sum, sample)| *sum += sample);
            }
            let error = measure::difference_db(&expected, &heard);
            assert!(error < -80.0, "{name}, {kind:?}: {error:.1} dB");
        }
    }
}

#[test]
fn all_keys_of_three_strings_fit_in_13_megabytes() {
    let mut waveguides = Waveguides::new(Level::new(), string_params(), 48000.0);
    let kind = CourseKind {
        strings: MAX_STRINGS,
        stiff: true,
        contact: Contact::Free,
    };
    (0..128).for_each(|voice| waveguides.add(voice, kind));
    assert!(waveguides.has_room_for(kind));
    assert!(waveguides.memory_bytes() < 13_000_000);
}

/// Gives every third voice no vibrato, and the others one of their own depth.
struct Swaying {
    still: Still,
    swing: f32,
    /// What it says of the voices that have one.
    change: Change,
    controls_given: usize,
}

impl VoiceDriver for Swaying {
    fn controls(&mut self, voices: &[VoiceId], lane_controls: &mut [VoiceControls]) -> Change {
        self.still.controls(voices, lane_controls);
        self.controls_given += voices.len();
        for (voice, controls) in voices.iter().zip(&mut *lane_controls) {
            controls.vibrato = (voice % 3) as f32 / 2.0;
            controls.pitch += controls.vibrato * self.swing;
        }
        let sways = lane_controls.iter().any(|controls| controls.vibrato > 0.0);
        if sways { self.change } else { Change::Nothing }
    }

    fn swing(&mut self) -> f32 {
        self.swing
    }

    fn bow(&mut self, voice: VoiceId, controls: &mut VoiceControls) -> (Bowing, Noise) {
        self.still.bow(voice, controls)
    }

    fn drive(&mut self, voice: VoiceId, strings: &[StringNow], forces: &mut [Chunk]) -> bool {
        self.still.drive(voice, strings, forces)
    }
}

#[test]
fn a_vibrato_that_the_waveguides_follow_by_themselves_sounds_like_one_that_they_are_given() {
    let play = |kind: CourseKind, change: Change| {
        let mut waveguides = Waveguides::new(Level::new(), string_params(), RATE);
        waveguides.set_build(string_params(), DETUNE_CENTS, 1.0);
        (0..KEYS.len()).for_each(|voice| waveguides.add(voice, kind));
        let mut driver = Swaying {
            still: Still([0; KEYS.len()]),
            swing: 0.0,
            change,
            controls_given: 0,
        };
        let mut heard = Vec::new();
        for chunk in 0..4 * CHUNKS {
            // First a voice with a vibrato takes a still one's lane, and in the end a voice without.
            match chunk {
                100 => waveguides.remove(3),
                200 => waveguides.remove(8),
                300 => waveguides.remove(1),
                _ => {}
            }
            // Quarters of a semitone add to a key without rounding.
            driver.swing = (3.0 * (chunk as f32 / 40.0).sin()).round() / 4.0;
            let mut bus = Bus::default();
            waveguides.render(&mut driver, &mut bus);
            heard.extend(bus.as_flattened());
        }
        (heard, driver.controls_given)
    };
    for (strings, stiff) in [(1, false), (1, true), (3, true)] {
        let kind = CourseKind {
            strings,
            stiff,
            contact: Contact::Free,
        };
        let (updated, all_updates) = play(kind, Change::Anything);
        let (followed, few_updates) = play(kind, Change::Pitch);
        let error = measure::difference_db(&updated, &followed);
        assert!(error < -100.0, "{kind:?}: {error:.1} dB");
        assert!(
            10 * few_updates < all_updates,
            "{few_updates} of {all_updates}"
        );
    }
}
