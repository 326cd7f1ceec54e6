//! Other people's keyboards and alphabets.

use std::fs;
use std::process::Command;

use crate::desk::{Desk, INSTRUMENT, Point};
use crate::guests::{Clap, Guest};
use crate::sounds::{edited, wait_for_decay};
use crate::{FIRST_PRESET, PRESET_NAME};

const SAVE: Point = [849, 28];
const YOURS: Point = [60, 165];

/// The X server has this layout until it is dropped.
struct Layout;

impl Layout {
    fn set(name: &str) -> Self {
        let status = Command::new("setxkbmap").arg(name).status();
        assert!(status.expect("setxkbmap is installed").success());
        Self
    }
}

impl Drop for Layout {
    fn drop(&mut self) {
        std::mem::forget(Self::set("us"));
    }
}

#[test]
fn a_german_keyboard_undoes_with_its_own_z_and_types_accents() {
    let (mut desk, [before, _]) = edited::<Clap>();
    let _layout = Layout::set("de");
    desk.close();
    desk.open();
    desk.point_at([8, 8]);
    desk.press("ctrl+z");
    wait_for_decay(&mut desk, before);

    desk.click(SAVE);
    desk.press("ctrl+a z dead_acute e dead_circumflex o odiaeresis Return");
    desk.wait_for("the name", |desk| desk.field("preset") != "Default");
    assert_eq!(desk.field("preset"), "zéôö");
}

#[test]
fn a_name_in_any_script_leaves_ink_of_its_own() {
    let mut pictures = Vec::new();
    // Characters that no font has would all look alike. Fonts hold the last two as pictures.
    for name in ["琴", "筝", "こ", "と", "가", "야", "🎸", "🎻", "🪕", "🪘"] {
        let mut desk = Desk::<Clap>::new(INSTRUMENT);
        let preset = format!("format = 2\nname = \"{name}\"");
        fs::create_dir_all(desk.presets()).unwrap();
        fs::write(desk.presets().join("named.toml"), preset).unwrap();
        desk.open();
        for place in [PRESET_NAME, YOURS, FIRST_PRESET] {
            desk.click(place);
        }
        desk.wait_for("the preset", |desk| desk.field("preset") == name);
        desk.point_at([8, 8]);
        desk.breathe();
        let header = desk.screen.picture()[..50_000].to_vec();
        assert!(!pictures.contains(&header), "{name} looks like another");
        pictures.push(header);
    }
}
