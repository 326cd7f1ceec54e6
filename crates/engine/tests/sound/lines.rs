//! Mono and Legato lines, and the wheel between their notes.

use super::*;

#[test]
fn each_channel_has_a_line_of_its_own_and_an_mpe_zone_has_one() {
    for mode in ["Mono", "Legato"] {
        let lower_db = |settings: &str, channels: [u8; 2]| {
            let duet = [
                midi(0.0, [0x90 + channels[0], 57, 100]),
                midi(0.2, [0x90 + channels[1], 67, 100]),
            ];
            let settings = format!("voice_mode={mode} decay=10 glide=0.01 {settings}");
            let sound = Rig::bare(RATE, &settings).play(0.9, &duet);
            sound.harmonic_db(57, 1, 0.5..0.9) - sound.harmonic_db(67, 1, 0.5..0.9)
        };
        assert_within(lower_db("", [1, 2]), -6.0..6.0, mode);
        assert!(lower_db("", [1, 1]) < -40.0, "{mode}");
        assert!(lower_db("mpe=On", [1, 2]) < -40.0, "{mode}");
    }
}

#[test]
fn a_slur_takes_its_own_velocity_where_the_string_is_kept_going() {
    for exciter in ["exciter=Noise color=100", "exciter=Morph", "bow=On"] {
        let mut rig = Rig::bare(RATE, &format!("{exciter} voice_mode=Legato decay=0.3"));
        for (first, second) in [(0.25, 1.0), (1.0, 0.25)] {
            let alone = rig.play(2.5, &[on(0.5, 62, second)]).level_db(1.2..2.5);
            let slur = [on(0.0, 60, first), on(0.5, 62, second)];
            let slurred = rig.play(2.5, &slur).level_db(1.2..2.5);
            assert_within(slurred - alone, -1.5..1.5, (exciter, second));
        }
    }
}

fn tail(actions: &[Timed]) -> Sound {
    let note = [on(0.0, 57, 0.8), off(0.3, 57)];
    Rig::bare(RATE, "decay=10 release=5").play(1.2, &[&note, actions].concat())
}

#[test]
fn a_tail_keeps_its_pitch_when_the_wheel_jumps_at_the_note_off() {
    for moment in [0.291, 0.3, 0.309] {
        let sound = tail(&[bend(0.1, 1.0), bend(moment, 0.0)]);
        assert_within(sound.cents_from(59.0, 0.5..1.2), -0.5..0.5, moment);
    }
}

#[test]
fn later_moves_and_a_played_fall_still_reach_a_tail() {
    let later = tail(&[bend(0.33, -0.5)]);
    assert_within(later.cents_from(56.0, 0.5..1.2), -0.5..0.5, "later");
    let after_jump = tail(&[bend(0.1, 1.0), bend(0.3, 0.0), bend(0.4, -0.5)]);
    assert_within(after_jump.cents_from(58.0, 0.6..1.2), -0.5..0.5, "both");
    let steps = (1..=40u8).map(|it| bend(0.2 + 0.005 * f64::from(it), f32::from(it) / -40.0));
    let fall = tail(&Vec::from_iter(steps));
    assert_within(fall.cents_from(55.0, 0.6..1.2), -0.5..0.5, "a fall");
}
