//! Mono and Legato.

use test_host::{Address, Timed};

use crate::rig::*;
use crate::spectrum::*;

/// Without the hammer-on, a slur only slides the string.
fn play(mode: &str, seconds: f64, timed: &[Timed]) -> Vec<f32> {
    string(&format!("voice_mode={mode} hammer_on=0")).left(seconds, timed)
}

#[test]
fn the_last_key_sounds_and_releasing_it_returns_to_the_one_still_held() {
    let down = [on(0.0, 60), on(0.1, 55), on(0.2, 64)];
    let up = [off(1.0, 64), off(1.8, 55), off(2.6, 60)];
    for mode in ["Mono", "Legato"] {
        let mut plugin = string(&format!("voice_mode={mode}"));
        let audio = plugin.left(2.7, &[down, up].concat());
        assert_pitches(span(&audio, 0.5..1.0), &[64.0]);
        assert_pitches(span(&audio, 1.3..1.8), &[55.0]);
        assert_absent(span(&audio, 1.3..1.8), 64.0);
        assert_pitches(span(&audio, 2.1..2.6), &[60.0]);
        plugin.assert_dies_within(1.5);
        assert_eq!(plugin.ended(), [55, 60, 64].map(Address::key), "{mode}");
    }
}

#[test]
fn releasing_a_key_that_does_not_sound_changes_nothing() {
    for mode in ["Mono", "Legato"] {
        let both = [on(0.0, 60), on(0.1, 64)];
        let one_lifted = [both[0], both[1], off(0.4, 60)];
        assert!(play(mode, 0.8, &both) == play(mode, 0.8, &one_lifted));
    }
}

#[test]
fn legato_slides_the_ringing_string_and_mono_plucks_it_again() {
    let rise_db = |mode, timed: &[Timed]| {
        let audio = play(mode, 3.4, timed);
        level_db(span(&audio, 3.2..3.4)) - level_db(span(&audio, 2.7..2.9))
    };
    let (overlapping, held) = ([on(0.0, 60), on(3.0, 62)], [on(0.0, 60)]);
    assert_near(
        rise_db("Legato", &overlapping),
        rise_db("Legato", &held),
        2.0,
    );
    assert!(rise_db("Mono", &overlapping) > 12.0);
    assert!(rise_db("Legato", &[on(0.0, 60), off(2.95, 60), on(3.0, 62)]) > 12.0);
}

#[test]
fn a_slur_brings_a_faded_string_back_by_default() {
    let audio = string("voice_mode=Legato").left(3.4, &[on(0.0, 60), on(3.0, 62)]);
    let [struck, slurred] = [0.2..0.4, 3.2..3.4].map(|time| level_db(span(&audio, time)));
    assert_near(slurred, struck - 6.0, 2.0);
}

#[test]
fn a_glide_passes_through_the_pitches_between_in_its_time() {
    for mode in ["Mono", "Legato"] {
        let mut plugin = string(&format!("voice_mode={mode} glide=1 pick_position=50"));
        let audio = plugin.left(2.3, &[on(0.0, 67), on(0.5, 74)]);
        let on_the_way = [0.7, 0.9, 1.1].map(|at| pitch_of(span(&audio, at..at + 0.04)));
        let path = [&[67.0], &on_the_way[..], &[74.0]].concat();
        assert!(path.is_sorted_by(|a, b| a + 0.1 < *b), "{mode}: {path:?}");
        assert_pitches(span(&audio, 1.7..2.3), &[74.0]);
    }
}

#[test]
fn a_wide_slide_neither_clicks_nor_drains_the_string() {
    let dark =
        "voice_mode=Legato hammer_on=0 glide=0.1 brightness=30 pick_angle=0 dynamic_level=-60";
    let slid = string(dark).left(1.6, &[on(0.0, 45), on(1.0, 57), off(1.2, 57)]);
    let still = string(dark).left(1.6, &[on(0.0, 45)]);
    assert!(roughness_db(span(&slid, 0.9..1.6)) < -40.0);
    let [slid, still] = [slid, still].map(|audio| tone_db(span(&audio, 1.4..1.6), 45.0));
    assert_near(slid, still, 3.0);
}

#[test]
fn a_change_of_mode_under_held_keys_leaves_none_hanging() {
    let modes = ["Poly", "Mono", "Legato"];
    for (from, to) in modes
        .into_iter()
        .flat_map(|from| modes.map(|to| (from, to)))
    {
        let mut plugin = string(&format!("voice_mode={from}"));
        let change = plugin.turn(0.2, "voice_mode", to);
        let down = [on(0.0, 60), on(0.1, 64), change, on(0.3, 67)];
        let up = [off(0.4, 64), off(0.5, 67), off(0.6, 60)];
        plugin.left(0.7, &[&down[..], &up].concat());
        plugin.assert_dies_within(1.5);
        let all = [60, 64, 67].map(Address::key);
        assert_eq!(plugin.ended(), all, "{from} to {to}");
    }
}
