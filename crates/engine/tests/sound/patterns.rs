//! Chord shapes, strums from keys, and the sequencer's Arpeggio and Strum with their gate and swing.

use super::*;

const C_MAJOR: [u8; 5] = [48, 52, 55, 60, 64];
const A_MINOR: [u8; 5] = [45, 52, 57, 60, 64];

/// Four steps a second.
fn sequenced(steps: &str, settings: &str) -> Rig {
    let mut rig = Rig::bare(
        RATE,
        &format!("seq_run=On seq_rate=4 release=0.02 {settings}"),
    );
    rig.edit_tables(|tables| tables.steps = steps.parse().unwrap());
    rig
}

/// The keys that sound after a time, in the order in which they were struck.
fn order(rig: &mut Rig, seconds: f64, actions: &[Timed]) -> Vec<u8> {
    rig.play(seconds, actions);
    let mut strings = Vec::from_iter(rig.view().strings.into_iter().flatten());
    strings.sort_by_key(|string| string.serial);
    strings.iter().map(|string| string.key).collect()
}

#[test]
fn three_keys_become_a_shape_however_they_arrive_and_fewer_stay_themselves() {
    let mut rig = Rig::bare(RATE, "neck=On chord_shapes=On strum=0.03 release=0.02");
    assert_eq!(rig.keys_after(0.2, &chord(0.0, &[72, 76])), [72, 76]);
    assert_eq!(rig.keys_after(0.2, &chord(0.0, &[72, 76, 79])), C_MAJOR);
    assert_eq!(
        rig.keys_after(
            0.2,
            &[on(0.0, 76, 0.8), on(0.01, 72, 0.8), on(0.025, 69, 0.8)]
        ),
        A_MINOR
    );
    // The next chord's key comes down just before the last one's comes up.
    let legato = [
        &chord(0.0, &[60, 64, 67])[..],
        &[on(0.3, 57, 0.8), off(0.32, 67)],
    ]
    .concat();
    assert_eq!(rig.keys_after(0.6, &legato), A_MINOR);
}

#[test]
fn a_shape_rings_until_its_last_key_is_up_and_each_key_is_reported_once() {
    let mut rig = Rig::bare(RATE, "chord_shapes=On strum=0.1 release=0.02");
    let actions = [held(0.0..0.3, 60), held(0.0..0.3, 64), held(0.0..0.6, 67)].concat();
    assert_eq!(rig.keys_after(0.5, &actions[..5]), C_MAJOR);
    for actions in [
        actions,
        [60, 64, 67].map(|key| held(0.0..0.01, key)).concat(),
    ] {
        rig.engine.reset();
        rig.ended();
        rig.play(2.0, &actions);
        assert!(!rig.engine.is_sounding());
        assert_eq!(rig.ended().len(), 3);
    }
}

#[test]
fn a_key_that_no_shape_has_room_for_still_sounds() {
    let cluster = [60, 61, 62, 63, 64, 65, 66, 68];
    let sounding = Rig::bare(RATE, "chord_shapes=On").keys_after(0.2, &chord(0.0, &cluster));
    assert!(
        cluster
            .iter()
            .all(|key| sounding.iter().any(|it| it % 12 == key % 12)),
        "{sounding:?}"
    );
}

#[test]
fn the_strum_keys_strike_the_held_chord_again_in_their_direction() {
    for (settings, keys) in [
        ("chord_shapes=On", &C_MAJOR[..]),
        ("chord_shapes=Off", &[60, 64, 67]),
    ] {
        let mut rig = Rig::bare(
            RATE,
            &format!("key_switches=On strum=0.05 release=0.02 {settings}"),
        );
        let strummed =
            |switch: u8| [&chord(0.0, &[60, 64, 67])[..], &held(0.5..0.52, switch)].concat();
        assert_eq!(order(&mut rig, 0.7, &strummed(11)), keys);
        assert_eq!(
            order(&mut rig, 0.7, &strummed(10)),
            Vec::from_iter(keys.iter().copied().rev())
        );
        rig.play(
            2.0,
            &[&strummed(10)[..], &[60, 64, 67].map(|key| off(0.51, key))].concat(),
        );
        assert!(!rig.engine.is_sounding(), "{settings}");
    }
}

#[test]
fn an_arpeggio_counts_the_held_keys_into_the_next_octaves_and_rests_without_them() {
    let mut rig = sequenced("0 2 3 7 -1", "seq_mode=Arpeggio");
    for (step, key) in (0..).zip([60, 67, 72, 87, 55]) {
        assert_eq!(
            rig.keys_after(0.25 * f64::from(step) + 0.2, &chord(0.0, &[67, 60, 63])),
            [key]
        );
    }
    assert_eq!(measure::peak(&rig.play(1.0, &[]).left), 0.0);
    let mut picked = sequenced("0 2 4", "seq_mode=Arpeggio neck=On chord_shapes=On");
    assert_eq!(
        picked.keys_after(0.7, &chord(0.0, &[60, 64, 67])),
        [48, 55, 64]
    );
}

#[test]
fn strums_go_by_the_beat_ring_through_rests_and_can_be_partial_or_muted() {
    let mut rig = sequenced(
        "0 - 0 3 -1",
        "seq_mode=Strum chord_shapes=On strum=0.04 strum_direction=Alternating",
    );
    let keys = chord(0.0, &[60, 64, 67]);
    for seconds in [0.2, 0.45, 0.7] {
        assert_eq!(order(&mut rig, seconds, &keys), C_MAJOR);
    }
    assert_eq!(order(&mut rig, 0.95, &keys), [48, 52, 64, 60, 55]);
    let sound = rig.play(1.25, &keys);
    assert!(sound.level_db(1.0..1.06) > sound.level_db(1.2..1.25) + 30.0);
    assert!(sound.level_db(0.0..0.005) > -70.0);
}

#[test]
fn a_chord_that_is_a_little_late_still_gets_its_step() {
    let mut rig = sequenced("0 - - -", "seq_mode=Strum chord_shapes=On");
    assert_eq!(rig.keys_after(0.2, &chord(0.04, &[60, 64, 67])), C_MAJOR);
    assert_eq!(rig.keys_after(0.4, &chord(0.15, &[60, 64, 67])), [0; 0]);
}

#[test]
fn no_two_strums_are_alike_once_the_player_lives() {
    for (life, range) in [(0, -300.0..-30.0), (70, -10.0..6.0)] {
        let sound = sequenced(
            "0",
            &format!("seq_mode=Strum strum=0.04 seq_gate=50 life={life}"),
        )
        .play(1.0, &chord(0.0, &C_MAJOR));
        assert_within(
            measure::difference_db(sound.span(0.25..0.35), sound.span(0.75..0.85)),
            range,
            life,
        );
    }
}

#[test]
fn swing_delays_every_second_step_and_the_gate_ends_each_in_every_mode() {
    for mode in ["Transpose", "Arpeggio", "Strum"] {
        let sound =
            sequenced("0", &format!("seq_mode={mode} seq_swing=40 seq_gate=40")).hold(69, 1.0);
        for (start, length) in [(0.0, 0.35), (0.35, 0.15), (0.5, 0.35), (0.85, 0.15)] {
            let (gate, end) = (start + 0.4 * length, start + length);
            assert!(
                sound.level_db(start + 0.002..start + 0.006) > -45.0,
                "{mode}, {start}"
            );
            assert!(sound.level_db(gate - 0.01..gate) > -45.0, "{mode}, {start}");
            assert!(
                sound.level_db(gate + 0.04..end - 0.001) < -80.0,
                "{mode}, {start}"
            );
        }
    }
}
