//! Notes that overlap.

use super::*;

/// Each note is a start, a length and a key. It is damped at its end.
pub fn piece(notes: &[(f64, f64, u8)], string: impl Fn(u8) -> Vec<Sine>) -> Vec<f32> {
    let seconds = notes.iter().map(|it| it.0 + it.1).fold(0.0, f64::max) + 0.5;
    let mut samples = hiss((seconds * RATE) as usize, 2e-5);
    for &(start, length, key) in notes {
        let note = sound(&string(key), length + 0.3).into_iter().zip(0..);
        for (sum, (sample, frame)) in samples[(start * RATE) as usize..].iter_mut().zip(note) {
            *sum += sample * 10f64.powf(-15.0 * (f64::from(frame) / RATE - length).max(0.0)) as f32;
        }
    }
    samples
}

#[test]
fn notes_that_overlap_are_measured_free_of_each_other_and_short_ones_keep_their_decay() {
    const TUNE: [u8; 12] = [55, 61, 58, 66, 61, 55, 66, 58, 55, 66, 61, 58];
    let note = |(key, step): (u8, u8)| {
        (
            0.3 + 0.45 * f64::from(step),
            if step / 4 == 1 { 1.3 } else { 0.4 },
            key,
        )
    };
    let notes = Vec::from_iter(TUNE.into_iter().zip(0..).map(note));
    let string = |key: u8| string(key.into(), 1e-4);
    let found = findings(&piece(&notes, string));
    assert_eq!(keys(&found), [55, 58, 61, 66]);
    let preset = build(found.takes, "", &Unwatched).unwrap().preset;
    for key in [55, 58, 61, 66] {
        let played = playing::play(&preset, key, 88, 1.3);
        let alone = signal::Clip {
            samples: sound(&string(key), 1.3),
            rate: RATE as f32,
        };
        let [played, alone] = [played, alone].map(|clip| {
            let level_db =
                |from: f32| signal::power_db(signal::mean_power(clip.between(from, from + 0.2)));
            level_db(0.05) - level_db(1.0)
        });
        assert_near(played, alone.into(), 2.0, key);
    }
}

#[test]
fn a_key_that_is_plucked_again_and_again_is_not_bowed() {
    let notes = Vec::from_iter((0..8).map(|step| (0.2 + 0.3 * f64::from(step), 0.3, 45)));
    let short = |key: u8| {
        Vec::from_iter(string(key.into(), 1e-5).into_iter().map(|it| Sine {
            loss: it.loss + 3.0,
            ..it
        }))
    };
    let found = findings(&piece(&notes, short));
    assert!(
        !found.takes.is_empty()
            && found
                .takes
                .iter()
                .all(|it| !it.0.is_bowed && it.0.key == 45)
    );
}

fn found_in_chords(intervals: &[u8]) -> Findings {
    let chord = |(root, step): (u8, u8)| {
        intervals
            .iter()
            .map(move |it| (0.3 + 0.6 * f64::from(step), 0.6, root + it))
    };
    let notes = Vec::from_iter(
        [48, 53, 55, 48, 53, 55]
            .into_iter()
            .zip(0..)
            .flat_map(chord),
    );
    findings(&piece(&notes, |key| string(key.into(), 1e-5)))
}

#[test]
fn a_note_that_is_taken_from_triads_is_free_of_the_other_two() {
    let found = found_in_chords(&[0, 4, 7]);
    assert_eq!(keys(&found), [52, 57, 59]);
    let preset = build(found.takes, "", &Unwatched).unwrap().preset;
    for key in [52, 57, 59] {
        let played = playing::play(&preset, key, 88, 0.6);
        let spectrum = signal::Spectrum::of(played.between(0.1, 0.6), played.rate);
        let level = |semitones: f64| {
            signal::peak(spectrum.around(measure::hertz(f64::from(key) + semitones) as f32, 2.0))
        };
        let others = level(-4.0).max(level(3.0)) / level(0.0);
        assert!(others < 0.1, "{others} beside {key}");
    }
}

#[test]
fn music_that_is_all_dense_chords_gives_no_note_and_a_warning() {
    let found = found_in_chords(&[0, 3, 6, 10, 14]);
    assert_eq!(keys(&found), []);
    assert!(
        found.damaged[0]
            .to_string()
            .contains("cannot be told apart")
    );
}

/// A riff of notes that last a quarter of a second, four times through its keys.
fn riff(keys: [u8; 4]) -> Vec<(f64, f64, u8)> {
    let note = |(key, step): (u8, u8)| (0.3 + 0.28 * f64::from(step), 0.26, key);
    keys.repeat(4).into_iter().zip(0..).map(note).collect()
}

