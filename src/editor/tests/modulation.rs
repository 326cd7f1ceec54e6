//! Making, showing and undoing routes.

use egui::{Key, Modifiers, vec2};
use egui_kittest::kittest::Queryable;

use super::rig::Rig;
use crate::params::{Mode, Param};

fn routes(rig: &Rig) -> String {
    rig.saved().side.sound.routes.to_string()
}

#[test]
fn a_source_is_dragged_over_a_tab_to_a_knob_and_that_can_be_undone() {
    let mut rig = Rig::new(Mode::Instrument);
    rig.click("Modulation page");
    rig.button(rig.rect("Source Velocity").center(), true);
    rig.move_to(rig.rect("Add a route").center());
    rig.move_to(rig.rect("Strings page").center());
    rig.button(rig.rect("Stiffness").center(), false);
    assert_eq!(
        (routes(&rig), rig.host.take()),
        ("velocity>stiffness=25".to_owned(), vec![])
    );
    assert_eq!(rig.reopened().shown("Presets"), "Default (edited)");
    rig.click("Undo");
    assert_eq!(routes(&rig), "");
}

#[test]
fn the_keyboard_makes_a_route_from_a_knobs_menu() {
    let mut rig = Rig::new(Mode::Effect);
    rig.ui.get_by_label("Resonator Ring").focus();
    rig.settle();
    rig.ui.key_press_modifiers(Modifiers::SHIFT, Key::Enter);
    rig.settle();
    for key in [
        Key::ArrowDown,
        Key::ArrowDown,
        Key::ArrowDown,
        Key::Enter,
        Key::ArrowDown,
        Key::Enter,
    ] {
        rig.key(key);
    }
    assert_eq!(routes(&rig), "lfo_2>res_ring=25");
    rig.choose("Resonator Ring", "Remove LFO 2");
    assert_eq!(routes(&rig), "");
}

#[test]
fn the_list_changes_each_part_of_a_route_and_takes_no_thirteenth() {
    let mut rig = Rig::new(Mode::Instrument);
    rig.click("Modulation page");
    rig.click("Add a route");
    for (menu, item) in [
        ("Source of route 1", "Wheel"),
        ("Target of route 1", "Timbre"),
    ] {
        rig.click(menu);
        rig.click(item);
    }
    rig.drag("Amount of route 1", vec2(-200.0, 0.0));
    assert_eq!(routes(&rig.reopened()), "wheel>timbre=-100");
    rig.click("Undo");
    assert_eq!(routes(&rig), "wheel>timbre=8.33");
    (1..12).for_each(|_| rig.click("Add a route"));
    rig.choose("Gain", "Modulate by…");
    rig.click("By Key");
    assert!(rig.says("up to 12 routes"));
    rig.click("Remove route 1");
    assert_eq!(routes(&rig), ["lfo_1>pitch=8.33"; 11].join(" "));
}

#[test]
fn a_knob_knows_its_reach_and_the_value_that_sounds() {
    let mut rig = Rig::new(Mode::Instrument);
    for source in ["By Velocity", "By Key"] {
        rig.choose("Timbre", "Modulate by…");
        rig.click(source);
    }
    rig.strike(72);
    rig.play(0.1);
    let mut session = rig.bare_session();
    session.begin_frame(&rig.ui.ctx);
    let (reach, now) = session.reach_of(Param::Timbre).unwrap();
    assert_eq!(reach, 0.0..=0.75);
    assert!((now.unwrap() - (0.25 + 0.25 * 0.8 + 0.25 * 0.25)).abs() < 1e-4);
}

#[test]
fn a_macro_with_a_route_stands_on_the_first_page_under_its_name() {
    let mut rig = Rig::new(Mode::Instrument);
    assert!(!rig.has("Macro 2"));
    rig.choose("Decay", "Modulate by…");
    rig.click("By Macro 2");
    assert!(rig.has("Macro 2") && !rig.has("Macro 1"));
    rig.click("Modulation page");
    rig.click("Name of macro 2");
    rig.type_text(" Long  tail ");
    rig.key(Key::Enter);
    assert_eq!(rig.reopened().saved().side.sound.macros[1], "Long tail");
}

#[test]
fn any_matched_preset_can_be_the_second_voicing() {
    let mut rig = Rig::new(Mode::Instrument);
    rig.load("harpsichord");
    rig.click("Modulation page");
    rig.click("Second voicing");
    rig.click("nylon-guitar");
    assert_eq!(
        rig.reopened()
            .saved()
            .side
            .sound
            .second_voicing
            .unwrap()
            .name(),
        "nylon-guitar"
    );
    assert_eq!(rig.host.params.value(Param::Blend), 50.0);
    rig.click("Undo");
    assert_eq!(
        (
            rig.saved().side.sound.second_voicing,
            rig.host.params.value(Param::Blend)
        ),
        (None, 0.0)
    );
}

#[test]
fn another_second_voicing_marks_the_preset_as_edited() {
    let mut rig = Rig::new(Mode::Instrument);
    let presets = crate::presets::Preset::factory(Mode::Instrument);
    let blended = presets
        .iter()
        .find(|it| it.sound.second_voicing.is_some())
        .unwrap();
    rig.load(&blended.name);
    assert_eq!(rig.reopened().shown("Presets"), blended.name);
    rig.click("Modulation page");
    rig.click("Second voicing");
    rig.click("None");
    assert_eq!(rig.shown("Presets"), format!("{} (edited)", blended.name));
}
