//! The player's set-up in a project: what MIDI has configured, and what format 1 lacked.

use serde_json::Value;
use test_host::vst3::Input;
use test_host::{Address, Plugin, Sent, param_id};

use crate::rig::*;
use crate::spectrum::*;

/// An upper zone of five members.
const CONFIGURATION: [(u8, u8); 3] = [(101, 0), (100, 6), (6, 5)];
/// A range of 24 semitones.
const RANGE: [(u8, u8); 3] = [(101, 0), (100, 0), (6, 24)];

/// A bend on one member, by the range that another member was sent.
fn assert_reopens_configured(state: &Value) {
    let note = Address::key(60).on_channel(11);
    let mut plugin = Kind::Instrument.restore(&to_stream(state));
    let audio = plugin.left(0.7, &[bend(0.0, 11, 0.25), strike(0.0, note)]);
    assert_pitches(&audio, &[66.0]);
}

#[test]
fn a_clap_host_hears_of_an_mpe_configuration_and_the_project_keeps_it() {
    let mut plugin = string("");
    let configuration = CONFIGURATION.map(|(number, value)| cc(0.0, 15, number, value));
    let range = RANGE.map(|(number, value)| cc(0.01, 14, number, value));
    plugin.left(0.1, &[configuration, range].concat());
    let sent = &plugin.player().unwrap().sent;
    for (id, value) in [("mpe", 1.0), ("mpe_upper", 5.0), ("mpe_range", 24.0)] {
        assert!(sent.contains(&Sent::Value(param_id(id), value)), "{id}");
    }
    plugin.activate(RATE).unwrap();
    assert_reopens_configured(&plugin.state());
}

#[test]
fn a_vst3_host_hears_of_an_mpe_configuration_and_the_project_keeps_it() {
    let mut plugin = Kind::Instrument.restore_as_vst3(&string("").state());
    for (channel, controllers) in [(15, CONFIGURATION), (14, RANGE)] {
        let items = controllers.map(|(number, value)| {
            let id = plugin.controller_id(channel, number.into());
            (0, Input::Param(id, f64::from(value) / 127.0))
        });
        plugin.play(64, &items);
    }
    for told in [(param_id("mpe"), 1.0), (param_id("mpe_range"), 0.25)] {
        assert!(plugin.sent.contains(&told), "{:?}", plugin.sent);
    }
    assert_reopens_configured(&serde_json::from_slice(&plugin.save()).unwrap());
}

#[test]
fn a_project_of_format_1_ignores_the_mix_controllers_even_once_it_is_saved_again() {
    let mixed = [cc(0.0, 0, 7, 50), cc(0.0, 0, 10, 127), cc(0.0, 0, 11, 64)];
    let play = |state: &Value, controllers: &[_]| {
        let mut plugin = Kind::Instrument.restore(&to_stream(state));
        plugin.left(0.3, &[controllers, &[on(0.05, 60)]].concat())
    };
    let old = include_str!("../fixtures/format-1/instrument-default.json");
    let old: Value = serde_json::from_str(old).unwrap();
    let saved_again = Kind::Instrument.restore(&to_stream(&old)).state();
    assert_ne!(saved_again["fields"]["format"], old["fields"]["format"]);
    assert!(play(&old, &mixed) == play(&old, &[]));
    assert!(play(&saved_again, &mixed) == play(&old, &[]));

    let new = Kind::Instrument.open().state();
    assert!(level_db(&play(&new, &mixed)) < level_db(&play(&new, &[])) - 23.0);
}

#[test]
fn the_registered_parameters_outlast_a_reset_and_a_reactivation() {
    let restarts: [fn(&mut Plugin); 2] = [Rig::reset, |plugin| plugin.activate(RATE).unwrap()];
    for restart in restarts {
        let mut plugin = string("");
        let entry = |(number, value)| [(101, 0), (100, number), (6, value)];
        let entries = [(0, 12), (1, 96), (2, 62)].map(entry);
        let timed = entries
            .as_flattened()
            .iter()
            .map(|it| cc(0.0, 0, it.0, it.1));
        plugin.left(0.01, &Vec::from_iter(timed));
        restart(&mut plugin);
        let sound = plugin.left(0.6, &[bend(0.0, 0, 1.0), on(0.01, 48)]);
        assert_pitches(span(&sound, 0.1..0.6), &[58.5]);
    }
}
