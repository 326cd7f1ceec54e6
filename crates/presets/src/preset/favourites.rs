//! The names of the presets that the user has starred, one a line, in the order of starring.

use std::path::PathBuf;

use tautline_engine::params::{Mode, same_name};

use super::{Library, Listing, Preset, one_line};
use crate::reading::read_text;
use crate::writing::write_text;
use crate::{FileError, MEBIBYTE};

impl Library {
    fn favourites_file(&self, mode: Mode) -> PathBuf {
        self.folder(mode).join("favourites.txt")
    }

    pub fn favourites(&self, mode: Mode) -> Result<Vec<String>, FileError> {
        let path = self.favourites_file(mode);
        if !path.exists() {
            return Ok(Vec::new());
        }
        let text = read_text(&path, MEBIBYTE)?;
        let names = text.lines().map(one_line);
        Ok(names.filter(|name| !name.is_empty()).collect())
    }

    /// Reads the file first, as another instance may have changed it.
    fn edit_favourites(
        &self,
        mode: Mode,
        edit: impl FnOnce(&mut Vec<String>),
    ) -> Result<(), FileError> {
        let before = self.favourites(mode)?;
        let mut names = before.clone();
        edit(&mut names);
        if names == before {
            return Ok(());
        }
        write_text(&self.favourites_file(mode), &(names.join("\n") + "\n"))
    }

    pub fn star(&self, mode: Mode, name: &str, is_favourite: bool) -> Result<(), FileError> {
        self.edit_favourites(mode, |names| {
            names.retain(|other| !same_name(other, name));
            names.extend(is_favourite.then(|| name.to_owned()));
        })
    }

    /// Lets a favourite keep its place under another name.
    pub fn rename_favourite(&self, mode: Mode, old: &str, new: &str) -> Result<(), FileError> {
        self.edit_favourites(mode, |names| {
            for name in names.iter_mut().filter(|name| same_name(name, old)) {
                new.clone_into(name);
            }
        })
    }
}

impl Listing {
    /// The preset that a favourite's name stands for. The user's own comes before a built-in one, and
    /// a name that is broken or ambiguous stands for none.
    pub fn favourite(&self, mode: Mode, name: &str) -> Option<Preset> {
        let (own, basic) = (self.find(name).ok()?, Preset::basic(mode));
        let mut built_in = Preset::factory(mode).iter().chain([&basic]);
        (own.map(|it| &it.preset))
            .or_else(|| built_in.find(|it| same_name(&it.name, name)))
            .cloned()
    }
}
