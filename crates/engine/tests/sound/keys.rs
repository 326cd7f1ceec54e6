//! Presses of one key that overlap, and the ends of notes.

use measure::difference_db;

use rand::prelude::*;

use super::*;
use tautline_engine::performance::NoteFilter;

/// A string that sounds for as long as its key is down, and not much longer.
const ORGAN: &str = "exciter=Morph release=0.02";
const MODES: [&str; 3] = ["voice_mode=Poly", "voice_mode=Mono", "voice_mode=Legato"];

fn is_heard(sound: &Sound, seconds: f64) -> bool {
    let level = sound.level_db(seconds..seconds + 0.02);
    assert!(
        !(-90.0..-60.0).contains(&level),
        "{level} dB at {seconds} s"
    );
    level > -60.0
}

/// Whether middle C is heard at each of some moments.
fn heard<const N: usize>(actions: &[Timed], moments: [f64; N]) -> [bool; N] {
    let sound = Rig::bare(RATE, ORGAN).play(moments[N - 1] + 0.1, actions);
    moments.map(|moment| is_heard(&sound, moment))
}

#[test]
fn each_key_sounds_for_the_union_of_its_notes_and_is_then_damped() {
    // They lie within an octave, so that no key is at a partial of another.
    const KEYS: [u8; 3] = [84, 88, 92];
    let (rate, mut checked) = (16000.0, [0; 2]);
    for seed in 0..48 {
        let mut random = SmallRng::seed_from_u64(seed);
        // One key a run is played alone, and so can be in Mono or Legato.
        let (keys, mode) = match seed % 4 {
            0 => (&KEYS[..1], MODES[1 + random.random_range(0..2)]),
            _ => (&KEYS[..], MODES[0]),
        };
        let exciter = ["Pluck", "Hammer", "Morph"][seed as usize % 3];
        let (has_ids, mut notes, mut actions) = (random.random::<bool>(), Vec::new(), Vec::new());
        for id in 0..8 * keys.len() as i32 {
            // On a grid, so that notes often start and end together.
            let start = 0.1 * f64::from(random.random_range(0u8..30))
                + [0.0, 0.001][random.random_range(0..2)];
            let end = start + 0.1 * f64::from(random.random_range(1u8..7));
            let note = Note {
                channel: random.random_range(0u8..2),
                key: keys[id as usize % keys.len()],
                id: has_ids.then_some(id),
            };
            notes.push((note.key, start, end));
            actions.extend([
                press(start, note, 0.5 + 0.5 * random.random::<f32>()),
                lift(end, note),
            ]);
        }
        actions.shuffle(&mut random);
        let settings = format!("exciter={exciter} {mode} decay=30 release=0.02 brightness=100");
        let mut rig = Rig::bare(
            rate,
            &format!("{settings} pick_position=50 timbre=0 color=0"),
        );
        let sound = rig.play(4.0, &actions);
        for (&key, step) in keys.iter().flat_map(|key| (0..39).map(move |it| (key, it))) {
            let moment = 0.1 * f64::from(step) + 0.07;
            let is_on =
                |&(own, start, end): &(u8, f64, f64)| own == key && (start..end).contains(&moment);
            let span = sound.span(moment..moment + 0.03);
            let level = measure::follow(span, rate, hertz(key.into()), 250.0)[0].level_db;
            let is_down = notes.iter().any(is_on);
            let range = if is_down { -70.0..0.0 } else { -400.0..-70.0 };
            assert_within(level, range, (seed, key, moment));
            checked[usize::from(is_down)] += 1;
        }
        assert!(!rig.engine.is_sounding(), "seed {seed}");
        assert_eq!(rig.ended().len(), notes.len(), "seed {seed}");
    }
    assert!(checked.iter().all(|count| *count > 1000), "{checked:?}");
}

