//! A voiced string answers the player and the controls as the plain one does.

use std::sync::LazyLock;

use measure::{brightness, difference_db, follow, peak};

use super::voiced_tables::uneven;
use super::*;
use tautline_engine::engine::partials;

fn held(settings: &str, seconds: f64) -> Sound {
    Rig::voiced(RATE, &uneven(""), settings).hold(57, seconds)
}

#[test]
fn at_zero_and_under_a_steady_exciter_the_sound_is_exactly_the_plain_string_s() {
    for settings in [
        "voicing=0",
        "voicing=0 exciter=Hammer",
        "exciter=Noise",
        "exciter=Morph",
    ] {
        let chord = [45, 52, 57, 61, 64].map(|key| on(0.0, key, 0.8));
        let [plain, voiced] = [
            Rig::bare(RATE, settings),
            Rig::voiced(RATE, &uneven(""), settings),
        ]
        .map(|mut rig| rig.play(0.3, &chord).left);
        assert!(voiced == plain, "{settings}");
    }
}

#[test]
fn a_note_starts_at_its_frame_and_the_last_of_a_large_chord_within_six_chunks() {
    let mut rig = Rig::voiced(RATE, &uneven(""), "");
    let early = rig.hold(57, 0.2).left;
    let late = rig.play(0.2, &[on(77.0 / RATE, 57, 0.8)]).left;
    assert!(difference_db(&early[..8000], &late[77..]) < -50.0);
    // Only the last note is on a channel that can be heard.
    let muted = (0..39).map(|step| midi(0.0, [0x91, 60 + step, 100]));
    let first = [midi(0.0, [0xb1, 7, 0])].into_iter().chain(muted);
    let [crowded, alone] = [0.0, 0.1].map(|time| {
        let chord = Vec::from_iter(first.clone().chain([on(time, 57, 0.8)]));
        rig.play(0.3, &chord).left
    });
    assert!(difference_db(&alone[4800..12000], &crowded[6 * 32..]) < -50.0);
}

#[test]
fn the_amount_leads_from_the_plain_string_to_the_measured_one() {
    let fourth = |amount: u8| {
        let sound = held(&format!("voicing={amount}"), 1.0);
        let level = sound.level_db(0.0..0.3) - held("", 0.3).level_db(0.0..0.3);
        assert_within(level, -2.0..2.0, amount);
        sound.partial(57, 4.0)
    };
    let partials = [0, 1, 25, 50, 75, 100].map(fourth);
    assert!(partials.is_sorted_by(|a, b| a.hertz < b.hertz && a.t60 > b.t60));
    assert_within(partials[1].t60 / partials[0].t60, 0.97..1.0, "next to zero");
    assert_within(
        partials[1].level_db - partials[0].level_db,
        -2.0..2.0,
        "next to zero",
    );
}

#[test]
fn the_string_s_controls_keep_their_meaning() {
    let partial = |settings: &str, ratio: f64| held(settings, 1.2).partial(57, ratio);
    let longer = partial("decay=8", 1.0).t60 / partial("", 1.0).t60;
    assert_within(longer, 1.98..2.02, "twice the decay");
    let shorter = |ratio| partial("brightness=20", ratio).t60 / partial("", ratio).t60;
    assert_within(shorter(1.0), 0.99..1.01, "the first partial, darker");
    assert_within(shorter(5.024), 0.0..0.5, "the fifth partial, darker");
    let stiffer = partial("stiffness=4.243", 5.048).hertz / (5.0 * 220.0);
    assert_within(stiffer, 1.0094..1.0097, "twice the stretch");
    let notch = |settings| partial(settings, 2.0).level_db - partial(settings, 1.0).level_db;
    assert!(notch("pick_position=50") < notch("") - 12.0);
    let tone = |settings| brightness(held(settings, 0.1).span(0.0..0.1));
    for [dark, bright] in [["tilt=-60", "tilt=60"], ["pick_angle=0", "pick_angle=100"]] {
        assert!(
            tone(dark) * 1.05 < tone(bright) && tone(dark) < tone(""),
            "{dark}"
        );
    }
}

