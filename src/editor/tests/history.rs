//! Undo, redo and A/B.

use egui::{Key, Modifiers, vec2};

use super::rig::Rig;
use crate::link::Side;
use crate::params::{Mode, Param, Patch};
use crate::presets::Tuning;

fn sound(rig: &Rig) -> (Patch, Side) {
    (rig.host.params.patch(), rig.saved().side)
}

#[test]
fn each_kind_of_gesture_is_one_step_back_and_forward_again() {
    let mut rig = Rig::on_strings();
    let mut tuning = Tuning::default();
    tuning.set_scale("q.scl", "q\n1\n50.0\n").unwrap();
    (rig.host.params).edit_saved(|saved| saved.side.choose_tuning(tuning));
    rig.settle();
    let gestures: [fn(&mut Rig); 9] = [
        |rig| rig.drag("Brightness", vec2(0.0, 44.0)),
        |rig| {
            (0..3).for_each(|_| rig.ui.key_press(Key::ArrowUp));
            rig.settle();
        },
        |rig| rig.drag("Partial 3 decay", vec2(0.0, -20.0)),
        |rig| rig.click("Bow"),
        |rig| rig.load("harpsichord"),
        |rig| {
            rig.click("Player page");
            rig.drag("Step 3 pitch", vec2(330.0, 30.0));
        },
        |rig| rig.double_click("Step 20 pitch"),
        |rig| rig.choose("Step 1 pitch", "Reverse"),
        |rig| {
            rig.click("Set-up page");
            rig.click("Clear scale");
        },
    ];
    let mut sounds = vec![sound(&rig)];
    for gesture in gestures {
        gesture(&mut rig);
        assert!(!sounds.contains(&sound(&rig)), "gesture {}", sounds.len());
        sounds.push(sound(&rig));
    }
    // The history outlasts the window.
    rig.open();
    for (step, before) in sounds.iter().enumerate().rev().skip(1) {
        rig.click("Undo");
        assert!(sound(&rig) == *before, "undoing gesture {step}");
    }
    assert_eq!(rig.shown("Presets"), "Default (edited)");
    for (step, after) in sounds.iter().enumerate().skip(1) {
        rig.click("Redo");
        assert!(sound(&rig) == *after, "redoing gesture {step}");
    }
}

#[test]
fn the_usual_keys_undo_and_redo_and_the_host_hears_whole_gestures() {
    let mut rig = Rig::new(Mode::Effect);
    rig.drag("String 1 Pan", vec2(44.0, 0.0));
    rig.host.take();
    let (ctrl, both) = (Modifiers::CTRL, Modifiers::CTRL | Modifiers::SHIFT);
    for (held, key, pan) in [
        (ctrl, Key::Z, 30.0),
        (both, Key::Z, 50.0),
        (ctrl, Key::Z, 30.0),
        (ctrl, Key::Y, 50.0),
    ] {
        rig.ui.key_press_modifiers(held, key);
        rig.settle();
        rig.expect_edit(Param::ResPan1, pan);
    }
    rig.click("String 2 Pan value");
    rig.ui.key_press_modifiers(ctrl, Key::Z);
    rig.settle();
    assert_eq!(rig.host.take(), [], "a text field has the keys");
}

#[test]
fn undo_leaves_automation_alone_and_a_new_edit_ends_the_redo() {
    let mut rig = Rig::on_strings();
    rig.drag("Knock", vec2(22.0, 0.0));
    rig.host.automate(Param::Decay, 9.0);
    rig.host.take();
    rig.click("Undo");
    rig.expect_edit(Param::Knock, 0.0);
    rig.drag("Click", vec2(22.0, 0.0));
    rig.host.take();
    rig.click("Redo");
    assert_eq!(rig.host.take(), []);
    assert_eq!(rig.host.params.value(Param::Decay), 9.0);
}

#[test]
fn a_and_b_are_two_sounds_with_their_own_histories_and_one_set_up() {
    let mut rig = Rig::new(Mode::Instrument);
    rig.load("koto");
    let a = sound(&rig);
    rig.click("Sound: B");
    assert!(sound(&rig) == a);
    rig.load("harpsichord");
    let b = sound(&rig);
    rig.click("Sound: A");
    assert!(sound(&rig) == a);
    rig.click("Undo");
    assert_eq!(rig.shown("Presets"), "Default");

    rig.choose("Sound: A", "Copy A to B");
    rig.click("Sound: B");
    assert_eq!(rig.shown("Presets"), "Default");
    rig.click("Undo");
    assert!(sound(&rig) == b);

    rig.host.automate(Param::Tune, 415.0);
    rig.click("Sound: A");
    assert_eq!(rig.host.params.value(Param::Tune), 415.0);
}

#[test]
fn a_project_holds_both_a_and_b() {
    let mut rig = Rig::new(Mode::Instrument);
    rig.load("koto");
    let a = sound(&rig);
    rig.click("Sound: B");
    rig.load("harpsichord");
    let mut reopened = rig.reopened();
    assert_eq!(reopened.shown("Presets"), "Harpsichord");
    reopened.click("Sound: A");
    assert!(sound(&reopened) == a);
    reopened.click("Sound: B");
    assert_eq!(reopened.shown("Presets"), "Harpsichord");
}
