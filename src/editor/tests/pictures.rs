//! Drawing partials, and what the pictures show of the bow, the pickup, sympathy and following.

use std::f32::consts::TAU;

use egui::vec2;
use egui_kittest::kittest::Queryable;

use super::rig::{RATE, Rig};
use crate::editor::views::resonator_string::ResonatorString;
use crate::params::{Mode, Param};
use crate::sound::{Drawing, KeyPitches};

fn harmonic_db(rig: &mut Rig, number: f64) -> f64 {
    rig.control(120, 0);
    rig.play(0.1);
    rig.strike(60);
    // A body's modes lie among the partials, and are over sooner.
    rig.play(0.2);
    let (sound, hertz) = (rig.play(0.4), measure::hertz(60.0));
    measure::Partial::near(&sound, RATE.into(), number * hertz, hertz).level_db
}

#[test]
fn a_dragged_bar_changes_its_partial_on_a_plain_and_on_a_voiced_string() {
    for preset in ["default", "nylon guitar"] {
        let mut rig = Rig::on_strings();
        rig.load(preset);
        rig.host.automate(Param::Timbre, 0.0);
        rig.host.automate(Param::ReverbMix, 0.0);
        let before = [2.0, 3.0].map(|number| harmonic_db(&mut rig, number));
        let bar = rig.rect("Partial 2 level");
        rig.drag_from(
            bar.center_top() + vec2(0.0, 10.0),
            vec2(30.0, bar.height() - 25.0),
        );
        let drawn = rig.saved().side.sound.drawing.get(2);
        assert!(drawn.level_db < -20.0 && drawn.decay == 1.0, "{drawn:?}");
        assert_eq!(
            rig.saved()
                .side
                .sound
                .drawing
                .to_string()
                .split(' ')
                .count(),
            1
        );

        let mut reopened = rig.reopened();
        let after = [2.0, 3.0].map(|number| harmonic_db(&mut reopened, number));
        assert!(
            after[0] < before[0] - 15.0 && (after[1] - before[1]).abs() < 2.0,
            "{preset}: {before:?}, {after:?}"
        );
    }
}

#[test]
fn a_drawing_marks_the_preset_is_saved_with_it_and_can_be_reset() {
    let mut rig = Rig::on_strings();
    for bar in ["Partial 4 decay", "Partial 5 level"] {
        rig.drag(bar, vec2(0.0, -25.0));
    }
    assert_eq!(rig.shown("Presets"), "Default (edited)");
    rig.click("Save preset");
    rig.click("Save");
    let saved = rig.library().list(Mode::Instrument).presets[0]
        .preset
        .sound
        .drawing;
    assert!(saved == rig.saved().side.sound.drawing && saved.get(4).decay < 1.0);

    rig.double_click("Partial 4 decay");
    assert_eq!(
        (
            rig.saved().side.sound.drawing.get(4).decay,
            rig.saved().side.sound.drawing.get(5)
        ),
        (1.0, saved.get(5))
    );
    rig.choose("Partial 1 level", "Reset all partials");
    assert_eq!(rig.saved().side.sound.drawing, Drawing::default());

    rig.click("Exciter: Morph");
    rig.drag("Partial 1 level", vec2(0.0, 25.0));
    assert_eq!(rig.saved().side.sound.drawing, Drawing::default());
}

#[test]
fn the_pickup_is_a_handle_under_the_strings() {
    let mut rig = Rig::on_strings();
    assert!(!rig.has("Pickup under the strings"));
    rig.host.automate(Param::Pickup, 50.0);
    rig.settle();
    rig.drag("Pickup under the strings", vec2(400.0, 0.0));
    rig.expect_edit(Param::PickupPosition, 50.0);
}

#[test]
fn a_bowed_string_is_shown_to_slip_for_the_share_of_the_string_that_lies_behind_the_bow() {
    for position in [10.0, 20.0] {
        let mut rig = Rig::on_strings();
        for (param, value) in [
            (Param::Bow, 1.0),
            (Param::Timbre, 50.0),
            (Param::PickPosition, position),
        ] {
            rig.host.automate(param, value);
        }
        rig.strike(55);
        rig.play(0.5);
        let slips = rig.view().strings[0].unwrap().slips.unwrap();
        assert_eq!(
            (slips & !slips.rotate_left(1)).count_ones(),
            1,
            "{slips:064b}"
        );
        let percent = slips.count_ones() as f32 / 0.64;
        assert!(
            (percent - position).abs() < 5.0,
            "{percent} % at {position} %"
        );
        assert!(rig.says(&format!("slips for {percent:.0} %")));
    }
}

#[test]
fn strings_that_ring_in_sympathy_are_shown() {
    let mut rig = Rig::on_strings();
    rig.host.automate(Param::Sympathy, 50.0);
    rig.control(64, 127);
    assert!(!rig.says("Strings in sympathy"));
    rig.strike(60);
    rig.play(0.5);
    assert!(rig.says("Strings in sympathy"));
}

#[test]
fn the_notes_that_the_resonator_follows_are_named() {
    let mut rig = Rig::new(Mode::Effect);
    rig.host.automate(Param::ResFollow, 2.0);
    rig.settle();
    assert!(rig.says("Listening"));
    let chord = |frame: usize| {
        let turns =
            |key: f64| (measure::hertz(key) * frame as f64 / f64::from(RATE)).fract() as f32;
        [62.0, 66.0, 69.0]
            .map(|key| 0.1 * (TAU * turns(key)).sin())
            .iter()
            .sum()
    };
    rig.feed((0..24_000).map(chord).collect());
    assert!(rig.ui.query_by_label("Following  D  F#  A").is_some());
}

#[test]
fn keys_and_resonator_strings_are_shown_at_the_pitches_of_an_mts_esp_master() {
    for mode in [Mode::Instrument, Mode::Effect] {
        let mut rig = Rig::new(mode);
        rig.host.automate(Param::Tune, 415.0);
        let mut session = rig.bare_session();
        // This master has every key a quarter tone sharp, and leaves out middle C.
        let master = KeyPitches(std::array::from_fn(|key| {
            (key != 60).then_some(key as f64 + 0.5)
        }));
        for (master, a4) in [(Some(&master), 452.893), (None, 415.0)] {
            rig.follow_master(master);
            session.begin_frame(&rig.ui.ctx);
            let shown = [
                session.key_hertz(69),
                2.0 * ResonatorString::all(&session)[2].hertz,
            ];
            assert!(
                shown.iter().all(|it| (it - a4).abs() < 0.01),
                "{shown:?}, not {a4} Hz"
            );
            assert_eq!(session.pitches().get(60).is_none(), master.is_some());
        }
    }
}
