//! The effect with an instrument's strings, and Listen.

use std::time::Duration;

use super::matching::finish;
use super::rig::{RATE, Rig};
use crate::params::{Mode, Param};
use crate::performance::{Event, Note};
use crate::presets::Preset;

const KEYS: [u8; 11] = [48, 52, 55, 57, 60, 62, 64, 67, 69, 71, 72];

fn ringing(rig: &Rig) -> Option<String> {
    rig.saved()
        .side
        .sound
        .instrument
        .map(|it| it.preset().name.clone())
}

/// Plays the keys into the effect, one after another, at a pace that the listener can follow.
fn play_track(rig: &mut Rig, keys: &[u8]) {
    let mut guitar = Preset::new(Mode::Instrument, "");
    guitar.patch.set(Param::ReverbMix, 0.0);
    let (mut engine, mut seconds) = (guitar.engine(RATE), 0.0);
    for &key in keys {
        let note = Note {
            channel: 0,
            key,
            id: None,
        };
        for event in [
            Event::NoteOn {
                note,
                velocity: 0.7,
            },
            Event::NoteOff(note.into(), 0.0),
        ] {
            let [mut left, mut right] = [(); 2].map(|()| vec![0.0; RATE as usize / 2]);
            engine.handle(event);
            engine.process(&mut left, &mut right);
            rig.feed(left);
            seconds += 0.5;
            while rig.heard_seconds() < seconds - 0.01 {
                std::thread::sleep(Duration::from_millis(5));
            }
        }
    }
}

fn listen(rig: &mut Rig, keys: &[u8]) {
    rig.click("Listen");
    assert!(rig.has("Play the track"));
    // The listener's thread has opened the tap once a sound counts.
    while rig.heard_seconds() == 0.0 {
        rig.feed(vec![2e-4]);
        std::thread::sleep(Duration::from_millis(5));
    }
    play_track(rig, keys);
}

#[test]
fn an_instrument_is_chosen_from_the_list_shown_kept_by_the_project_and_undone() {
    let mut rig = Rig::new(Mode::Effect);
    rig.click("Resonator Strings: Instrument");
    rig.play(0.1);
    assert!(rig.has("88 strings are open") && !rig.has("String 1 Pan"));
    rig.click("Clean Electric");
    rig.play(0.1);
    assert!(rig.has("Open strings: E2 A2 D3 G3 B3 E4"));
    assert_eq!(rig.reopened().saved().side.sound, rig.saved().side.sound);
    rig.click("Undo");
    assert_eq!(ringing(&rig), None);
    rig.play(0.1);
    rig.click("88 strings are open");
    assert!(
        measure::peak(&rig.play(0.2)) > 0.01,
        "a click plucks a string"
    );
}

#[test]
fn listen_shows_the_notes_saves_an_instrument_and_rings_with_it() {
    let mut rig = Rig::new(Mode::Effect);
    let taken = Preset::new(Mode::Instrument, "Track 1");
    rig.library().save(&taken).unwrap();
    rig.click("Match page");
    listen(&mut rig, &KEYS);
    while !rig.has("That is enough for an instrument") {
        std::thread::sleep(Duration::from_millis(20));
        rig.ui.step();
    }
    assert!(rig.says("C3   E3   G3"));
    rig.click("Stop and match");
    finish(&mut rig);
    assert_eq!(ringing(&rig).as_deref(), Some("Track 1 (2)"));
    assert_eq!(rig.host.params.value(Param::ResStrings), 1.0);
    let saved_keys = |rig: &Rig| {
        let listing = rig.library().list(Mode::Instrument);
        assert_eq!(listing.presets.len(), 2);
        assert_eq!(listing.find("Track 1").unwrap().unwrap().preset, taken);
        let voicing = listing
            .find("Track 1 (2)")
            .unwrap()
            .unwrap()
            .preset
            .sound
            .voicing
            .clone()
            .unwrap();
        Vec::from_iter(voicing.table().notes.iter().map(|it| it.key))
    };
    assert_eq!(saved_keys(&rig), KEYS);

    rig.click("Leave out");
    finish(&mut rig);
    assert_eq!(saved_keys(&rig).len(), KEYS.len() - 1);
}

#[test]
fn a_listen_that_is_cancelled_leaves_nothing() {
    let mut rig = Rig::new(Mode::Effect);
    rig.click("Match page");
    listen(&mut rig, &KEYS[..1]);
    rig.click("Cancel the match");
    while rig.library().recordings().read_dir().unwrap().count() > 0 {
        std::thread::sleep(Duration::from_millis(5));
    }
    assert_eq!(
        (
            ringing(&rig),
            rig.library().list(Mode::Instrument).presets.len()
        ),
        (None, 0)
    );
}
