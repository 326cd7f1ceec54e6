//! The right-click menus, MIDI learn and the set-up.

use egui::Key;
use egui_kittest::kittest::Queryable;

use super::rig::Rig;
use crate::editor::readouts;
use crate::params::{Mode, Param};
use crate::sound::{Step, Steps};

#[test]
fn every_parameters_control_has_the_menu() {
    let mut rig = Rig::new(Mode::Instrument);
    let mut missing: Vec<_> = Mode::Instrument.params().collect();
    rig.add_voicing();
    rig.visit_pages(|rig, _| {
        missing.retain(|param| {
            let Some(control) = rig.ui.query_by_label(param.spec().name) else {
                return true;
            };
            control.click_secondary();
            rig.ui.run_steps(3);
            assert!(
                ["Type a value…", "Preset's value", "MIDI learn"].map(|it| rig.has(it))
                    == [true; 3],
                "{param:?}"
            );
            rig.ui.key_press(Key::Escape);
            rig.ui.run_steps(2);
            false
        });
    });
    assert_eq!((missing, rig.host.take()), (vec![], vec![]));
}

#[test]
fn the_menu_types_a_value_and_resets_it_on_knobs_and_choices() {
    let mut rig = Rig::on_strings();
    for (param, text, value) in [
        (Param::Decay, "250 ms", 0.25),
        (Param::Exciter, "hammer", 2.0),
        (Param::Damping, "One-zero", 2.0),
    ] {
        rig.choose(param.spec().name, "Type a value…");
        rig.type_text(text);
        rig.key(Key::Enter);
        rig.expect_edit(param, value);
        rig.choose(param.spec().name, "Default");
        rig.expect_edit(param, param.spec().default);
    }
}

#[test]
fn a_pan_reads_and_takes_left_centre_and_right() {
    for (value, shown) in [
        (0.0, "L 100"),
        (30.0, "L 40"),
        (50.0, "C"),
        (100.0, "R 100"),
    ] {
        assert_eq!(readouts::readout(Param::ResPan2, value), shown);
        assert_eq!(readouts::read(Param::Pan, shown, 0.0), Ok(value));
    }
    for (typed, value) in [("r", 100.0), ("20L", 40.0), ("75 %", 75.0)] {
        assert_eq!(readouts::read(Param::Pan, typed, 0.0), Ok(value));
    }
    assert!(
        readouts::read(Param::Pan, "lr", 0.0).is_err()
            && readouts::read(Param::Decay, "L", 1.0).is_err()
    );
}

#[test]
fn a_learnt_controller_turns_its_knob_outlasts_presets_and_is_saved_with_the_project() {
    let mut rig = Rig::new(Mode::Instrument);
    rig.choose("Brightness", "MIDI learn");
    assert!(rig.says("Move the MIDI controller"));
    rig.control(0, 1);
    rig.control(7, 20);
    assert!(!rig.says("Move the MIDI controller"));
    rig.load("koto");

    let mut rig = rig.reopened();
    rig.click("Strings page");
    for (value, shown) in [(127, "100 %"), (64, "50 %"), (0, "0 %")] {
        rig.control(7, value);
        assert_eq!(rig.shown("Brightness"), shown);
    }
    rig.strike(60);
    assert!(
        measure::peak(&rig.play(0.1)) > 0.01,
        "CC 7 is no longer the volume"
    );

    rig.click("Set-up page");
    rig.click("Forget the controller of Brightness");
    rig.control(7, 127);
    assert_eq!(rig.host.params.value(Param::Brightness), 0.0);
}

#[test]
fn a_learnt_controller_can_be_given_a_range_in_either_direction() {
    let mut rig = Rig::new(Mode::Instrument);
    rig.choose("Brightness", "MIDI learn");
    rig.control(21, 20);
    for (value, item) in [(80.0, "CC 21 starts here"), (30.0, "CC 21 ends here")] {
        rig.host.automate(Param::Brightness, value);
        rig.settle();
        rig.choose("Brightness", item);
    }
    let mut rig = rig.reopened();
    for (value, shown) in [(0, "80 %"), (64, "55 %"), (127, "30 %")] {
        rig.control(21, value);
        assert_eq!(rig.shown("Brightness"), shown);
    }
}

#[test]
fn learning_ends_at_escape_and_with_the_window() {
    let mut rig = Rig::new(Mode::Effect);
    for end in [|rig: &mut Rig| rig.key(Key::Escape), Rig::open] {
        rig.choose("Resonator Wet", "MIDI learn");
        end(&mut rig);
        rig.control(21, 20);
        assert_eq!(rig.saved().learnt.iter().count(), 0);
    }
}

#[test]
fn the_steps_menu_reworks_the_steps_that_are_played() {
    type Rework = fn(&mut [Step]);
    let mut rig = Rig::new(Mode::Instrument);
    rig.host.automate(Param::SeqLength, 16.0);
    rig.click("Player page");
    let mut wanted = Steps::default().0;
    let reworks: [(_, Rework); 3] = [
        ("Shift left", |it| it.rotate_left(1)),
        ("Reverse", <[Step]>::reverse),
        ("Shift right", |it| it.rotate_right(1)),
    ];
    for (item, rework) in reworks {
        rig.choose("Step 4 velocity", item);
        rework(&mut wanted[..16]);
        assert_eq!(rig.saved().side.sound.steps.0, wanted, "{item}");
    }

    rig.choose("Step 4 pitch", "Randomise in the scale");
    let random = rig.saved().side.sound.steps.0;
    assert!(random != wanted && random[16..] == wanted[16..]);
    assert!(
        random[..16]
            .iter()
            .all(|step| [0, 3, 7].contains(&(step.offset % 12)))
    );

    rig.choose("Step 4 rest", "Clear");
    assert!(
        rig.saved().side.sound.steps.0[..16]
            .iter()
            .all(|step| step.offset == 0)
    );
}
