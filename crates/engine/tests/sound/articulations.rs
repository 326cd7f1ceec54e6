//! The articulations, from the parameter and from the key switches.

use super::*;

/// A plucked and a bowed string, each without a voicing or a neck and with both. The flag says which are bowed.
fn instruments(articulation: &str) -> [(Rig, bool); 4] {
    let settings = format!("articulation={articulation} sympathy=0");
    [
        (Rig::bare(RATE, ""), false),
        (Rig::steady("Steel Guitar"), false),
        (Rig::bare(RATE, "bow=On"), true),
        (Rig::steady("Cello"), true),
    ]
    .map(|(rig, is_bowed)| (rig.with(&settings), is_bowed))
}

/// Each instrument's articulated note, its normal one, and whether it is bowed.
fn notes(articulation: &str) -> impl Iterator<Item = (Sound, Sound, bool)> {
    let pairs = instruments(articulation)
        .into_iter()
        .zip(instruments("Normal"));
    pairs.map(|((mut rig, is_bowed), (mut normal, _))| {
        (rig.hold(53, 2.5), normal.hold(53, 2.5), is_bowed)
    })
}

#[test]
fn muted_is_darker_and_ends_a_pluck_soon_but_not_a_bow() {
    for (muted, normal, is_bowed) in notes("Muted") {
        assert!(muted.brightness(0.05..0.3) < 0.85 * normal.brightness(0.05..0.3));
        assert_within(
            muted.ringing(),
            if is_bowed { 2.4..2.6 } else { 0.15..1.0 },
            is_bowed,
        );
    }
}

#[test]
fn dead_short_and_plucked_notes_end_while_their_keys_are_down_and_start_about_as_loudly_as_others()
{
    for (articulation, plucked, bowed, level) in [
        ("Dead", 0.02..0.15, 0.02..0.15, -20.0..3.0),
        ("Short", 0.08..0.25, 0.15..0.9, -6.0..6.0),
        ("Plucked", 1.0..2.6, 0.3..1.6, -9.0..6.0),
    ] {
        for (sound, normal, is_bowed) in notes(articulation) {
            assert_within(
                sound.ringing(),
                if is_bowed {
                    bowed.clone()
                } else {
                    plucked.clone()
                },
                (articulation, is_bowed),
            );
            let usual_db = normal.level_db(if is_bowed { 1.0..2.0 } else { 0.0..0.08 });
            assert_within(
                sound.level_db(0.0..0.08) - usual_db,
                level.clone(),
                (articulation, is_bowed),
            );
        }
    }
}

#[test]
fn a_harmonic_sounds_an_octave_up() {
    for (harmonic, _, is_bowed) in notes("Harmonic") {
        assert!(
            harmonic.harmonic_db(53, 2, 0.2..1.0) > harmonic.harmonic_db(53, 1, 0.2..1.0) + 25.0,
            "{is_bowed}"
        );
        assert!(
            harmonic.cents_from(65.0, 0.2..1.0).abs() < 3.0,
            "{is_bowed}"
        );
    }
}

#[test]
fn a_tremolo_pulses_for_as_long_as_its_key_is_down() {
    for (tremolo, normal, is_bowed) in notes("Tremolo") {
        assert_within(
            tremolo.level_db(2.0..2.5) - normal.level_db(0.1..0.3),
            -6.0..6.0,
            is_bowed,
        );
        let trebles = (40..140).map(|step| {
            measure::decibels(
                measure::sharpest_edge(
                    tremolo.span(0.015 * f64::from(step)..0.015 * f64::from(step + 1)),
                )
                .into(),
            )
        });
        assert!(deviation(&Vec::from_iter(trebles)) > 1.5, "{is_bowed}");
    }
    for (mut rig, is_bowed) in instruments("Tremolo") {
        rig.play(4.0, &held(0.0..0.5, 53));
        assert!(!rig.engine.is_sounding(), "{is_bowed}");
        assert_eq!(rig.ended(), [note(53)]);
    }
}

#[test]
fn a_slur_takes_the_nearest_held_notes_string_and_gives_it_back() {
    for (mut rig, is_bowed) in instruments("Slur") {
        let trill = [&chord(0.0, &[45, 60])[..], &held(0.3..0.8, 62)].concat();
        assert_eq!(rig.keys_after(0.6, &trill[..3]), [45, 62], "{is_bowed}");
        assert_eq!(rig.keys_after(1.0, &trill), [45, 60], "{is_bowed}");
    }
    let by_controller = [on(0.0, 60, 0.8), control(0.1, 68, 127), on(0.3, 62, 0.8)];
    assert_eq!(Rig::bare(RATE, "").keys_after(0.5, &by_controller), [62]);
}

#[test]
fn a_slide_steps_over_frets_and_glides_without_them() {
    for (frets, on_frets) in [("22", 0.7..1.01), ("0", 0.1..0.4)] {
        let mut rig = Rig::bare(RATE, "neck=On articulation=Slide glide=0.5 hammer_on=0");
        rig.edit_tables(|tables| tables.neck.set_frets(frets).unwrap());
        let track = rig
            .play(1.3, &[on(0.0, 69, 0.8), on(0.2, 72, 0.8)])
            .cents_track(69, 0.2..1.2);
        let resting = track
            .iter()
            .filter(|cents| (*cents - 100.0 * (*cents / 100.0).round()).abs() < 12.0)
            .count();
        assert_within(resting as f64 / track.len() as f64, on_frets, frets);
        assert!(track[track.len() - 1] > 280.0);
    }
}

#[test]
fn a_switch_is_silent_and_holds_only_for_the_notes_that_begin_under_it() {
    let mut rig = Rig::bare(RATE, "key_switches=On");
    let mut play = |actions: &[&[Timed]]| rig.play(1.0, &actions.concat()).left;
    let (switch, key) = (held(0.1..0.5, 12), [on(0.1, 53, 0.8)]);
    assert_eq!(measure::peak(&play(&[&switch])), 0.0);
    let normal = play(&[&key]);
    assert!(play(&[&key, &held(0.2..0.5, 12)]) == normal);
    assert!(play(&[&held(0.0..0.05, 12), &key]) == normal);
    let muted = Rig::bare(RATE, "articulation=Muted").play(1.0, &key).left;
    // A switch on its note's own tick counts in either order, and so does its end.
    for actions in [[&switch[..], &key], [&key, &switch]] {
        assert!(measure::difference_db(&muted, &play(&actions)) < -100.0);
    }
    assert!(measure::difference_db(&normal, &play(&[&key, &held(0.0..0.1, 12)])) < -100.0);
    rig.ended();
    rig.play(1.0, &switch);
    assert!(rig.ended().contains(&note(12)));
    assert!(Rig::bare(RATE, "").hold(12, 0.5).level_db(0.0..0.5) > -60.0);
}
