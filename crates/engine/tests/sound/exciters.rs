//! The four exciters.

use measure::{brightness, difference_db};

use super::*;

#[test]
fn plucks_differ_but_their_fundamental_does_not() {
    for settings in ["timbre=25", "timbre=100 color=100", "exciter=Noise color=0"] {
        let plucks: Vec<_> = (0..12)
            .flat_map(|index| {
                [
                    on(f64::from(index), 52, 0.8),
                    off(f64::from(index) + 0.5, 52),
                ]
            })
            .collect();
        let sound = Rig::bare(RATE, settings).play(12.0, &plucks);
        let pluck = |index: u32| sound.span(f64::from(index) + 0.1..f64::from(index) + 0.5);
        let level =
            |index: u32| Partial::near(pluck(index), RATE, hertz(52.0), hertz(52.0)).level_db;
        for index in 1..12 {
            assert_within(level(index) - level(0), -0.5..0.5, (settings, index));
            assert!(difference_db(pluck(0), pluck(index)) > -20.0, "{settings}");
        }
    }
}

#[test]
fn the_pick_position_removes_its_partials() {
    for (model, key) in [
        ("Pluck timbre=100", 45),
        ("Hammer color=0", 45),
        ("Pluck", 79),
    ] {
        let sound = Rig::bare(
            RATE,
            &format!("exciter={model} pick_position=25 brightness=100"),
        )
        .hold(key, 0.7);
        let level = |k| sound.partial(key, k).level_db;
        assert!(level(4.0) < level(3.0).min(level(5.0)) - 25.0, "{model}");
    }
}

#[test]
fn every_exciter_is_as_loud_as_the_others_across_the_keyboard_and_has_no_dc() {
    for (model, shape) in EXCITERS
        .into_iter()
        .flat_map(|model| [0, 50, 100].map(|shape| (model, shape)))
    {
        let mut rig = Rig::bare(
            RATE,
            &format!(
                "exciter={model} timbre={shape} color={} decay=2",
                100 - shape
            ),
        );
        for key in [28, 45, 60, 79, 96] {
            let sound = rig.hold(key, 1.0);
            assert_within(sound.level_db(0.0..0.4), -45.0..-27.0, (model, shape, key));
            let dc = measure::follow(sound.span(0.2..1.0), RATE, 0.0, 8.0)[0].level_db;
            assert!(dc < -75.0, "{model}, key {key}: {dc} dB");
        }
    }
}

#[test]
fn velocity_changes_level_and_tone_unless_it_is_turned_off() {
    for model in EXCITERS {
        let mut rig = Rig::bare(RATE, &format!("exciter={model} timbre=50"));
        let [soft, hard] = [0.1, 1.0].map(|velocity| rig.play(0.3, &[on(0.0, 52, velocity)]));
        assert_within(
            hard.level_db(0.0..0.3) - soft.level_db(0.0..0.3),
            24.0..34.0,
            model,
        );
        assert!(
            brightness(&hard.left) > 1.1 * brightness(&soft.left),
            "{model}"
        );
        let mut deaf = Rig::bare(RATE, &format!("exciter={model} velocity=0"));
        assert!(
            deaf.play(0.1, &[on(0.0, 52, 0.1)]).left == deaf.play(0.1, &[on(0.0, 52, 1.0)]).left
        );
    }
}

#[test]
fn timbre_and_color_each_make_a_plain_difference_in_every_exciter() {
    for (model, id) in EXCITERS
        .into_iter()
        .flat_map(|model| ["timbre", "color"].map(|id| (model, id)))
    {
        let [low, high] = [0, 100].map(|value| {
            Rig::bare(RATE, &format!("exciter={model} timbre=50 {id}={value}")).hold(52, 1.5)
        });
        // The largest change of a partial's level, late in the note.
        let level = |sound: &Sound, k: u32| {
            measure::follow(sound.span(1.0..1.5), RATE, f64::from(k) * hertz(52.0), 20.0)[0]
                .level_db
        };
        let change = (1..=12)
            .map(|k| (level(&high, k) - level(&low, k)).abs())
            .fold(0.0, f64::max);
        assert!(change > 6.0, "{id} of {model}: {change} dB");
    }
}

#[test]
fn noise_and_morph_sustain_at_a_bounded_level_and_stop_with_the_key() {
    for (model, decay, rate) in [
        ("Noise", 0.3, RATE),
        ("Noise", 0.3, 192_000.0),
        ("Morph", 0.05, RATE),
        ("Morph", 30.0, RATE),
    ] {
        let mut rig = Rig::bare(
            rate,
            &format!("exciter={model} timbre=50 color=100 decay={decay}"),
        );
        let sound = rig.play(7.0, &[on(0.0, 57, 0.8), off(6.0, 57)]);
        assert_within(sound.level_db(2.0..4.0), -35.0..-27.0, (model, decay, rate));
        assert_within(
            sound.level_db(4.0..6.0) - sound.level_db(2.0..4.0),
            -2.0..2.0,
            (model, decay),
        );
        assert!(!rig.engine.is_sounding(), "{model}");
    }
}

#[test]
fn morph_has_nothing_between_its_harmonics() {
    for (timbre, key) in [(0, 97), (50, 85), (100, 104)] {
        let sound = Rig::bare(
            RATE,
            &format!("exciter=Morph timbre={timbre} color=100 decay=0.05"),
        )
        .hold(key, 0.5);
        let base = hertz(key.into());
        for k in (2..40).map(f64::from).filter(|k| k * base > RATE / 2.0) {
            let alias = (k * base + RATE / 2.0) % RATE - RATE / 2.0;
            if (alias / base - (alias / base).round()).abs() * base > 60.0 {
                let level =
                    measure::follow(sound.span(0.3..0.5), RATE, alias.abs(), 40.0)[0].level_db;
                assert!(
                    level < sound.level_db(0.3..0.5) - 80.0,
                    "key {key}, partial {k}"
                );
            }
        }
    }
}

#[test]
fn repeated_strikes_build_up_no_level() {
    for model in ["Pluck", "Hammer"] {
        let mut rig = Rig::bare(RATE, &format!("exciter={model} decay=30"));
        let strikes: Vec<_> = (0..60)
            .map(|index| on(f64::from(index) * 0.0507, 60, 0.8))
            .collect();
        let (once, often) = (rig.play(0.1, &strikes[..1]), rig.play(3.0, &strikes));
        assert_within(
            often.level_db(2.0..3.0) - once.level_db(0.0..0.1),
            -3.0..3.0,
            model,
        );
    }
}
