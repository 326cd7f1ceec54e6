//! The sources of modulation, and what their routes do.

use measure::{difference_db, peak};
use rand::prelude::*;
use tautline_engine::dsp::limiter::THRESHOLD;
use tautline_engine::performance::Transport;
use tautline_engine::sound::{Route, Routes, Source, Target};

use super::*;

/// The semitones of a held A3 at some moments, under a route to its pitch.
fn pitches<const N: usize>(
    source: &str,
    settings: &str,
    actions: &[Timed],
    moments: [f64; N],
) -> [f64; N] {
    let mut rig = Rig::bare(
        RATE,
        &format!("decay=30 release=30 vibrato_depth=0 {settings}"),
    )
    .routed(&format!("{source}>pitch=25"));
    moments.map(|moment| {
        rig.play(
            moment,
            &Vec::from_iter(actions.iter().copied().filter(|it| it.0 < moment)),
        );
        f64::from(rig.view().strings.iter().flatten().last().unwrap().pitch) - 57.0
    })
}

#[track_caller]
fn assert_near<const N: usize>(found: [f64; N], wanted: [f64; N]) {
    assert!(
        found
            .iter()
            .zip(wanted)
            .all(|(found, wanted)| (found / 3.0 - wanted).abs() < 0.04),
        "{found:?} is not three times {wanted:?}"
    );
}

#[test]
fn an_lfo_has_its_shape_and_runs_freely_or_from_its_note() {
    let note = [on(0.0, 57, 0.8)];
    for (shape, wanted) in [
        ("Sine", [0.71, 0.71, -0.71]),
        ("Triangle", [0.5, 0.5, -0.5]),
        ("Rising", [-0.75, -0.25, 0.25]),
        ("Falling", [0.75, 0.25, -0.25]),
        ("Square", [1.0, 1.0, -1.0]),
    ] {
        assert_near(
            pitches(
                "lfo_2",
                &format!("lfo_2_rate=0.5 lfo_2_shape={shape}"),
                &note,
                [0.25, 0.75, 1.25],
            ),
            wanted,
        );
    }
    let late = [on(1.0, 57, 0.8)];
    assert_near(pitches("lfo_1", "lfo_1_rate=0.5", &late, [1.5]), [-1.0]);
    assert_near(
        pitches("lfo_1", "lfo_1_rate=0.5 lfo_1_sync=Note", &late, [1.5]),
        [1.0],
    );
}

#[test]
fn a_synced_lfo_keeps_its_place_in_the_song() {
    let mut rig =
        Rig::bare(RATE, "lfo_1_sync=1/1 lfo_1_shape=Rising decay=30").routed("lfo_1>pitch=25");
    rig.engine.set_transport(Some(Transport {
        playing: true,
        tempo: Some(60.0),
        beats: Some(42.0),
        loop_beats: None,
    }));
    rig.engine.handle(Event::NoteOn {
        note: note(57),
        velocity: 0.8,
    });
    let [mut left, mut right] = [(); 2].map(|()| vec![0.0; RATE as usize]);
    rig.engine.process(&mut left, &mut right);
    assert_near(
        [f64::from(rig.view().strings[0].unwrap().pitch) - 57.0],
        [0.5],
    );
}

#[test]
fn the_envelope_rises_falls_to_its_sustain_and_waits_for_the_pedal() {
    let settings = "env_attack=1 env_decay=0.5 env_sustain=40 env_release=0.5";
    let actions = [
        on(0.0, 57, 0.8),
        control(1.9, 64, 127),
        off(2.0, 57),
        control(3.0, 64, 0),
    ];
    assert_near(
        pitches("envelope", settings, &actions, [0.5, 0.99, 1.8, 2.9, 3.6]),
        [0.5, 1.0, 0.4, 0.4, 0.0],
    );
}

#[test]
fn the_way_that_a_note_is_played_is_a_source() {
    let pressure = express(0.1, note(57), Expression::Pressure(0.5));
    for (source, action, wanted) in [
        ("velocity", pressure, 0.8),
        ("wheel", control(0.1, 1, 127), 1.0),
        ("pressure", pressure, 0.5),
        ("slide", control(0.1, 74, 32), 0.25),
        ("key", pressure, -0.0625),
    ] {
        assert_near(
            pitches(source, "", &[on(0.0, 57, 0.8), action], [0.3]),
            [wanted],
        );
    }
}

