//! No voicing that passes the checks can make a note run away, or keep it from ending.

use measure::peak;

use rand::prelude::*;

use super::*;
use tautline_engine::dsp::limiter::THRESHOLD;

/// A table that passes the checks, with many of its figures at the ends of their ranges.
fn hostile_table(random: &mut SmallRng) -> String {
    let mut figures = SmallRng::from_rng(random);
    let mut some = |ranges: &[(f32, f32)]| -> String {
        let figure = |&(least, most): &(f32, f32)| match figures.random_range(0u8..4) {
            0 => format!(" {least}"),
            1 => format!(" {most}"),
            _ => format!(
                " {}",
                least + (most - least) * figures.random::<f32>().powi(4)
            ),
        };
        ranges.iter().map(figure).collect()
    };
    let (rise, depth, angle, fall) = ((0.5, 250.0), (-40.0, 120.0), (0.0, 360.0), (0.2, 4000.0));
    let mut text = String::new();
    for index in 0..random.random_range(1u8..4) {
        let (key, velocity) = (
            43 * index + random.random_range(0u8..42),
            *[1, 88, 127].choose(random).unwrap(),
        );
        text += &format!("note {key} {velocity}{}\n", some(&[(0.0, 1e5)]));
        let first = *[1, 1, 2, 48].choose(random).unwrap();
        for number in (first..=48).step_by(*[1, 2, 47].choose(random).unwrap()) {
            let mode = [(-1000.0, 1000.0), depth, angle, fall].repeat(random.random_range(1..3));
            text += &format!("p {number}{}{}\n", some(&[rise]), some(&mode));
        }
        if random.random::<bool>() {
            let losses = some(&[fall, (0.0, 1000.0), angle, angle]);
            text += &format!("upper{losses}{}\n", some(&[depth; 18]));
        }
        for _ in 0..*[0, 1, 48].choose(random).unwrap() {
            text += &format!("b{}\n", some(&[rise, (20.0, 20000.0), depth, angle, fall]));
        }
        for _ in 0..*[0, 1, 8].choose(random).unwrap() {
            text += &format!("thump{}\n", some(&[depth; 24]));
        }
    }
    text
}

#[test]
fn no_bowed_body_makes_a_note_run_away_or_keeps_it_from_ending() {
    for seed in 0..60 {
        let mut random = SmallRng::seed_from_u64(seed);
        let mut some = |count: usize, ends: [i32; 2]| {
            let run = random.random_range(1..40);
            let mut end = 0;
            let mut figure = |index: usize| {
                end = if index.is_multiple_of(run) {
                    ends[random.random_range(0..2)]
                } else {
                    end
                };
                format!(" {end}")
            };
            String::from_iter((0..count).map(&mut figure))
        };
        let text = format!(
            "bowed{}{}{}\nstring 30{}\nstring 80{}\ncurve{}",
            some(1, [10, 120]),
            some(1, [20, 20000]),
            some(4, [-24, 24]),
            some(4, [-24, 24]),
            some(4, [-24, 24]),
            some(256, [0, 70]),
        );
        let (rate, key) = (
            *[8000.0, 44100.0, 96000.0].choose(&mut random).unwrap(),
            random.random_range(21u8..=108),
        );
        let mut rig = Rig::voiced(rate, &text, "bow=On release=0.02 gain=-40");
        let sound = rig.play(3.0, &[on(0.0, key, 1.0), bend(0.2, 1.0), off(0.4, key)]);
        assert!(peak(&sound.both()) < THRESHOLD, "seed {seed}");
        assert!(!rig.engine.is_sounding(), "seed {seed}");
    }
}

#[test]
fn no_table_makes_a_note_run_away_or_keeps_it_from_ending() {
    const SETTINGS: [&str; 6] = [
        "",
        "strings=3 detune=25 coupling=100 stiffness=100 width=100",
        "strings=2 octave_below=127 exciter=Hammer timbre=100 tilt=100",
        "decay=30 brightness=100 voicing=50 pick_position=50 weight=100",
        "decay=0.05 brightness=0 damping=One-zero timbre=100 tilt=-100",
        "voicing=1 damping=Two-zero color=100 pick_angle=100 pick_position=2",
    ];
    for seed in 0..240 {
        let mut random = SmallRng::seed_from_u64(seed);
        let rate = *[8000.0, 44100.0, 96000.0].choose(&mut random).unwrap();
        let settings = *SETTINGS.choose(&mut random).unwrap();
        let settings = format!("release=0.02 bend_range=24 gain=-20 {settings}");
        let mut rig = Rig::voiced(rate, &hostile_table(&mut random), &settings);
        let (key, wheel) = (
            random.random_range(0u8..128),
            2.0 * random.random::<f32>() - 1.0,
        );
        // A voice at 8 Hz takes seconds to be sure that it has ended.
        let sound = rig.play(4.0, &[on(0.0, key, 1.0), bend(0.2, wheel), off(0.4, key)]);
        // The gain is low enough that it is not the limiter which holds the note.
        let loudest = peak(&sound.both());
        assert!(loudest < THRESHOLD, "seed {seed}: {loudest}");
        assert_eq!(
            peak(sound.span(3.9..4.0)),
            0.0,
            "seed {seed}: key {key}, {settings}"
        );
        assert_eq!(rig.ended(), [note(key)], "seed {seed}");
    }
}
