//! The presets that are built into the binaries.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::Path;
use std::sync::OnceLock;
use std::{fs, io};

use tautline_engine::params::Mode;

use super::{Library, Preset};
use crate::FileError;
use crate::writing::write_text;

/// The folder, the name and the text of every file in `assets/presets`, listed by `build.rs`.
const FILES: &[(&str, &str, &str)] = &include!(concat!(env!("OUT_DIR"), "/presets.rs"));

/// The name and the text of each of a mode's files.
fn files(mode: Mode) -> impl Iterator<Item = (&'static str, &'static str)> {
    let own = FILES.iter().filter(move |it| it.0 == mode.id());
    own.map(|&(_, name, text)| (name, text))
}

fn parse_all(mode: Mode) -> impl Iterator<Item = Result<Preset, FileError>> {
    files(mode).map(move |(name, text)| Preset::parse(Path::new(name), text, mode))
}

impl Library {
    /// Brings this library's files of the factory's presets up to date. A file that differs may have
    /// been edited, so it is set aside under a name that its contents give it.
    pub fn stock(&self, mode: Mode) -> Result<(), FileError> {
        let basic = Preset::basic(mode).to_toml();
        let stock = |name: &str, text: &str| {
            let path = self.folder(mode).join(name);
            match fs::read(&path) {
                Ok(old) if old == text.as_bytes() => return Ok(()),
                Ok(old) => {
                    let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(old) as u32;
                    match fs::rename(&path, path.with_extension(format!("{hash:08x}.old"))) {
                        // Hosts scan plugins in several processes, and another may have been first.
                        Err(error) if error.kind() != io::ErrorKind::NotFound => {
                            return Err(FileError::io(&path, "set aside", &error));
                        }
                        _ => {}
                    }
                }
                Err(_) => {}
            }
            write_text(&path, text)
        };
        stock("default.toml", &basic)?;
        files(mode).try_for_each(|(name, text)| stock(name, text))
    }
}

impl Preset {
    /// A mode's factory presets, by family and name.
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
            Mode::Instrument => {
                include_str!("../../../../assets/presets/instrument/programs.txt")
            }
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
    fn two_scans_at_once_both_bring_the_files_up_to_date() {
        let folder = tempfile::tempdir().unwrap();
        let (library, mode) = (Library::at(folder.path()), Mode::Instrument);
        library.stock(mode).unwrap();
        for (name, _) in files(mode) {
            fs::write(library.folder(mode).join(name), "older").unwrap();
        }
        std::thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(|| library.stock(mode).unwrap());
            }
        });
        for (name, text) in files(mode) {
            let stocked = fs::read_to_string(library.folder(mode).join(name));
            assert_eq!(stocked.unwrap(), text);
        }
    }

    #[test]
    fn a_stocked_library_has_every_preset_as_it_is_built_in_and_loses_no_edit() {
        let folder = tempfile::tempdir().unwrap();
        let library = Library::at(folder.path());
        for mode in Mode::ALL {
            library.stock(mode).unwrap();
            let (name, _) = files(mode).next().unwrap();
            fs::write(library.folder(mode).join(name), "edited").unwrap();
            library.stock(mode).unwrap();
            let mut kept = fs::read_dir(library.folder(mode)).unwrap();
            assert!(kept.any(|it| fs::read(it.unwrap().path()).unwrap() == b"edited"));
            let listing = library.list(mode);
            assert_eq!(listing.presets.len(), Preset::factory(mode).len() + 1);
            for preset in Preset::factory(mode) {
                assert!(listing.find(&preset.name).unwrap().unwrap().preset == *preset);
            }
        }
    }

    #[test]
    fn every_file_is_a_described_preset_with_a_name_of_its_own() {
        for mode in Mode::ALL {
            // A preset with no family would ask the factory for one.
            files(mode).for_each(|(name, text)| {
                assert!(text.contains("\nfamily = "), "{name} has no family")
            });
            let mut names = HashSet::new();
            for preset in parse_all(mode) {
                let preset = preset.unwrap_or_else(|error| panic!("{error}"));
                let name = &preset.name;
                assert!(!preset.tags.is_empty(), "{name} has no tags");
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
