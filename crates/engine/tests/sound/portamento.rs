//! General MIDI's portamento: CC 5, 65 and 84.

use super::*;

/// The pitch of the last note at a moment after its start, which is at 0.5 s.
fn pitch_after(seconds: f64, settings: &str, actions: &[Timed]) -> f64 {
    let keys = [on(0.0, 48, 0.8), off(0.1, 48), on(0.5, 60, 0.8)];
    let mut rig = Rig::bare(
        RATE,
        &format!("release=0.02 decay=10 brightness=0 pick_angle=0 {settings}"),
    );
    let sound = rig.play(0.6 + seconds, &[actions, &keys].concat());
    period_pitch(sound.span(0.48 + seconds..0.52 + seconds))
}

/// The pitch between keys 44 and 63 at whose period a sound is most like itself.
fn period_pitch(sound: &[f32]) -> f64 {
    let unlikeness =
        |lag: usize| measure::difference_db(&sound[..sound.len() - lag], &sound[lag..]);
    let lags = (RATE / hertz(63.0)) as usize..(RATE / hertz(44.0)) as usize;
    let best = lags.clone().map(unlikeness).fold(0.0, f64::min);
    let is_near = |lag: &usize| unlikeness(*lag) < 0.5 * best;
    let dip = lags.skip_while(|it| !is_near(it)).take_while(is_near);
    let lag = dip.min_by(|a, b| unlikeness(*a).total_cmp(&unlikeness(*b)));
    69.0 + 12.0 * (RATE / lag.unwrap() as f64 / 440.0).log2()
}

#[test]
fn a_note_glides_from_the_last_key_even_a_damped_one_in_every_mode() {
    let slow = [control(0.0, 5, 127), control(0.0, 65, 127)];
    for mode in ["voice_mode=Poly", "voice_mode=Mono", "voice_mode=Legato"] {
        for (seconds, pitch) in [(0.1, 48.6), (1.0, 54.0), (2.1, 60.0)] {
            let heard = pitch_after(seconds, mode, &slow);
            assert_within(heard - pitch, -0.7..0.7, (mode, seconds));
        }
        assert_within(pitch_after(0.1, mode, &slow[..1]), 59.9..60.1, mode);
    }
}

#[test]
fn the_time_runs_from_5_ms_to_2_s_in_equal_ratios() {
    for value in [85, 106, 127] {
        let whole = 0.005 * 400f64.powf(f64::from(value) / 127.0);
        let set = [control(0.0, 5, value), control(0.0, 65, 127)];
        assert_within(pitch_after(0.5 * whole, "", &set), 53.6..54.4, value);
        assert_within(pitch_after(whole + 0.03, "", &set), 59.9..60.1, value);
    }
    let fastest = [control(0.0, 5, 0), control(0.0, 65, 127)];
    assert_within(pitch_after(0.06, "", &fastest), 59.9..60.1, "fastest");
}

#[test]
fn cc_84_names_the_key_that_the_next_note_glides_from() {
    let named = [control(0.0, 5, 127), control(0.4, 84, 54)];
    assert_within(pitch_after(1.0, "", &named), 56.7..57.3, "half way");
}
