//! The parts of a sound that are no parameters.

use std::ops::RangeInclusive;
use std::sync::Arc;

use tautline_engine::params::{Param, Patch};
use tautline_engine::sound::voicing::KeyTable;
use tautline_engine::sound::{Drawing, Neck, Routes, SoundTables, Steps};

use crate::{Preset, RingingInstrument, Tuning, Voicing};

/// All of a sound but its parameters' values. Presets, projects and the editor's history hold this one type.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sound {
    pub steps: Steps,
    pub neck: Neck,
    pub drawing: Drawing,
    /// A preset that brings no tuning has the default one.
    pub tuning: Tuning,
    pub voicing: Option<Voicing>,
    /// The one that `blend` goes to. It counts only beside a first.
    pub second_voicing: Option<Voicing>,
    pub routes: Routes,
    /// The macros' names. One without a name is known by its number.
    pub macros: [String; 4],
    pub instrument: Option<RingingInstrument>,
}

impl Sound {
    /// The sound in the form that the engine plays. This allocates, and a voicing's first call takes milliseconds.
    pub fn tables(&self) -> SoundTables {
        let Self {
            steps,
            neck,
            drawing,
            tuning,
            voicing,
            second_voicing,
            routes,
            macros: _,
            instrument,
        } = self;
        let with_second = |first: Arc<KeyTable>| {
            second_voicing.as_ref().map_or(first.clone(), |it| {
                first.with_second(&it.key_table()).into()
            })
        };
        SoundTables {
            routes: *routes,
            steps: *steps,
            neck: *neck,
            drawing: *drawing,
            pitches: tuning.pitches(),
            key_table: voicing.as_ref().map(Voicing::key_table).map(with_second),
            string_set: instrument.as_ref().map(RingingInstrument::string_set),
        }
    }

    /// The sound without the measured figures, which are most of its text.
    pub fn without_voicings(&self) -> Self {
        let bare = |it: &Preset| {
            RingingInstrument::new(Preset {
                sound: it.sound.without_voicings(),
                ..it.clone()
            })
        };
        Self {
            voicing: None,
            second_voicing: None,
            instrument: self.instrument.as_ref().map(|it| bare(it.preset())),
            ..self.clone()
        }
    }

    /// The keys that the instrument has: those of its neck, or else those that its voicing was measured over.
    /// Other keys sound too.
    pub fn range(&self, patch: &Patch) -> Option<RangeInclusive<u8>> {
        let span = |keys: &mut dyn Iterator<Item = u8>| {
            keys.map(|key| (key, key))
                .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
        };
        if patch.is_on(Param::Neck) {
            let (lowest, highest) = span(&mut self.neck.open_strings().iter().copied())?;
            return Some(lowest + patch[Param::Capo] as u8..=highest + self.neck.reach());
        }
        let table = self.voicing.as_ref()?.table();
        let bowed = table.bowed.iter().flat_map(|it| &it.strings).map(|it| it.0);
        let (lowest, highest) = span(&mut table.notes.iter().map(|it| it.key).chain(bowed))?;
        Some(lowest..=highest)
    }

    /// Takes the parts of `to` that differ from those of `from`, and keeps its other parts.
    pub fn take_changes(&mut self, from: &Self, to: &Self) {
        fn take<T: Clone + PartialEq>(part: &mut T, from: &T, to: &T) {
            if from != to {
                part.clone_from(to);
            }
        }
        let Self {
            steps,
            neck,
            drawing,
            tuning,
            voicing,
            second_voicing,
            routes,
            macros,
            instrument,
        } = self;
        take(second_voicing, &from.second_voicing, &to.second_voicing);
        take(routes, &from.routes, &to.routes);
        take(macros, &from.macros, &to.macros);
        take(steps, &from.steps, &to.steps);
        take(neck, &from.neck, &to.neck);
        take(drawing, &from.drawing, &to.drawing);
        take(tuning, &from.tuning, &to.tuning);
        take(voicing, &from.voicing, &to.voicing);
        take(instrument, &from.instrument, &to.instrument);
    }
}
