//! The presets that are built into the binaries.

use std::path::Path;
use std::sync::OnceLock;

use super::Preset;
use crate::patch::error::FileError;
use crate::patch::params::Mode;

/// The folder, the name and the text of every file in `assets/presets`, listed by `build.rs`.
const FILES: &[(&str, &str, &str)] = &include!(concat!(env!("OUT_DIR"), "/presets.rs"));

fn parse_all(mode: Mode) -> impl Iterator<Item = Result<Preset, FileError>> {
    FILES
        .iter()
        .filter(move |(folder, ..)| *folder == mode.id())
        .map(move |(_, name, text)| Preset::parse(Path::new(name), text, mode))
}

impl Preset {
    /// A mode's factory presets, by category and name.
    pub fn factory(mode: Mode) -> &'static [Preset] {
        static PARSED: [OnceLock<Vec<Preset>>; 2] = [const { OnceLock::new() }; 2];
        PARSED[mode as usize].get_or_init(|| {
            // The test below keeps a broken file from being shipped.
            let mut presets: Vec<_> = parse_all(mode).flatten().collect();
            presets.sort_by_cached_key(Preset::sort_key);
            presets
        })
    }

    /// A mode's factory presets in the order of their MIDI program numbers. Songs store those, so
    /// a new preset goes at the end of its list.
    pub fn programs(mode: Mode) -> impl Iterator<Item = &'static Preset> {
        let names = match mode {
            Mode::Instrument => include_str!("../../../../assets/presets/instrument/programs.txt"),
            Mode::Effect => include_str!("../../../../assets/presets/effect/programs.txt"),
        };
        let named = move |name| Self::factory(mode).iter().find(|it| it.name == name);
        names.lines().filter_map(named)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn every_file_is_a_described_preset_with_a_name_of_its_own() {
        for mode in Mode::ALL {
            let mut names = HashSet::new();
            for preset in parse_all(mode) {
                let preset = preset.unwrap_or_else(|error| panic!("{error}"));
                let name = &preset.name;
                assert!(!preset.category.is_empty(), "{name} has no category");
                assert!(!preset.description.is_empty(), "{name} has no description");
                assert!(names.insert(name.to_lowercase()), "{name} stands twice");
            }
            for program in Preset::programs(mode) {
                assert!(names.remove(&program.name.to_lowercase()), "{program:?}");
            }
            assert!(names.is_empty(), "{names:?} have no program number");
        }
    }
}