#[test]
fn a_notes_own_value_sounds_as_the_knob_would_and_leaves_the_other_notes_alone() {
    for (param, voiced) in Param::ALL
        .iter()
        .filter(|it| it.is_modulated_by_note())
        .flat_map(|it| [(*it, false), (*it, true)])
    {
        let rig = || {
            let settings = "strings=2 detune=4 pickup=30 buzz=0 stiffness=20 reverb_mix=0 sympathy=0 width=0 gain=-20";
            if voiced {
                Rig::of(factory("Harp Piano"))
                    .routed("")
                    .with(settings)
                    .with("life=0")
            } else {
                Rig::instrument(settings)
            }
        };
        // The pan of all notes and that of one have different laws.
        if param == Param::Pan {
            continue;
        }
        let before = if voiced {
            factory("Harp Piano").patch.clone()
        } else {
            Patch::default()
        };
        let (mut turned, mut own) = (rig(), rig());
        [&mut turned, &mut own].into_iter().for_each(|it| {
            it.engine
                .set(param, before[param].min(param.spec().denormalize(0.6)))
        });
        turned.engine.set(
            param,
            param
                .spec()
                .denormalize(param.spec().normalize(before[param]).min(0.6) + 0.2),
        );
        let wanted = turned.play(0.5, &held(0.0..0.4, 57));
        let mut routed = rig().routed(&format!("velocity>{}={}", param.spec().id, 20.0 / 0.75));
        routed
            .engine
            .set(param, before[param].min(param.spec().denormalize(0.6)));
        let difference = difference_db(&wanted.left, &routed.play(0.5, &held(0.0..0.4, 57)).left);
        assert!(
            difference < -25.0,
            "{param:?}, voiced {voiced}: {difference:.1} dB"
        );

        let other = [
            on(0.0, 57, 0.75),
            express(0.0, note(64), Expression::Offset(param, 0.2)),
        ];
        assert!(
            own.play(0.2, &other).left == own.play(0.2, &other[..1]).left,
            "{param:?}"
        );
    }
}

#[test]
fn a_hosts_offset_takes_the_same_way_as_a_route() {
    let routed = Rig::instrument("")
        .routed("velocity>pick_position=40 velocity>decay=-40")
        .play(0.5, &[on(0.0, 57, 0.5)]);
    let offsets = [(Param::PickPosition, 0.2), (Param::Decay, -0.2)]
        .map(|(param, travel)| express(0.0, note(57), Expression::Offset(param, travel)));
    let hosted = Rig::instrument("").play(0.5, &[&[on(0.0, 57, 0.5)], &offsets[..]].concat());
    assert!(difference_db(&routed.left, &hosted.left) < -80.0);
}

#[test]
fn each_note_has_a_random_value_and_a_place_of_its_own() {
    let mut rig = Rig::bare(RATE, "release=0.02").routed("random>pan=50");
    let sound = rig.play(
        4.0,
        &Vec::from_iter(
            (0..16).flat_map(|it| held(0.25 * f64::from(it)..0.25 * f64::from(it) + 0.15, 60)),
        ),
    );
    let lean = |(left, right)| measure::level_db(left) - measure::level_db(right);
    let leans = Vec::from_iter(
        sound
            .left
            .chunks(12_000)
            .zip(sound.right.chunks(12_000))
            .map(lean),
    );
    assert!(
        deviation(&leans) > 4.0 && mean(&leans).abs() < 8.0,
        "{leans:?}"
    );
}

#[test]
fn a_macro_at_rest_changes_nothing_and_a_route_that_is_taken_out_leaves_nothing() {
    let plain = Rig::instrument("").hold(57, 0.3).left;
    assert!(
        Rig::instrument("")
            .routed("macro_1>buzz=50 macro_2>gain=-50")
            .hold(57, 0.3)
            .left
            == plain
    );
    let mut rig = Rig::instrument("").routed("lfo_1>gain=20 envelope>pitch=20");
    assert!(rig.hold(57, 0.3).left != plain);
    assert!(rig.routed("").hold(57, 0.3).left == plain);
}

