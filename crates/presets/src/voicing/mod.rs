//! A voicing with its name and its text, which is how presets and projects store it.

mod read;
mod write;

use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};

use tautline_engine::sound::voicing::KeyTable;
pub use write::note_text;

use crate::error::Fault;
use tautline_engine::params::{Param, Patch, same_name};
use tautline_engine::sound::voicing::table::Table;

/// More than every key at every dynamic that Match tells apart.
pub const MAX_NOTES: usize = 1536;
/// The most velocities that a voicing's notes may have between them.
pub const MAX_LAYERS: usize = 12;

/// The controls that the figures are relative to. At the values that a voicing names, it sounds as
/// it was measured, and from there each changes it as it would change the plain string.
const RELATIVE: [Param; 17] = {
    use Param::*;
    [
        Exciter,
        Timbre,
        Color,
        PickPosition,
        PickAngle,
        DynamicLevel,
        Tilt,
        TiltTrack,
        PickTrack,
        HardnessTrack,
        Weight,
        Decay,
        DecayTrack,
        Brightness,
        BrightnessTrack,
        Damping,
        Stiffness,
    ]
};

/// The name and the text of every preset in `assets/voicings`, listed by `build.rs`.
const FACTORY: &[(&str, &str)] = &include!(concat!(env!("OUT_DIR"), "/voicings.rs"));

/// Cloning it is cheap, and shares the figures.
#[derive(Clone)]
pub struct Voicing(Arc<Shared>);

/// What the clones of a voicing have in common.
struct Shared {
    name: String,
    text: Cow<'static, str>,
    /// The controls at which it sounds as it was measured.
    reference: Patch,
    /// Read when it is first played, so that a list of presets holds only their texts.
    table: OnceLock<Table>,
    key_table: OnceLock<KeyTable>,
}

impl Voicing {
    /// The figures go through their text, so that they sound the same once saved and loaded. A
    /// figure that is out of range is moved into it.
    pub fn new(name: &str, reference: &Patch, table: &Table) -> Result<Self, String> {
        Self::parse(name, &write::text(reference, table)).map_err(|fault| fault.cause)
    }

    /// Reads what [`Voicing::text`] gave, and checks every figure.
    pub fn from_text(name: &str, text: &str) -> Option<Self> {
        Self::shared_or_parsed(name, text).ok()
    }

    /// Many presets and instances may hold the same voicing, and then share its text and its key table.
    pub(crate) fn shared_or_parsed(name: &str, text: &str) -> Result<Self, Fault> {
        static IN_USE: Mutex<Vec<Weak<Shared>>> = Mutex::new(Vec::new());
        let in_use = || IN_USE.lock().unwrap_or_else(PoisonError::into_inner);
        let same_among = |in_use: &[Weak<Shared>]| {
            let others = in_use.iter().filter_map(Weak::upgrade).map(Self);
            let mut known = Self::factory().iter().cloned().chain(others);
            known.find(|it| it.name() == name && it.text() == text)
        };
        if let Some(same) = same_among(&in_use()) {
            return Ok(same);
        }
        // Others may load meanwhile, and one of them may have this very voicing.
        let (voicing, mut in_use) = (Self::parse(name, text)?, in_use());
        in_use.retain(|it| it.strong_count() > 0);
        Ok(same_among(&in_use).unwrap_or_else(|| {
            in_use.push(Arc::downgrade(&voicing.0));
            voicing
        }))
    }

    pub(crate) fn parse(name: &str, text: &str) -> Result<Self, Fault> {
        let reference = read::reference(text)?;
        read::table(text)?;
        Ok(Self(Arc::new(Shared {
            name: name.to_owned(),
            reference,
            table: OnceLock::new(),
            text: text.to_owned().into(),
            key_table: OnceLock::new(),
        })))
    }

    /// The voicings that are built in. Presets share them, so each is stored and spread over the keys
    /// once.
    pub fn factory() -> &'static [Self] {
        static ALL: OnceLock<Vec<Voicing>> = OnceLock::new();
        let open = |&(name, preset): &(&str, &'static str)| {
            // The files are presets as Match writes them, whose last value is the voicing's text.
            let text = preset.split_once("'''")?.1.trim().strip_suffix("'''")?;
            Some(Self(Arc::new(Shared {
                name: name.to_owned(),
                reference: read::reference(text).ok()?,
                text: text.into(),
                table: OnceLock::new(),
                key_table: OnceLock::new(),
            })))
        };
        ALL.get_or_init(|| FACTORY.iter().filter_map(open).collect())
    }

    pub fn factory_named(name: &str) -> Option<&'static Self> {
        Self::factory().iter().find(|it| same_name(it.name(), name))
    }

    pub fn name(&self) -> &str {
        &self.0.name
    }

    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// Sets the controls that the figures are relative to, so that it sounds as measured.
    pub fn restore_controls(&self, patch: &mut Patch) {
        for param in RELATIVE {
            patch.set(param, self.0.reference[param]);
        }
    }

    pub fn table(&self) -> &Table {
        // The text has been checked: a factory voicing's by a test.
        let read = || read::table(self.text()).unwrap_or_default();
        self.0.table.get_or_init(read)
    }

    /// Each call gives a handle of its own, so whoever passes it on can tell when it is back. It
    /// allocates, and the first takes some milliseconds, so it is not for the audio thread.
    pub fn key_table(&self) -> Arc<KeyTable> {
        let draw = || KeyTable::new(&self.0.reference, self.table());
        Arc::new(self.0.key_table.get_or_init(draw).clone())
    }
}

impl PartialEq for Voicing {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || (self.name(), self.text()) == (other.name(), other.text())
    }
}

impl fmt::Debug for Voicing {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(
            out,
            "Voicing({:?}, {} bytes)",
            self.name(),
            self.text().len()
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_factory_voicing_is_sound_and_small() {
        assert_eq!(Voicing::factory().len(), FACTORY.len());
        for voicing in Voicing::factory() {
            let checked = Voicing::parse(voicing.name(), voicing.text());
            let notes = checked.unwrap().table().notes.len().max(1);
            assert!(voicing.text().len() <= 4000 * notes, "{voicing:?}");
        }
    }
}
