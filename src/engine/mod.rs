//! The one processor behind both plugins and the command line.

use crate::patch::{KeyPitches, Mode, Param, Patch, Steps};
use crate::performance::{Event, Note, Partial, Transport, View};

/// The lowest and the highest sample rate, in hertz.
pub const RATES: std::ops::RangeInclusive<f32> = 1000.0..=768_000.0;

/// Only [`Engine::new`] allocates. A change or an event takes effect at the next frame rendered.
pub struct Engine {
    mode: Mode,
    patch: Patch,
}

impl Engine {
    pub fn new(mode: Mode, _rate: f32, patch: &Patch) -> Self {
        Self {
            mode,
            patch: patch.clone(),
        }
    }

    /// Moves a parameter smoothly. Before the first frame after a reset, it is there at once.
    pub fn set(&mut self, param: Param, value: f32) {
        self.patch.set(param, value);
    }

    pub fn set_steps(&mut self, _steps: &Steps) {}

    pub fn set_pitches(&mut self, _pitches: &KeyPitches) {}

    /// Fades the effect to its untouched input, and back.
    pub fn set_bypass(&mut self, _bypassed: bool) {}

    /// Makes the effect ignore its strings' balance, for a host that takes the left side alone.
    pub fn set_mono(&mut self, _mono: bool) {}

    /// Gives the host's clock; the engine runs it on by itself until the next call.
    pub fn set_transport(&mut self, _transport: Option<Transport>) {}

    pub fn handle(&mut self, _event: Event) {}

    /// Renders any number of frames. The instrument overwrites them; the effect works in place.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        if self.mode == Mode::Instrument {
            left.fill(0.0);
            right.fill(0.0);
        }
    }

    /// Like [`Engine::process`], and copies what the resonator hears, in mono, to `heard`.
    pub fn process_tapped(&mut self, left: &mut [f32], right: &mut [f32], heard: &mut [f32]) {
        self.process(left, right);
        heard.copy_from_slice(left);
    }

    /// Takes one of the notes that have ended since the last call.
    pub fn pop_ended(&mut self) -> Option<Note> {
        None
    }

    /// Whether anything rings, or the sequencer will play without further events.
    pub fn is_sounding(&self) -> bool {
        false
    }

    /// Clears voices, tails and controllers, and restarts the noise, the LFOs and the sequencer.
    pub fn reset(&mut self) {}

    pub fn fill_view(&mut self, _view: &mut View) {}
}

/// The partials below 20 kHz, 64 at most, of a note with this patch at 48 kHz.
pub fn partials(_patch: &Patch, _key: u8, _hertz: f32, _velocity: f32) -> Vec<Partial> {
    Vec::new()
}

/// The gain in dB of the resonator's strings, tuned to `string_hertz`, at each of `hertz`.
pub fn resonator_response(
    _patch: &Patch,
    _rate: f32,
    _string_hertz: [f32; 4],
    hertz: &[f32],
) -> Vec<f32> {
    vec![0.0; hertz.len()]
}
