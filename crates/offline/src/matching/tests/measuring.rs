//! The figures that a note gives.

use super::*;
use crate::sound::voicing::Envelope;
use crate::sound::voicing::table::{
    MeasuredPartial, Ring, SILENT_DB, THUMP_SECONDS, band_hertz, fading_db,
};

/// The recording as it was made, and as a noisy room leaves it.
fn clean_and_noisy(sines: &[Sine], seconds: f64) -> [(&'static str, MeasuredNote); 2] {
    let clean = sound(sines, seconds);
    [
        ("clean", measured(&clean)),
        ("noisy", measured(&in_a_noisy_room(&clean))),
    ]
}

#[track_caller]
fn partial(note: &MeasuredNote, number: usize) -> &MeasuredPartial {
    let found = note.partials.iter().find(|it| it.number == number);
    found.unwrap_or_else(|| panic!("partial {number} is missing"))
}

fn loudest_thump_db(note: &MeasuredNote, times: std::ops::Range<usize>) -> f32 {
    let levels = note.thump_db[times].as_flattened().iter();
    levels.copied().fold(SILENT_DB, f32::max)
}

#[test]
fn each_partial_gets_its_own_level_and_decay() {
    for pitch in [33.0, 50.2, 69.0] {
        let sines = string(pitch, 8e-5);
        for (case, note) in clean_and_noisy(&sines, 3.0) {
            assert_near(note.stretch / 8e-5, 1.0, 0.02, (case, pitch));
            let level_db = |number: usize| {
                let MeasuredPartial {
                    modes,
                    rise_seconds,
                    ..
                } = partial(&note, number);
                10.0 * Envelope::of(modes, *rise_seconds).power.log10()
            };
            let mean_db = |sine: &Sine| {
                measure::decibels(sine.amplitude) - f64::from(fading_db(sine.loss as f32))
            };
            for (sine, number) in sines.iter().zip(1..=16) {
                let case = (case, pitch, number);
                let wanted_db = mean_db(sine) - mean_db(&sines[0]);
                assert_near(level_db(number) - level_db(1), wanted_db, 0.7, case);
                let loss = Envelope::loss(&partial(&note, number).modes);
                assert_near(f64::from(loss) / sine.loss, 1.0, 0.07, case);
            }
        }
    }
}

#[test]
fn partials_beat_at_their_own_rates_and_the_others_not_at_all() {
    const BEATS: [(usize, f64); 3] = [(2, 2.6), (4, -0.9), (5, 4.1)];
    let mut sines = string(55.0, 1e-4);
    for (number, hertz) in BEATS {
        let own = sines[number - 1];
        sines.push(Sine {
            hertz: own.hertz + hertz,
            amplitude: 0.5 * own.amplitude,
            ..own
        });
    }
    for (case, note) in clean_and_noisy(&sines, 3.0) {
        for (number, hertz) in BEATS {
            let [first, second, ..] = partial(&note, number).modes[..] else {
                panic!("{case}: partial {number} does not beat");
            };
            assert_near(second.hertz - first.hertz, hertz, 0.05, (case, number));
            assert_near(second.level_db - first.level_db, -6.0, 1.0, (case, number));
        }
        for number in [1, 3, 6, 7] {
            assert_eq!(partial(&note, number).modes.len(), 1, "{case}, {number}");
        }
    }
}

#[test]
fn a_decay_in_two_stages_keeps_both() {
    let mut sines = string(60.0, 3e-4);
    (sines[0].loss, sines[0].amplitude) = (0.4, 0.02);
    // The index decides a sine's phase, and this one's is near that of the first.
    sines.truncate(5);
    sines.push(Sine {
        loss: 5.0,
        amplitude: 0.15,
        ..sines[0]
    });
    for (case, note) in clean_and_noisy(&sines, 4.0) {
        let [quick, slow] = partial(&note, 1).modes[..] else {
            panic!("{case}: {:?}", partial(&note, 1));
        };
        assert_near(quick.loss, 5.0, 0.3, case);
        assert_near(slow.loss, 0.4, 0.05, case);
        assert_near(quick.level_db - slow.level_db, 17.5, 1.0, case);
    }
}

#[test]
fn the_swell_is_as_long_as_the_recording_s() {
    for seconds in [0.005, 0.02, 0.05] {
        let matched = matched(&sound_with_rise(&string(57.0, 1e-4), 1.5, seconds));
        let played = playing::play(&matched.preset, 57, 88, 0.2);
        let period = (played.rate / 220.0) as usize;
        let powers = Vec::from_iter(played.samples.windows(period).map(signal::mean_power));
        let frame = powers
            .iter()
            .position(|it| *it > 0.25 * signal::peak(&powers));
        // The faint beginning of a slow swell is cut off, as it would be felt as latency.
        let cut_off = matched.notes[0].take.start_seconds;
        let half_way = cut_off + (frame.unwrap() + period / 2) as f32 / played.rate;
        assert_near(half_way, 0.5 * seconds, 0.003, seconds);
    }
}

#[test]
fn the_body_s_modes_are_found_and_the_room_s_hum_is_not_among_them() {
    const BODY: [(f64, f64); 3] = [(103.0, 8.0), (204.0, 15.0), (470.0, 25.0)];
    let mut sines = string(64.0, 5e-5);
    sines.extend(BODY.map(|(hertz, loss)| Sine {
        hertz,
        amplitude: 0.02,
        loss,
    }));
    for (case, note) in clean_and_noisy(&sines, 2.5) {
        let first_db = partial(&note, 1).modes[0].level_db;
        let wanted_db = measure::decibels(0.02 / sines[0].amplitude);
        let mut rings: Vec<Ring> = note.body.iter().map(|it| it.ring).collect();
        for (hertz, loss) in BODY {
            let is_it = |ring: &Ring| (f64::from(ring.hertz) - hertz).abs() < 0.5;
            let ring = rings.remove(rings.iter().position(is_it).expect(case));
            assert_near(f64::from(ring.loss) / loss, 1.0, 0.15, (case, hertz));
            assert_near(ring.level_db - first_db, wanted_db, 1.5, (case, hertz));
        }
        for ring in rings {
            let later_db = ring.level_db - 0.1 * 8.686 * ring.loss;
            // The hum is 20 dB under the body's modes, and does not fade.
            assert!(
                later_db - first_db < wanted_db as f32 - 30.0,
                "{case}: {ring:?}"
            );
        }
    }
}

#[test]
fn a_thump_is_kept_and_hiss_is_not() {
    let late = THUMP_SECONDS.len() - 3..THUMP_SECONDS.len();
    let mut samples = sound(&string(62.0, 5e-5), 3.0);
    // The hiss has about −55 dB of the note in the widest band.
    let hissing = measured(&in_a_noisy_room(&samples));
    assert!(loudest_thump_db(&hissing, late.clone()) < -62.0);

    let loudness_db = measure::level_db(&samples[..(0.3 * RATE) as usize]);
    for (frame, (sample, noise)) in samples.iter_mut().zip(hiss(20000, 0.03)).enumerate() {
        *sample += noise * (-25.0 * frame as f32 / RATE as f32).exp();
    }
    let thumping = measured(&samples);
    assert!(loudest_thump_db(&thumping, late) < -62.0);
    for band in 17..22 {
        let [low, high] = [-0.5, 0.5].map(|it| f64::from(band_hertz(band as f32 + it)));
        let level = 0.03 * ((high - low) / (0.5 * RATE)).sqrt() * (-25.0 * 0.035f64).exp();
        let wanted_db = measure::decibels(level) - loudness_db;
        assert_near(thumping.thump_db[2][band], wanted_db, 3.5, band);
    }
}

#[test]
fn a_fade_or_a_loop_at_the_end_is_not_the_string_s() {
    let sines = string(52.0, 5e-5);
    let whole = sound(&sines, 2.4);
    let fade = |(frame, sample): (usize, &f32)| {
        sample * (3.0 * (1.0 - frame as f32 / whole.len() as f32)).min(1.0)
    };
    let faded: Vec<f32> = whole.iter().enumerate().map(fade).collect();
    // Sixteen periods, which is a tenth of a second, three times over.
    let turn = &whole[whole.len() - (16.0 * RATE / sines[0].hertz) as usize..];
    let looped = [&whole, turn, turn].concat();
    for (case, samples) in [("faded", faded), ("looped", looped)] {
        let note = measured(&samples);
        for (sine, number) in sines.iter().zip(1..=8) {
            let modes = &partial(&note, number).modes;
            let slowest = modes.iter().map(|it| it.loss).fold(f32::MAX, f32::min);
            assert_near(f64::from(slowest) / sine.loss, 1.0, 0.07, (case, number));
        }
    }
}

#[test]
fn the_engine_plays_a_matched_note_back_and_the_same_input_gives_the_same_preset() {
    let notes = [45.0, 57.3, 76.0].map(|pitch| sound(&string(pitch, 1e-4), 2.3));
    let [first, second] = [(); 2].map(|()| matched(&notes.concat()));
    assert_eq!(first.preset.to_toml(), second.preset.to_toml());
    assert!(first.preset.to_toml().len() < 3 * 4096);
    assert_eq!(first.notes.len(), 3);
    for note in &first.notes {
        assert_near(note.likeness.distance_db, 0.0, 1.5, note.take.key);
    }
}