#[test]
fn bends_glides_and_tunings_move_it_exactly() {
    for (settings, action, pitch) in [
        ("bend_range=12", bend(0.1, -1.0), 45.0),
        ("bend_range=24", bend(0.1, 1.0), 81.0),
        ("voice_mode=Legato", on(0.1, 64, 0.8), 64.0),
        ("", (0.1, Action::Retune(Some(0.37))), 57.37),
        (
            "tune=415",
            bend(0.1, 0.0),
            57.0 + 12.0 * (415.0f64 / 440.0).log2(),
        ),
    ] {
        let sound = Rig::voiced(RATE, &uneven(""), settings).play(1.0, &[on(0.0, 57, 0.8), action]);
        assert_within(sound.cents_from(pitch, 0.5..1.0), -0.05..0.05, settings);
    }
}

#[test]
fn a_bent_partial_keeps_its_level_until_it_is_out_of_reach_and_leaves_no_alias() {
    // The eighth partial runs at half the rate, and the twentieth at all of it.
    let notes = "note 81 88 0\np 1 5 0 0 0 5\np 8 5 0 10 0 5\np 20 5 0 10 0 5";
    let bent = |semitones: f32| {
        let actions = [on(0.0, 81, 0.7), bend(0.1, semitones / 12.0)];
        Rig::voiced(RATE, notes, "bend_range=12").play(0.6, &actions)
    };
    for (semitones, ratio) in [(3.0, 8.0), (3.0, 20.0), (12.0, 8.0)] {
        let level = |by: f32| bent(by).partial(81.0 + by, ratio).level_db;
        assert_within(level(semitones) - level(0.0), -1.5..0.5, (semitones, ratio));
    }
    let octave = bent(12.0);
    let alias = Partial::near(octave.span(0.2..0.6), RATE, RATE - 20.0 * 1760.0, 200.0);
    let alias_db = alias.level_db - octave.partial(93, 8.0).level_db;
    assert!(alias_db < -70.0, "{alias_db} dB");
}

#[test]
fn a_short_decay_leaves_no_aftersound_hanging() {
    let notes = "note 57 88 0\np 1 5 0 0 0 30 0.1 20 0 0.5";
    let sound = Rig::voiced(RATE, notes, "decay=0.5").hold(57, 1.2);
    assert!(sound.level_db(1.0..1.2) < sound.level_db(0.0..0.1) - 35.0);
}

#[test]
fn a_muted_note_beats_as_it_was_measured() {
    // Two equal modes that are 4 Hz apart first cancel each other after an eighth of a second.
    let notes = "note 57 88 0\np 1 5 0 0 0 15 4 0 0 15";
    for settings in ["", "decay=1.2", "decay=0.6"] {
        let sound = Rig::voiced(RATE, notes, settings).hold(57, 0.2);
        let track = follow(&sound.mid(), RATE, 220.0, 220.0);
        let inner = track.iter().filter(|it| (0.05..0.15).contains(&it.seconds));
        let dip = inner.min_by(|a, b| a.level_db.total_cmp(&b.level_db));
        assert_within(dip.unwrap().seconds, 0.12..0.132, settings);
    }
}

#[test]
fn a_longer_decay_lets_no_partial_swell() {
    // In the first, two modes cancel each other, and fade before they have drifted apart. In the
    // second, a large mode is over before the swell is.
    for partial in ["5 0 0 0 60 0.3 0 170 60", "60 0 0 0 9 3 -20 0 900"] {
        let notes = format!("note 57 88 0\np 1 {partial}");
        let loudest = |settings| peak(&Rig::voiced(RATE, &notes, settings).hold(57, 3.0).left);
        assert_within(
            (loudest("decay=30") / loudest("")).into(),
            0.9..1.25,
            partial,
        );
    }
}

