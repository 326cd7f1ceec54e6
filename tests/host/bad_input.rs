//! Values that no host should send.

use test_host::clack_host::events::event_types::NoteExpressionType::*;
use test_host::{Address, Clock, Message};

use crate::rig::*;
use crate::spectrum::*;

/// Asserts that the instrument stays bounded, comes to rest, and then plays as ever.
#[track_caller]
fn assert_recovers(messages: &[Message]) {
    let mut plugin = string("");
    let mut timed: Vec<_> = messages.iter().map(|message| message.at(0.0)).collect();
    timed.push(off(0.2, 60));
    let audio = plugin.play(0.3, &timed).unwrap().concat();
    assert!(peak(&audio) <= 1.0, "{messages:?}");
    plugin.assert_dies_within(2.0);
    assert_pitches(&plugin.left(0.6, &[on(0.0, 60)]), &[60.0]);
}

#[test]
fn an_absurd_velocity_leaves_no_voice_stuck() {
    for velocity in ABSURD.into_iter().chain([0.0, 1e-40]) {
        assert_recovers(&[Message::NoteOn(Address::key(60), velocity)]);
    }
}

#[test]
fn an_absurd_expression_leaves_no_voice_stuck() {
    for kind in [
        Volume, Pan, Tuning, Vibrato, Expression, Brightness, Pressure,
    ] {
        for value in ABSURD {
            let expression = Message::Expression(Address::ANY, kind, value);
            assert_recovers(&[on(0.0, 60).1, expression]);
        }
    }
}

#[test]
fn a_note_with_no_key_and_midi_that_means_nothing_are_ignored() {
    let notes = [-1, 128, i16::MAX].map(|key| Message::NoteOn(Address::key(key), 1.0));
    let midi = [
        [0x90, 200, 100],
        [0xB0, 255, 255],
        [0xC0, 5, 0],
        [0xF8, 0, 0],
        [0; 3],
    ];
    let nonsense = [
        &notes[..],
        &midi.map(Message::Midi),
        &[Message::Param(1, 0.5)],
    ]
    .concat();
    let timed: Vec<_> = nonsense.iter().map(|message| message.at(0.0)).collect();
    assert_eq!(peak(&string("").left(0.1, &timed)), 0.0);
}

#[test]
fn an_absurd_value_of_every_parameter_keeps_the_sound_bounded() {
    for kind in KINDS {
        for value in ABSURD {
            let mut plugin = kind.start("");
            let params = plugin.control.params().unwrap();
            let modulation = |id, offset| Message::Modulation(Address::ANY, id, offset);
            for message in [Message::Param, modulation] {
                let all: Vec<_> = params.iter().map(|it| message(it.id, value)).collect();
                plugin.flush(&all).unwrap();
                assert!(peak(&plugin.phrase().concat()) <= 2.0, "{kind:?} {value}");
            }
            kind.restore(&plugin.control.save().unwrap());
        }
    }
}

#[test]
fn an_absurd_transport_neither_hangs_nor_floods_the_sequencer() {
    for value in ABSURD.into_iter().chain([0.0]) {
        let looping = |start, end| Clock {
            loop_beats: Some((start, end)),
            ..Clock::playing(120.0, 0.0)
        };
        let (tempo, beats) = (Clock::playing(value, 0.0), Clock::playing(120.0, value));
        for clock in [tempo, beats, looping(value, 1e-9), looping(0.0, value)] {
            let mut plugin = string("seq_run=On seq_sync=1/32");
            let tell = |tick| Message::Clock(clock).at(f64::from(tick) * 0.007);
            let timed: Vec<_> = (0..40).map(tell).collect();
            assert!(peak(&plugin.left(0.3, &timed)) <= 1.0, "{clock:?}");
            plugin.set("seq_run=Off").unwrap();
            plugin.assert_dies_within(2.0);
        }
    }
}

#[test]
fn an_absurd_sample_neither_comes_out_as_nan_nor_lingers() {
    for settings in ["", "bypass=On"] {
        for sample in ABSURD {
            let (mut plugin, mut input) = (Kind::Effect.start(settings), noise(0.2));
            input[0][1000] = sample as f32;
            let [left, _] = plugin.play_with(1.0, &[], &input).unwrap();
            assert!(left.iter().all(|x| x.is_finite()), "{sample} {settings}");
            assert!(peak(span(&left, 0.5..1.0)) < 0.3, "{sample} {settings}");
            plugin.assert_dies_within(10.0);
        }
    }
}
