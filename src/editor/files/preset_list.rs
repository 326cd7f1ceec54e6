//! Every preset that there is to choose from, and the part of them that is being looked at.

use crate::link::{ProgramList, Saved};
use crate::params::{Mode, folded, same_name};
use crate::presets::{FileError, Listing, Preset, UserPreset};

#[derive(Clone, Default, PartialEq)]
pub enum Section {
    #[default]
    All,
    Favourites,
    User,
    Category(String),
    /// The files that could not be read.
    Broken,
}

#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub preset: &'a Preset,
    /// Present if the preset is the user's own.
    pub file: Option<&'a UserPreset>,
    /// Its place among the favourites.
    pub star: Option<usize>,
}

impl Entry<'_> {
    pub fn is_in(&self, section: &Section) -> bool {
        match section {
            Section::All => true,
            Section::Favourites => self.star.is_some(),
            Section::User => self.file.is_some(),
            Section::Category(name) => same_name(name, &self.preset.category),
            Section::Broken => false,
        }
    }

    /// The MIDI program that chooses it, from 0 up.
    pub fn program(&self, saved: &Saved) -> Option<usize> {
        match saved.programs {
            ProgramList::Off => None,
            ProgramList::Factory => {
                Preset::programs(self.preset.mode).position(|it| std::ptr::eq(it, self.preset))
            }
            ProgramList::Favourites => saved.favourites.as_ref()?.number_of(&self.preset.name),
        }
    }
}

pub struct PresetList {
    default: Preset,
    user: Listing,
    favourites: Vec<String>,
    pub section: Section,
    pub search: String,
}

impl PresetList {
    pub fn new(mode: Mode) -> Self {
        Self {
            default: Preset::basic(mode),
            favourites: Vec::new(),
            user: Listing::default(),
            section: Section::All,
            search: String::new(),
        }
    }

    /// Takes in what has been read from the user's folder.
    pub fn stock(&mut self, user: Listing, favourites: Vec<String>) {
        if user.errors.is_empty() && self.section == Section::Broken {
            self.section = Section::All;
        }
        (self.user, self.favourites) = (user, favourites);
    }

    /// Why files in the user's folder could not be read.
    pub fn errors(&self) -> &[FileError] {
        &self.user.errors
    }

    pub fn has_own(&self, name: &str) -> bool {
        self.user.named(name).next().is_some()
    }

    /// By category and name, with the default first.
    pub fn all(&self) -> Vec<Entry<'_>> {
        let built_in = [&self.default].into_iter();
        let built_in = built_in.chain(Preset::factory(self.default.mode));
        let user = self.user.presets.iter().map(|it| (&it.preset, Some(it)));
        let entries = built_in.map(|preset| (preset, None)).chain(user);
        let star = |preset: &Preset| {
            self.favourites
                .iter()
                .position(|it| same_name(it, &preset.name))
        };
        let mut entries: Vec<_> = entries
            .map(|(preset, file)| Entry {
                preset,
                file,
                star: star(preset),
            })
            .collect();
        entries[1..].sort_by_cached_key(|entry| entry.preset.sort_key());
        entries
    }

    /// Those that hold every word of the search, and first those whose names do.
    pub fn found(&self) -> Vec<Entry<'_>> {
        let search = folded(&self.search);
        let mut entries = self.all();
        entries.retain(|Entry { preset, .. }| {
            search.split_whitespace().all(|word| {
                let texts = [&preset.name, &preset.category, &preset.description];
                texts.iter().any(|text| folded(text).contains(word))
            })
        });
        entries.sort_by_cached_key(|entry| {
            let name = folded(&entry.preset.name);
            !search.split_whitespace().all(|word| name.contains(word))
        });
        entries
    }

    /// Those that the browser lists.
    pub fn listed(&self) -> Vec<Entry<'_>> {
        let mut entries = self.found();
        entries.retain(|entry| entry.is_in(&self.section));
        if self.section == Section::Favourites {
            entries.sort_by_key(|entry| entry.star);
        }
        entries
    }

    pub fn categories(&self) -> Vec<String> {
        let all = self.all().into_iter();
        let mut names: Vec<_> = all.map(|entry| entry.preset.category.clone()).collect();
        names.retain(|name| !name.is_empty());
        names.sort_by_key(|name| name.to_lowercase());
        names.dedup_by(|a, b| same_name(a, b));
        names
    }
}

/// Where a preset is in a list. The user may have one of the same name as a built-in one, and
/// then the one that sounds the same counts, or else the user's.
pub fn position(entries: &[Entry], preset: &Preset) -> Option<usize> {
    let namesakes = (0..entries.len()).filter(|&it| entries[it].preset.name == preset.name);
    namesakes.max_by_key(|&it| {
        (
            entries[it].preset.patch == preset.patch,
            entries[it].file.is_some(),
        )
    })
}
