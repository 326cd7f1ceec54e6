//! Pitches from a tuning master.

use measure::peak;

use super::*;

fn both_modes() -> [Rig; 2] {
    [
        Rig::bare(RATE, "tune=415"),
        Rig::one_string(RATE, "tune=415 res_decay_1=6"),
    ]
}

#[test]
fn absolute_pitches_move_ringing_strings_and_overrule_tune_until_they_are_withdrawn() {
    let own = 57.0 + measure::cents(415.0, 440.0) / 100.0;
    let actions = [
        on(0.0, 57, 0.8),
        (0.5, Action::Retune(Some(0.3))),
        (1.0, Action::Retune(Some(-0.2))),
        (1.5, Action::Retune(None)),
    ];
    for mut rig in both_modes() {
        let sound = rig.feed(2.0, &actions, &noise(0.02, RATE, 0.1));
        for (start, pitch) in [(0.0, own), (0.5, 57.3), (1.0, 56.8), (1.5, own)] {
            let cents = sound.cents_from(pitch, start + 0.15..start + 0.5);
            assert_within(cents, -0.5..0.5, start);
        }
    }
}

#[test]
fn a_new_note_is_struck_as_if_the_master_were_the_sounds_own_tuning() {
    let mut own = Rig::bare(RATE, "");
    own.engine.set_pitches(&shifted(0.4));
    let mut follower = Rig::bare(RATE, "tune=415");
    follower.engine.set_absolute_pitches(Some(&shifted(0.4)));
    assert!(own.hold(60, 0.3).left == follower.hold(60, 0.3).left);
}

#[test]
fn the_same_table_again_changes_nothing() {
    let again = |block| (0.01 * f64::from(block), Action::Retune(Some(0.3)));
    for mut rig in both_modes() {
        let [once, often] = [1, 30].map(|blocks| {
            let actions: Vec<_> = (0..blocks).map(again).chain([on(0.0, 57, 0.8)]).collect();
            rig.feed(0.3, &actions, &noise(0.02, RATE, 0.1)).left
        });
        assert!(once == often);
    }
}

#[test]
fn a_filtered_key_starts_no_note_and_is_not_returned_to() {
    let mut pitches = shifted(0.0);
    (pitches.0[61], pitches.0[62]) = (None, Some(f64::NAN));
    let mut rig = Rig::bare(RATE, "voice_mode=Mono");
    rig.engine.set_absolute_pitches(Some(&pitches));
    for key in [61, 62] {
        let sound = rig.play(0.1, &[on(0.0, key, 0.8), off(0.05, key)]);
        assert_eq!((peak(&sound.left), rig.ended()), (0.0, vec![note(key)]));
    }
    let actions = [
        on(0.0, 55, 0.8),
        on(0.1, 61, 0.8),
        on(0.2, 64, 0.8),
        off(0.3, 64),
    ];
    let cents = rig.play(1.0, &actions).cents_from(55.0, 0.5..1.0);
    assert_within(cents, -0.5..0.5, "the return");
}
