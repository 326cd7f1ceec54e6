//! The resonator that tunes itself to its input.

use std::f64::consts::TAU;

use super::*;

const FOUR: &str = "res_note=60 res_offset_2=3 res_offset_3=6 res_offset_4=9";

/// Notes of eight partials that fade as a string's do.
fn played(pitches: &[f64], seconds: f64, rate: f64) -> Vec<f32> {
    let sample = |frame: i32| {
        let time = f64::from(frame) / rate;
        let partial = |pitch: f64, number: f64| {
            (TAU * number * hertz(pitch) * time).sin() * (-number * time).exp() / number
        };
        let note = |pitch: &f64| (1..=8).map(|it| partial(*pitch, it.into())).sum::<f64>();
        0.05 * pitches.iter().map(note).sum::<f64>() as f32
    };
    (0..(seconds * rate) as i32).map(sample).collect()
}

/// A kick, a tom and a snare, and then hiss.
fn drums() -> Vec<f32> {
    let hiss = noise(0.5, RATE, 0.2);
    let hit = |(hertz, sweep, loss, rattle): (f64, f64, f64, f32)| {
        hiss.iter().zip(0..).map(move |(hiss, frame)| {
            let time = f64::from(frame) / RATE;
            let turns = hertz * time + sweep * (1.0 - (-20.0 * time).exp());
            (0.5 * (TAU * turns).sin() as f32 + rattle * hiss) * (-loss * time).exp() as f32
        })
    };
    let kit = [
        (52.0, 3.0, 14.0, 0.0),
        (125.0, 2.0, 11.0, 0.1),
        (190.0, 0.0, 28.0, 1.0),
    ];
    kit.into_iter().flat_map(hit).chain(hiss.clone()).collect()
}

/// The strings' pitches at the end of the input.
fn tuned(rig: &mut Rig, actions: &[Timed], input: &[f32]) -> [f64; 4] {
    rig.feed(input.len() as f64 / rig.rate, actions, input);
    let view = rig.view();
    let pitch = |hertz: f32| 69.0 + 12.0 * (f64::from(hertz) / 440.0).log2();
    (view.resonator).map(|string| (100.0 * pitch(string.hertz)).round() / 100.0)
}

fn effect(rate: f64, settings: &str) -> Rig {
    Rig::new(Mode::Effect, rate, &patch(&format!("{FOUR} {settings}")))
}

#[test]
fn the_base_takes_each_new_note_within_150_ms_in_its_own_octave() {
    for rate in [16000.0, 44100.0, 192_000.0] {
        let mut rig = effect(rate, "res_follow=Note");
        for (key, base) in [(33, 57), (41, 65), (50, 62), (64, 64), (83, 59)] {
            // The singer is a fifth of a semitone flat.
            let notes = [(56.0, 0.3), (f64::from(key) - 0.2, 0.15)];
            let input = notes.map(|(pitch, seconds)| played(&[pitch], seconds, rate));
            let expected = [0, 3, 6, 9].map(|offset| f64::from(base + offset));
            assert_eq!(tuned(&mut rig, &[], &input.concat()), expected, "{rate}");
        }
    }
}

#[test]
fn the_strings_cover_a_chord_and_leave_the_last_one_behind() {
    let mut rig = effect(RATE, "res_follow=Chord");
    for (chord, expected) in [
        (&[48.0, 55.0, 63.0][..], [60.0, 63.0, 67.0, 67.0]),
        (&[47.0, 54.0, 62.0], [59.0, 62.0, 66.0, 71.0]),
        // The fifth lies on the root's third partial.
        (&[53.0, 57.0, 72.0], [60.0, 65.0, 65.0, 69.0]),
        (&[55.0, 62.0, 65.0, 71.0], [59.0, 62.0, 65.0, 67.0]),
    ] {
        let input = [&[49.0, 56.0, 64.0], chord].map(|it| played(it, 0.4, RATE));
        assert_eq!(tuned(&mut rig, &[], &input.concat()), expected);
    }
}

#[test]
fn the_strings_stand_still_while_a_chord_is_repeated_over_drums_and_passing_notes() {
    let (mut rig, kit) = (effect(RATE, "res_follow=Chord"), drums());
    let strum = played(&[48.0, 60.0, 64.0, 67.0], 0.25, RATE);
    let grace = [vec![0.0; 6000], played(&[74.0], 0.05, RATE)].concat();
    let mut input = strum.repeat(6);
    for (frame, sample) in input.iter_mut().enumerate() {
        *sample += 0.1 * kit[frame]
            + grace
                .get(frame % 24000)
                .filter(|_| frame > 24000)
                .unwrap_or(&0.0);
    }
    for end in (strum.len()..input.len()).step_by(2400) {
        assert_eq!(
            tuned(&mut rig, &[], &input[..end]),
            [60.0, 64.0, 67.0, 67.0],
            "{end}"
        );
    }
}

#[test]
fn a_string_that_is_off_is_not_counted_on_for_the_chord() {
    let mut rig = effect(RATE, "res_follow=Chord res_gain_1=-30");
    let pitches = tuned(&mut rig, &[], &played(&[48.0, 55.0, 63.0], 0.4, RATE));
    assert_eq!(pitches[1..], [63.0, 67.0, 72.0]);
}

