//! Keys, pedals and voices.

use test_host::{Address, Message, Timed};

use crate::rig::*;
use crate::spectrum::*;

/// How many dB middle C ends below the same note held down.
fn loss_db(timed: &[Timed]) -> f64 {
    let [held, played] = [&[], timed].map(|timed| {
        let audio = string("release=0.15").left(1.0, &[&[on(0.01, 60)], timed].concat());
        level_db(span(&audio, 0.8..1.0))
    });
    held - played
}

#[test]
fn midi_notes_and_clap_notes_sound_alike() {
    let midi = [[0x90, 60, 127], [0x90, 60, 0]].map(Message::Midi);
    let as_midi = string("").left(0.5, &[midi[0].at(0.0), midi[1].at(0.3)]);
    let hard = Message::NoteOn(Address::key(60), 1.0).at(0.0);
    assert!(as_midi == string("").left(0.5, &[hard, off(0.3, 60)]));
    assert_pitches(span(&as_midi, 0.0..0.3), &[60.0]);
}

#[test]
fn the_sustain_pedal_is_a_continuous_damper() {
    let loss = |pedal| loss_db(&[cc(0.0, 0, 64, pedal), off(0.2, 60)]);
    let losses = [127, 96, 80, 64, 0].map(loss);
    assert_near(losses[0], 0.0, 0.5);
    assert!(losses.is_sorted_by(|a, b| a + 3.0 < *b), "{losses:?}");
    assert!(losses[4] > 60.0);
    assert!(loss_db(&[off(0.2, 60), cc(0.22, 0, 64, 127)]) < 20.0);
}

#[test]
fn sostenuto_holds_the_keys_that_were_down_and_no_others() {
    let pedal = |seconds, value| cc(seconds, 0, 66, value);
    assert_near(loss_db(&[pedal(0.1, 127), off(0.2, 60)]), 0.0, 0.5);
    assert!(loss_db(&[pedal(0.0, 127), off(0.2, 60)]) > 60.0);
    assert!(loss_db(&[pedal(0.1, 127), off(0.2, 60), pedal(0.3, 0)]) > 60.0);
}

#[test]
fn the_soft_pedal_softens() {
    assert!((2.0..12.0).contains(&loss_db(&[cc(0.0, 0, 67, 127)])));
}

#[test]
fn the_channel_mode_messages_do_what_midi_says() {
    let (pedal, mode) = (cc(0.0, 0, 64, 127), |number| cc(0.3, 0, number, 0));
    assert!(loss_db(&[pedal, mode(120)]) > 60.0);
    assert!(loss_db(&[mode(123)]) > 60.0);
    assert_near(loss_db(&[pedal, mode(123)]), 0.0, 0.5);
    assert_near(loss_db(&[mode(121)]), 0.0, 0.5);
    assert!(loss_db(&[pedal, off(0.2, 60), mode(121)]) > 60.0);

    let moved = [
        on(0.0, 60),
        bend(0.0, 0, 1.0),
        cc(0.0, 0, 1, 127),
        mode(121),
    ];
    assert_pitches(span(&string("").left(1.2, &moved), 0.6..1.2), &[60.0]);
}

#[test]
fn every_note_is_reported_once_when_it_has_faded() {
    let notes: Vec<_> = (40..60)
        .map(|key| Address::key(key).on_channel(key / 10).with_id(key.into()))
        .collect();
    let mut plugin = string("");
    let struck: Vec<_> = notes.iter().map(|&note| strike(0.0, note)).collect();
    plugin.left(0.2, &struck);
    assert_eq!(plugin.ended(), []);
    let released = notes.iter().map(|&note| Message::NoteOff(note).at(0.0));
    plugin.left(0.01, &released.collect::<Vec<_>>());
    plugin.assert_dies_within(1.5);
    assert_eq!(plugin.ended(), notes);
}

#[test]
fn a_released_note_is_stolen_before_a_held_one_and_is_reported() {
    let mut plugin = string("polyphony=2 release=8");
    let timed = [on(0.0, 60), on(0.1, 63), off(0.15, 63), on(0.2, 66)];
    let audio = plugin.left(1.0, &timed);
    assert_pitches(span(&audio, 0.4..1.0), &[60.0, 66.0]);
    assert_absent(span(&audio, 0.4..1.0), 63.0);
    assert_eq!(plugin.ended(), [Address::key(63)]);
}

#[test]
fn a_key_struck_again_takes_no_second_voice() {
    let note = |id| Address::key(66).with_id(id);
    let again = (1..20).map(|id| strike(f64::from(id) * 0.05, note(id)));
    // Each note overlaps the next, and the last is held.
    let ends = (1..19).map(|id| Message::NoteOff(note(id)).at(f64::from(id) * 0.05 + 0.06));
    let timed: Vec<_> = again.chain(ends).chain([on(0.0, 60)]).collect();
    let mut plugin = string("polyphony=2");
    assert_pitches(span(&plugin.left(1.6, &timed), 1.0..1.6), &[60.0, 66.0]);
    let ids: Vec<_> = plugin.ended().iter().map(|note| note.id).collect();
    assert_eq!(ids, Vec::from_iter(1..19));
}

/// Which of three notes, on two channels, still sound after a message.
fn survivors(first: &[Timed], message: Message) -> Vec<i16> {
    let notes = [(0, 60, 1), (0, 63, 2), (5, 66, 3)];
    let struck = notes.map(|(channel, key, id)| strike(0.0, Address { channel, key, id }));
    let audio = string("").left(1.0, &[first, &struck, &[message.at(0.1)]].concat());
    let sounds = |key: &i16| tone_db(span(&audio, 0.5..1.0), f64::from(*key)) > -80.0;
    [60, 63, 66].into_iter().filter(sounds).collect()
}

#[test]
fn releases_and_chokes_find_their_notes_through_wildcards() {
    let any = Address::ANY;
    for (address, left) in [
        (any, vec![]),
        (any.with_id(2), vec![60, 66]),
        (any.on_channel(0), vec![66]),
        (Address::key(66).on_channel(-1), vec![60, 63]),
        (Address::key(66), vec![60, 63, 66]),
        (Address::key(60).with_id(2), vec![60, 63, 66]),
    ] {
        for message in [Message::NoteOff(address), Message::Choke(address)] {
            assert_eq!(survivors(&[], message), left, "{message:?}");
        }
    }
}

#[test]
fn a_choke_silences_what_the_pedal_would_hold() {
    let (pedal, note) = ([cc(0.0, 0, 64, 127)], Address::key(63));
    assert_eq!(survivors(&pedal, Message::NoteOff(note)), [60, 63, 66]);
    assert_eq!(survivors(&pedal, Message::Choke(note)), [60, 66]);
}

#[test]
fn a_choke_is_quick_and_does_not_click() {
    let mut plugin = string("brightness=0 pick_angle=0 dynamic_level=-60 release=10");
    let choke = Message::Choke(Address::key(45)).at(0.5);
    let audio = plugin.left(0.7, &[on(0.0, 45), choke]);
    assert!(level_db(span(&audio, 0.55..0.6)) < level_db(span(&audio, 0.45..0.5)) - 40.0);
    assert!(roughness_db(span(&audio, 0.45..0.7)) < -45.0);
    assert_eq!(plugin.ended(), [Address::key(45)]);
}
