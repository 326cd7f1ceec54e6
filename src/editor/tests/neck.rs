//! The neck's fields, the fretboard, the key switches and the ready-made patterns.

use egui::{Key, Modifiers, vec2};

use super::rig::Rig;
use crate::editor::views::sequence::PATTERNS;
use crate::params::{Mode, Param};

fn guitar() -> Rig {
    let mut rig = Rig::new(Mode::Instrument);
    rig.load("nylon guitar");
    rig.click("Player page");
    rig.host.take();
    rig
}

fn retype(rig: &mut Rig, field: &str, text: &str) {
    rig.click(field);
    rig.ui.key_press_modifiers(Modifiers::COMMAND, Key::A);
    rig.type_text(text);
    rig.key(Key::Enter);
}

#[test]
fn a_tuning_is_chosen_or_typed_stays_with_the_project_and_can_be_undone() {
    let mut rig = guitar();
    rig.click("Tunings");
    rig.click("Drop D");
    assert_eq!(rig.saved().side.sound.neck.open_strings()[0], 38);
    retype(&mut rig, "Open strings", "c3, g3 Eb4");
    retype(&mut rig, "Frets", "0");
    let neck = rig.reopened().saved().side.sound.neck;
    assert_eq!((neck.open_strings(), neck.frets()), (&[48, 55, 63][..], 0));
    rig.click("Undo");
    assert_eq!(rig.saved().side.sound.neck.frets(), 19);
}

#[test]
fn a_wrong_field_says_what_is_allowed_and_changes_nothing() {
    let mut rig = guitar();
    let before = rig.saved().side.sound.neck;
    retype(&mut rig, "Open strings", "E2 H2");
    assert!(rig.says("open_strings has \"H2\"; write 1 to 12 notes"));
    assert_eq!(rig.saved().side.sound.neck, before);
}

#[test]
fn the_fretboard_plays_and_shows_where_each_note_is_stopped() {
    let mut rig = guitar();
    rig.click("Instrument page");
    rig.strike(48);
    rig.play(0.1);
    assert!(rig.says("C3 on string 5 at fret 3"));
    rig.button(
        rig.rect("Drawing of the instrument").left_bottom() + vec2(20.0, -10.0),
        true,
    );
    rig.play(0.1);
    assert!(rig.view().keys_held[40]);
}

#[test]
fn a_click_on_a_switch_keeps_its_articulation_until_the_next() {
    let mut rig = guitar();
    rig.click("Instrument page");
    for wanted in [1.0, 0.0] {
        rig.click("Muted switch");
        rig.expect_edit(Param::Articulation, wanted);
    }
    rig.click("Key Switches");
    assert!(!rig.has("Muted switch"));
}

#[test]
fn every_ready_made_pattern_plays_a_held_chord_in_its_own_way_and_is_one_change() {
    let (mut rig, mut seen) = (guitar(), Vec::new());
    for pattern in &PATTERNS {
        rig.click("Patterns");
        rig.click(pattern.name);
        let steps = rig.saved().side.sound.steps;
        assert!(!seen.contains(&steps), "{}", pattern.name);
        seen.push(steps);
        rig.control(120, 0);
        [60, 64, 67].into_iter().for_each(|key| rig.strike(key));
        assert!(
            measure::level_db(&rig.play(1.0)) > -50.0,
            "{}",
            pattern.name
        );
        rig.click("Undo");
        assert_eq!(rig.shown("Presets"), "Nylon Guitar");
    }
}
