//! The string's tension.

use super::*;

const KEY: u8 = 64;

/// The cents by which a note is sharp of the same note without twang.
fn sharpness(rig: &mut Rig, twang: f32, velocity: f32, seconds: Range<f64>) -> f64 {
    let [plain, twanged] = [0.0, twang].map(|twang| {
        rig.engine.set(Param::Twang, twang);
        let sound = rig.play(seconds.end, &[on(0.0, KEY, velocity)]);
        sound.cents_from(KEY.into(), seconds.clone())
    });
    twanged - plain
}

#[test]
fn the_hardest_pluck_starts_a_quarter_tone_sharp_at_any_rate() {
    for rate in [22050.0, 48000.0, 96000.0] {
        let mut rig = Rig::bare(rate, "decay=30 brightness=100");
        assert_within(sharpness(&mut rig, 100.0, 1.0, 0.0..0.15), 42.0..55.0, rate);
    }
}

#[test]
fn the_sharpness_goes_with_the_strings_energy() {
    let mut rig = Rig::bare(RATE, "decay=10 brightness=100");
    let mut at = |twang, velocity, start| sharpness(&mut rig, twang, velocity, start..start + 0.15);
    let full = at(100.0, 1.0, 0.5);
    assert_within(at(50.0, 1.0, 0.5) / full, 0.48..0.52, "half the twang");
    // Half the velocity is 9 dB less, and so is a second and a half of this decay.
    assert_within(at(100.0, 0.5, 0.5) / full, 0.1..0.15, "a softer pluck");
    assert_within(at(100.0, 1.0, 2.0) / full, 0.1..0.15, "later");
}

#[test]
fn a_voiced_string_starts_sharp_and_settles_too() {
    let mut rig = Rig::dry("Steel Guitar");
    assert_within(
        sharpness(&mut rig, 100.0, 1.0, 0.0..0.15),
        25.0..55.0,
        "start",
    );
    assert_within(sharpness(&mut rig, 100.0, 1.0, 3.0..3.5), -0.5..0.5, "end");
}

#[test]
fn a_ringing_note_returns_to_its_pitch_when_twang_is_turned_off() {
    let actions = [on(0.0, KEY, 1.0), (0.2, Action::Set(Param::Twang, 0.0))];
    let sound = Rig::bare(RATE, "decay=30 twang=100").play(1.0, &actions);
    assert_within(sound.cents_from(KEY.into(), 0.4..1.0), -0.01..0.01, "");
}