#[test]
fn drums_and_silence_leave_the_tuning_alone() {
    for settings in ["res_follow=Note", "res_follow=Chord"] {
        let mut rig = effect(RATE, &format!("{settings} res_decay_1=0.1"));
        assert_eq!(tuned(&mut rig, &[], &drums()), [60.0, 63.0, 66.0, 69.0]);
        let chord = played(&[50.0, 57.0, 65.0], 0.5, RATE);
        let before = tuned(&mut rig, &[], &chord);
        let after = [chord, drums(), vec![0.0; 6 * RATE as usize], drums()].concat();
        assert_eq!(tuned(&mut rig, &[], &after), before, "{settings}");
    }
}

#[test]
fn it_keeps_to_the_tuning_in_use_and_keys_overrule_it() {
    let input = played(&[49.7], 0.3, RATE);
    let first = |settings: &str, actions: &[Timed]| {
        let mut rig = effect(RATE, &format!("res_follow=Note {settings}"));
        tuned(&mut rig, actions, &input)[0]
    };
    assert_eq!(first("tune=432", &[]), 61.68);
    assert_eq!(first("", &[(0.0, Action::Retune(Some(0.4)))]), 61.4);
    assert_eq!(first("res_midi=Transpose", &[on(0.0, 53, 1.0)]), 53.0);
    assert_eq!(first("res_midi=Chord", &[on(0.0, 53, 1.0)]), 53.0);
    assert_eq!(
        first("", &[(0.25, Action::Set(Param::ResFollow, 0.0))]),
        60.0
    );
}

#[test]
fn the_strings_ring_at_the_new_pitch_in_any_blocks_and_the_input_is_not_delayed() {
    let input = played(&[50.0], 0.4, RATE);
    let ring = |block_frames, settings: &str| {
        let mut rig = Rig::one_string(RATE, &format!("res_follow=Note {settings}"));
        rig.block_frames = block_frames;
        rig.feed(1.2, &[], &input)
    };
    let sound = ring(512, "");
    assert_within(sound.cents_from(62.0, 0.5..1.2), -0.1..0.1, "the tail");
    assert!(sound.left == ring(7, "").left);
    assert!(ring(512, "res_dry=0 res_wet=-60").left[..input.len()] == input);
}

/// A sustained note of eight partials, with a vibrato of so many semitones either way.
fn sung(pitch: f64, depth: f64, seconds: f64) -> Vec<f32> {
    let mut turns = 0.0;
    let sample = |frame: i32| {
        turns += hertz(pitch + depth * (TAU * 5.5 * f64::from(frame) / RATE).sin()) / RATE;
        let partial = |number: f64| (TAU * number * turns).sin() / number;
        0.05 * (1..=8).map(|it| partial(it.into())).sum::<f64>() as f32
    };
    (0..(seconds * RATE) as i32).map(sample).collect()
}

#[test]
fn it_hears_the_middle_of_a_vibrato_and_stays_there() {
    let mut rig = effect(RATE, "res_follow=Note");
    for (key, depth) in [(62.0, 0.4), (62.0, 0.8), (50.0, 1.0), (74.0, 1.2)] {
        let input = sung(key, depth, 1.0);
        for end in (19200..input.len()).step_by(2400) {
            assert_eq!(
                tuned(&mut rig, &[], &input[..end])[0],
                62.0,
                "{depth}, {end}"
            );
        }
    }
}

#[test]
fn it_hears_every_key_from_24_to_96() {
    let mut rig = effect(RATE, "res_follow=Note");
    for key in 24..=96 {
        let input = [
            sung(f64::from(key % 12 + 53), 0.0, 0.3),
            sung(key.into(), 0.0, 0.5),
        ];
        let base = tuned(&mut rig, &[], &input.concat())[0];
        assert_eq!(base % 12.0, f64::from(key % 12), "key {key}");
    }
}

#[test]
fn it_hears_sides_that_are_out_of_phase() {
    let mut rig = effect(RATE, "res_follow=Note");
    let mut left = played(&[50.0], 0.4, RATE);
    let mut right = Vec::from_iter(left.iter().map(|sample| -sample));
    rig.engine.process(&mut left, &mut right);
    let base = f64::from(rig.view().resonator[0].hertz);
    assert_within(measure::cents(base, hertz(62.0)), -0.1..0.1, "the base");
}

#[test]
fn hum_and_hiss_between_the_notes_move_nothing() {
    for (mains, mode) in [
        (50.0, "Note"),
        (60.0, "Note"),
        (50.0, "Chord"),
        (60.0, "Chord"),
    ] {
        let mut rig = effect(RATE, &format!("res_follow={mode}"));
        let mut floor = noise(3.0, RATE, 0.001);
        for number in [1.0, 2.0, 3.0] {
            let partial = tone(number * mains, 3.0, 0.003 / number as f32);
            floor
                .iter_mut()
                .zip(partial)
                .for_each(|(sum, it)| *sum += it);
        }
        assert_eq!(tuned(&mut rig, &[], &floor), [60.0, 63.0, 66.0, 69.0]);
        let note = played(&[50.0, 57.0], 0.5, RATE);
        floor.iter_mut().zip(&note).for_each(|(sum, it)| *sum += it);
        let during = tuned(&mut rig, &[], &floor[..note.len()]);
        assert_eq!(tuned(&mut rig, &[], &floor), during, "{mains} Hz, {mode}");
    }
}

#[test]
fn it_learns_within_a_few_notes_how_far_a_track_is_from_the_tuning() {
    let mut rig = effect(RATE, "res_follow=Note");
    for offset in [-0.32, 0.0, 0.2] {
        let line = [57.0, 59.0, 60.0, 62.0].map(|key| played(&[key + offset], 0.4, RATE));
        let base = tuned(&mut rig, &[], &line.concat())[0];
        assert_within(base - 62.0 - offset, -0.03..0.03, offset);
    }
}
