//! The sustain and sostenuto pedals.

use super::*;

const KEPT_GOING: [&str; 3] = ["exciter=Noise color=100", "exciter=Morph", "bow=On"];

/// The decibels that some actions take from a piano's key 48, which is struck under the pedal.
fn pedal_loss(rig: &mut Rig, key_up: f64, actions: &[Timed]) -> f64 {
    let note = [control(0.0, 64, 127), on(0.01, 48, 0.8), off(key_up, 48)];
    let [kept, changed] = [&[], actions].map(|more| rig.play(1.2, &[&note, more].concat()));
    kept.mid_db(0.9..1.2) - changed.mid_db(0.9..1.2)
}

#[test]
fn a_change_of_pedal_within_10_ms_clears_the_old_harmony() {
    for gap in [0.0, 0.0002, 0.002, 0.003, 0.009] {
        let change = [control(0.5, 64, 0), control(0.5 + gap, 64, 127)];
        // A notation program may end the old notes just after the change.
        for key_up in [0.3, 0.5, 0.505] {
            assert_within(
                pedal_loss(&mut Rig::steady("Grand Piano"), key_up, &change),
                35.0..400.0,
                (gap, key_up),
            );
        }
    }
}

#[test]
fn a_change_of_pedal_spares_held_keys_and_the_sostenutos() {
    // The strings that ring in sympathy are not spared, and would count.
    let mut rig = Rig::dry("Grand Piano");
    rig.engine.set(Param::Sympathy, 0.0);
    let change = [control(0.5, 64, 0), control(0.502, 64, 127)];
    assert_within(pedal_loss(&mut rig, 0.6, &change), -0.1..0.1, "held");
    let latched = [control(0.1, 66, 127), change[0], change[1]];
    assert_within(pedal_loss(&mut rig, 0.3, &latched), -0.1..0.1, "sostenuto");
    let half = [control(0.5, 64, 60), change[1]];
    assert_within(pedal_loss(&mut rig, 0.3, &half), -0.1..1.0, "half a lift");
    let again = [change[0], change[1], on(0.502, 48, 0.8), off(0.51, 48)];
    assert_within(pedal_loss(&mut rig, 0.3, &again), -12.0..0.0, "a new note");
}

#[test]
fn a_pianists_lift_damps_for_as_long_as_it_lasts() {
    let mut rig = Rig::bare(RATE, "decay=30 release=0.3");
    let mut loss = |gap: f64| {
        let change = [control(0.5, 64, 0), control(0.5 + gap, 64, 127)];
        pedal_loss(&mut rig, 0.3, &change)
    };
    let [short, long] = [0.04, 0.12].map(&mut loss);
    // The release takes 200 dB a second.
    assert_within(short, 4.0..10.0, "40 ms");
    assert_within(long - short, 14.0..18.0, "80 ms more");
}

#[test]
fn either_pedal_keeps_breath_oscillators_and_the_bow_going() {
    for (exciter, pedal) in KEPT_GOING.into_iter().flat_map(|it| [(it, 64), (it, 66)]) {
        let mut rig = Rig::bare(RATE, &format!("{exciter} decay=0.3 release=0.05"));
        let held = rig.hold(57, 1.5).level_db(1.0..1.5);
        let pedalled = [
            on(0.0, 57, 0.8),
            control(0.1, pedal, 64),
            off(0.2, 57),
            control(1.5, pedal, 0),
        ];
        let sound = rig.play(2.2, &pedalled);
        assert_within(sound.level_db(1.0..1.5) - held, -0.5..0.5, (exciter, pedal));
        assert!(sound.level_db(2.1..2.2) < held - 60.0, "{exciter}");
    }
}

#[test]
fn the_end_of_a_piece_stops_what_a_pedal_keeps_going_and_lets_a_pluck_ring() {
    let loss = |exciter: &str| {
        let mut rig = Rig::bare(RATE, &format!("{exciter} decay=2 release=0.05"));
        pedal_loss(&mut rig, 0.3, &[(0.4, Action::Play(Event::End))])
    };
    for exciter in KEPT_GOING {
        assert_within(loss(exciter), 12.0..400.0, exciter);
    }
    for exciter in ["exciter=Pluck", "exciter=Hammer"] {
        assert_eq!(loss(exciter), 0.0);
    }
}

#[test]
fn sostenuto_during_a_strum_holds_every_key_that_was_down() {
    let keys = [60, 64, 67, 70];
    let chord = keys.map(|key| [on(0.0, key, 0.8), off(0.6, key)]);
    let latched = [chord.as_flattened(), &[control(0.05, 66, 127)]].concat();
    let mut rig = Rig::bare(RATE, "strum=0.1 decay=10 release=0.02");
    let sound = rig.play(1.3, &latched);
    for key in keys {
        let loss = sound.harmonic_db(key, 1, 0.4..0.6) - sound.harmonic_db(key, 1, 1.0..1.3);
        assert_within(loss, 0.0..8.0, key);
    }
}
