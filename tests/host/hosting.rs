//! The plugins under the ways in which hosts call them.

use test_host::{Address, Message};

use crate::rig::*;
use crate::spectrum::*;

#[test]
fn both_plugins_pass_the_installers_check() {
    for kind in KINDS {
        let peak = test_host::sound_check(&kind.path()).unwrap();
        assert!((0.003..1.0).contains(&peak), "{kind:?} rings at {peak}");
    }
}

#[test]
fn ids_and_names_are_those_that_projects_store() {
    let stored = [
        (c"tautline.instrument", c"Tautline", c"instrument"),
        (c"tautline.effect", c"Tautline FX", c"audio-effect"),
    ];
    for (kind, (id, name, feature)) in KINDS.into_iter().zip(stored) {
        let plugin = kind.open();
        let factory = plugin.control.instance.entry().get_plugin_factory();
        let listed: Vec<_> = factory.unwrap().plugin_descriptors().collect();
        assert_eq!(listed.len(), 1);
        assert_eq!((listed[0].id(), listed[0].name()), (Some(id), Some(name)));
        assert_eq!(listed[0].features().next(), Some(feature));
    }
}

#[test]
fn a_note_begins_at_its_own_frame_plus_the_reported_latency() {
    for frame in [0, 1, 31, 32, 511, 512, 777] {
        let mut plugin = string("exciter=Noise timbre=100");
        let latency = plugin.control.latency().unwrap();
        let audio = plugin.left(0.1, &[on(frame as f64 / RATE, 69)]);
        // The engine's guard against subnormal numbers lies far below this.
        let first = audio.iter().position(|sample| sample.abs() > 1e-12);
        assert_eq!(first, Some(frame + latency));
    }
}

#[test]
fn latency_is_known_from_the_first_activation() {
    for kind in KINDS {
        let mut plugin = kind.start("");
        plugin.phrase();
        assert_eq!(plugin.requests().restarts, 0);
        let most = if kind == Kind::Effect { 0 } else { 32 };
        assert!(plugin.control.latency().unwrap() <= most);
    }
}

#[test]
fn the_block_size_does_not_change_a_sample() {
    for kind in KINDS {
        let render = |block_frames| {
            let mut plugin = kind.start("res_lfo_depth=0.2");
            plugin.set_block_frames(block_frames);
            let mut timed = vec![on(0.013, 45), bend(0.1, 0, 0.4), off(0.3, 45)];
            timed.push(plugin.turn(0.2001, "tune", "450"));
            timed.push(plugin.turn(0.2507, "res_wet", "0"));
            plugin.play_with(0.5, &timed, &noise(0.3)).unwrap()
        };
        let reference = render(512);
        for block_frames in [1, 7, 61, 8192] {
            assert!(render(block_frames) == reference, "{kind:?} {block_frames}");
        }
    }
}

#[test]
fn automation_acts_within_a_block_and_not_before_its_frame() {
    let (mut plugin, input) = (Kind::Effect.start("res_wet=-inf"), noise(0.15));
    plugin.set_block_frames(8192);
    let fade = plugin.turn(0.05, "res_dry", "-inf");
    let [left, _] = plugin.play_with(0.15, &[fade], &input).unwrap();
    let first = (left.iter().zip(&input[0])).position(|(out, input)| out != input);
    assert!((2400..2400 + 64).contains(&first.unwrap()), "{first:?}");
}

#[test]
fn a_reset_or_a_new_activation_gives_the_first_bounce_again() {
    for kind in KINDS {
        let mut plugin = kind.start("res_lfo_depth=0.3");
        let first = plugin.phrase();
        let clutter = [cc(0.0, 0, 64, 127), bend(0.0, 0, 0.7), on(0.0, 52)];
        plugin.play_with(0.2, &clutter, &noise(0.2)).unwrap();
        plugin.reset();
        assert!(plugin.phrase() == first, "{kind:?} after a reset");
        plugin.activate(RATE).unwrap();
        assert!(plugin.phrase() == first, "{kind:?} activated anew");
    }
}

