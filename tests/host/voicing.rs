//! A voicing in a project: saved, damaged, and changed while notes ring.

use std::thread;

use test_host::{Address, Plugin, vst3};

use crate::rig::*;
use crate::spectrum::*;

/// A string with nothing but its first partial and one other.
fn two_partials(other: u8) -> String {
    format!(
        "against timbre 0\nagainst decay 8\nagainst stiffness 0\nnote 57 88 0\np 1 9 0 0 0 9\np {other} 9 0 0 0 9\n"
    )
}

fn voiced(text: &str) -> Plugin {
    let mut plugin = string("");
    plugin.load_voicing(text).unwrap();
    plugin
}

#[test]
fn a_reopened_project_has_its_voicing_and_the_same_sound_in_both_formats() {
    let mut first = string("");
    first.load_factory_voicing("steel-guitar").unwrap();
    let state = first.state();
    let mut reopened = Kind::Instrument.restore(&first.control.save().unwrap());
    assert_eq!(reopened.state(), state);
    let sound = reopened.left(0.5, &[on(0.0, 52)]);
    first.activate(RATE).unwrap();
    assert!(sound == first.left(0.5, &[on(0.0, 52)]));

    let mut other = Kind::Instrument.restore_as_vst3(&state);
    let note = (0, vst3::Input::NoteOn(Address::key(52), 0.0));
    assert!(other.play(sound.len(), &[note])[0] == sound);

    first.load_voicing("").unwrap();
    first.activate(RATE).unwrap();
    assert!(measure::difference_db(&sound, &first.left(0.5, &[on(0.0, 52)])) > -10.0);
}

#[test]
fn a_damaged_voicing_leaves_the_plain_string_and_costs_nothing_else() {
    let (plain, whole) = (string("").state(), two_partials(2));
    for (right, wrong) in [("0 9\n", "0 -9\n"), ("9 0 0", "9 NaN 0"), ("note", "nose")] {
        let (damaged, mut kept) = (whole.replace(right, wrong), plain.clone());
        assert!(voiced(&damaged).phrase() == string("").phrase());
        kept["fields"]["voicing"] = damaged.as_str().into();
        assert_eq!(voiced(&damaged).state(), kept);
    }
    assert_eq!(voiced(&whole).state()["fields"]["voicing"], whole);
}

#[test]
fn a_voicing_loaded_under_a_ringing_note_does_not_touch_it_and_the_next_note_has_it() {
    let alone = voiced(&two_partials(2)).left(1.0, &[on(0.0, 57)]);
    let mut plugin = voiced(&two_partials(2));
    let mut audio = plugin.left(0.5, &[on(0.0, 57)]);
    plugin.load_voicing(&two_partials(4)).unwrap();
    audio.extend(plugin.left(0.5, &[]));
    assert!(audio == alone);
    assert_pitches(span(&audio, 0.2..1.0), &[57.0, 69.0]);
    let next = plugin.left(1.0, &[off(0.0, 57), on(0.1, 57)]);
    assert_pitches(span(&next, 0.2..1.0), &[57.0, 81.0]);
    assert_absent(span(&next, 0.2..1.0), 69.0);
}

/// The plugin aborts if it allocates or frees on the audio thread.
#[test]
fn voicings_come_and_go_during_playback_without_the_audio_thread_freeing_any() {
    let texts = [
        two_partials(2),
        two_partials(3),
        String::new(),
        two_partials(5),
    ];
    let states = texts.map(|text| voiced(&text).control.save().unwrap());
    let mut plugin = string("");
    let (control, player) = (&mut plugin.control, plugin.player.as_mut().unwrap());
    player.block_frames = 32;
    let notes = Vec::from_iter((0..2000).map(|n| on(f64::from(n) * 0.01, 40 + n % 40)));
    thread::scope(|scope| {
        let playing = scope.spawn(|| player.play_with(20.0, &notes, &Default::default()));
        loop {
            states.iter().for_each(|state| control.load(state).unwrap());
            if playing.is_finished() {
                break;
            }
        }
        assert!(peak(&playing.join().unwrap().unwrap().concat()) <= 1.0);
    });
    plugin.reset();
    assert!(plugin.phrase() == Kind::Instrument.restore(&states[3]).phrase());
}

#[test]
#[cfg(target_os = "linux")]
fn an_instance_with_the_largest_factory_voicing_takes_less_than_16_megabytes() {
    crate::alone::run_alone("voicing::weigh_instances");
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "run by the test above in a process of its own, whose memory no other test uses"]
fn weigh_instances() {
    let start = || {
        let mut plugin = Kind::Instrument.start("polyphony=128");
        plugin.load_factory_voicing("grand-piano").unwrap();
        plugin.left(0.1, &Vec::from_iter((0..128).map(|key| on(0.0, key))));
        plugin
    };
    // The first brings in the code and the voicing, which the others share.
    let mut plugins = vec![start()];
    let resident = || crate::alone::resident_kilobytes().unwrap();
    let before = resident();
    plugins.extend((0..4).map(|_| start()));
    let megabytes = (resident() - before) * 1024.0 / 4e6;
    assert!((5.0..16.0).contains(&megabytes), "{megabytes} MB");
}