#[test]
fn a_chain_of_overlapping_repeats_never_breaks() {
    for (length, overlap, count) in [(0.5, 0.001, 24), (0.5, 0.3, 24), (6.0, 0.06, 3)] {
        let start = |index: u8| length * f64::from(index);
        let actions: Vec<_> = (0..count)
            .flat_map(|it| [on(start(it), 60, 0.8), off(start(it + 1) + overlap, 60)])
            .collect();
        let sound = Rig::bare(RATE, ORGAN).play(start(count) + 1.0, &actions);
        assert!((1..=count).all(|it| is_heard(&sound, start(it) - 0.05)));
        assert!(!is_heard(&sound, start(count) + 0.6));
    }
}

#[test]
fn a_key_that_is_pressed_twice_sounds_until_both_presses_have_ended() {
    let long = [on(0.0, 60, 0.8), off(20.0, 60)];
    for start in [0.5, 10.0] {
        let short = [on(start, 60, 0.8), off(start + 0.5, 60)];
        let actions = [long, short].concat();
        assert_eq!(heard(&actions, [12.0, 19.9, 20.2]), [true, true, false]);
    }
}

#[test]
fn the_transports_stop_forgets_a_lost_end_and_spares_a_key_that_is_simply_held() {
    let stop = [(0.0, Action::Roll(true)), (0.6, Action::Roll(false))];
    let lost = [on(0.0, 60, 0.8), on(0.2, 60, 0.8), off(0.3, 60)];
    let actions = [&stop[..], &lost].concat();
    assert_eq!(heard(&actions, [0.5, 0.8]), [true, false]);
    let held = [&stop[..], &[on(0.0, 60, 0.8), off(1.0, 60)]].concat();
    assert_eq!(heard(&held, [0.9, 1.2]), [true, false]);
}

#[test]
fn the_late_end_of_a_very_long_note_does_not_silence_its_repeat() {
    let actions = [0.0, 10.0, 20.0].map(|start| [on(start, 60, 0.8), off(start + 10.001, 60)]);
    assert_eq!(heard(actions.as_flattened(), [17.0, 21.0]), [true, true]);
}

#[test]
fn with_ids_each_off_ends_its_own_press_however_long_the_other_is() {
    let [long, short] = [1, 2].map(|id| with_id(60, id));
    let actions = [
        press(0.0, long, 0.8),
        press(0.2, short, 0.8),
        lift(0.4, short),
        lift(0.5, short),
        lift(9.0, long),
    ];
    assert_eq!(heard(&actions, [1.0, 8.9, 9.2]), [true, true, false]);
}

#[test]
fn ending_all_notes_forgets_every_press() {
    let wildcard = Event::NoteOff(NoteFilter::default(), 0.0);
    let choke = Event::Choke(note(60).into());
    let events = [wildcard, choke, Event::Reset].map(|it| (0.3, Action::Play(it)));
    for end in events
        .into_iter()
        .chain([120, 123].map(|it| control(0.3, it, 0)))
    {
        let actions = [0.0, 0.1, 0.2, 0.6].map(|start| on(start, 60, 0.8));
        let actions = [&actions[..], &[end, off(0.8, 60)]].concat();
        assert_eq!(heard(&actions, [0.5, 0.7, 1.0]), [false, true, false]);
    }
}

#[test]
fn the_sequencer_keeps_its_root_while_a_press_of_that_key_is_unanswered() {
    let mut rig = Rig::bare(RATE, "seq_run=On seq_rate=10 seq_length=1");
    rig.edit_tables(|tables| tables.steps = "0".parse().unwrap());
    let sound = rig.play(1.0, &[on(0.0, 50, 0.8), on(0.2, 50, 0.8), off(0.21, 50)]);
    assert_eq!(rig.view().last_note.map(|(key, _)| key), Some(50));
    assert!(is_heard(&sound, 0.95));
}

#[test]
fn of_two_strikes_within_a_millisecond_the_louder_sounds() {
    for exciter in EXCITERS {
        for mode in MODES {
            let settings = format!("exciter={exciter} {mode} timbre=40 knock=60 click=40");
            let mut rig = Rig::bare(RATE, &settings);
            for gap in [0.0, 0.0003, 0.001] {
                for (loud, soft) in [(0.1, 0.1 + gap), (0.1 + gap, 0.1)] {
                    let alone = rig.play(0.4, &[on(loud, 52, 0.9)]);
                    let both = rig.play(0.4, &[on(soft, 52, 0.3), on(loud, 52, 0.9)]);
                    let case = (&settings, loud, soft);
                    let attack = both.level_db(0.1..0.13) - alone.level_db(0.1..0.13);
                    assert_within(attack, -1.0..1.0, case);
                    let rest = difference_db(alone.span(0.2..0.4), both.span(0.2..0.4));
                    assert_within(rest, -400.0..-30.0, case);
                }
            }
        }
    }
}

