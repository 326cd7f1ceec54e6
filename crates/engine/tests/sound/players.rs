//! A player's life: the bow arm, the left hand, takes, and a section.

use measure::difference_db;

use super::*;

/// Stopped notes of a second and a half each.
const MELODY: [u8; 8] = [71, 72, 74, 70, 67, 65, 73, 77];

fn melody() -> Vec<Timed> {
    (0..)
        .zip(MELODY)
        .flat_map(|(index, key)| held(1.5 * f64::from(index)..1.5 * f64::from(index) + 1.49, key))
        .collect()
}

/// A figure for the middle of each note of the melody.
fn each_note(figure: impl Fn(u8, Range<f64>) -> f64) -> Vec<f64> {
    (0..)
        .zip(MELODY)
        .map(|(index, key)| {
            figure(
                key,
                1.5 * f64::from(index) + 0.15..1.5 * f64::from(index) + 1.45,
            )
        })
        .collect()
}

fn steps(span: Range<f64>) -> impl Iterator<Item = Range<f64>> {
    (0..13)
        .map(move |step| span.start + 0.1 * f64::from(step)..span.start + 0.1 * f64::from(step + 1))
}

#[test]
fn life_shapes_each_stroke_and_lets_its_pitch_and_its_partials_wander() {
    for (life, swell, wander, flutter) in [
        (0, 0.0..0.4, 0.0..0.6, 0.0..0.5),
        (70, 1.6..4.9, 2.5..8.0, 1.0..5.0),
    ] {
        let sound = Rig::steady("Violin")
            .with(&format!("life={life} sympathy=0"))
            .play(12.0, &melody());
        let over_time = |span, level: &dyn Fn(Range<f64>) -> f64| {
            deviation(&Vec::from_iter(steps(span).map(level)))
        };
        assert_within(
            mean(&each_note(|_, span| {
                over_time(span, &|it| sound.level_db(it))
            })),
            swell,
            life,
        );
        assert_within(
            mean(&each_note(|key, span| {
                deviation(&sound.cents_track(key, span))
            })),
            wander,
            life,
        );
        let apart = each_note(|key, span| {
            over_time(span, &|it| {
                sound.harmonic_db(key, 4, it.clone()) - sound.harmonic_db(key, 3, it)
            })
        });
        assert_within(mean(&apart), flutter, life);
        assert_within(
            mean(&each_note(|key, span| mean(&sound.cents_track(key, span)))),
            -3.0..3.0,
            life,
        );
    }
}

#[test]
fn the_vibrato_grows_is_never_twice_alike_and_leaves_quick_notes_and_open_strings_alone() {
    let mut rig = Rig::steady("Violin").with("auto_vibrato=50 sympathy=0");
    let sound = rig.play(12.0, &melody());
    let depths =
        each_note(|key, span| deviation(&sound.cents_track(key, span.start + 0.5..span.end)));
    assert_within(mean(&depths), 6.0..14.0, "the depth");
    assert!(deviation(&depths) > 1.5, "{depths:?}");
    assert!(deviation(&rig.hold(72, 1.0).cents_track(72, 0.06..0.14)) < 3.0);
    assert!(deviation(&rig.hold(69, 2.0).cents_track(69, 0.5..2.0)) < 0.6);
    let deepened = rig.play(2.0, &[control(0.0, 1, 127), on(0.0, 72, 0.8)]);
    assert!(
        deviation(&deepened.cents_track(72, 0.8..2.0))
            > 8.0 + deviation(&rig.hold(72, 2.0).cents_track(72, 0.8..2.0))
    );
}

#[test]
fn a_loud_stroke_starts_with_a_scrape_and_is_brighter_than_a_soft_one() {
    let mut rig = Rig::dry("Violin").with("auto_vibrato=0");
    let (mut scrapes, mut ratios) = (Vec::new(), Vec::new());
    for key in MELODY {
        let [soft, loud] = [0.25, 0.95].map(|velocity| rig.play(1.0, &[on(0.0, key, velocity)]));
        // Halfway between two harmonics there is only noise.
        let noise =
            |span: Range<f64>| loud.harmonic_db(key - 12, 5, span.clone()) - loud.level_db(span);
        scrapes.push(noise(0.0..0.08) - noise(0.4..0.9));
        ratios.push(loud.brightness(0.3..1.0) / soft.brightness(0.3..1.0));
    }
    assert_within(mean(&scrapes), 11.0..35.0, &scrapes);
    assert!(mean(&ratios) > 1.25, "{ratios:?}");
}

