//! What hammers, dampers and fingers do to a string that already rings.

use measure::{brightness, decibels, peak};

use super::*;

fn piano() -> Rig {
    Rig::steady("Grand Piano")
}

#[test]
fn a_softer_blow_leaves_a_loud_note_ringing_whenever_it_lands() {
    let mut rig = piano();
    for key in [28, 43, 60, 79] {
        let loud = [control(0.0, 64, 127), on(0.01, key, 0.95), off(0.1, key)];
        let alone = rig.play(0.8, &loud).mid_db(0.4..0.8);
        // A light blow takes next to nothing, and no blow takes half of the amplitude.
        for (velocity, least) in [(0.15, -1.0), (0.4, -6.0), (0.6, -6.0), (0.75, -6.0)] {
            let blow = [loud[0], on(0.25, key, velocity)];
            let most = (rig.play(0.8, &blow).mid_db(0.4..0.8) - alone).max(0.0) + 3.0;
            // The second blow meets the string at each eighth of its period.
            for eighth in 0..8 {
                let time = 0.25 + f64::from(eighth) / 8.0 / hertz(key.into());
                let again = [on(time, key, velocity), off(0.35, key)];
                let level = rig
                    .play(0.8, &[&loud[..], &again].concat())
                    .mid_db(0.4..0.8);
                assert_within(level - alone, least..most, (key, velocity, eighth));
            }
        }
    }
}

#[test]
fn a_light_blow_is_heard_and_takes_no_other_keys_voice() {
    let mut rig = Rig::bare(RATE, "exciter=Hammer timbre=60 decay=30 polyphony=2");
    let chord = [on(0.0, 48, 1.0), on(0.0, 67, 1.0)];
    let alone = rig.play(1.0, &chord);
    let again = rig.play(1.0, &[chord[0], chord[1], on(0.3, 67, 0.3)]);
    let change = measure::difference_db(alone.span(0.4..1.0), again.span(0.4..1.0));
    assert_within(change, -30.0..-12.0, "the blow");
    let view = rig.view();
    assert!(view.voices == 2 && view.key_levels[48] > 0.01);
}

#[test]
fn repeated_blows_build_up_no_level() {
    let mut rig = Rig::bare(RATE, "exciter=Hammer timbre=50 decay=30");
    let one = rig.play(0.1, &[on(0.0, 57, 0.8)]);
    let velocities: [fn(u8) -> f32; 3] = [
        |_| 0.8,
        |index| 0.8 - 0.005 * f32::from(index),
        |index| [0.8, 0.6, 0.4, 0.65][usize::from(index % 4)],
    ];
    // Whole numbers of periods apart, every blow pushes the same way.
    for gap in [11.0 / 220.0, 11.5 / 220.0, 22.0 / 220.0, 0.0731] {
        for velocity in velocities {
            let blows: Vec<_> = (0..40)
                .map(|index| on(gap * f64::from(index), 57, velocity(index)))
                .collect();
            let sound = rig.play(40.0 * gap, &blows);
            assert_within(
                sound.level_db(20.0 * gap..40.0 * gap) - one.level_db(0.0..gap),
                -6.0..3.0,
                gap,
            );
        }
    }
}

#[test]
fn a_damper_stops_all_of_a_restruck_string() {
    let actions = [
        on(0.0, 50, 1.0),
        off(0.1, 50),
        on(0.12, 50, 0.2),
        off(0.3, 50),
    ];
    let sound = Rig::bare(RATE, "exciter=Hammer").play(1.0, &actions);
    assert!(sound.level_db(0.2..0.3) > -60.0 && sound.level_db(0.8..1.0) < -120.0);
}

#[test]
fn a_legato_line_keeps_its_level() {
    let keys = [40, 43, 45, 47, 50, 47, 45, 43].repeat(3);
    let start = |index: usize| 0.5 * index as f64;
    let line: Vec<_> = (0..keys.len())
        .flat_map(|it| {
            [
                on(start(it), keys[it], 0.75),
                off(start(it) + 0.52, keys[it]),
            ]
        })
        .collect();
    let faintest = |hammer_on| {
        let mut rig = Rig::dry("Fretless");
        rig.engine.set(Param::HammerOn, hammer_on);
        let sound = rig.play(start(keys.len()), &line);
        let level = |index| sound.mid_db(start(index) + 0.1..start(index) + 0.45);
        (0..keys.len()).map(level).fold(0.0, f64::min) - level(0)
    };
    assert_within(faintest(0.0), -400.0..-50.0, 0);
    assert_within(faintest(50.0), -15.0..-3.0, 50);
    assert_within(faintest(100.0), -9.0..1.0, 100);
}

#[test]
fn a_hammer_on_reaches_its_share_of_a_pluck_without_the_attack() {
    for exciter in ["Pluck", "Hammer", "Noise color=0"] {
        let settings = format!("exciter={exciter} timbre=50 knock=50 click=50 decay=2 glide=0");
        let play = |more: &str| {
            let actions = [on(0.0, 55, 0.8), on(2.0, 57, 0.8)];
            Rig::bare(RATE, &format!("{settings} {more}")).play(2.3, &actions)
        };
        let plucked = play("voice_mode=Mono");
        for share in [25.0, 100.0] {
            let slurred = play(&format!("voice_mode=Legato hammer_on={share}"));
            let level = slurred.level_db(2.05..2.1) - plucked.level_db(2.05..2.1);
            assert_within(level - decibels(share / 100.0), -3.0..3.0, (exciter, share));
            let [start, rest] = [2.0..2.006, 2.03..2.1].map(|it| peak(slurred.span(it)));
            assert!(start < 0.2 * rest, "{exciter}");
            let [soft, hard] = [&slurred, &plucked].map(|it| brightness(it.span(2.0..2.1)));
            assert!(soft < hard, "{exciter}");
        }
    }
}

#[test]
fn a_hammer_on_leaves_a_string_that_still_rings_and_never_dips() {
    let play = |settings: &str, time| {
        let mut rig = Rig::bare(RATE, &format!("voice_mode=Legato {settings}"));
        rig.play(0.8, &[on(0.0, 69, 0.8), on(time, 71, 0.8)])
    };
    assert!(play("hammer_on=50", 0.1).left == play("hammer_on=0", 0.1).left);
    for eighth in 0..8 {
        let time = 0.45 + f64::from(eighth) / 8.0 / 440.0;
        let sound = play("hammer_on=50 color=0", time);
        let level = |step: i32| {
            let start = time + 0.005 * f64::from(step);
            sound.level_db(start..start + 0.009)
        };
        let lowest = (0..20).map(level).fold(0.0, f64::min);
        assert_within(lowest - level(-2), -3.0..1.0, eighth);
    }
}