#[test]
fn a_velocity_of_zero_is_the_softest_note() {
    let mut rig = Rig::bare(RATE, "");
    let [zero, softest] = [0.0, 1.0 / 127.0].map(|it| rig.play(0.2, &[on(0.0, 60, it)]));
    assert!(zero.left == softest.left && measure::peak(&zero.left) > 0.0);

    let mut rig = Rig::one_string(RATE, "res_midi=Transpose");
    let sound = rig.feed(1.0, &[on(0.0, 64, 0.0)], &noise(0.05, RATE, 0.1));
    assert_within(sound.cents_from(64.0, 0.2..1.0), -1.0..1.0, "resonator");
}

#[test]
fn a_tuning_expression_counts_from_the_first_frame() {
    let tuned = |semitones| express(0.01, note(60), Expression::Tuning(semitones));
    for exciter in EXCITERS {
        let settings = format!("exciter={exciter} timbre=25 stiffness=30 bend_range=48");
        let mut rig = Rig::bare(RATE, &settings);
        for semitones in [-24.0, 24.0, 48.0] {
            let bent = rig.play(0.3, &[bend(0.0, semitones / 48.0), on(0.01, 60, 0.8)]);
            let expressed = rig.play(0.3, &[on(0.01, 60, 0.8), tuned(semitones)]);
            assert!(bent.left == expressed.left, "{exciter}, {semitones}");
        }
    }
}

#[test]
fn a_note_that_gets_its_voice_back_keeps_its_expressions() {
    for (mode, other_key) in MODES.into_iter().zip([60, 67, 67]) {
        let (first, second) = (with_id(60, 1), with_id(other_key, 2));
        let actions = [
            press(0.0, first, 0.8),
            express(0.0, first, Expression::Tuning(0.25)),
            press(0.2, second, 0.8),
            express(0.3, first, Expression::Tuning(0.5)),
            lift(0.6, second),
        ];
        let sound = Rig::bare(RATE, mode).play(1.3, &actions);
        let second_cents = sound.cents_from(other_key.into(), 0.35..0.6);
        assert_within(second_cents, -1.0..1.0, mode);
        assert_within(sound.cents_from(60.5, 0.8..1.3), -1.0..1.0, mode);
    }
}

#[test]
fn every_note_on_gets_one_end_whatever_becomes_of_it() {
    let notes: Vec<_> = (0..700)
        .map(|id| with_id(40 + (id % 9) as u8, id))
        .collect();
    let presses = notes.iter().zip(0..);
    let presses: Vec<_> = presses
        .map(|(note, index)| press(0.0004 * f64::from(index), *note, 0.5))
        .collect();
    let release = |engine: &mut Engine| engine.handle(Event::NoteOff(NoteFilter::default(), 0.0));
    let finishes: [fn(&mut Engine); 3] = [release, Engine::reset, Engine::interrupt];
    for finish in finishes {
        let settings = [
            "exciter=Hammer",
            "polyphony=2",
            "seq_run=On",
            MODES[1],
            MODES[2],
        ];
        let mut rigs = Vec::from(settings.map(|it| Rig::bare(RATE, it)));
        rigs.push(Rig::one_string(RATE, "res_midi=Chord"));
        for mut rig in rigs {
            rig.play(0.3, &presses);
            let mut ended = rig.ended();
            finish(&mut rig.engine);
            rig.engine.process(&mut [0.0; 24000], &mut [0.0; 24000]);
            ended.extend(rig.ended());
            ended.sort_by_key(|note| note.id);
            assert!(ended == notes, "{} ends", ended.len());
        }
    }
}
