//! A project's own copy of the favourites that its program changes choose from.
//!
//! The song has to sound the same on another computer, and after the library has changed. So the copy
//! follows only what the user does to the favourites in this instance's editor.

use std::path::Path;
use std::sync::{Arc, OnceLock, Weak};

use parking_lot::Mutex;

use crate::params::{Mode, same_name};
use crate::presets::{Library, Preset};

/// A MIDI program change has seven bits.
const MOST_PROGRAMS: usize = 128;

/// A name that stands for no preset leaves a gap, so that the others keep their numbers.
type Favourite = (String, Option<Preset>);

/// In the order of their numbers. Its clones share the presets, and only they count as equal.
#[derive(Clone, Debug)]
pub struct Favourites(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    list: Vec<Favourite>,
    /// Its text is megabytes long, so it is written once.
    text: OnceLock<String>,
}

impl PartialEq for Favourites {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Favourites {
    fn new(list: impl IntoIterator<Item = Favourite>, text: OnceLock<String>) -> Self {
        let list = list.into_iter().take(MOST_PROGRAMS).collect();
        Self(Arc::new(Shared { list, text }))
    }

    /// Reads the disk.
    pub(super) fn of(library: &Library, mode: Mode) -> Self {
        let names = library.favourites(mode).unwrap_or_default();
        let listing = library.list_named(mode, &names);
        let favourite = |name: String| {
            let preset = listing.favourite(mode, &name);
            (name, preset)
        };
        Self::new(names.into_iter().map(favourite), OnceLock::new())
    }

    pub(super) fn presets(&self) -> impl Iterator<Item = Option<&Preset>> {
        self.0.list.iter().map(|(_, preset)| preset.as_ref())
    }

    /// The number of the program with a name, from 0 up.
    pub fn number_of(&self, name: &str) -> Option<usize> {
        self.0
            .list
            .iter()
            .position(|(other, _)| same_name(other, name))
    }

    fn edit(&mut self, edit: impl FnOnce(&mut Vec<Favourite>)) {
        let mut favourites = self.0.list.clone();
        edit(&mut favourites);
        *self = Self::new(favourites, OnceLock::new());
    }

    /// Follows a star, which gives a preset the next number unless it has one.
    pub fn add(&mut self, preset: Preset) {
        if self.number_of(&preset.name).is_none() {
            self.edit(|all| all.push((preset.name.clone(), Some(preset))));
        }
    }

    pub fn remove(&mut self, name: &str) {
        if let Some(number) = self.number_of(name) {
            self.edit(|all| drop(all.remove(number)));
        }
    }

    /// Follows a preset that was called `name`, and has been saved or renamed.
    pub fn replace(&mut self, name: &str, preset: &Preset) {
        if let Some(number) = self.number_of(name) {
            self.edit(|all| all[number] = (preset.name.clone(), Some(preset.clone())));
        }
    }

    /// JSON: for each program, its name and the text of its preset.
    pub(super) fn to_text(&self) -> String {
        let rows = self
            .0
            .list
            .iter()
            .map(|(name, preset)| (name, preset.as_ref().map(Preset::to_toml)));
        let write = || serde_json::to_string(&Vec::from_iter(rows)).unwrap_or_default();
        self.0.text.get_or_init(write).clone()
    }

    /// A project's instances mostly have the same favourites, and then share those that the last one has read.
    pub(super) fn from_text(text: &str, mode: Mode) -> Option<Self> {
        static LAST: [Mutex<Weak<Shared>>; 2] = [const { Mutex::new(Weak::new()) }; 2];
        let last = LAST[mode as usize].lock().upgrade();
        if let Some(same) = last.filter(|it| it.text.get().is_some_and(|it| it == text)) {
            return Some(Self(same));
        }
        let rows: Vec<(String, Option<String>)> = serde_json::from_str(text).ok()?;
        let parse = |text: String| Preset::parse(Path::new(""), &text, mode).ok();
        let list = rows
            .into_iter()
            .map(|(name, text)| (name, text.and_then(parse)));
        let read = Self::new(list, text.to_owned().into());
        *LAST[mode as usize].lock() = Arc::downgrade(&read.0);
        Some(read)
    }
}
