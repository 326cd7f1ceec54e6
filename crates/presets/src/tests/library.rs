use std::fs;

use tautline_engine::params::{Mode, Param};

use super::assert_refused;
use crate::{Library, Preset};

const MODE: Mode = Mode::Effect;

fn names(library: &Library) -> Vec<String> {
    let presets = library.list(MODE).presets.into_iter();
    presets.map(|user| user.preset.name).collect()
}

#[test]
fn presets_are_saved_replaced_renamed_and_deleted() {
    let root = tempfile::tempdir().unwrap();
    let library = Library::at(root.path().join("not/yet/there"));
    assert!(library.list(MODE).errors.is_empty());
    let other = library.save(&Preset::new(MODE, "Other")).unwrap();
    library.save(&Preset::new(MODE, "drone")).unwrap();
    let mut edited = Preset::new(MODE, "Drone");
    edited.patch.set(Param::ResNote, 50.0);
    let saved = library.save(&edited).unwrap();
    assert_eq!(names(&library), ["Drone", "Other"]);

    assert_refused(library.rename(&saved, "OTHER"), &["already called"]);
    assert_refused(library.rename(&saved, " \n"), &["needs a name"]);
    let renamed = library.rename(&saved, "Hum").unwrap();
    assert_eq!(renamed.preset.patch, edited.patch);
    assert!(library.folder(MODE).join("Hum.toml").is_file());

    library.delete(&other).unwrap();
    assert_eq!(library.list(MODE).presets, [renamed]);
    assert_eq!(fs::read_dir(library.folder(MODE)).unwrap().count(), 1);
}

#[test]
fn any_name_stays_text_and_gets_a_file_of_its_own_in_the_folder() {
    let root = tempfile::tempdir().unwrap();
    let library = Library::at(root.path());
    let long = "𝔸".repeat(300);
    let odd = [
        "..", ".", "../../up", "/root", "C:\\x", "a/b", "a:b", "NUL", "com1", ".hidden", "琴",
        &long,
    ];
    for name in odd {
        library.save(&Preset::new(MODE, name)).unwrap();
    }
    let found = names(&library);
    assert!(
        odd.iter().all(|name| found.contains(&name.to_string())),
        "{found:?}"
    );
    assert_eq!(fs::read_dir(root.path()).unwrap().count(), 1);
    assert_eq!(
        fs::read_dir(library.folder(MODE)).unwrap().count(),
        odd.len()
    );
    assert!(library.folder(MODE).join("NUL_.toml").is_file());
}

#[test]
fn a_broken_file_neither_hides_others_nor_is_overwritten() {
    let root = tempfile::tempdir().unwrap();
    let library = Library::at(root.path());
    let broken = library.folder(MODE).join("Drone.toml");
    fs::create_dir(library.folder(MODE)).unwrap();
    fs::write(&broken, "format = 7").unwrap();
    library.save(&Preset::new(MODE, "Drone")).unwrap();

    assert_eq!(names(&library), ["Drone"]);
    assert_refused(
        Err::<(), _>(&library.list(MODE).errors[0]),
        &["Drone.toml, line 1"],
    );
    assert_eq!(fs::read_to_string(broken).unwrap(), "format = 7");
}

#[test]
fn a_name_is_found_wherever_its_file_gives_it_and_other_presets_are_not_read() {
    let root = tempfile::tempdir().unwrap();
    let library = Library::at(root.path());
    library.save(&Preset::new(MODE, "Other")).unwrap();
    let remark = "# A long remark.\n".repeat(100);
    for (file, text) in [
        ("a.toml", "format = 3\r\nname = 'Früh'\r\n".to_owned()),
        ("b.toml", format!("format = 3\n{remark}name = 'Late'")),
        ("Nameless.toml", "format = 3".to_owned()),
        (
            "c.toml",
            "format = 3\nname = 'Broken'\n[values]\nres_wet = 'x'\n".to_owned(),
        ),
    ] {
        fs::write(library.folder(MODE).join(file), text).unwrap();
    }
    for name in ["FRÜH", "late", "nameless"] {
        let listing = library.list_named(MODE, &[name]);
        assert!(listing.find(name).unwrap().is_some(), "{name}");
        assert!(listing.errors.is_empty() && listing.find("Other").unwrap().is_none());
    }
    assert_refused(
        library.list_named(MODE, &["Broken"]).find("Broken"),
        &["c.toml"],
    );
}
