//! Which notes a recording holds.

use std::sync::Mutex;

use super::*;
use crate::matching::work::{FOUND, MEASURED};

#[test]
fn pitch_and_stretch_are_found_over_the_whole_keyboard_also_under_noise() {
    let cases = [
        (21.2, 2e-4),
        (28.0, 3e-5),
        (39.7, 1e-4),
        (52.4, 1e-5),
        (60.0, 3e-4),
        (75.6, 1.2e-3),
        (88.1, 4e-3),
        (100.3, 1e-2),
    ];
    for (pitch, stretch) in cases {
        let clean = sound(&string(pitch, stretch), 2.0);
        for samples in [in_a_noisy_room(&clean), clean] {
            let found = findings(&samples);
            assert_eq!(keys(&found), [pitch.round() as u8]);
            let take = &found.takes[0].0;
            assert_near(take.cents(), 100.0 * (pitch - pitch.round()), 0.5, pitch);
            assert_near(take.series.stretch / stretch, 1.0, 0.03, pitch);
        }
    }
}

#[test]
fn weak_or_missing_partials_do_not_change_the_octave() {
    let weakened = |weaken: fn(usize) -> f64| {
        let mut sines = string(40.0, 1e-4);
        for (sine, number) in sines.iter_mut().zip(1..) {
            sine.amplitude *= weaken(number);
        }
        keys(&findings(&sound(&sines, 1.5)))
    };
    // A telephone has no bass, a pluck in the middle no even partials, and a pickup may favour them.
    assert_eq!(weakened(|number| f64::from(number > 2)), [40]);
    assert_eq!(weakened(|number| (number % 2) as f64), [40]);
    assert_eq!(weakened(|number| [1.0, 0.2][number % 2]), [40]);
    assert_eq!(weakened(|number| f64::from(number == 1)), [40]);
}

#[test]
fn a_scale_is_cut_into_its_notes_though_each_rings_into_the_next() {
    const SCALE: [u8; 8] = [48, 50, 52, 53, 55, 57, 59, 60];
    const STEP_SECONDS: f64 = 0.9;
    let mut samples = vec![0.0; (9.0 * RATE) as usize];
    for (key, step) in SCALE.into_iter().zip(0..) {
        let mut sines = string(key.into(), 5e-5);
        sines.iter_mut().for_each(|sine| sine.loss += 1.5);
        let start = (f64::from(step) * STEP_SECONDS * RATE) as usize;
        for (sum, sample) in samples[start..].iter_mut().zip(sound(&sines, 2.7)) {
            *sum += sample * [1.0, 0.6][step as usize % 2];
        }
    }
    let found = findings(&in_a_noisy_room(&samples));
    assert_eq!(keys(&found), SCALE);
    for ((take, velocity), step) in found.takes.iter().zip(0..) {
        let start = 0.5 + f64::from(step) * STEP_SECONDS;
        assert_near(take.start_seconds, start, 0.005, take.key);
        assert_eq!(*velocity, 88);
    }
}

#[test]
fn a_chord_is_never_taken_for_one_note() {
    let shapes: [&[u8]; 5] = [
        &[48, 52, 55],
        &[57, 60, 64],
        &[45, 52],
        &[40, 47, 52, 56, 59, 64],
        &[50, 55, 60],
    ];
    for chord in shapes {
        let sines = Vec::from_iter(chord.iter().flat_map(|key| string((*key).into(), 3e-5)));
        let found = findings(&sound(&sines, 1.5));
        assert_eq!(keys(&found), [], "{chord:?}");
        assert!(found.left_out[0].to_string().contains("chord"));
    }
}

#[test]
fn a_deep_beat_is_no_second_note() {
    let mut sines = string(57.0, 1e-4);
    let twin = |sine: &Sine| Sine {
        hertz: sine.hertz * 1.004,
        ..*sine
    };
    sines.extend(sines.clone().iter().map(twin));
    assert_eq!(keys(&findings(&sound(&sines, 4.0))), [57]);
}

#[test]
fn sides_that_are_out_of_phase_do_not_cancel() {
    let left = sound(&string(64.0, 1e-4), 1.0);
    let right: Vec<f32> = left.iter().map(|it| -it).collect();
    let found = find_in(&[&[&left, &right], &[&left]], &Unwatched).unwrap();
    assert_eq!(keys(&found), [64, 64]);
    assert_near(
        found.takes[0].0.power() / found.takes[1].0.power(),
        1.0,
        0.01,
        "",
    );
}

#[test]
fn what_is_no_note_is_left_out_with_its_cause() {
    let fading = |(frame, sample): (usize, f32)| sample * (-(frame as f32) / 8000.0).exp();
    let snare: Vec<f32> = hiss(60000, 0.2)
        .into_iter()
        .enumerate()
        .map(fading)
        .collect();
    let note = sound(&string(60.0, 1e-4), 1.0);
    for (samples, cause) in [
        (&[][..], "silent"),
        (&[0.0; 30000], "silent"),
        (&[0.3; 30000], "silent"),
        (&snare, "no pitched note"),
        (&hiss(60000, 0.2), "no pitched note"),
        (&in_a_noisy_room(&[0.0; 80000]), "hum"),
        (&note[..2000], "too short"),
    ] {
        let found = find_in(&[&[&note], &[samples]], &Unwatched).unwrap();
        assert_eq!(keys(&found), [60], "{cause}");
        let message = found.left_out[0].to_string();
        assert!(
            message.starts_with("recording: ") && message.contains(cause),
            "{message}"
        );
    }
    assert_eq!(
        build(Vec::new(), "", &Unwatched).err(),
        Some(Failure::NoNotes)
    );
}

#[test]
fn progress_reaches_its_end_unless_the_match_is_cancelled() {
    struct Patience {
        until: f32,
        reached: Mutex<f32>,
    }
    impl Watcher for Patience {
        fn progress(&self, share: f32) {
            let mut reached = self.reached.lock().unwrap();
            *reached = reached.max(share);
        }

        fn is_cancelled(&self) -> bool {
            *self.reached.lock().unwrap() > self.until
        }
    }
    let note = sound(&string(72.0, 1e-4), 0.6);
    let run = |until: f32| {
        let reached = Mutex::new(0.0);
        let watcher = Patience { until, reached };
        let found = find_in(&[&[&note]], &watcher);
        let result = found.and_then(|found| build(found.takes, "", &watcher));
        (result.err(), watcher.reached.into_inner().unwrap())
    };
    assert_eq!(run(2.0), (None, 1.0));
    assert_eq!(run(0.0), (Some(Failure::Cancelled), 0.1 * FOUND));
    assert_eq!(run(0.5), (Some(Failure::Cancelled), MEASURED));
}

#[test]
fn a_note_that_begins_to_buzz_as_it_rings_is_kept_whole() {
    let mut samples = sound(&string(33.0, 1e-4), 3.0);
    let buzz = hiss(RATE as usize / 6, 0.01);
    for (sample, buzz) in samples[(0.7 * RATE) as usize..].iter_mut().zip(buzz) {
        *sample += buzz;
    }
    let found = findings(&samples);
    assert_eq!(keys(&found), [33]);
    assert_near(found.takes[0].0.clip.seconds(), 3.0, 0.05, "seconds");
}
