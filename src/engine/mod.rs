//! The one processor behind both plugins and the command line.

#[cfg(test)]
mod tests;

use fearless_simd::Level;

use crate::dsp::vector::chosen_level;
use crate::instrument::Instrument;
pub use crate::instrument::partials;
use crate::patch::{KeyPitches, Mode, Param, Patch, Steps};
use crate::performance::{Event, Note, Retuning, Transport, View};
use crate::resonator::Effect;
pub use crate::resonator::response as resonator_response;

/// The lowest and the highest sample rate, in hertz.
pub const RATES: std::ops::RangeInclusive<f32> = 1000.0..=1_536_000.0;

/// Only [`Engine::new`] allocates. A change or an event takes effect at the next frame rendered.
pub enum Engine {
    Instrument(Box<Instrument>),
    Effect(Box<Effect>),
}

impl Engine {
    /// A rate outside [`RATES`] is taken as the nearest inside.
    pub fn new(mode: Mode, rate: f32, patch: &Patch) -> Self {
        Self::with_level(chosen_level(), mode, rate, patch)
    }

    fn with_level(level: Level, mode: Mode, rate: f32, patch: &Patch) -> Self {
        let rate = rate.max(*RATES.start()).min(*RATES.end());
        match mode {
            Mode::Instrument => Self::Instrument(Box::new(Instrument::new(level, rate, patch))),
            Mode::Effect => Self::Effect(Box::new(Effect::new(level, rate, patch))),
        }
    }

    /// The frames from an event to its sound.
    pub fn latency_frames(&self) -> u32 {
        match self {
            Self::Instrument(_) => Instrument::LATENCY_FRAMES as u32,
            Self::Effect(_) => 0,
        }
    }

    /// Moves a parameter smoothly. Before the first frame after a reset, it is there at once.
    pub fn set(&mut self, param: Param, value: f32) {
        match self {
            Self::Instrument(instrument) => instrument.set(param, value),
            Self::Effect(effect) => effect.set(param, value),
        }
    }

    pub fn set_steps(&mut self, steps: &Steps) {
        if let Self::Instrument(instrument) = self {
            instrument.set_steps(steps);
        }
    }

    /// Gives the sound's own tuning, which `tune` shifts. Ringing notes glide to their new pitches.
    pub fn set_pitches(&mut self, pitches: &KeyPitches) {
        self.retune(Retuning::Own(pitches));
    }

    /// Overrules the sound's own tuning and `tune` with pitches that have A4 at 440 Hz, or with
    /// `None` returns to them. A key without a pitch starts no note. Giving the same table again
    /// costs only its comparison, and the table stays through a reset.
    pub fn set_absolute_pitches(&mut self, pitches: Option<&KeyPitches>) {
        self.retune(Retuning::Absolute(pitches));
    }

    fn retune(&mut self, retuning: Retuning) {
        match self {
            Self::Instrument(instrument) => instrument.retune(retuning),
            Self::Effect(effect) => effect.resonator.retune(retuning),
        }
    }

    /// Fades the effect to its untouched input, and back.
    pub fn set_bypass(&mut self, bypassed: bool) {
        if let Self::Effect(effect) = self {
            effect.bypassed = bypassed;
        }
    }

    /// Makes the effect ignore its strings' balance, for a host that takes the left side alone.
    pub fn set_mono(&mut self, mono: bool) {
        if let Self::Effect(effect) = self {
            effect.resonator.set_mono(mono);
        }
    }

    /// Switches the instrument's output limiter, for a caller that mixes several engines and then
    /// runs a [`Limiter`](crate::dsp::limiter::Limiter) of its own. It stays so through a reset.
    pub fn set_limiter(&mut self, on: bool) {
        if let Self::Instrument(instrument) = self {
            instrument.set_limiter(on);
        }
    }

    /// Gives the host's clock; the engine runs it on by itself until the next call.
    pub fn set_transport(&mut self, transport: Option<Transport>) {
        if let Self::Instrument(instrument) = self {
            instrument.set_transport(transport);
        }
    }

    pub fn handle(&mut self, event: Event) {
        match self {
            Self::Instrument(instrument) => instrument.handle(event),
            Self::Effect(effect) => effect.handle(event),
        }
    }

    /// Renders any number of frames. The instrument overwrites them; the effect works in place.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        match self {
            Self::Instrument(instrument) => instrument.process(left, right, None),
            Self::Effect(effect) => effect.process(left, right),
        }
    }

    /// Like [`Engine::process`], and copies what the resonator hears, in mono, to `heard`.
    pub fn process_tapped(&mut self, left: &mut [f32], right: &mut [f32], heard: &mut [f32]) {
        match self {
            Self::Instrument(instrument) => instrument.process(left, right, Some(heard)),
            Self::Effect(effect) => {
                for ((heard, left), right) in heard.iter_mut().zip(&*left).zip(&*right) {
                    let mean = 0.5 * (left + right);
                    *heard = if mean.is_finite() { mean } else { 0.0 };
                }
                effect.process(left, right);
            }
        }
    }

    /// Takes one of the notes that have ended since the last call. Each note-on gives exactly one
    /// end, once its key is up and its sound is over or a reset has cut both short. Notes without
    /// ids end together with the last of their key and channel.
    pub fn pop_ended(&mut self) -> Option<Note> {
        match self {
            Self::Instrument(instrument) => instrument.pop_ended(),
            Self::Effect(effect) => effect.pop_ended(),
        }
    }

    /// Takes one of the parameters that MIDI has changed since the last call, with its
    /// present value. The engine already follows it, so setting it to that value changes nothing.
    pub fn pop_setting(&mut self) -> Option<(Param, f32)> {
        match self {
            Self::Instrument(instrument) => instrument.pop_setting(),
            Self::Effect(_) => None,
        }
    }

    /// Whether anything rings, or will happen without further events.
    pub fn is_sounding(&self) -> bool {
        match self {
            Self::Instrument(instrument) => instrument.is_sounding(),
            Self::Effect(effect) => effect.resonator.is_sounding(),
        }
    }

    /// Clears voices, tails and controllers, and restarts the noise, the LFOs and the sequencer.
    pub fn reset(&mut self) {
        match self {
            Self::Instrument(instrument) => instrument.reset(),
            Self::Effect(effect) => effect.reset(),
        }
    }

    /// Like [`Engine::reset`], but the controllers stay: a host that pauses its processing does not
    /// send the pedal and the wheel again.
    pub fn interrupt(&mut self) {
        match self {
            Self::Instrument(instrument) => instrument.interrupt(),
            Self::Effect(effect) => effect.reset(),
        }
    }

    pub fn fill_view(&mut self, view: &mut View) {
        match self {
            Self::Instrument(instrument) => instrument.fill_view(view),
            Self::Effect(effect) => effect.fill_view(view),
        }
    }
}