#[test]
fn the_effects_envelope_is_the_level_of_its_input() {
    let input = [tone(220.0, 1.0, 0.002), tone(220.0, 1.0, 0.5)].concat();
    let sound = Rig::new(Mode::Effect, RATE, &patch("res_wet=-60"))
        .routed("envelope>res_dry=-25")
        .feed(2.0, &[], &input);
    let gain_db = |seconds: Range<f64>| {
        sound.level_db(seconds.clone()) - measure::level_db(&input[sound.frames(seconds)])
    };
    assert_within(gain_db(0.5..1.0), -0.5..0.1, "");
    assert_within(gain_db(1.5..2.0), -20.1..-19.0, "");
}

#[test]
fn no_route_clicks() {
    // Morph's waveform, and a string that buzzes, have edges of their own.
    for target in Target::all(Mode::Instrument).filter(|it| *it != Target::Param(Param::Buzz)) {
        for sync in ["Free", "Note"] {
            let settings = format!(
                "{DARK} gain=-20 strings=2 res_on=On lfo_1_rate=0.83 lfo_1_shape=Square lfo_1_sync={sync}"
            );
            let sound = Rig::instrument(&settings)
                .routed(&format!("lfo_1>{}=25", target.id()))
                .play(0.9, &[on(0.0, 45, 0.3)]);
            assert_smooth(&sound, 0.6, (target, sync));
        }
    }
}

#[test]
fn no_route_detunes_a_string_unless_it_leads_to_a_pitch() {
    use Param::*;
    let moves_pitch = [Tune, Stretch, Twang, Buzz, Life, AutoVibrato].map(Target::Param);
    for target in Target::all(Mode::Instrument)
        .skip(1)
        .filter(|it| !moves_pitch.contains(it))
    {
        for sync in ["Free", "Note"] {
            let settings =
                format!("decay=20 stiffness=30 gain=-25 lfo_1_rate=0.25 lfo_1_sync={sync}");
            let sound = Rig::bare(RATE, &settings)
                .routed(&format!("lfo_1>{}=30", target.id()))
                .hold(57, 1.0);
            assert_within(sound.cents_from(57.0, 0.3..1.0), -1.0..1.0, (target, sync));
        }
    }
}

#[test]
fn no_routes_at_their_extremes_run_away_stick_or_depend_on_the_block_size() {
    for seed in 0..120 {
        let mut random = SmallRng::seed_from_u64(seed);
        let mode = if seed % 4 == 0 {
            Mode::Effect
        } else {
            Mode::Instrument
        };
        let mut preset = Preset::factory(mode).choose(&mut random).unwrap().clone();
        preset.sound.routes = Routes::default();
        // The gain stays low, so that it is not the limiter which holds the notes.
        let is_level = |it: &Target| {
            [Param::Gain, Param::ResDry, Param::ResWet]
                .map(Target::Param)
                .contains(it)
        };
        let targets = Vec::from_iter(Target::all(mode).filter(|it| !is_level(it)));
        for _ in 0..Routes::MOST {
            let (source, target) = (
                Source::all(mode).choose(&mut random).unwrap(),
                *targets.choose(&mut random).unwrap(),
            );
            preset
                .sound
                .routes
                .push(Route {
                    source,
                    target,
                    amount: *[-100.0, 100.0].choose(&mut random).unwrap(),
                })
                .unwrap();
        }
        for param in mode
            .params()
            .filter(|it| it.spec().group == tautline_engine::params::Group::Modulation)
        {
            preset.patch.set(
                param,
                param
                    .spec()
                    .denormalize(*[0.0, 1.0, random.random()].choose(&mut random).unwrap()),
            );
        }
        for (param, value) in [
            (Param::Gain, -40.0),
            (Param::ResWet, -40.0),
            (Param::SeqRun, 0.0),
        ] {
            preset.patch.set(param, value);
        }
        let mut actions = vec![
            control(0.3, 1, 127),
            control(0.5, 74, 127),
            midi(0.7, [0xd0, 127, 0]),
            control(2.0, 120, 0),
        ];
        actions.extend(
            (0..8).flat_map(|it| held(0.1 * f64::from(it)..1.5, random.random_range(21..109))),
        );
        let [sound, other] = [512, 37].map(|frames| {
            let mut rig = Rig::of(&preset);
            rig.block_frames = frames;
            rig.feed(2.5, &actions, &noise(1.0, RATE, 0.02))
        });
        assert!(
            peak(&sound.both()) < 0.5 * THRESHOLD,
            "seed {seed}: {}",
            preset.sound.routes
        );
        assert!(sound.left == other.left, "seed {seed}");
        assert!(peak(sound.span(2.3..2.5)) == 0.0, "seed {seed}");
    }
}
