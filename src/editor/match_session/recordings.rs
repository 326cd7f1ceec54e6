//! The notes of some recordings, as the user has corrected them, and the preset that they give.

use std::path::PathBuf;
use std::sync::Arc;

use super::recipe::{Reading, Recipe};
use crate::matching::{self, Doubt, Failure, Library, Likeness, Search, SetName, Take, Watcher};
use crate::params::note_name;
use crate::presets::{FileError, Preset};

#[derive(Clone)]
pub struct FoundNote {
    pub take: Arc<Take>,
    found_key: u8,
    pub reading: Reading,
    /// Whether the last match used it. It does not if another take has the same key and dynamic.
    is_used: bool,
    /// From the last match that used it.
    pub likeness: Option<Arc<Likeness>>,
    pub doubt: Option<Doubt>,
}

impl FoundNote {
    /// Its key and velocity, as in "A3 at 88".
    pub fn name(&self) -> String {
        format!(
            "{} at {}",
            note_name(self.reading.key.into()),
            self.reading.velocity
        )
    }

    /// A note that the user has just left out no longer counts, even before the next match ends.
    pub fn is_in_preset(&self) -> bool {
        self.is_used && self.reading.is_wanted
    }

    /// How far the model's note is from the recording, if the note is in the preset.
    pub fn distance_db(&self) -> Option<f32> {
        let likeness = self.likeness.as_ref()?;
        self.is_in_preset().then_some(likeness.distance_db)
    }
}

#[derive(Clone, Default)]
pub struct Recordings {
    pub recipe: Recipe,
    /// By key and velocity, as they were found.
    pub notes: Vec<FoundNote>,
    /// The library's sets, and the index of the one that is used.
    pub sets: Vec<SetName>,
    pub set: usize,
    /// Why files gave no note, or were damaged.
    pub faults: Vec<String>,
    /// What the library has that is not used.
    pub remarks: Vec<String>,
    /// What the last match is worth, and why it left takes out.
    pub verdict: Vec<String>,
    pub unused: Vec<String>,
    /// `None` if no note is left.
    pub preset: Option<Arc<Preset>>,
}

fn sentence(failure: Failure) -> String {
    format!("Nothing was matched: {failure}")
}

fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(letters)
        .collect()
}

impl Recordings {
    /// Inputs that are gone are named and passed over.
    pub fn find(recipe: Recipe, watcher: &dyn Watcher) -> Result<Self, String> {
        let (inputs, lost_inputs): (Vec<_>, _) =
            recipe.inputs.iter().cloned().partition(|it| it.exists());
        let lost = |path: &PathBuf| FileError::new(path, "cannot be found").to_string();
        let mut faults: Vec<_> = lost_inputs.iter().map(lost).collect();
        if inputs.is_empty() {
            return Ok(Self {
                recipe,
                faults,
                ..Self::default()
            });
        }
        let library = Library::open(&inputs, recipe.set.as_deref()).map_err(|it| it.to_string())?;
        let search = Search {
            key: None,
            is_bowed: recipe.is_bowed,
        };
        let found = matching::find(&library.samples, search, watcher).map_err(sentence)?;
        let note = |(take, velocity): (Take, u8)| FoundNote {
            reading: recipe.correction(&take).unwrap_or(Reading {
                key: take.key,
                velocity,
                is_wanted: true,
            }),
            found_key: take.key,
            take: Arc::new(take),
            is_used: false,
            likeness: None,
            doubt: None,
        };
        let mut notes: Vec<_> = found.takes.into_iter().map(note).collect();
        notes.sort_by_key(|note| (note.reading.key, note.reading.velocity));
        let errors = library
            .unreadable
            .iter()
            .chain(&found.left_out)
            .chain(&found.damaged);
        faults.extend(errors.map(FileError::without_folder));
        Ok(Self {
            remarks: library.remarks().iter().map(|it| capitalised(it)).collect(),
            sets: library.sets,
            set: library.chosen,
            recipe,
            notes,
            faults,
            ..Self::default()
        })
    }

    pub fn correct(&mut self, index: usize, reading: Reading) {
        if let Some(note) = self.notes.get_mut(index) {
            note.reading = reading;
            self.recipe.correct(&note.take, note.found_key, reading);
        }
    }

    /// Makes the preset from the notes as they are now.
    pub fn matched(mut self, watcher: &dyn Watcher) -> Result<Self, String> {
        (self.preset, self.verdict, self.unused) = Default::default();
        for note in &mut self.notes {
            (note.is_used, note.doubt) = (false, None);
            if note.reading.key != note.take.key {
                note.take = Arc::new(note.take.on_key(note.reading.key));
            }
        }
        let wanted = self.notes.iter().filter(|note| note.reading.is_wanted);
        let takes = wanted.map(|note| (Take::clone(&note.take), note.reading.velocity));
        let matched = match matching::build(takes.collect(), &self.recipe.name, watcher) {
            Err(Failure::NoNotes) => return Ok(self),
            result => result.map_err(sentence)?,
        };
        self.verdict = matched.verdict();
        self.unused = matched
            .left_out
            .iter()
            .map(FileError::without_folder)
            .collect();
        for used in matched.notes {
            let is_it = |note: &&mut FoundNote| {
                (&note.take.label, note.take.start_seconds, note.take.key)
                    == (&used.take.label, used.take.start_seconds, used.take.key)
            };
            if let Some(note) = self.notes.iter_mut().find(is_it) {
                (note.is_used, note.doubt) = (true, used.doubt);
                note.likeness = Some(Arc::new(used.likeness));
            }
        }
        self.preset = Some(Arc::new(matched.preset));
        Ok(self)
    }
}
