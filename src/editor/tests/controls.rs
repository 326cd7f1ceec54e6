//! What the host receives from knobs, switches and menus.

use std::collections::BTreeSet;
use std::sync::atomic::Ordering;

use egui::{Event, Key, Modifiers, MouseWheelSource, MouseWheelUnit, TouchPhase, vec2};
use egui_kittest::kittest::{NodeT, Queryable};

use super::rig::Rig;
use crate::editor::labels::caption;
use crate::params::{Mode, Param, Patch};

fn wheel(rig: &mut Rig, unit: MouseWheelUnit, amount: f32) {
    rig.ui.event(Event::MouseWheel {
        unit,
        delta: vec2(0.0, amount),
        modifiers: Modifiers::NONE,
        phase: TouchPhase::Move,
        source: MouseWheelSource::Unknown,
    });
}

#[test]
fn every_parameter_has_a_named_control_that_reaches_the_host() {
    for mode in Mode::ALL {
        let mut rig = Rig::new(mode);
        let mut missing: BTreeSet<Param> = mode.params().collect();
        rig.add_voicing();
        rig.visit_pages(|rig, _| {
            missing.retain(|&param| {
                let spec = param.spec();
                let Some(control) = rig.ui.query_by_label(spec.name) else {
                    return true;
                };
                let is_at_top = spec.default == spec.range.bounds().1;
                if is_at_top {
                    control.decrement_accesskit();
                } else {
                    control.increment_accesskit();
                }
                rig.settle();
                let values = rig.gesture(param);
                assert_eq!(values.len(), 1);
                assert_eq!(values[0] < spec.default, is_at_top, "{param:?}");
                assert_ne!(values[0], spec.default);
                rig.host.automate(param, spec.default);
                rig.settle();
                false
            });
        });
        assert_eq!(missing, BTreeSet::new());
    }
}

#[test]
fn a_drag_is_one_gesture_and_shift_makes_it_ten_times_finer() {
    let mut rig = Rig::new(Mode::Instrument);
    rig.drag("Brightness", vec2(0.0, 44.0));
    assert_eq!(
        rig.gesture(Param::Brightness)
            .iter()
            .map(|it| it.round())
            .collect::<Vec<_>>(),
        [65.0, 60.0, 55.0, 50.0]
    );
    rig.hold(Modifiers::SHIFT);
    rig.drag("Brightness", vec2(0.0, -44.0));
    rig.expect_edit(Param::Brightness, 52.0);
}

#[test]
fn a_click_edits_nothing_and_a_double_click_gives_the_presets_value() {
    let mut rig = Rig::new(Mode::Instrument);
    rig.load("koto");
    let presets = rig.host.params.value(Param::Decay);
    assert_ne!(presets, Param::Decay.spec().default);
    rig.host.take();
    rig.host.automate(Param::Decay, 11.0);
    rig.click("Decay");
    assert_eq!(rig.host.take(), []);
    rig.double_click("Decay");
    rig.expect_edit(Param::Decay, presets);
}

#[test]
fn a_run_of_notches_or_arrow_keys_is_one_gesture() {
    let mut rig = Rig::new(Mode::Effect);
    rig.move_to(rig.rect("String 2 Offset").center());
    for _ in 0..3 {
        wheel(&mut rig, MouseWheelUnit::Line, 1.0);
    }
    rig.settle();
    assert_eq!(rig.gesture(Param::ResOffset2), [8.0, 9.0, 10.0]);
    for _ in 0..8 {
        wheel(&mut rig, MouseWheelUnit::Point, -6.0);
    }
    rig.settle();
    assert_eq!(rig.gesture(Param::ResOffset2), [9.0, 8.0]);

    rig.click("String 1 Pan");
    rig.move_to(rig.rect("String 4 Q").center());
    rig.ui.key_press(Key::ArrowUp);
    rig.ui.key_press(Key::ArrowRight);
    rig.ui.key_press_modifiers(Modifiers::SHIFT, Key::ArrowDown);
    rig.settle();
    rig.expect_edit(Param::ResPan1, 33.8);
}

#[test]
fn a_typed_value_is_one_gesture() {
    let mut rig = Rig::new(Mode::Effect);
    let cases = [
        (Param::ResDecay1, "250 ms", 0.25),
        (Param::ResNote, "Db3", 49.0),
        (Param::ResWet, "-inf", -60.0),
        (Param::ResQ3, "7", 1.0),
    ];
    for (param, text, value) in cases {
        rig.click(&format!("{} value", param.spec().name));
        rig.ui.event(Event::Text(text.to_owned()));
        rig.key(Key::Enter);
        rig.expect_edit(param, value);
    }
    // The knob has the focus again, and Enter opens its value.
    rig.key(Key::Enter);
    rig.type_text("0,6");
    rig.key(Key::Enter);
    rig.expect_edit(Param::ResQ3, 0.6);
}

