//! VST3's own rules.

use std::mem;

use ::vst3::Steinberg::Vst::*;
use ::vst3::Steinberg::kResultOk;
use test_host::vst3::{Heard, Input, Plugin};
use test_host::{Address, param_id};

use crate::rig::{KINDS, Kind, RATE, Rig};
use crate::spectrum::*;

const WHEEL: i16 = 129;
const SECOND: usize = RATE as usize;
const NOTE: Address = Address {
    channel: 0,
    key: 60,
    id: 7,
};

/// The plain string of the CLAP tests.
fn string() -> Plugin {
    Kind::Instrument.restore_as_vst3(&crate::rig::string("").state())
}

fn cc(plugin: &Plugin, number: i16, value: u8) -> (i32, Input) {
    let id = plugin.controller_id(0, number);
    (0, Input::Param(id, f64::from(value) / 127.0))
}

fn wheel(plugin: &Plugin, travel: f64) -> (i32, Input) {
    (0, Input::Param(plugin.controller_id(0, WHEEL), travel))
}

fn left(plugin: &mut Plugin, items: &[(i32, Input)]) -> Vec<f32> {
    let [left, _] = plugin.play(SECOND, items);
    left
}

#[test]
fn it_sounds_as_the_clap_plugin_does() {
    let timed = [crate::rig::on(0.0, 60), crate::rig::off(0.5, 60)];
    let expected = crate::rig::string("").left(1.0, &timed);
    let note = Address::key(60);
    let items = [
        (0, Input::NoteOn(note, 0.0)),
        (24_000, Input::NoteOff(note)),
    ];
    assert!(left(&mut string(), &items) == expected);
}

#[test]
fn controllers_at_one_frame_work_in_whatever_order_their_queues_come() {
    // A reset, RPN 0, a range of seven semitones, and the null that closes the entry.
    let sent = [
        (121, 0),
        (101, 0),
        (100, 0),
        (6, 7),
        (38, 0),
        (101, 127),
        (100, 127),
    ];
    for first in 0..6 {
        for is_reversed in [false, true] {
            let mut plugin = string();
            let mut queues = [121, 101, 100, 6, 38, WHEEL];
            queues.rotate_left(first);
            if is_reversed {
                queues.reverse();
            }
            let mut items = vec![(0, Input::NoteOn(NOTE, 0.0))];
            for number in queues {
                let points = sent.iter().filter(|point| point.0 == number);
                items.extend(points.map(|&(number, value)| cc(&plugin, number, value)));
                items.extend((number == WHEEL).then(|| wheel(&plugin, 1.0)));
            }
            assert_pitches(span(&left(&mut plugin, &items), 0.3..1.0), &[67.0]);
        }
    }
}

#[test]
fn a_notes_own_tuning_is_heard_and_an_expression_adds_to_it() {
    let (mut plugin, tuning) = (string(), NoteExpressionTypeIDs_::kTuningTypeID);
    assert_pitches(
        &left(&mut plugin, &[(0, Input::NoteOn(NOTE, 50.0))]),
        &[60.5],
    );
    let up = Input::Expression(NOTE.id, tuning, 0.5 + 2.0 / 240.0);
    assert_pitches(span(&left(&mut plugin, &[(0, up)]), 0.3..1.0), &[62.5]);
}

#[test]
fn the_declared_defaults_of_expressions_and_controllers_change_nothing() {
    let (mut plugin, mut items) = (string(), vec![(0, Input::NoteOn(NOTE, 0.0))]);
    let expected = left(&mut string(), &items);
    let expressions = plugin
        .controller
        .cast::<INoteExpressionController>()
        .unwrap();
    let controls = Vec::from_iter((0..=WHEEL).map(|number| plugin.controller_id(0, number)));
    // SAFETY: zeros make valid structs, which are the room for the answers.
    unsafe {
        for index in 0..expressions.getNoteExpressionCount(0, 0) {
            let mut info = mem::zeroed();
            assert_eq!(
                expressions.getNoteExpressionInfo(0, 0, index, &mut info),
                kResultOk
            );
            items.push((
                0,
                Input::Expression(NOTE.id, info.typeId, info.valueDesc.defaultValue),
            ));
        }
        for index in 0..plugin.controller.getParameterCount() {
            let mut info = mem::zeroed();
            assert_eq!(
                plugin.controller.getParameterInfo(index, &mut info),
                kResultOk
            );
            if info.id == plugin.controller_id(0, 2) {
                assert_eq!(info.defaultNormalizedValue, 1.0, "a full breath");
            }
            if controls.contains(&info.id) {
                items.push((0, Input::Param(info.id, info.defaultNormalizedValue)));
            }
        }
    }
    assert!(items.len() > controls.len() + 4);
    let heard = left(&mut plugin, &items);
    let difference = Vec::from_iter(heard.iter().zip(&expected).map(|(a, b)| a - b));
    assert!(level_db(&difference) < level_db(&expected) - 80.0);
}

