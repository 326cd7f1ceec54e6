//! Learnt controllers and program changes, with no editor open.

use test_host::vst3::Input;
use test_host::{Address, Message, Sent, Timed, param_id};

use crate::presets::load;
use crate::rig::*;
use crate::spectrum::*;

/// Songs store these numbers, so they never change.
const PROGRAMS: [(u8, &str); 3] = [(0, "Electric Bass"), (11, "Nylon Guitar"), (23, "Koto")];

fn program(seconds: f64, number: u8) -> Timed {
    Message::Midi([0xc3, number, 0]).at(seconds)
}

#[test]
fn a_learnt_controller_acts_at_its_frame_as_automation_does_and_the_host_is_told() {
    let (mut learnt, mut automated) = (string(""), string(""));
    learnt.set_field("learnt", "brightness=21 gain=7 unknown=3 decay=500");
    let moves = [
        automated.turn(0.1, "brightness", "0"),
        automated.turn(0.2, "gain", "-20"),
    ];
    let wanted = automated.left(0.4, &[on(0.0, 60), moves[0], moves[1]]);
    assert!(learnt.left(0.4, &[on(0.0, 60), cc(0.1, 5, 21, 0), cc(0.2, 0, 7, 64)]) == wanted);
    assert!(
        learnt
            .player()
            .unwrap()
            .sent
            .contains(&Sent::Value(param_id("gain"), 0.5))
    );
    assert_eq!(learnt.state()["fields"]["learnt"], "brightness=21 gain=7");
}

#[test]
fn under_mpe_a_notes_slide_is_no_learnt_controller() {
    let mut plugin = string("mpe=On");
    plugin.set_field("learnt", "brightness=74");
    for (channel, shown) in [(3, "70 %"), (0, "100 %")] {
        plugin.left(0.01, &[cc(0.0, channel, 74, 127)]);
        assert_eq!(plugin.control.shown("brightness").unwrap(), shown);
    }
}

#[test]
fn a_host_that_zeroes_every_controller_has_said_nothing() {
    let play = |settings: &str, wipe: &[_]| {
        let mut plugin = string(settings);
        plugin.set_field("learnt", "brightness=20");
        plugin.set_field("programs", "Factory");
        let setup = [
            cc(0.0, 0, 7, 80),
            cc(0.0, 0, 10, 40),
            Message::Midi([0xe0, 0, 96]).at(0.0),
        ];
        plugin.left(0.4, &[&setup[..], &[on(0.005, 60)], wipe].concat())
    };
    for (moment, is_backwards) in [(0.01, false), (0.2, true)] {
        let channels = (0..16).flat_map(|channel| {
            let zeros = (0..128).map(move |number| cc(moment, channel, number, 0));
            zeros.chain([
                Message::Midi([0xe0 + channel, 0, 0]).at(moment),
                program(moment, 0),
            ])
        });
        let mut wipe = Vec::from_iter(channels);
        if is_backwards {
            wipe.reverse();
        }
        for settings in ["", "mpe=On"] {
            assert!(
                play(settings, &wipe) == play(settings, &[]),
                "{settings} at {moment} s"
            );
        }
    }
    // A song that fades in zeroes a good many too, and means it.
    let song = [121, 0, 32, 1, 64, 91, 93, 7, 10, 11].map(|number| cc(0.005, 0, number, 0));
    assert!(peak(&play("", &song)) < 1e-9);
}

#[test]
fn a_program_change_sounds_as_its_preset_at_once_and_the_project_saves_it() {
    for (number, name) in PROGRAMS {
        let mut wanted = Kind::Instrument.start("");
        assert!(load(&mut wanted, None, name));
        let wanted_sound = wanted.left(0.3, &[on(0.0, 52)]);

        let mut plugin = Kind::Instrument.start("");
        plugin.left(0.1, &[program(0.0, number)]);
        assert_eq!(
            plugin.state()["fields"]["preset"],
            "",
            "they are off at first"
        );
        plugin.set_field("programs", "Factory");
        plugin.activate(RATE).unwrap();
        assert!(
            plugin.left(0.3, &[program(0.0, 100), program(0.0, number), on(0.0, 52)])
                == wanted_sound
        );
        // Nothing but the audio thread knows of it so far.
        plugin.activate(RATE).unwrap();
        assert!(plugin.left(0.3, &[on(0.0, 52)]) == wanted_sound, "{name}");

        let state = plugin.state();
        assert_eq!(state["fields"]["preset"], name);
        assert!(
            Kind::Instrument
                .restore(&to_stream(&state))
                .left(0.3, &[on(0.0, 52)])
                == wanted_sound
        );
    }
}

#[test]
fn a_vst3_host_changes_programs_through_the_program_list() {
    let mut clap = Kind::Instrument.start("");
    clap.set_field("programs", "Factory");
    let mut plugin = Kind::Instrument.restore_as_vst3(&clap.state());
    let number = PROGRAMS[1].0;
    let change = plugin.program_change(3, number);
    let [left, _] = plugin.play(
        4800,
        &[(0, Input::NoteOn(Address::key(52), 0.0)), (0, change)],
    );
    assert!(left == clap.left(0.1, &[program(0.0, number), on(0.0, 52)]));
    assert!(plugin.sent.iter().any(|sent| sent.0 == param_id("decay")));
}

#[test]
fn the_low_byte_of_a_learnt_controller_gives_finer_steps() {
    let mut plugin = string("");
    plugin.set_field("learnt", "brightness=21");
    let mut travel = |messages: &[(u8, u8)]| {
        let timed = Vec::from_iter(messages.iter().map(|it| cc(0.0, 0, it.0, it.1)));
        plugin.left(0.01, &timed);
        plugin.control.value(param_id("brightness")).unwrap()
    };
    let [low, high] = [30, 31].map(|value| travel(&[(21, value)]));
    for fine in [32, 64, 96] {
        let share = (travel(&[(21, 30), (53, fine)]) - low) / (high - low);
        assert_near(share, f64::from(fine) / 128.0, 0.01);
    }
}

#[test]
fn notes_that_ring_through_a_change_of_preset_never_get_louder() {
    for (from, to) in (0..40).map(|number| (number, (number * 3 + 11) % 40)) {
        let [(kept, _), (changed, runs)] = [&[][..], &[program(0.3, to)]].map(|change| {
            let mut plugin = Kind::Instrument.open();
            plugin.set_field("programs", "Factory");
            plugin.activate(RATE).unwrap();
            let chord = [program(0.0, from), on(0.0, 45), on(0.0, 64)];
            let sound = plugin.left(0.6, &[&chord, change].concat());
            (sound, plugin.control.shown("seq_run").unwrap() == "On")
        });
        // A sequencer plays notes of its own.
        for seconds in [0.3..0.33, 0.33..0.6].into_iter().filter(|_| !runs) {
            let rise = level_db(span(&changed, seconds.clone())) - level_db(span(&kept, seconds));
            assert!(rise < 0.5, "{from} to {to}: {rise:.1} dB");
        }
    }
}