#[test]
fn a_riff_of_short_notes_gives_notes_that_ring_on_evenly() {
    let string = |key: u8| string(key.into(), 1e-5);
    let preset = matched(&piece(&riff([52, 59, 55, 62]), string)).preset;
    for key in [52, 55, 59, 62] {
        let alone = signal::Clip {
            samples: sound(&string(key), 2.2),
            rate: RATE as f32,
        };
        let [played, alone] = [playing::play(&preset, key, 88, 2.2), alone].map(|clip| {
            let level_db =
                |from: f32| signal::power_db(signal::mean_power(clip.between(from, from + 0.1)));
            [0.4, 0.7, 1.0, 1.3, 1.6, 2.0].map(|it| level_db(0.05) - level_db(it))
        });
        for (played, alone) in played.into_iter().zip(alone) {
            assert_near(played, alone.into(), 1.0 + 0.25 * f64::from(alone), key);
        }
    }
}

#[test]
fn a_key_that_happens_to_be_played_softly_is_not_left_duller_than_its_neighbours() {
    // The player's strokes fall by 0 to 12 dB an octave more than the string's hardest, and those on one key by 12.
    let count = std::cell::Cell::new(0u8);
    let stroke = |key: u8| {
        let round = count.replace(count.get() + 1) / 4;
        let dullness = if key == 55 {
            2.0
        } else {
            [0.0, 1.2, 0.2, 1.0][usize::from(round)]
        };
        let softer = |(it, number): (Sine, u8)| Sine {
            amplitude: 0.1 * f64::from(number).powf(-0.5 - dullness),
            ..it
        };
        string(key.into(), 1e-5)
            .into_iter()
            .zip(1..)
            .map(softer)
            .collect()
    };
    let found = findings(&piece(&riff([52, 59, 55, 57]), stroke));
    assert_eq!(keys(&found), [52, 55, 57, 59]);
    let fall_db = |index: usize| {
        let take = &found.takes[index].0;
        let spectrum = signal::Spectrum::of(take.clip.between(0.03, 0.2), take.clip.rate);
        let level_db = |number| {
            2.0 * signal::power_db(signal::peak(
                spectrum.around(take.series.partial(number), 20.0),
            ))
        };
        level_db(1.0) - level_db(8.0)
    };
    // As it was played, its eighth partial is 25 dB fainter than theirs.
    assert_near(fall_db(1) - fall_db(0).midpoint(fall_db(2)), 0.0, 10.0, 55);
}

#[test]
fn a_bass_line_on_stiff_strings_is_no_piano() {
    let notes = riff([38, 45, 43, 53]);
    let preset = matched(&piece(&notes, |key| string(key.into(), 3e-4))).preset;
    assert_eq!(preset.family, crate::presets::Family::Bass);
    assert_eq!(preset.patch.exciter(), crate::params::Exciter::Pluck);
}

#[test]
fn a_bass_note_that_is_heard_once_under_the_tune_is_measured_without_it() {
    let tune = [62, 66, 69, 62, 66, 69, 66, 62].into_iter().zip(0..);
    let mut notes =
        Vec::from_iter(tune.map(|(key, step)| (0.3 + 0.5 * f64::from(step), 0.55, key)));
    notes.push((2.3, 1.4, 46));
    let found = findings(&piece(&notes, |key| string(key.into(), 1e-5)));
    assert_eq!(keys(&found), [46, 62, 66, 69]);
    let bass = &found.takes[0].0.clip;
    let spectrum = signal::Spectrum::of(bass.between(0.03, 0.4), bass.rate);
    let [own, tune] =
        [46.0, 66.0].map(|key| signal::peak(spectrum.around(measure::hertz(key) as f32, 2.0)));
    assert!(tune < 0.1 * own, "{tune} beside {own}");
}

#[test]
fn a_long_piece_keeps_no_more_of_a_key_than_is_pooled() {
    let notes = [52, 59].repeat(20).into_iter().zip(0..);
    let notes = Vec::from_iter(notes.map(|(key, step)| (0.3 + 0.28 * f64::from(step), 0.26, key)));
    let found = findings(&piece(&notes, |key| string(key.into(), 1e-5)));
    let kept = found
        .takes
        .iter()
        .map(|it| (it.0.key, it.0.observations.len()));
    assert_eq!(Vec::from_iter(kept), [(52, 12), (59, 12)]);
}

#[test]
fn only_music_that_is_far_from_the_model_is_said_to_have_more_than_one_instrument() {
    let riff = piece(&riff([52, 59, 55, 62]), |key| string(key.into(), 1e-5));
    let single = sound(&string(52.0, 1e-5), 2.0);
    let is_told = |matched: &Matched| {
        matched
            .verdict()
            .iter()
            .any(|it| it.contains("more in it than one"))
    };
    for (samples, is_music) in [(riff, true), (single, false)] {
        let mut matched = matched(&samples);
        assert!(!is_told(&matched));
        matched
            .notes
            .iter_mut()
            .for_each(|it| it.likeness.distance_db = 3.2);
        assert_eq!(is_told(&matched), is_music);
    }
}
