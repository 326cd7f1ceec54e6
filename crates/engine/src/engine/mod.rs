//! The one processor behind both plugins and the command line.

mod hosted;

use std::sync::{Arc, LazyLock};

use fearless_simd::Level;

use crate::dsp::vector::chosen_level;
use crate::instrument::Instrument;
pub use crate::instrument::contour;
pub use crate::instrument::waveguide::natural_brightness;
pub use crate::instrument::{partials, stretch_tuning, string_set};
use crate::params::{Mode, Param, Patch, ResStrings};
use crate::performance::{Event, Note, Retuning, Transport};
pub use crate::resonator::response as resonator_response;
use crate::resonator::{Insert, Resonator};
use crate::sound::{KeyPitches, SoundTables, StringSet};

/// The lowest and the highest sample rate, in hertz.
pub const RATES: std::ops::RangeInclusive<f32> = 1000.0..=1_536_000.0;

/// Only making an engine allocates. A change or an event takes effect at the next frame rendered.
pub enum Engine {
    Instrument(Box<Instrument>),
    Effect(Box<Insert>),
}

impl Engine {
    /// A rate outside [`RATES`] is taken as the nearest inside.
    pub fn new(mode: Mode, rate: f32, patch: &Patch) -> Self {
        let mut engine = Self::with_level(chosen_level(), mode, rate, patch);
        if let Self::Instrument(instrument) = &mut engine {
            instrument.prepare();
        }
        engine.offer_plain_strings();
        engine
    }

    /// Runs on one instruction set, and touches no memory beforehand.
    pub fn with_level(level: Level, mode: Mode, rate: f32, patch: &Patch) -> Self {
        let rate = rate.max(*RATES.start()).min(*RATES.end());
        let mut engine = match mode {
            Mode::Instrument => Self::Instrument(Box::new(Instrument::new(level, rate, patch))),
            Mode::Effect => Self::Effect(Box::new(Insert::new(level, rate, patch))),
        };
        if patch.res_strings() == ResStrings::Instrument {
            engine.offer_plain_strings();
        }
        engine
    }

    fn resonator(&mut self) -> &mut Resonator {
        match self {
            Self::Instrument(instrument) => instrument.resonator(),
            Self::Effect(effect) => effect.resonator(),
        }
    }

    /// Gives the resonator the default sound's strings, for a sound that has no instrument to ring with.
    fn offer_plain_strings(&mut self) {
        static PLAIN: LazyLock<Arc<StringSet>> =
            LazyLock::new(|| Arc::new(string_set(&Patch::default(), &SoundTables::default())));
        self.resonator().set_plain_strings(PLAIN.clone());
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

    /// Gives all of a sound that is no parameter. Ringing notes glide to the new pitches, and keep their
    /// voicing. On the audio thread, someone else has to hold the [handles](SoundTables::handles).
    pub fn set_tables(&mut self, tables: &SoundTables) {
        self.set_pitches(&tables.pitches);
        self.resonator().set_string_set(&tables.string_set);
        match self {
            Self::Instrument(instrument) => instrument.set_tables(tables),
            Self::Effect(effect) => effect.set_routes(tables.routes),
        }
    }

    /// Gives the sound's own tuning, which `tune` shifts. Ringing notes glide to their new pitches.
    pub fn set_pitches(&mut self, pitches: &KeyPitches) {
        self.retune(Retuning::Own(pitches));
    }

    fn retune(&mut self, retuning: Retuning) {
        match self {
            Self::Instrument(instrument) => instrument.retune(retuning),
            Self::Effect(effect) => effect.retune(retuning),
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
        match self {
            Self::Instrument(instrument) => instrument.set_transport(transport),
            Self::Effect(effect) => effect.set_transport(transport),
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

    /// Takes one of the notes that have ended since the last call. Each note-on gives exactly one
    /// end, once its key is up and its sound is over or a reset has cut both short. Notes without
    /// ids end together with the last of their key and channel.
    pub fn pop_ended(&mut self) -> Option<Note> {
        match self {
            Self::Instrument(instrument) => instrument.pop_ended(),
            Self::Effect(effect) => effect.pop_ended(),
        }
    }

    /// Whether anything rings, or will happen without further events.
    pub fn is_sounding(&self) -> bool {
        match self {
            Self::Instrument(instrument) => instrument.is_sounding(),
            Self::Effect(effect) => effect.is_sounding(),
        }
    }
}
