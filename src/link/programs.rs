//! The presets that MIDI program changes choose from.
//!
//! They are made ready beforehand, so that the audio thread can change to one at the message's own
//! frame, and a bounce sounds like the playback.

use std::sync::Arc;

use super::favourites::Favourites;
use crate::params::Mode;
use crate::presets::Preset;
use crate::sound::SoundTables;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ProgramList {
    #[default]
    Off,
    Factory,
    Favourites,
}

impl ProgramList {
    pub const ALL: [Self; 3] = [Self::Off, Self::Factory, Self::Favourites];

    /// Projects store this name, so it never changes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Off => "Off",
            Self::Factory => "Factory",
            Self::Favourites => "Favourites",
        }
    }

    /// Spreads every voicing over the keys, so it takes a while.
    pub(super) fn prepare(self, favourites: Option<&Favourites>, mode: Mode) -> Programs {
        let presets: Vec<_> = match self {
            Self::Off => Vec::new(),
            Self::Factory => Preset::programs(mode).map(Some).collect(),
            Self::Favourites => favourites
                .into_iter()
                .flat_map(Favourites::presets)
                .collect(),
        };
        presets
            .into_iter()
            .map(|it| it.cloned().map(Program::new))
            .collect()
    }
}

/// The programs in the order of their numbers.
pub type Programs = Arc<[Option<Program>]>;

pub struct Program {
    pub preset: Preset,
    pub tables: SoundTables,
}

impl Program {
    fn new(preset: Preset) -> Self {
        Self {
            tables: preset.sound.tables(),
            preset,
        }
    }
}

/// One program change that the audio thread has made. So that it fits in an atomic word, the lowest
/// byte is the program's number, and the rest counts the changes.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct ProgramChange(pub u32);

impl ProgramChange {
    /// The change that follows this one. The two differ even if they choose the same program.
    pub fn next(self, number: u8) -> Self {
        Self((self.0 | 0xff).wrapping_add(1) | u32::from(number))
    }

    pub fn among(self, programs: &Programs) -> Option<&Program> {
        programs.get(usize::from(self.0 as u8))?.as_ref()
    }
}
