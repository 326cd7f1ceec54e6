//! What follows the pitch that sounds, however a note has come to it.

use measure::brightness;

use super::*;

#[test]
fn a_note_that_is_bent_or_retuned_sounds_like_the_key_of_its_pitch() {
    for name in ["Grand Piano", "Steel Guitar", "Violin"] {
        let mut rig = Rig::dry(name);
        rig.engine.set(Param::BendRange, 12.0);
        let mut play = |key: u8, before: &[Timed]| {
            let sound = rig.play(1.0, &[before, &[on(0.05, key, 0.7)]].concat());
            (sound.mid_db(0.1..1.0), brightness(sound.span(0.1..1.0)))
        };
        let (level, treble) = play(72, &[]);
        let bent = play(60, &[bend(0.0, 1.0)]);
        let retuned = play(60, &[(0.0, Action::Retune(Some(12.0)))]);
        for (way, moved) in [("bent", bent), ("retuned", retuned)] {
            assert_within(moved.0 - level, -2.0..2.0, (name, way));
            assert_within(moved.1 / treble, 0.8..1.25, (name, way));
        }
    }
}

#[test]
fn every_key_below_half_the_rate_is_in_tune() {
    for rate in [22050.0, 44100.0, 48000.0] {
        for exciter in ["exciter=Pluck", "exciter=Hammer", "exciter=Morph", "bow=On"] {
            let mut rig = Rig::bare(rate, &format!("{exciter} decay=4"));
            for key in (104..=127).filter(|key| hertz(f64::from(*key)) < 0.49 * rate) {
                let cents = rig.hold(key, 0.3).cents_from(key.into(), 0.05..0.3);
                assert_within(cents, -3.0..3.0, (rate, exciter, key));
            }
        }
    }
}
