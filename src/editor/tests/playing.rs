//! What the engine does when the pictures are played and dragged.

use egui::{Key, Modifiers, Pos2, pos2, vec2};

use egui_kittest::kittest::{NodeT, Queryable};

use super::rig::Rig;
use crate::editor::views::keyboard::pitch_x;
use crate::params::{Mode, Param};
use crate::performance::View;
use crate::presets::{Family, Preset};
use crate::sound::{KeyPitches, Step, Steps};

fn held_keys(view: &View) -> Vec<u8> {
    (0..128)
        .filter(|&key| view.keys_held[usize::from(key)])
        .collect()
}

/// A place at the back of a key, or on the ribbon.
fn above(rig: &Rig, name: &str, pitch: f32) -> Pos2 {
    let rect = rig.rect(name);
    pos2(pitch_x(rect, pitch), rect.top() + 8.0)
}

fn steps(rig: &Rig) -> [Step; 32] {
    rig.saved().side.sound.steps.0
}

#[test]
fn the_keyboard_plays_every_key_that_the_pointer_slides_over() {
    let mut rig = Rig::new(Mode::Instrument);
    rig.button(above(&rig, "Keyboard", 21.0), true);
    for key in 21..=108 {
        rig.move_to(above(&rig, "Keyboard", key as f32));
        assert_eq!(held_keys(&rig.view()), [key]);
    }
    rig.button(above(&rig, "Keyboard", 108.0), false);
    assert!(held_keys(&rig.view()).is_empty());
}

#[test]
fn the_front_of_a_key_is_louder_and_the_voices_are_counted() {
    let mut rig = Rig::new(Mode::Instrument);
    assert!(rig.has("0 voices"));
    let [back, front] = [0.0, 42.0].map(|forward| {
        let at = above(&rig, "Keyboard", 60.0) + vec2(0.0, forward);
        rig.button(at, true);
        let (key, velocity) = rig.view().last_note.unwrap();
        assert_eq!(key, 60);
        assert!(rig.has("1 voice"));
        rig.button(at, false);
        velocity
    });
    assert!(back < 0.5 && front > 0.9, "{back}, {front}");
}

#[test]
fn a_click_within_one_frame_plays_a_note_and_ends_it() {
    let mut rig = Rig::new(Mode::Instrument);
    let pos = above(&rig, "Keyboard", 64.0);
    rig.move_to(pos);
    let click = [true, false].map(|pressed| egui::Event::PointerButton {
        pos,
        button: egui::PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    });
    rig.ui.input_mut().events.extend(click);
    rig.ui.run();
    let view = rig.view();
    assert_eq!(view.last_note.unwrap().0, 64);
    assert!(held_keys(&view).is_empty());
}

#[test]
fn closing_releases_the_key_under_the_pointer() {
    let mut rig = Rig::new(Mode::Instrument);
    rig.button(above(&rig, "Keyboard", 60.0), true);
    assert_eq!(held_keys(&rig.view()), [60]);
    rig.close();
    rig.button(Pos2::ZERO, false);
    rig.play(0.1);
    rig.open();
    assert!(held_keys(&rig.view()).is_empty());
}

#[test]
fn the_ribbon_plucks_once_and_slides_to_any_pitch_under_any_scale() {
    let master = KeyPitches(std::array::from_fn(|key| Some(1.1 * key as f64)));
    let five = "five equal steps\n1\n240.0\n";
    for (scale, master) in [
        (None, None),
        (Some(five), None),
        (Some(five), Some(&master)),
    ] {
        let mut rig = Rig::new(Mode::Instrument);
        rig.follow_master(master);
        if let Some(scale) = scale {
            let params = &rig.host.params;
            params.edit_saved(|saved| {
                saved
                    .side
                    .sound
                    .tuning
                    .set_scale("five.scl", scale)
                    .unwrap()
            });
        }
        rig.button(above(&rig, "Ribbon", 57.3), true);
        let serial = rig.view().strings[0].unwrap().serial;
        for pitch in [57.3, 58.75, 69.5, 50.1] {
            rig.move_to(above(&rig, "Ribbon", pitch));
            rig.play(0.2);
            let view = rig.view();
            let string = view.strings[0].unwrap();
            assert!(
                (string.pitch - pitch).abs() < 0.01,
                "{} for {pitch}",
                string.pitch
            );
            assert_eq!((string.serial, view.voices), (serial, 1));
        }
        rig.button(above(&rig, "Ribbon", 50.1), false);
        assert!(held_keys(&rig.view()).is_empty());
    }
}

#[test]
fn the_pick_is_dragged_on_the_strings_and_the_partials_answer_at_once() {
    let mut rig = Rig::on_strings();
    let second_partial_db = |rig: &mut Rig| {
        let plot = rig.rect("Partials");
        rig.move_to(plot.left_center() + vec2(plot.width() * 1.8 / 32.4, 0.0));
        let says = |db: &i32| rig.says(&format!("Starts at −{db} dB"));
        (1..200).find(says).unwrap_or(0)
    };
    let before = second_partial_db(&mut rig);
    rig.drag("Pick on the strings", vec2(400.0, 0.0));
    rig.expect_edit(Param::PickPosition, 50.0);
    // Plucked in its middle, a string has no even partials.
    let after = second_partial_db(&mut rig);
    assert!(after > before + 20, "from −{before} to −{after} dB");
}

