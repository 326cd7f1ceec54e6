//! Scales and key maps, which reach a plugin inside its state.

use crate::rig::*;
use crate::spectrum::*;

/// The pitch of a key in 19 equal steps, with degree 0 on middle C.
fn in_19(key: i16) -> f64 {
    60.0 + f64::from(key - 60) * 12.0 / 19.0
}

#[test]
fn a_tuning_survives_a_save() {
    let mut first = string("");
    first.set_field("tuning", &equal_tuning(19, ""));
    let mut reopened = Kind::Instrument.restore(&first.control.save().unwrap());
    let audio = reopened.left(0.7, &[on(0.0, 53), on(0.0, 68)]);
    assert_pitches(&audio, &[in_19(53), in_19(68)]);
}

#[test]
fn a_tuning_loaded_during_playback_applies_to_the_next_note() {
    let mut plugin = string("");
    plugin.left(0.1, &[on(0.0, 70)]);
    plugin.set_field("tuning", &equal_tuning(19, ""));
    let audio = plugin.left(1.0, &[off(0.0, 70), on(0.0, 65)]);
    assert_pitches(span(&audio, 0.3..1.0), &[in_19(65)]);
    assert_absent(span(&audio, 0.3..1.0), 70.0);
}

#[test]
fn a_bend_under_another_scale_stays_in_semitones() {
    let mut plugin = string("bend_range=3");
    plugin.set_field("tuning", &equal_tuning(19, ""));
    let audio = plugin.left(1.1, &[on(0.0, 65), bend(0.1, 0, -1.0)]);
    assert_pitches(span(&audio, 0.5..1.1), &[in_19(65) - 3.0]);
}

#[test]
fn an_unmapped_key_is_silent_and_is_still_reported() {
    // Every other key is mapped, to the degrees in turn; key 60 is at 440 Hz.
    let keymap = "2\n0\n127\n60\n60\n440.0\n1\n0\nx\n";
    let mut plugin = string("");
    plugin.set_field("tuning", &equal_tuning(12, keymap));
    assert_eq!(peak(&plugin.left(0.2, &[on(0.0, 61), off(0.1, 61)])), 0.0);
    assert_eq!(plugin.ended(), [test_host::Address::key(61)]);
    assert_pitches(&plugin.left(0.6, &[on(0.0, 64)]), &[71.0]);
}

#[test]
fn pitches_beyond_any_string_stay_bounded_and_end() {
    let mut plugin = string("");
    plugin.set_field("tuning", &equal_tuning(1, ""));
    let timed = [0, 50, 70, 127].map(|key| [on(0.0, key), off(0.3, key)]);
    assert!(peak(&plugin.left(0.4, timed.as_flattened())) <= 1.0);
    plugin.assert_dies_within(3.0);
}

#[test]
fn the_resonator_follows_the_tuning_too() {
    let mut plugin = resonator("res_note=65");
    plugin.set_field("tuning", &equal_tuning(19, ""));
    let [left, _] = plugin.play_with(1.0, &[], &noise(0.2)).unwrap();
    assert_pitches(span(&left, 0.4..1.0), &[in_19(65)]);
}
