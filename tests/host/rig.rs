//! The plugins with plain settings, and short names for what a player sends.

use serde_json::{Value, json};
use test_host::clack_host::prelude::ProcessStatus;
pub use test_host::to_stream;
use test_host::{Address, Message, Plugin, Sent, Stereo, Timed, vst3};

pub const RATE: f64 = 48_000.0;

/// Numbers that no host should send.
pub const ABSURD: [f64; 6] = [
    f64::NAN,
    f64::INFINITY,
    f64::NEG_INFINITY,
    1e300,
    1e30,
    -7.0,
];

/// One ideal string with a strong fundamental, in the middle and well below the limiter.
const BARE_STRING: &str = "timbre=0 pick_position=30 decay=8 decay_track=0 release=0.05 \
    stiffness=0 body=Off width=0 reverb_mix=0 gain=-12";
/// The resonator's first string alone, on A3.
const BARE_RESONATOR: &str = "res_dry=-inf res_wet=0 res_note=A3 res_gain_1=0 res_pan_1=50 \
    res_decay_1=4 res_gain_2=-inf res_gain_3=-inf res_gain_4=-inf";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Instrument,
    Effect,
}

pub const KINDS: [Kind; 2] = [Kind::Instrument, Kind::Effect];

impl Kind {
    pub fn path(self) -> std::path::PathBuf {
        test_host::built_for_test(match self {
            Self::Instrument => "tautline_instrument",
            Self::Effect => "tautline_effect",
        })
    }

    /// A new, inactive instance.
    pub fn open(self) -> Plugin {
        Plugin::open(&self.path()).unwrap()
    }

    /// An active instance, at its defaults but for `settings`.
    pub fn start(self, settings: &str) -> Plugin {
        let mut plugin = self.open();
        plugin.set(settings).unwrap();
        plugin.activate(RATE).unwrap();
        plugin
    }

    /// An active instance, as when a project is opened.
    pub fn restore(self, state: &[u8]) -> Plugin {
        let mut plugin = self.open();
        plugin.control.load(state).unwrap();
        plugin.activate(RATE).unwrap();
        plugin
    }

    /// The same in VST3, whose state is the JSON of the CLAP plugin's.
    pub fn restore_as_vst3(self, state: &Value) -> vst3::Plugin {
        let mut plugin = vst3::Plugin::open(&self.path());
        assert!(plugin.load(state.to_string().as_bytes()));
        plugin.start(RATE);
        plugin
    }
}

pub fn string(settings: &str) -> Plugin {
    Kind::Instrument.start(&format!("{BARE_STRING} {settings}"))
}

pub fn resonator(settings: &str) -> Plugin {
    Kind::Effect.start(&format!("{BARE_RESONATOR} {settings}"))
}

/// The tests' common uses of a plugin, which fail the test on any error.
pub trait Rig {
    /// Plays with no input, and returns the left side.
    fn left(&mut self, seconds: f64, timed: &[Timed]) -> Vec<f32>;
    /// A second of notes and a burst of noise, which either plugin answers.
    fn phrase(&mut self) -> Stereo;
    /// Automation of a parameter to a typed value.
    fn turn(&mut self, seconds: f64, id: &str, typed: &str) -> Timed;
    /// The notes that it has reported as ended, in order of their addresses.
    fn ended(&mut self) -> Vec<Address>;
    fn may_sleep(&mut self) -> bool;
    /// Stops processing until the next block, as a host does with a quiet plugin.
    fn sleep(&mut self);
    fn reset(&mut self);
    fn set_block_frames(&mut self, frames: usize);
    fn state(&mut self) -> Value;
    /// Loads its own state with one field replaced.
    fn set_field(&mut self, field: &str, text: &str);
    /// Asserts that all falls to exact silence within a time, and that the host is told so.
    fn assert_dies_within(&mut self, seconds: f64);
}

impl Rig for Plugin {
    fn left(&mut self, seconds: f64, timed: &[Timed]) -> Vec<f32> {
        let [left, _] = self.play(seconds, timed).unwrap();
        left
    }

    fn phrase(&mut self) -> Stereo {
        let notes = [on(0.0, 48), on(0.11, 67), off(0.6, 48), off(0.7, 67)];
        self.play_with(1.0, &notes, &noise(0.1)).unwrap()
    }

    fn turn(&mut self, seconds: f64, id: &str, typed: &str) -> Timed {
        self.control.typed(id, typed).unwrap().at(seconds)
    }

    fn ended(&mut self) -> Vec<Address> {
        let sent = self.player().unwrap().sent.iter();
        let ends = sent.filter_map(|sent| match sent {
            Sent::NoteEnd(note) => Some(*note),
            _ => None,
        });
        let mut ends: Vec<_> = ends.collect();
        ends.sort();
        ends
    }

    fn may_sleep(&mut self) -> bool {
        self.player().unwrap().status != ProcessStatus::Continue
    }

    fn sleep(&mut self) {
        self.player().unwrap().sleep();
    }

    fn reset(&mut self) {
        self.player().unwrap().reset();
    }

    fn set_block_frames(&mut self, frames: usize) {
        self.player().unwrap().block_frames = frames;
    }

    fn state(&mut self) -> Value {
        self.control.state().unwrap()
    }

    fn set_field(&mut self, field: &str, text: &str) {
        self.control.set_field(field, text).unwrap();
    }

    #[track_caller]
    fn assert_dies_within(&mut self, seconds: f64) {
        self.play(seconds, &[]).unwrap();
        let rest = self.play(0.3, &[]).unwrap().concat();
        let peak = measure::peak(&rest);
        assert!(peak == 0.0, "it still sounds at {peak:e}");
        assert!(self.may_sleep(), "it is silent, but keeps the host awake");
    }
}

/// The state's field for a scale of equal steps and, if it is not empty, a key map.
pub fn equal_tuning(steps_per_octave: u32, keymap: &str) -> String {
    let step = 1200.0 / f64::from(steps_per_octave);
    let degrees = (1..=steps_per_octave).map(|degree| format!("{:.6}\n", step * f64::from(degree)));
    let degrees: String = degrees.collect();
    let scale = format!("Equal steps\n{steps_per_octave}\n{degrees}");
    let mut tuning = json!({ "scale": { "name": "equal.scl", "text": scale } });
    if !keymap.is_empty() {
        tuning["keymap"] = json!({ "name": "keys.kbm", "text": keymap });
    }
    tuning.to_string()
}

/// White noise within ±0.1, the same each time and different on each side.
pub fn noise(seconds: f64) -> Stereo {
    [1u32, 2].map(|mut state| {
        let mut next = || {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            (state >> 8) as f32 / (1 << 24) as f32 * 0.2 - 0.1
        };
        (0..(seconds * RATE) as usize).map(|_| next()).collect()
    })
}

pub fn strike(seconds: f64, note: Address) -> Timed {
    Message::NoteOn(note, 0.8).at(seconds)
}

pub fn on(seconds: f64, key: i16) -> Timed {
    strike(seconds, Address::key(key))
}

pub fn off(seconds: f64, key: i16) -> Timed {
    Message::NoteOff(Address::key(key)).at(seconds)
}

pub fn cc(seconds: f64, channel: u8, number: u8, value: u8) -> Timed {
    Message::Midi([0xB0 | channel, number, value]).at(seconds)
}

/// The pitch wheel, from −1 to 1.
pub fn bend(seconds: f64, channel: u8, amount: f64) -> Timed {
    let value = (8192.0 * (1.0 + amount)).round().min(16383.0) as u16;
    Message::Midi([0xE0 | channel, (value & 127) as u8, (value >> 7) as u8]).at(seconds)
}