#[test]
fn a_controller_that_moves_takes_the_swell_over() {
    let moves = (0..8u8).map(|index| control(1.5 * f64::from(index) + 0.01, 11, 120 + index % 2));
    let [alone, led] = [melody(), melody().into_iter().chain(moves).collect()].map(|actions| {
        let sound = Rig::dry("Cello")
            .with("auto_vibrato=0 voicing=0 sympathy=0")
            .play(12.0, &actions);
        mean(&each_note(|_, span| {
            deviation(&Vec::from_iter(
                steps(span).skip(2).map(|it| sound.level_db(it)),
            ))
        }))
    });
    assert!(led < 0.5 * alone, "{led}, {alone}");
}

#[test]
fn a_new_bowed_note_stops_the_last_but_not_the_other_note_of_a_double_stop() {
    let mut rig = Rig::dry("Cello");
    rig.play(
        0.65,
        &[held(0.0..0.5, 59), held(0.5..1.2, 61)].concat()[..3],
    );
    assert_eq!(rig.view().voices, 1);
    assert_eq!(
        rig.keys_after(1.0, &[on(0.0, 52, 0.7), on(0.3, 61, 0.7)]),
        [52, 61]
    );
}

#[test]
fn each_take_repeats_exactly_and_differs_from_the_others_under_every_exciter() {
    for settings in [
        "exciter=Pluck",
        "exciter=Noise color=100",
        "exciter=Hammer",
        "exciter=Morph",
        "bow=On",
    ] {
        let take = |take: u8| {
            Rig::instrument(&format!("{settings} life=70 take={take}"))
                .play(1.0, &chord(0.0, &[52, 59]))
                .left
        };
        assert!(take(2) == take(2), "{settings}");
        assert!(difference_db(&take(1), &take(2)) > -26.0, "{settings}");
    }
}

#[test]
fn repeated_plucks_differ_as_a_players_do() {
    for (life, range) in [(0, -40.0..-18.0), (60, -15.0..-7.0)] {
        let differences = Vec::from_iter((44..62).map(|key| {
            let sound = Rig::steady("Steel Guitar")
                .with(&format!("life={life}"))
                .play(2.5, &[held(0.0..0.5, key), held(2.0..2.5, key)].concat());
            difference_db(sound.span(0.0..0.4), sound.span(2.0..2.4))
        }));
        assert_within(mean(&differences), range, life);
    }
}

#[test]
fn a_section_is_as_loud_as_one_player_and_spreads_each_partial() {
    let [one, seven] = [1, 7].map(|players| {
        Rig::steady("String Section")
            .with(&format!("players={players}"))
            .play(12.0, &melody())
    });
    assert_within(
        seven.level_db(0.0..12.0) - one.level_db(0.0..12.0),
        -2.0..2.0,
        "the loudness",
    );
    let beating = |sound: &Sound| {
        mean(&each_note(|key, span| {
            deviation(&Vec::from_iter(
                steps(span).map(|it| sound.harmonic_db(key, 2, it)),
            ))
        }))
    };
    assert!(beating(&seven) > 2.0 && beating(&one) < 0.5);
}

#[test]
fn attack_swells_any_note_in() {
    for settings in ["exciter=Pluck", "exciter=Morph", "bow=On"] {
        let [plain, swollen] = [0, 1]
            .map(|attack| Rig::bare(RATE, &format!("{settings} attack={attack}")).hold(57, 1.5));
        let loss = |span: Range<f64>| plain.level_db(span.clone()) - swollen.level_db(span);
        assert!(loss(0.0..0.1) > 18.0, "{settings}");
        assert_within(loss(1.1..1.5), -0.2..0.2, settings);
    }
}

#[test]
fn the_velocity_curve_moves_the_middle_and_keeps_the_top() {
    let level = |curve: i8, velocity| {
        Rig::bare(RATE, &format!("velocity_curve={curve}"))
            .play(0.3, &[on(0.0, 57, velocity)])
            .level_db(0.0..0.3)
    };
    assert!(level(50, 0.5) > level(0, 0.5) + 2.0 && level(-50, 0.5) < level(0, 0.5) - 2.0);
    assert_eq!(level(100, 1.0), level(-100, 1.0));
}
