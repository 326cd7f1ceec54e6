//! Bends, RPN, MPE, vibrato and note expressions.

use test_host::clack_host::events::event_types::NoteExpressionType::{self, *};
use test_host::{Address, Message, Timed, param_id};

use crate::rig::*;
use crate::spectrum::*;

/// The left side once a gesture at the start has settled.
fn settled(settings: &str, timed: &[Timed]) -> Vec<f32> {
    span(&string(settings).left(1.1, timed), 0.5..1.1).to_vec()
}

fn on_channel(channel: i16, key: i16) -> Timed {
    strike(0.0, Address::key(key).on_channel(channel))
}

/// Selects a registered parameter and gives it a value.
fn rpn(channel: u8, number: u8, coarse: u8, fine: u8) -> Vec<Timed> {
    let messages = [(101, 0), (100, number), (6, coarse), (38, fine)];
    Vec::from(messages.map(|(number, value)| cc(0.0, channel, number, value)))
}

fn express(id: i32, kind: NoteExpressionType, value: f64) -> Timed {
    Message::Expression(Address::ANY.with_id(id), kind, value).at(0.05)
}

/// Middle C with the id 1, and the F sharp above with the id 2.
fn pair_and(timed: Timed) -> [Timed; 3] {
    let note = |key, id| strike(0.0, Address::key(key).with_id(id));
    [note(60, 1), note(66, 2), timed]
}

#[test]
fn the_wheel_reaches_its_range_each_way_on_its_own_channel() {
    for (amount, pitch) in [(-1.0, 48.0), (0.0, 60.0), (1.0, 72.0)] {
        let timed = [on(0.0, 60), on_channel(3, 77), bend(0.1, 0, amount)];
        assert_pitches(&settled("bend_range=12", &timed), &[pitch, 77.0]);
    }
}

#[test]
fn rpn_0_sets_the_range_of_its_own_channel_in_semitones_and_cents() {
    let mut timed = rpn(0, 0, 7, 50);
    timed.extend([on(0.0, 60), on_channel(1, 70)]);
    timed.extend([bend(0.1, 0, -1.0), bend(0.1, 1, -1.0)]);
    assert_pitches(&settled("", &timed), &[52.5, 68.0]);
}

#[test]
fn turning_the_bend_range_takes_over_from_an_rpn() {
    let mut plugin = string("");
    let mut timed = rpn(0, 0, 12, 0);
    timed.extend([on(0.0, 60), bend(0.0, 0, -1.0)]);
    timed.push(plugin.turn(0.1, "bend_range", "3"));
    assert_pitches(span(&plugin.left(1.1, &timed), 0.5..1.1), &[57.0]);
}

#[test]
fn under_mpe_each_note_bends_by_itself_and_the_master_bends_all() {
    let mut timed = vec![on_channel(1, 60), on_channel(2, 67), bend(0.1, 1, -0.125)];
    assert_pitches(&settled("mpe=On", &timed), &[54.0, 67.0]);
    timed.push(bend(0.1, 0, -1.0));
    assert_pitches(&settled("mpe=On", &timed), &[52.0, 65.0]);
}

#[test]
fn under_mpe_one_key_can_sound_on_two_channels() {
    let timed = [bend(0.0, 1, -0.125), on_channel(1, 60), on_channel(2, 60)];
    assert_pitches(&settled("mpe=On", &timed), &[54.0, 60.0]);
}

#[test]
fn under_mpe_the_masters_pedal_holds_every_channel() {
    let lift = Message::NoteOff(Address::ANY).at(0.1);
    let timed = [cc(0.0, 0, 64, 127), on_channel(4, 60), lift];
    assert_pitches(&settled("mpe=On", &timed), &[60.0]);
}

#[test]
fn under_mpe_cc_74_is_the_brightness_of_its_own_note() {
    let treble = |channel, value| {
        let timed = [cc(0.0, channel, 74, value), on_channel(1, 60)];
        treble_db(&settled("mpe=On brightness=60", &timed))
    };
    assert!(treble(1, 127) > treble(1, 64) + 3.0);
    assert!(treble(1, 64) > treble(1, 0) + 3.0);
    assert_eq!(treble(2, 127), treble(2, 0));
}

