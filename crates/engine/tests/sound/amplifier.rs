//! The amplifier, its cabinet, and bass and treble.

use super::*;

fn amplified(rate: f64, drive: u8) -> Rig {
    Rig::bare(rate, &format!("amp=On drive={drive}"))
}

#[test]
fn drive_holds_a_note_up_and_keeps_its_loudness_at_every_rate() {
    for rate in [44100.0, 96000.0, 192000.0] {
        let [clean, driven] = [0, 85].map(|drive| amplified(rate, drive).hold(45, 2.0));
        let fall = |sound: &Sound| sound.level_db(0.0..0.2) - sound.level_db(1.5..2.0);
        assert!(fall(&clean) > fall(&driven) + 12.0, "{rate}");
        assert_within(
            driven.level_db(0.0..0.4) - clean.level_db(0.0..0.4),
            -3.0..6.0,
            rate,
        );
        assert_within(
            clean.level_db(0.0..0.4) - Rig::bare(rate, "").hold(45, 0.4).level_db(0.0..0.4),
            -4.0..4.0,
            rate,
        );
    }
}

#[test]
fn a_fifth_gets_its_difference_tone_only_when_it_is_driven() {
    for (drive, range) in [(0, -120.0..-38.0), (70, -30.0..0.0)] {
        let sound = amplified(RATE, drive).play(1.0, &chord(0.0, &[57, 64]));
        assert_within(
            sound.harmonic_db(45, 1, 0.2..1.0) - sound.level_db(0.2..1.0),
            range,
            drive,
        );
    }
}

#[test]
fn at_full_drive_a_high_note_has_no_aliases() {
    for (rate, period) in [(44100.0, 31.3), (48000.0, 29.7)] {
        // Ten periods are a whole number of frames, so every alias lies on a tenth of the pitch.
        let pitch = 69.0 + 12.0 * f64::log2(rate / period / 440.0);
        let mut rig = amplified(rate, 100).with("exciter=Morph");
        let sound = rig.play(
            1.5,
            &[(0.0, Action::Retune(Some(pitch - 90.0))), on(0.0, 90, 0.8)],
        );
        let base = rate / period;
        for between in (5..60).filter(|tenth| tenth % 10 != 0) {
            let track = measure::follow(
                sound.span(1.0..1.5),
                rate,
                0.1 * f64::from(between) * base,
                0.1 * base,
            );
            assert!(
                track[track.len() / 2].level_db < sound.level_db(1.0..1.5) - 60.0,
                "{rate}, {between}"
            );
        }
    }
}

#[test]
fn midis_volume_and_pan_come_after_the_valves() {
    let mut rig = amplified(RATE, 85);
    let [full, down, aside] = [(7, 100), (7, 50), (10, 0)]
        .map(|(number, value)| rig.play(0.5, &[control(0.0, number, value), on(0.0, 45, 0.8)]));
    assert_within(
        full.level_db(0.1..0.5) - down.level_db(0.1..0.5),
        11.5..12.5,
        "the volume",
    );
    assert!(aside.lean_db() > 40.0);
}

#[test]
fn the_amplifier_falls_silent_after_its_note() {
    let mut rig = amplified(RATE, 100);
    let sound = rig.play(2.0, &held(0.0..0.3, 45));
    assert!(!rig.engine.is_sounding());
    assert_eq!(measure::peak(sound.span(1.8..2.0)), 0.0);
}

#[test]
fn bass_and_treble_each_move_their_own_end() {
    let plain = Rig::bare(RATE, "").hold(33, 0.5);
    for (settings, low, high) in [
        ("bass=12", 12.0, 0.0),
        ("bass=-12", -12.0, 0.0),
        ("treble=12", 0.0, 12.0),
        ("treble=-12", 0.0, -12.0),
    ] {
        let sound = Rig::bare(RATE, settings).hold(33, 0.5);
        for (number, wanted) in [(1, low), (180, high)] {
            let change =
                sound.harmonic_db(33, number, 0.1..0.5) - plain.harmonic_db(33, number, 0.1..0.5);
            assert_within(change - wanted, -1.3..1.3, (settings, number));
        }
    }
}
