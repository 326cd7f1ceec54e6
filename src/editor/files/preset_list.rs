//! Every preset that there is to choose from, and the part of them that is being looked at.

use crate::link::{ProgramList, Saved};
use crate::params::{Mode, folded, same_name};
use crate::presets::{Family, FileError, Listing, Preset, UserPreset};

#[derive(Clone, Default, PartialEq)]
pub enum Section {
    #[default]
    All,
    Favourites,
    User,
    Family(Family),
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
            Section::Family(family) => *family == self.preset.family,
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
    /// A listed preset has all of these.
    pub tags: Vec<String>,
}

impl PresetList {
    pub fn new(mode: Mode) -> Self {
        Self {
            default: Preset::basic(mode),
            favourites: Vec::new(),
            user: Listing::default(),
            section: Section::All,
            search: String::new(),
            tags: Vec::new(),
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

    /// By family and name, with the default first.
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

    /// Those that have the chosen tags and hold every word of the search, and first those whose names fit it best.
    pub fn found(&self) -> Vec<Entry<'_>> {
        let search = folded(&self.search);
        let mut entries = self.all();
        entries.retain(|Entry { preset, .. }| {
            let holds = |word| {
                let texts = [
                    &preset.name,
                    preset.family.name(),
                    &preset.tags_text(),
                    &preset.description,
                ];
                texts.iter().any(|text| folded(text).contains(word))
            };
            self.tags.iter().all(|tag| preset.has_tag(tag)) && search.split_whitespace().all(holds)
        });
        entries.sort_by_cached_key(|entry| {
            let name = folded(&entry.preset.name);
            let is_word = |word| name.split(' ').any(|it| it == word);
            (
                name != search,
                !search.split_whitespace().all(is_word),
                !search.split_whitespace().all(|word| name.contains(word)),
            )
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

    /// The tags to offer: the chosen ones, and then those of the listed presets, the most common first.
    pub fn offered_tags(&self) -> Vec<String> {
        let mut counts = Vec::from_iter(self.tags.iter().map(|tag| (tag, usize::MAX)));
        for tag in self
            .listed()
            .into_iter()
            .flat_map(|entry| &entry.preset.tags)
        {
            match counts.iter_mut().find(|it| same_name(it.0, tag)) {
                Some((_, count)) => *count = count.saturating_add(1),
                None => counts.push((tag, 1)),
            }
        }
        counts.sort_by_key(|it| std::cmp::Reverse(it.1));
        counts.into_iter().map(|it| it.0.clone()).collect()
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