#[test]
fn text_that_is_wrong_abandoned_or_untouched_changes_nothing() {
    let mut rig = Rig::new(Mode::Instrument);
    rig.host.automate(Param::Decay, 1.23456);
    rig.click("Decay value");
    rig.key(Key::Enter);
    rig.click("Decay value");
    rig.type_text("9");
    rig.key(Key::Escape);
    assert!(!rig.has("Dismiss"));
    rig.click("Decay value");
    rig.type_text("long");
    rig.key(Key::Enter);
    assert!(rig.says("\"long\""));
    rig.click("Dismiss");
    assert!(!rig.says("\"long\""));
    assert_eq!(rig.host.take(), []);
}

#[test]
fn segments_menus_and_switches_send_their_choice() {
    let mut rig = Rig::on_strings();
    rig.click("Exciter: Hammer");
    rig.expect_edit(Param::Exciter, 2.0);
    rig.click("Damping");
    rig.click("Wiry bass");
    rig.expect_edit(Param::Damping, 1.0);
    rig.click("Body");
    rig.click("Banjo");
    rig.expect_edit(Param::Body, 4.0);
    rig.click("Set-up page");
    for state in [1.0, 0.0] {
        rig.click("MPE");
        rig.expect_edit(Param::Mpe, state);
    }
}

#[test]
fn automation_moves_a_knob_and_sends_nothing_back() {
    let mut rig = Rig::new(Mode::Instrument);
    rig.drag("Release", vec2(30.0, 0.0));
    rig.host.take();
    rig.host.automate(Param::Release, 2.5);
    rig.settle();
    assert_eq!(rig.shown("Release"), "2.5 s");
    assert_eq!(rig.host.take(), []);
}

#[test]
fn a_knob_keeps_its_value_while_the_host_is_not_processing() {
    let mut rig = Rig::new(Mode::Instrument);
    rig.host.is_stalled.store(true, Ordering::Relaxed);
    for shown in ["30 %", "50 %"] {
        rig.drag("Stiffness", vec2(0.0, -44.0));
        assert_eq!(rig.shown("Stiffness"), shown);
    }
    rig.host.automate(Param::Stiffness, 80.0);
    rig.settle();
    assert_eq!(rig.shown("Stiffness"), "80 %");
}

#[test]
fn closing_in_the_middle_of_a_drag_ends_the_gesture() {
    let mut rig = Rig::on_strings();
    let knob = rig.rect("Knock").center();
    rig.button(knob, true);
    rig.move_to(knob + vec2(22.0, 0.0));
    rig.close();
    rig.expect_edit(Param::Knock, 10.0);
}

#[test]
fn the_help_says_what_a_dimmed_control_needs() {
    let mut rig = Rig::on_strings();
    rig.click("Unison group");
    rig.move_to(rig.rect("Detune").center());
    assert!(rig.says("outer strings. Needs two or three strings"));
    rig.host.automate(Param::Strings, 2.0);
    rig.settle();
    assert!(rig.has(Param::Detune.spec().help));
    assert!(!rig.ui.get_by_label("Detune").accesskit_node().is_disabled());
}

#[test]
fn each_exciter_has_its_own_names_for_timbre_and_color() {
    let mut names = BTreeSet::new();
    for exciter in 0..4 {
        let mut patch = Patch::default();
        patch.set(Param::Exciter, exciter as f32);
        names.extend([Param::Timbre, Param::Color].map(|param| caption(param, &patch)));
    }
    assert_eq!(names.len(), 8);
}

#[test]
fn the_bow_is_a_fifth_exciter_with_its_own_names() {
    let mut rig = Rig::on_strings();
    rig.click("Bow");
    rig.expect_edit(Param::Bow, 1.0);
    rig.click("Exciter: Pluck");
    rig.expect_edit(Param::Bow, 0.0);
    let mut patch = Patch::default();
    patch.set(Param::Bow, 1.0);
    assert_eq!(
        [Param::Timbre, Param::Color].map(|it| caption(it, &patch)),
        ["Force", "Bite"]
    );
}

#[test]
fn a_bare_number_is_in_the_unit_that_the_control_shows() {
    let mut rig = Rig::new(Mode::Effect);
    for (param, before, text, value) in [
        (Param::ResDecay1, 0.18, "250", 0.25),
        (Param::ResDecay1, 2.0, "3", 3.0),
        (Param::ResCutoff1, 8000.0, "5", 5000.0),
        (Param::ResCutoff1, 8000.0, "900", 900.0),
    ] {
        rig.host.automate(param, before);
        rig.settle();
        rig.click(&format!("{} value", param.spec().name));
        rig.ui.event(Event::Text(text.to_owned()));
        rig.key(Key::Enter);
        let last = *rig.gesture(param).last().unwrap();
        assert!((last / value - 1.0).abs() < 1e-4, "{text} gave {last}");
    }
}

#[test]
fn an_exciter_that_is_chosen_in_any_way_is_heard() {
    let mut rig = Rig::on_strings();
    let ways: [fn(&mut Rig); 2] = [
        |rig| rig.click("Exciter: Hammer"),
        |rig| rig.key(Key::ArrowUp),
    ];
    for choose in ways {
        rig.host.automate(Param::Bow, 1.0);
        rig.settle();
        choose(&mut rig);
        assert_eq!(rig.host.params.value(Param::Bow), 0.0);
    }
    rig.click("Undo");
    assert_eq!(rig.host.params.value(Param::Bow), 1.0);
}
