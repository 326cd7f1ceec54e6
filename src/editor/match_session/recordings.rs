//! The notes of some recordings, the user's corrections of them, and the preset that they give.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::matching::{self, Failure, Likeness, Search, Take, Watcher};
use crate::presets::{FileError, Preset};

#[derive(Clone)]
pub struct FoundNote {
    pub take: Arc<Take>,
    /// The take's, unless the user has corrected it since the last match.
    pub key: u8,
    pub velocity: u8,
    /// Off if the user has left it out.
    pub is_wanted: bool,
    /// Whether the last match used it. It does not if another take has the same key and dynamic.
    is_used: bool,
    /// From the last match that used it.
    pub likeness: Option<Arc<Likeness>>,
}

impl FoundNote {
    /// A note that the user has just left out no longer counts, even before the next match ends.
    pub fn is_in_preset(&self) -> bool {
        self.is_used && self.is_wanted
    }

    /// How far the model's note is from the recording, if the note is in the preset.
    pub fn distance_db(&self) -> Option<f32> {
        let likeness = self.likeness.as_ref()?;
        self.is_in_preset().then_some(likeness.distance_db)
    }
}

#[derive(Clone, Default)]
pub struct Recordings {
    name: String,
    /// By key and velocity, as they were found.
    pub notes: Vec<FoundNote>,
    /// Why files gave no note, or were damaged.
    pub faults: Vec<String>,
    /// Why the last match left takes out.
    pub unused: Vec<String>,
    /// `None` if no note is left.
    pub preset: Option<Arc<Preset>>,
}

/// The preset is named after the one file or folder that was chosen, or after the folder that holds
/// several.
fn name_of(inputs: &[PathBuf]) -> String {
    let name = match inputs {
        [folder] if folder.is_dir() => folder.file_name(),
        [file] => file.file_stem(),
        _ => inputs
            .first()
            .and_then(|it| it.parent())
            .and_then(Path::file_name),
    };
    name.map_or("Matched".into(), |name| name.to_string_lossy().into_owned())
}

fn sentence(failure: Failure) -> String {
    format!("Nothing was matched: {failure}")
}

impl Recordings {
    pub fn find(inputs: &[PathBuf], is_bowed: bool, watcher: &dyn Watcher) -> Result<Self, String> {
        let files = matching::Library::open(inputs, None)
            .map_err(|error| error.to_string())?
            .samples;
        let found = matching::find(
            &files,
            Search {
                key: None,
                is_bowed: is_bowed.then_some(true),
            },
            watcher,
        )
        .map_err(sentence)?;
        let note = |(take, velocity): (Take, u8)| FoundNote {
            key: take.key,
            take: Arc::new(take),
            velocity,
            is_wanted: true,
            is_used: false,
            likeness: None,
        };
        let mut notes: Vec<_> = found.takes.into_iter().map(note).collect();
        notes.sort_by_key(|note| (note.key, note.velocity));
        let faults = found.left_out.iter().chain(&found.damaged);
        Ok(Self {
            name: name_of(inputs),
            notes,
            faults: faults.map(FileError::without_folder).collect(),
            ..Self::default()
        })
    }

    /// Makes the preset from the notes as they are now.
    pub fn matched(mut self, watcher: &dyn Watcher) -> Result<Self, String> {
        for note in &mut self.notes {
            note.is_used = false;
            if note.key != note.take.key {
                note.take = Arc::new(note.take.on_key(note.key));
            }
        }
        let wanted = self.notes.iter().filter(|note| note.is_wanted);
        let takes = wanted.map(|note| (Take::clone(&note.take), note.velocity));
        let matched = match matching::build(takes.collect(), &self.name, watcher) {
            Err(Failure::NoNotes) => {
                return Ok(Self {
                    preset: None,
                    ..self
                });
            }
            result => result.map_err(sentence)?,
        };
        for used in matched.notes {
            let is_it = |note: &&mut FoundNote| {
                (&note.take.label, note.take.start_seconds)
                    == (&used.take.label, used.take.start_seconds)
            };
            if let Some(note) = self.notes.iter_mut().find(is_it) {
                (note.is_used, note.likeness) = (true, Some(Arc::new(used.likeness)));
            }
        }
        self.unused = matched
            .left_out
            .iter()
            .map(FileError::without_folder)
            .collect();
        self.preset = Some(Arc::new(matched.preset));
        Ok(self)
    }
}