#[test]
fn the_mod_wheel_and_mpe_pressure_give_vibrato() {
    let wander = |settings, message: [u8; 3]| {
        let timed = [on_channel(1, 81), Message::Midi(message).at(0.0)];
        wander_cents(&settled(settings, &timed), 81.0)
    };
    // The default depth is 50 cents each way.
    assert_near(wander("", [0xB1, 1, 127]), 100.0, 15.0);
    assert_near(wander("mpe=On", [0xD1, 127, 0]), 100.0, 15.0);
    assert!(wander("mpe=On", [0xD2, 127, 0]) < 1.0);
    assert!(wander("", [0xB1, 1, 0]) < 1.0);
}

#[test]
fn switching_mpe_leaves_no_bend_or_pressure_behind() {
    for (from, to) in [("On", "Off"), ("Off", "On")] {
        let mut plugin = string(&format!("mpe={from}"));
        let pressure = Message::Midi([0xD1, 127, 0]).at(0.0);
        let switch = plugin.turn(0.1, "mpe", to);
        plugin.left(0.2, &[bend(0.0, 1, 0.5), pressure, switch]);
        assert_pitches(&plugin.left(0.6, &[on_channel(1, 60)]), &[60.0]);
    }
}

#[test]
fn the_tuning_expression_moves_one_note_and_adds_to_the_wheel() {
    let mut timed = pair_and(express(1, Tuning, -3.25)).to_vec();
    assert_pitches(&settled("", &timed), &[56.75, 66.0]);
    timed.push(bend(0.1, 0, -1.0));
    assert_pitches(&settled("", &timed), &[54.75, 64.0]);
}

#[test]
fn the_volume_expression_is_the_gain_of_one_note() {
    let [plain, halved] = [1.0, 0.5].map(|gain| settled("", &pair_and(express(1, Volume, gain))));
    assert_near(tone_db(&halved, 60.0) - tone_db(&plain, 60.0), -6.02, 0.1);
    assert_near(tone_db(&halved, 66.0) - tone_db(&plain, 66.0), 0.0, 0.1);
}

#[test]
fn the_pan_expression_places_one_note() {
    let sides = string("").play(1.1, &pair_and(express(1, Pan, 0.0)));
    let [left, right] = sides.unwrap().map(|side| span(&side, 0.5..1.1).to_vec());
    assert!(tone_db(&left, 60.0) > tone_db(&right, 60.0) + 30.0);
    assert_near(tone_db(&left, 66.0), tone_db(&right, 66.0), 0.1);
}

#[test]
fn the_brightness_expression_changes_how_one_note_rings() {
    let eighth_partials = |value| {
        let audio = settled("brightness=60", &pair_and(express(1, Brightness, value)));
        [96.0, 102.0].map(|pitch| tone_db(&audio, pitch))
    };
    let [dull, plain, bright] = [0.3, 0.5, 1.0].map(eighth_partials);
    assert!(dull[0] + 1.0 < plain[0] && plain[0] + 1.0 < bright[0]);
    assert_near(dull[1], bright[1], 0.2);
}

#[test]
fn the_vibrato_and_pressure_expressions_shake_one_note() {
    for kind in [Vibrato, Pressure] {
        let note = |key, id| strike(0.0, Address::key(key).on_channel(1).with_id(id));
        let timed = [note(81, 1), note(87, 2), express(1, kind, 1.0)];
        let audio = settled("mpe=On", &timed);
        assert!(wander_cents(&audio, 81.0) > 50.0, "{kind:?}");
        assert!(wander_cents(&audio, 87.0) < 2.0, "{kind:?}");
    }
}

#[test]
fn a_new_note_does_not_inherit_the_expressions_of_an_earlier_one() {
    let first = strike(0.0, Address::key(60).with_id(1));
    let second = strike(0.2, Address::key(60).with_id(2));
    let muffle = [express(1, Tuning, 3.0), express(1, Volume, 0.0)];
    let audio = settled("", &[first, muffle[0], muffle[1], second]);
    assert_pitches(&audio, &[60.0]);
}

#[test]
fn a_host_modulates_a_parameter_for_one_note_and_the_other_stays_as_it_was() {
    let shorter = Message::Modulation(Address::ANY.with_id(2), param_id("decay"), -0.6).at(0.0);
    let [still, moved] = [express(2, Tuning, 0.0), shorter].map(|it| settled("", &pair_and(it)));
    let change = |key: f64| {
        let level =
            |audio: &[f32]| measure::follow(audio, RATE, measure::hertz(key), 20.0)[0].level_db;
        level(&moved) - level(&still)
    };
    assert!(change(60.0).abs() < 0.1, "{} dB", change(60.0));
    assert!(change(66.0) < -20.0, "{} dB", change(66.0));
}
