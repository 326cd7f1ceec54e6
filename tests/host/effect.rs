//! Tautline FX: layouts, bypass, and the strings played from MIDI.

use test_host::{Plugin, Stereo, Timed};

use crate::rig::*;
use crate::spectrum::*;

fn with_layout(inputs: u32, outputs: u32, settings: &str) -> Plugin {
    let mut plugin = Kind::Effect.open();
    plugin.control.select_layout(inputs, outputs).unwrap();
    plugin.set(settings).unwrap();
    plugin.activate(RATE).unwrap();
    plugin.set_block_frames(2000);
    plugin
}

fn through(plugin: &mut Plugin, input: &Stereo) -> Stereo {
    plugin.play_with(0.5, &[], input).unwrap()
}

fn hum(hertz: f64, seconds: f64) -> Stereo {
    let sample = |frame| (f64::from(frame) * hertz * std::f64::consts::TAU / RATE).sin() as f32;
    [(); 2].map(|()| Vec::from_iter((0..(seconds * RATE) as u32).map(|it| 0.05 * sample(it))))
}

/// What rings after a gesture and then a burst of noise.
fn ringing(plugin: &mut Plugin, timed: &[Timed]) -> Vec<f32> {
    plugin.left(0.6, timed);
    let [left, _] = plugin.play_with(1.0, &[], &noise(0.2)).unwrap();
    span(&left, 0.3..1.0).to_vec()
}

#[test]
fn mono_to_stereo_is_stereo_with_the_input_on_both_sides() {
    let [mono, _] = noise(0.2);
    let spread = through(&mut with_layout(1, 2, ""), &[mono.clone(), Vec::new()]);
    assert!(spread == through(&mut with_layout(2, 2, ""), &[mono.clone(), mono]));
    assert!(spread[0] != spread[1]);
}

#[test]
fn on_a_mono_track_every_string_is_heard_whatever_its_pan() {
    let input = noise(0.2);
    let pans = |pan| format!("res_pan_1={pan} res_pan_2={pan} res_pan_3={pan} res_pan_4={pan}");
    let [mono, none] = through(&mut with_layout(1, 1, &pans(100)), &input);
    let [centred, _] = through(&mut with_layout(2, 2, &pans(50)), &input);
    assert!(none.is_empty());
    let [mono, centred] = [mono, centred].map(|audio| level_db(span(&audio, 0.25..0.5)));
    assert_near(mono, centred, 0.1);
    assert!(mono > -60.0);
}

#[test]
fn the_sides_share_nothing() {
    let [left, right] = noise(0.2);
    let both = through(&mut Kind::Effect.start(""), &[left, right.clone()]);
    let alone = through(&mut Kind::Effect.start(""), &[Vec::new(), right]);
    assert!(level_db(span(&alone[1], 0.3..0.5)) > -60.0);
    assert!(both[1] == alone[1]);
    assert!(level_db(&alone[0]) < -200.0);
}

#[test]
fn the_dry_path_is_exact_at_0_db_and_never_limited() {
    let loud = noise(0.5).map(|side| side.iter().map(|x| x * 30.0).collect());
    let mut plugin = Kind::Effect.start("res_dry=-20 res_wet=-inf");
    plugin.set("res_dry=0dB").unwrap();
    assert!(through(&mut plugin, &loud) == loud);
}

#[test]
fn bypass_fades_to_the_exact_input_and_back() {
    let input = hum(220.0, 2.0);
    let mut plugin = resonator("res_wet=-12");
    let timed = [(0.7, "On"), (1.4, "Off")].map(|(at, it)| plugin.turn(at, "bypass", it));
    let [left, _] = plugin.play_with(2.0, &timed, &input).unwrap();
    let is_dry =
        |start: f64| span(&left, start..start + 0.4) == span(&input[0], start..start + 0.4);
    assert_eq!([0.2, 0.9, 1.6].map(is_dry), [false, true, false]);
    assert!(roughness_db(span(&left, 0.6..2.0)) < -45.0);
}

#[test]
fn a_project_saved_bypassed_opens_bypassed() {
    let state = Kind::Effect.start("bypass=On").control.save().unwrap();
    let (mut plugin, input) = (Kind::Effect.restore(&state), noise(0.5));
    assert!(through(&mut plugin, &input) == input);
    plugin.reset();
    assert!(through(&mut plugin, &input) == input);
}

#[test]
fn keys_are_ignored_until_asked_for() {
    assert_pitches(&ringing(&mut resonator(""), &[on(0.0, 64)]), &[57.0]);
}

#[test]
fn in_transpose_a_key_sets_the_base_note_and_it_stays() {
    let mut plugin = resonator("res_midi=Transpose res_gain_2=0");
    let audio = ringing(&mut plugin, &[on(0.0, 52), on(0.1, 62), off(0.2, 62)]);
    assert_pitches(&audio, &[62.0, 69.0]);

    plugin.set("res_midi=Off res_decay_1=0.05").unwrap();
    plugin.left(6.0, &[]);
    plugin.set("res_decay_1=4").unwrap();
    assert_pitches(&ringing(&mut plugin, &[]), &[57.0, 64.0]);
}

#[test]
fn in_chord_the_keys_that_were_held_together_last_tune_the_strings() {
    let mut plugin = resonator("res_midi=Chord res_gain_2=0 res_gain_3=0 res_gain_4=0");
    let chord = [60, 63, 66, 70].map(|key| [on(0.06, key), off(0.12, key)]);
    let timed = [[on(0.0, 50), off(0.05, 50)]]
        .into_iter()
        .chain(chord)
        .flatten();
    let audio = ringing(&mut plugin, &timed.collect::<Vec<_>>());
    assert_pitches(&audio, &[60.0, 63.0, 66.0, 70.0]);
}

#[test]
fn a_key_glides_the_ringing_strings_without_a_click() {
    let mut plugin = resonator("res_midi=Transpose res_note=45 res_cutoff_1=500 res_decay_1=20");
    let [left, _] = (plugin.play_with(2.5, &[on(1.5, 50)], &hum(110.0, 0.5))).unwrap();
    assert!(roughness_db(span(&left, 1.4..2.0)) < -45.0);
    assert_pitches(span(&left, 1.9..2.5), &[50.0]);
}

#[test]
fn the_instruments_resonator_rings_on_after_the_key_is_up() {
    let tail = |switch: &str| {
        let mut plugin = string(&format!("res_on={switch} res_note=57"));
        level_db(span(
            &plugin.left(1.0, &[on(0.0, 57), off(0.3, 57)]),
            0.8..1.0,
        ))
    };
    assert!(tail("On") > -70.0 && tail("Off") < -110.0);
}
