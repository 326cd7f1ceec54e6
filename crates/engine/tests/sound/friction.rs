//! The bow's physics, with speed and force in place of the player's controls.

use fearless_simd::Level;
use tautline_engine::dsp::vector::levels;

use crate::bowed_string::*;

#[test]
fn the_string_slips_once_a_period_on_every_instruction_set() {
    for (name, level) in levels() {
        for (position, force) in [(0.05, 0.12), (0.1, 0.035), (0.2, 0.01)] {
            let slips = slips(&play(level, SPEED, (SPEED, force, position)), position);
            assert!((slips - 1.0).abs() < 0.03, "{name}, {position}: {slips}");
        }
    }
}

#[test]
fn the_playable_range_of_force_rises_and_narrows_towards_the_bridge() {
    let range = |position: f32| {
        let playable =
            Vec::from_iter(forces().filter(|force| regime(*force, position) == Regime::Helmholtz));
        let (least, most) = (playable[0], playable[playable.len() - 1]);
        assert_eq!(
            regime(0.5 * least, position),
            Regime::SeveralSlips,
            "{position}"
        );
        (least, most / least)
    };
    let [near, middle, far] = [0.025, 0.05, 0.1].map(range);
    assert!(
        near.0 > 2.5 * middle.0 && middle.0 > 2.5 * far.0,
        "{near:?}, {middle:?}, {far:?}"
    );
    assert!(
        near.1 < middle.1 && middle.1 < far.1,
        "{near:?}, {middle:?}, {far:?}"
    );
}

#[test]
fn the_amplitude_goes_with_the_speed_over_the_distance_from_the_bridge() {
    for (speed, force, position) in [
        (0.01, 0.018, 0.1),
        (0.02, 0.035, 0.1),
        (0.04, 0.07, 0.1),
        (0.02, 0.12, 0.05),
    ] {
        // It starts at another speed, so that it is friction which finds the amplitude.
        for first_speed in [0.6 * speed, 1.3 * speed] {
            let level =
                measure::level_db(&play(Level::new(), first_speed, (speed, force, position)));
            let error = level - measure::decibels(f64::from(speed / position) / 12f64.sqrt());
            assert!(
                error.abs() < 0.7,
                "{speed}, {position}, from {first_speed}: {error} dB"
            );
        }
    }
}