#[test]
fn a_resonator_string_is_plucked_by_a_click_and_retuned_by_a_drag() {
    let mut rig = Rig::new(Mode::Effect);
    assert_eq!(rig.shown("String 3"), "A3, 220.0 Hz");
    rig.click("String 3");
    let levels = rig.view().resonator.map(|string| string.level > 1e-3);
    assert_eq!(levels, [false, false, true, false]);
    assert_eq!(rig.host.take(), []);

    rig.drag("String 3", vec2(40.0, 0.0));
    rig.expect_edit(Param::ResOffset3, 17.0);
    rig.hold(Modifiers::SHIFT);
    rig.drag("String 3", vec2(-40.0, 0.0));
    rig.expect_edit(Param::ResFine3, -10.0);
    rig.hold(Modifiers::NONE);
    let hertz = rig.view().resonator[2].hertz;
    assert_eq!(rig.shown("String 3"), format!("D4, {hertz:.1} Hz"));

    // In the plot, a string follows the pointer: here to the place of the fourth.
    let tag = rig.rect("Tag of string 1").center();
    rig.drag_from(
        tag,
        vec2(rig.rect("Tag of string 4").center().x - tag.x, 0.0),
    );
    rig.expect_edit(Param::ResOffset1, 19.0);
}

#[test]
fn edited_steps_are_stored_and_played() {
    let mut rig = Rig::new(Mode::Instrument);
    rig.click("Player page");
    let mut wanted = Steps::default().0;
    rig.drag("Step 1 velocity", vec2(0.0, 100.0));
    wanted[0].velocity = 1;
    let top = rig.rect("Step 1 pitch").center_top() + vec2(0.0, 7.0);
    rig.drag_from(top, vec2(0.0, 0.0));
    rig.key(Key::ArrowDown);
    wanted[0].offset = 23;
    rig.click("Step 2 rest");
    wanted[1].rest = true;
    rig.double_click("Step 5 pitch");
    wanted[4].offset = 0;
    assert_eq!(steps(&rig), wanted);
    assert_eq!(rig.host.take(), []);

    rig.click("Sequencer");
    rig.expect_edit(Param::SeqRun, 1.0);
    let view = rig.view();
    assert_eq!(view.playhead, Some(1));
    assert_eq!(view.last_note, Some((64 + 23, 1.0 / 127.0)));
}

#[test]
fn one_stroke_draws_every_step_that_it_crosses() {
    let mut rig = Rig::new(Mode::Instrument);
    rig.click("Player page");
    let from = rig.rect("Step 9 pitch").center_bottom() - vec2(0.0, 7.0);
    let across = vec2(rig.rect("Step 24 pitch").center().x - from.x, 0.0);
    rig.drag_from(from, across);
    rig.drag("Step 9 rest", across);
    for (index, (step, before)) in steps(&rig).iter().zip(Steps::default().0).enumerate() {
        let is_crossed = (8..24).contains(&index);
        let offset = if is_crossed { -12 } else { before.offset };
        assert_eq!(
            (step.offset, step.rest),
            (offset, is_crossed),
            "step {index}"
        );
    }
}

#[test]
fn the_limiter_lights_while_it_works() {
    let mut rig = Rig::new(Mode::Instrument);
    let is_lit =
        |rig: &Rig| rig.ui.get_by_label("Limiter").accesskit_node().toggled() == Some(true.into());
    for (gain_db, must_light) in [(-20.0, false), (20.0, true)] {
        rig.host.automate(Param::Gain, gain_db);
        rig.strike(48);
        rig.play(0.1);
        assert_eq!(is_lit(&rig), must_light);
    }
    rig.settle();
    assert!(!is_lit(&rig));
}

#[test]
fn every_familys_drawing_is_played_by_the_pointer_and_by_the_keys() {
    let mut rig = Rig::new(Mode::Instrument);
    for family in Family::all(Mode::Instrument) {
        let mut presets = Preset::factory(Mode::Instrument).iter();
        rig.load(
            &presets
                .rfind(|it| it.family == *family && !it.patch.is_on(Param::SeqRun))
                .unwrap()
                .name,
        );
        let area = rig.rect("Drawing of the instrument");
        let keys = [0.3, 0.55].map(|share| {
            let at = area.lerp_inside(vec2(share, 0.55));
            rig.button(at, true);
            let held = held_keys(&rig.view());
            rig.button(at, false);
            assert_eq!(held.len(), 1, "{family:?}");
            held[0]
        });
        assert_ne!(keys[0], keys[1], "{family:?}");
        rig.ui.get_by_label("Drawing of the instrument").focus();
        rig.settle();
        rig.key(Key::ArrowUp);
        rig.ui.key_press(Key::Enter);
        rig.ui.run_steps(3);
        assert_eq!(held_keys(&rig.view()).len(), 1, "{family:?}");
        rig.settle();
        assert!(held_keys(&rig.view()).is_empty());
    }
}

#[test]
fn the_pitch_wheel_springs_back_the_mod_wheel_stays_and_a_pedal_lights() {
    let mut rig = Rig::new(Mode::Instrument);
    for (name, held, after) in [
        ("Pitch wheel", [1.0, 0.0], [0.0; 2]),
        ("Mod wheel", [0.0, 1.0], [0.0, 1.0]),
    ] {
        let top = rig.rect(name).center_top() + vec2(0.0, 1.0);
        for (is_down, wanted) in [(true, held), (false, after)] {
            rig.button(top, is_down);
            let now = rig.view().controllers;
            assert_eq!([now.bend, now.wheel], wanted, "{name}");
        }
    }
    rig.control(64, 127);
    rig.play(0.1);
    assert_eq!(
        rig.ui
            .get_by_label("Sustain pedal")
            .accesskit_node()
            .toggled(),
        Some(true.into())
    );
}
