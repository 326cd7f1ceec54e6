//! The magnetic pickup.

use super::*;

/// What the pickup does to a partial, in decibels.
fn gain_db(rig: &mut Rig, key: u8, number: u8, actions: &[Timed]) -> f64 {
    let [off, full] = [0.0, 100.0].map(|amount| {
        rig.engine.set(Param::Pickup, amount);
        let sound = rig.play(0.7, &[&[on(0.0, key, 0.8)], actions].concat());
        sound.harmonic_db(key, number, 0.4..0.7)
    });
    full - off
}

#[test]
fn partials_with_a_node_at_the_pickup_vanish_on_every_kind_of_string() {
    let bare = |rate, settings: &str| {
        Rig::bare(rate, &format!("pick_position=7 brightness=95 {settings}"))
    };
    let rigs = [
        ("plain", bare(44100.0, "")),
        ("a course", bare(96000.0, "strings=3 detune=3 coupling=0")),
        ("bowed", bare(RATE, "bow=On timbre=40")),
        ("voiced", Rig::steady("Nylon Guitar").with("neck=Off")),
    ];
    for (name, mut rig) in rigs {
        for (key, node) in [(40, 5), (57, 4), (69, 3)] {
            rig.engine
                .set(Param::PickupPosition, 100.0 / f32::from(node));
            assert_within(
                gain_db(&mut rig, key, node, &[]),
                -120.0..-25.0,
                (name, key),
            );
            assert_within(gain_db(&mut rig, key, node / 2, &[]), 0.0..4.0, (name, key));
        }
    }
}

#[test]
fn it_can_be_moved_under_a_ringing_note() {
    for (name, mut rig) in [
        ("plain", Rig::bare(RATE, "")),
        ("voiced", Rig::dry("Clean Electric")),
    ] {
        let moved = |from, to| {
            [(0.0, from), (0.2, to)]
                .map(|(time, place)| (time, Action::Set(Param::PickupPosition, place)))
        };
        assert_within(
            gain_db(&mut rig, 45, 4, &moved(12.5, 25.0)),
            -120.0..-25.0,
            name,
        );
        assert_within(gain_db(&mut rig, 45, 4, &moved(25.0, 12.5)), 3.0..6.0, name);
    }
}

#[test]
fn it_moves_under_a_voiced_note_without_a_click() {
    let mut rig = Rig::voiced(RATE, "note 57 88 0\np 1 5 0 0 0 5\np 2 5 0 6 0 5", "");
    let jumps = [
        (0.3, Param::Pickup, 100.0),
        (0.6, Param::PickupPosition, 50.0),
    ];
    let jumps = jumps.map(|(time, param, value)| (time + 0.0011, Action::Set(param, value)));
    let sound = rig.play(0.9, &[&jumps[..], &[on(0.0, 57, 0.8)]].concat());
    assert_smooth(&sound, 0.3, "on");
    assert_smooth(&sound, 0.6, "moved");
}
