//! Files that are dropped on the window.

use std::fs;

use super::rig::Rig;
use crate::params::{Mode, Param};

fn with_files(mode: Mode) -> Rig {
    let rig = Rig::new(mode);
    for (name, text) in [
        ("Sent.TOML", "format = 3\n[values]\nres_wet = -9"),
        ("Other.toml", "format = 3"),
        ("quarter.scl", "quarter tones\n1\n50.0\n"),
        ("low.kbm", "0\n0\n127\n60\n60\n200\n0"),
        ("bad.scl", "bad\n1\nfifth\n"),
    ] {
        fs::write(rig.folder.path().join(name), text).unwrap();
    }
    rig
}

#[test]
fn a_preset_a_scale_and_a_key_map_are_loaded_together() {
    for mode in Mode::ALL {
        let mut rig = with_files(mode);
        rig.drop_files(&["low.kbm", "quarter.scl", "Sent.TOML"]);
        rig.expect_edit(Param::ResWet, -9.0);
        let own = rig.saved().side.own_tuning;
        assert_eq!(
            [own.scale_name(), own.keymap_name()],
            [Some("quarter.scl"), Some("low.kbm")]
        );
    }
}

#[test]
fn anything_else_gets_a_message_and_changes_nothing() {
    let mut rig = with_files(Mode::Effect);
    let before = rig.saved();
    for (names, message) in [
        (&["song.mid"][..], "song.mid cannot be used here"),
        (&["a.pdf", "b.pdf"], "a.pdf and 1 more cannot be used here"),
        (&["Sent.TOML", "bad.scl"], "bad.scl, line 3"),
        (&["Sent.TOML", "Other.toml"], "is a second preset"),
        (&["lost.toml"], "lost.toml"),
    ] {
        rig.drop_files(names);
        assert!(rig.says(message), "{message}");
        assert!(rig.saved() == before && rig.host.take().is_empty());
    }
}

#[test]
fn a_file_over_the_window_is_told_what_it_takes() {
    let mut rig = Rig::new(Mode::Instrument);
    rig.ui.input_mut().hovered_files = vec![Default::default()];
    rig.settle();
    assert!(rig.says("Drop a preset, a scale, a key map, or recordings"));
}