#[test]
fn a_new_sample_rate_keeps_the_pitch_and_an_absurd_one_is_refused() {
    let mut plugin = string("");
    plugin.left(0.1, &[on(0.0, 60)]);
    plugin.activate(2.0 * RATE).unwrap();
    // Measured as if at the usual rate, it is an octave down.
    assert_pitches(&plugin.left(0.5, &[on(0.0, 69)]), &[57.0]);
    for absurd in [0.0, -1.0, 1e9, f64::NAN] {
        assert!(plugin.activate(absurd).is_err(), "{absurd}");
    }
    plugin.activate(RATE).unwrap();
    assert_pitches(&plugin.left(0.5, &[on(0.0, 69)]), &[69.0]);
}

#[test]
fn the_host_may_sleep_only_while_all_is_silent() {
    for kind in KINDS {
        let mut plugin = kind.start("");
        plugin.assert_dies_within(0.0);
        plugin.phrase();
        assert!(!plugin.may_sleep(), "{kind:?}");
        plugin.assert_dies_within(10.0);
    }
}

#[test]
fn pedal_and_wheel_survive_the_hosts_sleep_but_not_its_reset() {
    let after = |is_reset: bool| {
        let mut plugin = string("");
        plugin.left(0.1, &[cc(0.0, 0, 64, 127), bend(0.0, 0, -1.0)]);
        plugin.sleep();
        if is_reset {
            plugin.reset();
        }
        plugin.left(1.5, &[on(0.0, 60), off(0.6, 60)])
    };
    assert_pitches(span(&after(false), 1.0..1.5), &[58.0]);
    let audio = after(true);
    assert_pitches(span(&audio, 0.0..0.6), &[60.0]);
    assert!(level_db(span(&audio, 1.0..1.5)) < -100.0);
}

#[test]
fn a_block_of_no_frames_delivers_its_events_and_takes_no_time() {
    let (mut plain, mut plugin) = (string(""), string(""));
    let expected = plain.left(0.4, &[on(0.0, 60), off(0.2, 60)]);
    let mut audio = Vec::new();
    for (_, message) in [on(0.0, 60), off(0.0, 60)] {
        let player = plugin.player().unwrap();
        player.play_block(0, &[(0, message)], [&[]; 2]).unwrap();
        audio.extend(plugin.left(0.2, &[]));
    }
    assert!(audio == expected);
}

#[test]
fn events_dated_past_the_block_act_at_its_end() {
    let mut plugin = string("");
    let (_, retune) = plugin.turn(0.0, "tune", "415");
    let late = [
        (64, Message::NoteOn(Address::key(69), 0.8)),
        (100_000, retune),
    ];
    let player = plugin.player().unwrap();
    player.play_block(64, &late, [&[]; 2]).unwrap();
    let lowered = pitch_at(415.0);
    assert_pitches(span(&plugin.left(1.0, &[]), 0.3..1.0), &[lowered]);
}

#[test]
fn the_host_is_told_the_number_of_voices() {
    let mut plugin = string("");
    let told = |plugin: &mut test_host::Plugin| {
        let voices = plugin.control.voices().unwrap();
        assert_eq!(voices.voice_capacity, 128);
        let changes = plugin.requests().voice_changes;
        (voices.voice_count, changes)
    };
    let (count, changes) = told(&mut plugin);
    assert_eq!(count, 64);
    for (step, (setting, count)) in (1..).zip([("polyphony=128", 128), ("voice_mode=Mono", 1)]) {
        plugin.set(setting).unwrap();
        plugin.left(0.01, &[]);
        assert_eq!(told(&mut plugin), (count, changes + step));
    }
}

#[test]
fn no_sample_is_subnormal_as_a_tail_fades() {
    for kind in KINDS {
        let mut plugin = kind.start("");
        let input = noise(1.0).map(|side| side.iter().map(|x| x * 1e-37).collect());
        let mut audio = plugin.phrase().concat();
        audio.extend(plugin.play_with(8.0, &[], &input).unwrap().concat());
        assert!(!audio.iter().any(|x| x.is_subnormal()), "{kind:?}");
    }
}
