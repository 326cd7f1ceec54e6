//! What only a plugin asks of the engine, on behalf of its host or its editor.

use super::Engine;
use crate::params::Param;
use crate::performance::channels::Channels;
use crate::performance::{Retuning, View};
use crate::sound::KeyPitches;

impl Engine {
    /// Overrules the sound's own tuning and `tune` with pitches that have A4 at 440 Hz, or with
    /// `None` returns to them. A key without a pitch starts no note. Giving the same table again
    /// costs only its comparison, and the table stays through a reset.
    pub fn set_absolute_pitches(&mut self, pitches: Option<&KeyPitches>) {
        self.retune(Retuning::Absolute(pitches));
    }

    /// Fades the effect to its untouched input, and back.
    pub fn set_bypass(&mut self, bypassed: bool) {
        if let Self::Effect(effect) = self {
            effect.set_bypass(bypassed);
        }
    }

    /// Makes the effect ignore its strings' balance, for a host that takes the left side alone.
    pub fn set_mono(&mut self, mono: bool) {
        if let Self::Effect(effect) = self {
            effect.set_mono(mono);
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

    /// Takes one of the parameters that MIDI has changed since the last call, with its
    /// present value. The engine already follows it, so setting it to that value changes nothing.
    pub fn pop_setting(&mut self) -> Option<(Param, f32)> {
        match self {
            Self::Instrument(instrument) => instrument.pop_setting(),
            Self::Effect(_) => None,
        }
    }

    /// Announces that another preset's values follow. What rings of the old one fades out, as it could
    /// be far louder under the new one's gain, body and decay.
    pub fn change_preset(&mut self) {
        match self {
            Self::Instrument(instrument) => instrument.change_preset(),
            Self::Effect(effect) => effect.fade_out(),
        }
    }

    /// What the MIDI channels have been told, for [`Engine::resume`].
    pub fn channels(&self) -> Option<Channels> {
        match self {
            Self::Instrument(instrument) => Some(instrument.channels().clone()),
            Self::Effect(_) => None,
        }
    }

    /// Gives a new engine what would have outlasted a reset of an earlier one.
    pub fn resume(&mut self, earlier: &Channels) {
        if let Self::Instrument(instrument) = self {
            instrument.resume(earlier);
        }
    }

    /// Clears voices, tails and controllers, and restarts the noise, the LFOs and the sequencer. MIDI's
    /// tunings and bend ranges stay.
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
