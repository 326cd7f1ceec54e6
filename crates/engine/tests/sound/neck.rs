//! The neck: which string a note takes, what that stops, and how it sounds there.

use super::*;

/// The string, counted from the bass, and the fret of each note that sounds.
fn places(rig: &mut Rig, actions: &[Timed]) -> Vec<Option<(u8, u8)>> {
    rig.play(
        actions.iter().fold(0.0, |end, it| it.0.max(end)) + 0.1,
        actions,
    );
    let strings = rig.view().strings;
    strings
        .iter()
        .flatten()
        .map(|it| it.fingering.map(|place| (place.string, place.fret)))
        .collect()
}

fn on_string(channel: u8, key: u8) -> Timed {
    press(
        0.0,
        Note {
            channel,
            ..note(key)
        },
        0.8,
    )
}

#[test]
fn a_picked_chord_takes_a_string_for_each_note_and_the_next_on_a_string_stops_the_last() {
    let mut rig = Rig::bare(RATE, "neck=On");
    let picked = |keys: &[u8]| {
        let notes = (0..).zip(keys).flat_map(|(index, key)| {
            held(0.2 * f64::from(index)..0.2 * f64::from(index) + 0.1, *key)
        });
        Vec::from_iter(notes.chain([control(0.0, 64, 127)]))
    };
    assert_eq!(
        places(&mut rig, &picked(&[48, 52, 55, 60, 64])),
        [(1, 3), (2, 2), (3, 0), (4, 1), (5, 0)].map(Some)
    );
    assert_eq!(places(&mut rig, &picked(&[40, 43])), [Some((0, 3))]);
}

#[test]
fn no_held_key_is_taken_or_refused() {
    let keys = [21, 35, 40, 41, 42, 43, 44, 100, 120];
    assert_eq!(
        Rig::bare(RATE, "neck=On capo=2").keys_after(0.2, &chord(0.0, &keys)),
        keys
    );
}

#[test]
fn the_hand_stays_up_the_neck_in_a_line_and_comes_back_after_a_rest() {
    let mut rig = Rig::bare(RATE, "neck=On release=0.02");
    for (start, place) in [(0.3, (4, 10)), (20.0, (5, 5))] {
        assert_eq!(
            places(
                &mut rig,
                &[&held(0.0..0.2, 76)[..], &[on(start, 69, 0.8)]].concat()
            ),
            [Some(place)]
        );
    }
}

#[test]
fn a_capo_and_another_tuning_move_the_places_and_not_the_pitches() {
    let mut rig = Rig::bare(RATE, "neck=On capo=3");
    rig.edit_tables(|tables| tables.neck.set_open_strings("D2 A2 D3").unwrap());
    assert_eq!(
        places(&mut rig, &chord(0.0, &[40, 41, 48, 55])),
        [None, Some((0, 3)), Some((1, 3)), Some((2, 5))]
    );
    assert!(rig.hold(48, 1.0).cents_from(48.0, 0.1..1.0).abs() < 0.5);
}

#[test]
fn a_key_is_darker_on_a_thicker_string_with_a_voicing_without_one_and_under_a_bow() {
    for (rig, key, channel) in [
        (Rig::bare(RATE, "neck=On"), 64, 3),
        (Rig::steady("Nylon Guitar"), 64, 3),
        (Rig::steady("Violin"), 76, 2),
    ] {
        let mut rig = rig.with("channel_strings=On");
        let [thin, thick] = [0, channel].map(|channel| rig.play(0.8, &[on_string(channel, key)]));
        assert_within(
            thin.brightness(0.1..0.8) / thick.brightness(0.1..0.8),
            1.1..2.5,
            (key, channel),
        );
        assert!(thick.cents_from(key.into(), 0.2..0.8).abs() < 3.0);
    }
}

#[test]
fn the_pick_and_the_pickup_lie_at_twice_their_share_of_a_string_that_is_stopped_in_its_middle() {
    for settings in [
        "pick_position=10",
        "pick_position=3 pickup=100 pickup_position=10",
    ] {
        let mut rig = Rig::bare(RATE, &format!("neck=On channel_strings=On {settings}"));
        for (key, missing) in [(45, 10), (57, 5)] {
            let sound = rig.play(0.5, &[on_string(4, key)]);
            let level = |number| sound.harmonic_db(key, number, 0.1..0.5);
            assert!(
                level(missing) < level(missing + 1) - 15.0,
                "{settings}, {key}"
            );
        }
    }
}

#[test]
fn open_strings_ring_in_sympathy_unless_they_are_stopped_or_muted() {
    let ringing = |settings: &str, keys: &[u8]| {
        let mut rig = Rig::bare(RATE, &format!("neck=On sympathy=60 {settings}"));
        rig.play(0.3, &chord(0.0, keys));
        let levels = rig.view().sympathy_levels;
        Vec::from_iter((0..128).filter(|key| levels[*key] > 1e-5))
    };
    assert_eq!(ringing("", &[57]), [40, 45, 50, 59, 64]);
    assert_eq!(ringing("capo=2", &[44, 57]), [47, 52, 61, 66]);
    assert_eq!(ringing("articulation=Muted", &[57]), [0; 0]);
}

#[test]
fn a_shift_squeaks_on_a_wound_string_and_not_on_a_plain_one() {
    let squeak_db = |first: u8| {
        let line = [&held(0.0..0.3, first)[..], &[on(0.9, 78, 0.75)]].concat();
        let [noisy, clean] = [100, 0]
            .map(|amount| Rig::bare(RATE, &format!("neck=On noises={amount}")).play(1.1, &line));
        measure::difference_db(clean.span(0.9..1.1), noisy.span(0.9..1.1))
    };
    assert_within(squeak_db(46), -35.0..-12.0, "wound");
    assert!(squeak_db(65) < -80.0);
}
