//! The instrument that the resonator rings with.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use tautline_engine::engine::string_set;
use tautline_engine::params::Mode;
use tautline_engine::sound::StringSet;

use crate::Preset;

/// A whole instrument preset, as a part of another sound. Cloning it is cheap.
#[derive(Clone)]
pub struct RingingInstrument(Arc<(Preset, OnceLock<StringSet>)>);

impl RingingInstrument {
    pub fn new(mut preset: Preset) -> Self {
        preset.sound.instrument = None;
        Self(Arc::new((preset, OnceLock::new())))
    }

    /// Reads what its preset's [`Preset::to_toml`] gave.
    pub fn from_text(text: &str) -> Option<Self> {
        Preset::parse(Path::new(""), text, Mode::Instrument)
            .ok()
            .map(Self::new)
    }

    pub fn preset(&self) -> &Preset {
        &self.0.0
    }

    /// Each call gives a handle of its own, as [`Voicing::key_table`](crate::Voicing::key_table) does.
    pub(crate) fn string_set(&self) -> Arc<StringSet> {
        let (preset, set) = &*self.0;
        Arc::new(
            set.get_or_init(|| string_set(&preset.patch, &preset.sound.tables()))
                .clone(),
        )
    }
}

impl PartialEq for RingingInstrument {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.preset() == other.preset()
    }
}

impl fmt::Debug for RingingInstrument {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.preset().fmt(out)
    }
}
