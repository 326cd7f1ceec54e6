//! What the editor shows is what sounds.

use super::*;
use tautline_engine::engine::{partials, resonator_response};

#[test]
fn the_plotted_partials_are_the_ones_that_sound() {
    for settings in [
        "stiffness=40",
        "exciter=Hammer damping=Two-zero brightness=40 stiffness=20",
    ] {
        let plotted = partials(
            &patch(&format!("{BARE} {settings}")),
            None,
            50,
            hertz(50.0) as f32,
            0.8,
        );
        let sound = Rig::bare(RATE, settings).hold(50, 1.0);
        for partial in [1, 2, 4, 10, 17].map(|index| plotted[index]) {
            let found = sound.partial(50, f64::from(partial.hertz) / hertz(50.0));
            assert_within(
                measure::cents(found.hertz, partial.hertz.into()),
                -0.5..0.5,
                (settings, partial),
            );
            assert_within(
                found.t60 / f64::from(partial.t60_seconds),
                0.97..1.03,
                (settings, partial),
            );
            let level = starting_db(found) - starting_db(sound.partial(50, 1.0));
            assert_within(
                level - f64::from(partial.level_db - plotted[0].level_db),
                -1.0..1.0,
                (settings, partial),
            );
        }
    }
}

#[test]
fn the_plotted_response_is_the_one_that_sounds() {
    let settings = "res_decay_1=0.3 res_cutoff_1=3000";
    for tone_hertz in [220.0, 300.0, 660.0] {
        let tone: Vec<f32> = (0..48000)
            .map(|frame| {
                0.01 * (std::f64::consts::TAU * tone_hertz * f64::from(frame) / RATE).sin() as f32
            })
            .collect();
        let gain = Rig::one_string(RATE, settings)
            .feed(1.0, &[], &tone)
            .level_db(0.8..1.0)
            - measure::level_db(&tone);
        let plotted = resonator_response(
            &patch(&format!("{ONE_STRING} {settings}")),
            RATE as f32,
            [220.0; 4],
            &[tone_hertz as f32],
        );
        assert_within(gain - f64::from(plotted[0]), -0.3..0.3, tone_hertz);
    }
}

#[test]
fn a_string_is_drawn_fixed_at_both_ends() {
    let mut rig = Rig::bare(
        RATE,
        "pick_position=25 color=100 dynamic_level=0 pick_angle=100 brightness=100",
    );
    let mut highest = 0.0f32;
    for frames in (4800..5300).step_by(32) {
        rig.play(
            f64::from(frames) / RATE,
            &[on(0.0, 45, 1.0), on(0.0, 40, 0.5), off(0.05, 40)],
        );
        let string = rig.view().strings[1].unwrap();
        assert!(string.shape[0].abs() < 1e-3 && string.shape[63].abs() < 1e-3);
        highest = highest.max(measure::peak(&string.shape));
    }
    assert_within(highest.into(), 0.6..1.01, "the shape's height");
    let view = rig.view();
    assert_eq!(
        (view.voices, view.keys_held[45], view.keys_held[40]),
        (2, true, false)
    );
    assert!(view.key_levels[45] > view.key_levels[40] && view.key_levels[40] > 0.0);
}

#[test]
fn a_resonator_string_can_be_plucked() {
    let mut rig = Rig::one_string(RATE, "");
    let sound = rig.play(0.6, &[(0.01, Action::Play(Event::PluckResonator(0)))]);
    assert_within(
        measure::cents(sound.partial(57, 1.0).hertz, 220.0),
        -0.1..0.1,
        "pitch",
    );
    let view = rig.view();
    assert_within(view.resonator[0].hertz.into(), 219.99..220.01, "hertz");
    assert_within(
        f64::from(view.resonator[0].level / measure::peak(sound.span(0.59..0.6))),
        0.4..1.1,
        "level",
    );
}
