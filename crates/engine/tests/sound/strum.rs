//! Chords that are spread over time.

use measure::{difference_db, peak};

use rand::prelude::*;

use super::*;

/// Not in order of pitch.
const CHORD: [u8; 4] = [59, 48, 76, 66];
const RISING: [u8; 4] = [48, 59, 66, 76];
const FALLING: [u8; 4] = [76, 66, 59, 48];

fn chord(seconds: f64) -> [Timed; 4] {
    CHORD.map(|key| on(seconds, key, 0.5))
}

/// The keys a tenth of a second apart.
fn spread(seconds: f64, keys: &[u8]) -> Vec<Timed> {
    let turns = keys.iter().zip(0..);
    Vec::from_iter(turns.map(|(key, turn)| on(seconds + 0.1 * f64::from(turn), *key, 0.5)))
}

#[track_caller]
fn assert_plays(settings: &str, sent: &[Timed], expected: &[Timed]) {
    let plain = Rig::bare(RATE, "").play(2.0, expected);
    for block_frames in [37, 512] {
        let mut rig = Rig::bare(RATE, &format!("strum=0.3 {settings}"));
        rig.block_frames = block_frames;
        let error = difference_db(&plain.left, &rig.play(2.0, sent).left);
        assert!(error < -100.0, "{settings}: {error:.1} dB");
    }
}

#[test]
fn a_chord_is_spread_evenly_in_order_of_pitch_from_its_own_time() {
    assert_plays("", &chord(0.1), &spread(0.1, &RISING));
    assert_plays(
        "strum_direction=Falling",
        &chord(0.1),
        &spread(0.1, &FALLING),
    );
}

#[test]
fn chords_alternate_and_a_single_note_is_neither_delayed_nor_counted() {
    let single = [on(0.55, 81, 0.5)];
    let sent = [&chord(0.1)[..], &single, &chord(0.7), &chord(1.3)];
    let (first, second) = (spread(0.1, &RISING), spread(0.7, &FALLING));
    let expected = [&first[..], &single, &second, &spread(1.3, &RISING)];
    assert_plays(
        "strum_direction=Alternating",
        &sent.concat(),
        &expected.concat(),
    );
}

#[test]
fn a_chord_played_by_hand_begins_with_the_note_that_came_first() {
    let sent = [(0.1, 59), (0.108, 76), (0.115, 48), (0.125, 66)];
    let sent = sent.map(|(seconds, key)| on(seconds, key, 0.5));
    assert_plays("", &sent, &spread(0.1, &[59, 48, 66, 76]));
}

#[test]
fn a_note_that_ends_before_its_turn_still_sounds_and_is_then_damped() {
    let offs = CHORD.map(|key| off(0.15, key));
    let late = [(0.15, 48), (0.25, 59), (0.35, 66), (0.45, 76)].map(|(at, key)| off(at, key));
    let expected = [&spread(0.1, &RISING)[..], &late].concat();
    assert_plays("", &[chord(0.1), offs].concat(), &expected);
}

#[test]
fn a_waiting_note_keeps_its_expressions() {
    let retuned = |seconds| [express(seconds, note(66), Expression::Tuning(0.5))];
    let expected = [&spread(0.1, &RISING)[..], &retuned(0.3)].concat();
    assert_plays("", &[&chord(0.1)[..], &retuned(0.1)].concat(), &expected);
}

#[test]
fn whatever_stops_all_notes_drops_those_that_wait_and_ends_each_once() {
    let all = Action::Play(Event::NoteOff(Default::default(), 0.0));
    let reset = Action::Play(Event::Reset);
    for stop in [all, reset, control(0.0, 120, 0).1, control(0.0, 123, 0).1] {
        let mut rig = Rig::bare(RATE, "strum=0.5 release=0.02");
        let sound = rig.play(1.0, &[&chord(0.0)[..], &[(0.05, stop)]].concat());
        assert!(peak(sound.span(0.16..1.0)) < 1e-3);
        let mut ended = Vec::from_iter(rig.ended().iter().map(|note| note.key));
        ended.sort_unstable();
        assert_eq!(ended, RISING);
    }
}

#[test]
fn no_playing_loses_or_hangs_a_note() {
    for seed in 0..12 {
        let mut random = SmallRng::seed_from_u64(seed);
        let (mut actions, mut seconds) = (Vec::new(), 0.0);
        for id in 0..40 {
            seconds += [0.0, 0.0, 0.01, 0.06][random.random_range(0..4)];
            let key = random.random_range(60u8..68);
            let played = [note(key), with_id(key, id)][seed as usize % 2];
            let length = 0.4 * random.random::<f64>().powi(3);
            actions.extend([press(seconds, played, 0.5), lift(seconds + length, played)]);
        }
        actions.push((
            random.random::<f64>(),
            Action::Set(Param::Strum, 0.5 * random.random::<f32>()),
        ));
        let settings = "strum=0.4 strum_direction=Alternating decay=30 release=0.02";
        let mut rig = Rig::bare(16000.0, settings);
        let sound = rig.play(seconds + 1.6, &actions);
        assert_eq!(peak(sound.span(seconds + 1.4..f64::MAX)), 0.0, "{seed}");
        assert_eq!(rig.ended().len(), 40, "{seed}");
    }
}
