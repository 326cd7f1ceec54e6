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

#[test]
fn music_that_is_all_chords_gives_no_note_and_a_warning() {
    let chord =
        |(root, step): (u8, u8)| [0, 4, 7].map(|it| (0.3 + 0.6 * f64::from(step), 0.6, root + it));
    let notes = Vec::from_iter(
        [48, 53, 55, 48, 53, 55]
            .into_iter()
            .zip(0..)
            .flat_map(chord),
    );
    let found = findings(&piece(&notes, |key| string(key.into(), 1e-5)));
    assert_eq!(keys(&found), []);
    assert!(
        found.damaged[0]
            .to_string()
            .contains("cannot be told apart")
    );
}
