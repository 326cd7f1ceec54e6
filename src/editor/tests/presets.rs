//! Favourites, the search's keys, Vary, program changes, and names in other scripts.

use egui::{Key, RawInput};

use rand::prelude::*;

use super::rig::{RATE, Rig};
use crate::editor::files::vary;
use crate::editor::theme::{self, Type};
use crate::params::{Mode, Param};
use crate::performance::{Event, Note};
use crate::presets::Preset;

fn star(rig: &mut Rig, name: &str) {
    rig.click("Search");
    rig.type_text(name);
    rig.move_to(rig.rect(name).center());
    let is_own = rig.has(&format!("Star your {name}"));
    rig.click(&format!("Star {}{name}", if is_own { "your " } else { "" }));
}

#[test]
fn favourites_are_kept_on_the_disk_and_chosen_by_program_changes_in_their_order() {
    let mut rig = Rig::new(Mode::Instrument);
    rig.click("Presets");
    for name in ["Koto", "Banjo", "Viola", "Banjo"] {
        star(&mut rig, name);
    }
    assert_eq!(rig.shown("Presets"), "Default");
    rig.open();
    rig.click("Presets");
    rig.click("Favourites");
    assert!(rig.has("Koto") && rig.has("Viola") && !rig.has("Banjo"));

    rig.change_program(1);
    assert_eq!(rig.shown("Presets"), "Default", "they are off at first");
    rig.click("Set-up page");
    rig.click("Program changes: Favourites");
    for (number, name) in [(1, "Viola"), (0, "Koto"), (2, "Koto")] {
        rig.change_program(number);
        assert_eq!(rig.shown("Presets"), name);
    }
}

#[test]
fn a_project_holds_the_presets_behind_its_program_changes() {
    let mut rig = Rig::new(Mode::Instrument);
    let mut own = Preset::new(Mode::Instrument, "Wug");
    own.patch.set(Param::Decay, 7.0);
    rig.library().save(&own).unwrap();
    rig.open();
    rig.click("Presets");
    for name in ["Koto", "Wug"] {
        star(&mut rig, name);
    }
    rig.click("Presets");
    rig.click("Set-up page");
    rig.click("Program changes: Favourites");

    // It has a library of its own, which is empty.
    let mut elsewhere = rig.reopened();
    elsewhere.change_program(1);
    assert_eq!(elsewhere.shown("Presets"), "Wug");
    assert_eq!(elsewhere.host.params.value(Param::Decay), 7.0);
}

#[test]
fn down_and_enter_in_the_search_load_the_first_match() {
    let mut rig = Rig::new(Mode::Instrument);
    rig.click("Presets");
    for (search, key, name) in [
        ("harp", Key::Enter, "Harp"),
        ("viol", Key::ArrowDown, "Viola"),
        ("qqq", Key::ArrowDown, "Viola"),
    ] {
        rig.click("Search");
        rig.type_text(search);
        rig.key(key);
        assert_eq!(rig.shown("Presets"), name);
    }
    rig.click("Search");
    rig.type_text("viol");
    rig.key(Key::ArrowDown);
    rig.key(Key::ArrowDown);
    assert_eq!(rig.shown("Presets"), "Violin");
}

#[test]
fn vary_is_one_step_that_can_be_undone() {
    for mode in Mode::ALL {
        let mut rig = Rig::new(mode);
        rig.click("Presets");
        rig.click("Vary");
        assert_eq!(rig.shown("Presets"), "Default (edited)");
        rig.click("Undo");
        assert_eq!(rig.shown("Presets"), "Default");
    }
}

#[test]
fn however_often_a_factory_sound_is_varied_it_keeps_its_level_and_its_way_of_playing() {
    let level_db = |preset: &Preset| {
        let (mut engine, note) = (
            preset.engine(RATE),
            Note {
                channel: 0,
                key: 55,
                id: None,
            },
        );
        let [mut left, mut right] = [(); 2].map(|()| vec![0.0; 20_000]);
        engine.handle(Event::NoteOn {
            note,
            velocity: 0.7,
        });
        engine.process(&mut left, &mut right);
        measure::level_db(&[left, right].concat())
    };
    let mut chance = SmallRng::seed_from_u64(1);
    for home in Preset::factory(Mode::Instrument) {
        let (mut sound, home_db) = (home.clone(), level_db(home));
        for _ in 0..3 {
            for _ in 0..10 {
                sound.patch = vary(&sound, &home.patch, &mut chance);
            }
            let change_db = level_db(&sound) - home_db;
            assert!(change_db.abs() < 6.0, "{}: {change_db} dB", home.name);
            assert_ne!(sound.patch, home.patch);
            for param in [
                Param::Exciter,
                Param::Bow,
                Param::Tune,
                Param::VoiceMode,
                Param::Strings,
                Param::Gain,
            ] {
                assert_eq!(sound.patch[param], home.patch[param]);
            }
        }
    }
}

/// Whether each letter is drawn as something of its own, and not as the box for a missing one.
fn is_drawn(text: &str) -> bool {
    let (ctx, mut is_drawn) = (egui::Context::default(), false);
    theme::install(&ctx);
    let mut output = ctx.run_ui(RawInput::default(), |ui| {
        let glyph = |letter: char| {
            let galley = Type::Body
                .ink(theme::IVORY)
                .layout(ui.painter(), &letter.to_string());
            galley.rows[0].glyphs[0].uv_rect
        };
        let missing = glyph('\u{10fffd}');
        is_drawn = text
            .chars()
            .map(glyph)
            .all(|it| !it.is_nothing() && it != missing);
    });
    output.textures_delta.clear();
    is_drawn
}

#[test]
fn emoji_are_drawn_and_so_are_the_scripts_that_the_system_has_a_font_for() {
    assert!(is_drawn("éЖλ🎸🎻"));
    let mut system = fontdb::Database::new();
    system.load_system_fonts();
    if system
        .faces()
        .any(|face| face.post_script_name.contains("CJK"))
    {
        assert!(is_drawn("琴こ가"));
    }
}

#[test]
fn a_lock_keeps_its_part_while_presets_are_browsed_and_stays_with_the_project() {
    let mut rig = Rig::new(Mode::Instrument);
    rig.host.automate(Param::ReverbMix, 77.0);
    rig.click("Presets");
    rig.click("Lock Reverb");
    let mut rig = rig.reopened();
    rig.load("koto");
    assert!((rig.host.params.value(Param::ReverbMix) - 77.0).abs() < 1e-3);
    assert_ne!(
        rig.host.params.value(Param::Decay),
        Param::Decay.spec().default
    );
    rig.click("Presets");
    rig.click("Lock Reverb");
    rig.click("Next preset");
    assert!(rig.host.params.value(Param::ReverbMix) < 70.0);
}

#[test]
fn a_preset_plays_its_phrase_without_being_loaded() {
    for (mode, name) in [(Mode::Instrument, "Koto"), (Mode::Effect, "Sitar Drone")] {
        let mut rig = Rig::new(mode);
        rig.click("Presets");
        rig.click("Search");
        rig.type_text(name);
        rig.click(&format!("Hear {name}"));
        assert!(measure::level_db(&rig.play(2.0)) > -45.0, "{name}");
        assert_eq!(
            (rig.shown("Presets"), rig.host.take()),
            ("Default".to_owned(), vec![])
        );
    }
}
