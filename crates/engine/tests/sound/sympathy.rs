//! Undamped strings that ring with what is played.

use measure::level_db;

use rand::prelude::*;

use super::*;

const SILENTLY: f32 = 1.0 / 127.0;

fn rig(settings: &str) -> Rig {
    Rig::bare(
        RATE,
        &format!("sympathy=70 decay=10 release=0.1 {settings}"),
    )
}

/// What is left at a short, loud note's pitch once its own damper is down.
fn left_db(rig: &mut Rig, key: u8, actions: &[Timed]) -> f64 {
    let sound = rig.play(
        1.8,
        &[&[on(0.2, key, 1.0), off(0.6, key)], actions].concat(),
    );
    sound.harmonic_db(key, 1, 1.2..1.8) - sound.harmonic_db(key, 1, 0.25..0.55)
}

#[test]
fn a_held_key_rings_at_its_own_partials_alone() {
    for (name, mut rig) in [("plain", rig("")), ("voiced", Rig::dry("Grand Piano"))] {
        rig.engine.set(Param::Release, 0.1);
        for key in [55, 64, 72] {
            for below in [12, 19] {
                let left = left_db(&mut rig, key, &[on(0.0, key - below, SILENTLY)]);
                assert_within(left, -45.0..-15.0, (name, key, below));
            }
            assert_within(
                left_db(&mut rig, key, &[on(0.0, key - 6, SILENTLY)]),
                -400.0..-70.0,
                (name, key),
            );
        }
    }
}

#[test]
fn the_strings_are_in_the_tuning_in_use() {
    let retuned = [
        (0.0, Action::Retune(Some(0.4))),
        on(0.0, 48, SILENTLY),
        on(0.2, 60, 1.0),
        off(0.6, 60),
    ];
    assert_within(
        rig("").play(2.0, &retuned).cents_from(60.4, 1.0..2.0),
        -2.0..2.0,
        "retuned",
    );
    assert_within(
        rig("tune=415")
            .play(2.0, &retuned[1..])
            .cents_from(60.0, 1.0..2.0),
        -103.3..-99.3,
        "tune",
    );
}

#[test]
fn under_the_pedal_every_key_finds_an_answer_and_lifting_it_damps_them() {
    let mut rig = rig("");
    for key in (36..=96).step_by(5) {
        let choked = [
            control(0.0, 64, 127),
            (0.6, Action::Play(Event::Choke(note(key).into()))),
        ];
        let rings = left_db(&mut rig, key, &choked);
        assert_within(rings, -50.0..-10.0, key);
        // A notation program lifts the pedal for no time at all.
        let changed = [&choked[..], &[control(0.8, 64, 0), control(0.801, 64, 127)]].concat();
        assert!(left_db(&mut rig, key, &changed) < rings - 30.0, "{key}");
    }
}

#[test]
fn a_lone_note_is_left_as_it_is() {
    let (with, without) = (rig("").hold(57, 2.0), rig("sympathy=0").hold(57, 2.0));
    assert!(measure::difference_db(&without.left, &with.left) < -80.0);
}

#[test]
fn the_strings_never_give_out_more_energy_than_they_were_given() {
    for seed in 0..12 {
        let mut random = SmallRng::seed_from_u64(seed);
        let mut actions = vec![
            control(0.0, 64, 127),
            control(
                1.0 + random.random::<f64>(),
                64,
                random.random_range(0u8..128),
            ),
        ];
        actions.extend((0..random.random_range(1..40)).map(|_| {
            on(
                random.random::<f64>(),
                random.random_range(21u8..=108),
                random.random::<f32>(),
            )
        }));
        let [with, without] = [100, 0].map(|amount| {
            rig(&format!(
                "sympathy={amount} decay=30 brightness=100 gain=-30"
            ))
            .play(5.0, &actions)
        });
        for end in (1..=10).map(|step| 0.5 + 0.45 * f64::from(step)) {
            assert!(
                with.level_db(0.0..end) < without.level_db(0.0..end) + 0.01,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn all_sound_off_ends_them_and_they_end_by_themselves() {
    let mut rig = rig("decay=1");
    let struck = [control(0.0, 64, 127), on(0.0, 60, 1.0)];
    let hushed = rig.play(0.5, &[&struck[..], &[control(0.2, 120, 0)]].concat());
    assert!(level_db(hushed.span(0.3..0.5)) < -150.0);
    rig.play(3.5, &struck);
    assert!(!rig.engine.is_sounding());
}

#[test]
fn nothing_that_moves_them_clicks() {
    let choked = (0.4, Action::Play(Event::Choke(note(57).into())));
    for (index, action) in [
        control(0.0, 64, 0).1,
        control(0.0, 120, 0).1,
        Action::Set(Param::Sympathy, 0.0),
        Action::Set(Param::Tune, 466.0),
        Action::Set(Param::Decay, 0.05),
        Action::Retune(Some(-7.3)),
    ]
    .into_iter()
    .enumerate()
    {
        let mut rig = Rig::instrument(&format!("{DARK} sympathy=100"));
        let sound = rig.play(
            0.9,
            &[
                control(0.0, 64, 127),
                on(0.0, 57, 1.0),
                choked,
                (0.6011, action),
            ],
        );
        assert!(sound.level_db(0.5..0.6) > -60.0);
        assert_smooth(&sound, 0.6, index);
    }
}

#[test]
fn the_pedals_halo_surrounds_a_factory_note_and_neither_drowns_nor_drains_it() {
    for name in ["Grand Piano", "Upright Piano", "Harp"] {
        let mut rig = Rig::steady(name);
        for key in 52..66 {
            let [held, pedalled] = [0, 127].map(|pedal| {
                let sound = rig.play(1.6, &[control(0.0, 64, pedal), on(0.0, key, 100.0 / 127.0)]);
                let late = (1.2 * RATE) as usize;
                level_db(&[&sound.left[late..], &sound.right[late..]].concat())
            });
            assert_within(pedalled - held, -3.0..3.0, (name, key));
        }
    }
}