#[test]
fn pedal_and_wheel_outlast_a_pause_in_processing_and_the_sound_does_not() {
    let mut plugin = string();
    let held = [
        cc(&plugin, 64, 127),
        wheel(&plugin, 0.0),
        (0, Input::NoteOn(NOTE, 0.0)),
    ];
    plugin.play(4800, &held);
    plugin.set_processing(false);
    plugin.set_processing(true);
    assert_eq!(measure::peak(&left(&mut plugin, &[])), 0.0);
    let short = [(0, Input::NoteOn(NOTE, 0.0)), (480, Input::NoteOff(NOTE))];
    assert_pitches(span(&left(&mut plugin, &short), 0.5..1.0), &[58.0]);
}

#[test]
fn an_export_is_the_same_whatever_was_played_before_it() {
    let note = [(0, Input::NoteOn(NOTE, 0.0))];
    let export = |live_frames| {
        let mut plugin = Plugin::open(&Kind::Instrument.path());
        plugin.start(RATE);
        plugin.play(live_frames, &note);
        plugin.is_offline = true;
        [left(&mut plugin, &note), left(&mut plugin, &[])]
    };
    let first = export(1000);
    assert!(measure::peak(&first[1]) > 1e-4, "the note rings on");
    assert!(first == export(7777));
}

#[test]
fn a_block_of_no_frames_delivers_its_notes() {
    let mut plugin = string();
    plugin.play(0, &[(0, Input::NoteOn(NOTE, 0.0))]);
    assert_pitches(&left(&mut plugin, &[]), &[60.0]);
}

#[test]
fn latency_and_tail_are_right_before_the_first_block() {
    for kind in KINDS {
        let mut plugin = Plugin::open(&kind.path());
        let processor = plugin.processor.clone();
        // SAFETY: neither call takes anything.
        let told = || unsafe { (processor.getLatencySamples(), processor.getTailSamples()) };
        let latency = kind.start("").control.latency().unwrap() as u32;
        assert_eq!(told(), (latency, u32::MAX));
        plugin.start(RATE);
        assert_eq!(told(), (latency, u32::MAX));
        assert_eq!(plugin.callbacks.heard(), []);
    }
}

#[test]
fn a_loaded_state_is_whole_at_once_and_the_host_reads_the_values_again() {
    let (saved, mut plugin) = (string().save(), Plugin::open(&Kind::Instrument.path()));
    plugin.start(RATE);
    assert!(!plugin.load(&saved[..saved.len() / 2]));
    assert!(plugin.load(&saved));
    assert_eq!(plugin.save(), saved);
    assert_eq!(plugin.value(param_id("timbre")), 0.0);
    let values = RestartFlags_::kParamValuesChanged;
    assert_eq!(
        plugin.callbacks.heard(),
        [Heard::Programs, Heard::Restart(values)]
    );
}

#[test]
fn a_value_given_to_the_controller_reads_back_at_once_and_sounds_from_its_block() {
    let (mut plugin, tune) = (string(), param_id("tune"));
    // SAFETY: the arguments are plain numbers.
    unsafe { plugin.controller.setParamNormalized(tune, 0.0) };
    assert_eq!(plugin.value(tune), 0.0);
    assert_pitches(
        &left(&mut plugin, &[(0, Input::NoteOn(NOTE, 0.0))]),
        &[60.0],
    );
    plugin.play(64, &[(0, Input::Param(tune, 1.0))]);
    assert_eq!(plugin.value(tune), 1.0);
}