#[test]
fn the_damper_ends_all_of_it_and_the_pedal_keeps_it() {
    let notes = uneven(&format!(
        "b 2 101 12 0 3\n{}",
        "thump 30 30 30 30 30\n".repeat(8)
    ));
    let mut rig = Rig::voiced(RATE, &notes, "release=0.1");
    let whole = rig.hold(57, 1.5);
    let [damped, pedalled] = [0, 127].map(|pedal| {
        rig.play(
            1.5,
            &[control(0.0, 64, pedal), on(0.0, 57, 0.8), off(0.2, 57)],
        )
    });
    assert!(damped.level_db(0.4..0.5) < whole.level_db(0.4..0.5) - 50.0);
    assert_eq!(peak(damped.span(1.2..1.5)), 0.0);
    assert!(difference_db(&whole.left, &pedalled.left) < -60.0);
}

#[test]
fn no_two_strikes_are_the_same_and_two_bounces_are() {
    let mut rig = Rig::voiced(RATE, &uneven(""), "");
    let twice = [on(0.0, 57, 0.8), control(0.4, 120, 0), on(0.5, 57, 0.8)];
    let sound = rig.play(1.0, &twice);
    let difference = difference_db(sound.span(0.0..0.3), sound.span(0.5..0.8));
    assert_within(difference, -30.0..-12.0, "two strikes");
    assert!(rig.play(1.0, &twice).left == sound.left);
}

#[test]
fn nothing_that_is_changed_under_a_ringing_note_clicks() {
    static OTHER: LazyLock<Voicing> = LazyLock::new(|| voicing("note 40 88 0\np 1 9 0 0 0 9"));
    let set = |param, value| (0.6, Action::Set(param, value));
    let changes = [
        (0.6, Action::Voice(Some(&OTHER))),
        (0.6, Action::Voice(None)),
        set(Param::Voicing, 0.0),
        set(Param::Decay, 0.05),
        set(Param::Brightness, 0.0),
        set(Param::Width, 100.0),
        set(Param::Spread, 100.0),
        off(0.6, 57),
        on(0.6, 57, 0.1),
        bend(0.6, -1.0),
        control(0.6, 7, 0),
        control(0.6, 10, 127),
        control(0.6, 120, 0),
    ];
    for (index, (moment, action)) in changes.into_iter().enumerate() {
        let mut rig = Rig::voiced(
            RATE,
            &uneven("b 2 101 12 0 9"),
            "release=0.02 bend_range=12",
        );
        let sound = rig.play(0.9, &[on(0.0, 57, 1.0), (moment + 0.0011, action)]);
        assert_smooth(&sound, moment, index);
    }
}

#[test]
fn the_plotted_partials_are_the_ones_that_sound() {
    let (voicing, patch) = (voicing(&uneven("")), patch(&format!("{BARE} decay=6")));
    let plotted = partials(&patch, Some(&voicing.key_table()), 57, 220.0, 0.8);
    assert_eq!(plotted.len(), 6);
    let sound = held("decay=6", 1.2);
    for partial in plotted {
        let found = sound.partial(57, f64::from(partial.hertz) / 220.0);
        assert_within(found.hertz - f64::from(partial.hertz), -0.02..0.02, partial);
        assert_within(
            found.t60 / f64::from(partial.t60_seconds),
            0.98..1.02,
            partial,
        );
    }
}

#[test]
fn spread_puts_low_keys_to_the_left_and_keeps_their_power() {
    for mut rig in [Rig::bare(RATE, ""), Rig::voiced(RATE, &uneven(""), "")] {
        let mut play = |spread: f32, key: u8| {
            rig.engine.set(Param::Spread, spread);
            rig.hold(key, 0.3)
        };
        let leans = [28, 48, 60, 72, 92].map(|key| play(100.0, key).lean_db());
        assert!(leans.is_sorted_by(|a, b| *a > b + 3.0), "{leans:?}");
        assert_within(leans[2], -0.01..0.01, "middle C");
        assert_within(leans[1] + leans[3], -0.1..0.1, "an octave each way");
        assert_within(
            play(50.0, 36).lean_db() - leans[1],
            -0.1..0.1,
            "half the spread",
        );
        let [wide, narrow] = [100.0, 0.0].map(|it| measure::level_db(&play(it, 30).both()));
        assert_within(wide - narrow, -0.1..0.1, "the power");
    }
}
