//! Audio through the strings of a whole instrument, and the controls that both kinds of string have.

use measure::peak;
use rand::prelude::*;
use tautline_engine::engine::partials;
use tautline_presets::RingingInstrument;

use super::*;

const CLICK: [f32; 1] = [0.9];

fn effect(instrument: &Preset, settings: &str) -> Preset {
    let mut preset = Preset::new(Mode::Effect, "");
    preset.patch = patch(&format!(
        "res_strings=Instrument res_dry=-60 res_wet=0 {settings}"
    ));
    preset.sound.instrument = Some(RingingInstrument::new(instrument.clone()));
    preset
}

fn through(name: &str, settings: &str) -> Rig {
    Rig::of(&effect(factory(name), settings))
}

fn open_keys(rig: &mut Rig) -> Vec<u8> {
    let open = rig.view().open_keys;
    (0..128).filter(|key| open >> key & 1 == 1).collect()
}

#[test]
fn an_open_string_has_the_partials_and_the_decays_of_its_played_note() {
    let stiff = Preset {
        patch: patch("stiffness=60 decay=3"),
        ..Preset::new(Mode::Instrument, "")
    };
    for (instrument, rate) in [(&stiff, 44_100.0), (factory("Harp"), 96_000.0)] {
        let preset = effect(instrument, "res_midi=Chord res_ring=200");
        let mut rig = Rig::new(Mode::Effect, rate, &preset.patch);
        rig.edit_tables(|tables| *tables = preset.sound.tables());
        let sound = rig.feed(3.0, &[on(0.0, 50, 0.5)], &CLICK);
        let key_table = instrument.sound.tables().key_table;
        for played in &partials(
            &instrument.patch,
            key_table.as_deref(),
            50,
            hertz(50.0) as f32,
            0.75,
        )[..6]
        {
            let rung = sound.partial(50, f64::from(played.hertz) / hertz(50.0));
            assert_within(
                measure::cents(rung.hertz, played.hertz.into()),
                -0.2..0.2,
                played,
            );
            assert_within(rung.t60 / f64::from(played.t60_seconds), 1.9..2.1, played);
        }
    }
}

#[test]
fn the_keys_the_input_or_the_neck_say_which_strings_are_open() {
    assert_eq!(open_keys(&mut through("Grand Piano", "")).len(), 88);
    assert_eq!(
        open_keys(&mut through("Steel Guitar", "")),
        [40, 45, 50, 55, 59, 64]
    );
    for choice in ["Transpose", "Chord"] {
        let mut rig = through("Steel Guitar", &format!("res_midi={choice}"));
        rig.play(
            0.1,
            &[
                on(0.0, 48, 0.5),
                on(0.0, 67, 0.5),
                on(0.0, 70, 0.5),
                off(0.05, 70),
            ],
        );
        assert_eq!(open_keys(&mut rig), [48, 67]);
    }
    let mut rig = through("Harp", "res_follow=Note");
    rig.feed(0.6, &[], &tone(hertz(62.0), 0.6, 0.1));
    assert_eq!(open_keys(&mut rig), [26, 38, 50, 62, 74, 86, 98]);
}

#[test]
fn a_key_that_comes_up_damps_its_string() {
    let sound = through("Grand Piano", "res_midi=Chord").feed(2.0, &held(0.0..1.0, 57), &CLICK);
    assert!(sound.level_db(0.8..1.0) > sound.level_db(1.5..1.7) + 60.0);
}

#[test]
fn on_noise_every_instrument_is_about_as_loud_as_the_four_strings() {
    let input = noise(3.0, RATE, 0.03);
    let four_db = Rig::new(Mode::Effect, RATE, &patch("res_dry=-60 res_wet=0"))
        .feed(3.0, &[], &input)
        .level_db(2.0..3.0);
    for instrument in Preset::factory(Mode::Instrument) {
        let level_db = Rig::of(&effect(instrument, ""))
            .feed(3.0, &[], &input)
            .level_db(2.0..3.0);
        assert_within(level_db - four_db, -7.0..5.0, &instrument.name);
    }
}

#[test]
fn even_holds_a_string_to_its_input_and_leaves_its_tail_alone() {
    let input = tone(110.0, 3.0, 0.01);
    let [even, free] = ["100", "0"]
        .map(|it| through("Nylon Guitar", &format!("res_even={it}")).feed(5.0, &[], &input));
    assert_within(
        even.level_db(2.0..3.0) - measure::level_db(&input),
        -12.0..0.0,
        "",
    );
    assert!(free.level_db(2.0..3.0) > even.level_db(2.0..3.0) + 10.0);
    let fall_db = |sound: &Sound| sound.level_db(3.2..3.5) - sound.level_db(4.2..4.5);
    assert_within(fall_db(&even) - fall_db(&free), -1.0..1.0, "");
}

#[test]
fn direct_passes_the_input_with_no_latency() {
    for (direct, range) in [("0", 0.0..0.1), ("100", 0.3..0.6)] {
        let sound = through("Harp", &format!("res_direct={direct}")).feed(0.1, &[], &CLICK);
        assert_within(sound.left[0].abs().into(), range, direct);
    }
}

#[test]
fn ring_scales_the_four_strings_too() {
    for (ring, t60) in [("25", 0.5), ("400", 8.0)] {
        let sound = Rig::one_string(RATE, &format!("res_ring={ring}")).feed(3.0, &[], &CLICK);
        assert_within(sound.partial(57, 1.0).t60 / t60, 0.97..1.03, ring);
    }
}

#[test]
fn the_low_cut_keeps_the_bass_from_either_kind_of_string() {
    for strings in ["Four", "Instrument"] {
        let [whole, cut] = ["0", "440"].map(|it| {
            through(
                "Steel Guitar",
                &format!("res_strings={strings} res_low_cut={it}"),
            )
            .feed(1.0, &[], &CLICK)
        });
        let loss_db = |number| {
            whole.harmonic_db(45, number, 0.1..0.6) - cut.harmonic_db(45, number, 0.1..0.6)
        };
        assert!(
            loss_db(1) > 40.0 && loss_db(9).abs() < 1.0,
            "{strings}: {} and {}",
            loss_db(1),
            loss_db(9)
        );
    }
}

#[test]
fn another_instrument_comes_in_without_a_click() {
    let input = Vec::from_iter(
        tone(110.0, 1.0, 0.05)
            .into_iter()
            .zip(0..)
            .map(|(it, frame)| it * (frame as f32 / 9600.0).min(1.0)),
    );
    let (mut rig, [mut left, mut right]) =
        (through("Nylon Guitar", "res_dry=0"), [input.clone(), input]);
    rig.engine
        .process(&mut left[..28_850], &mut right[..28_850]);
    rig.edit_tables(|tables| *tables = effect(factory("Harp"), "").sound.tables());
    rig.engine
        .process(&mut left[28_850..], &mut right[28_850..]);
    assert_smooth(
        &Sound {
            left,
            right,
            rate: RATE,
        },
        0.6,
        "",
    );
    assert_eq!(open_keys(&mut rig).len(), 88);
}

#[test]
fn no_input_or_setting_makes_a_string_run_away_or_depend_on_the_block_size() {
    use Param::*;
    for seed in 0..24 {
        let mut random = SmallRng::seed_from_u64(seed);
        let mut preset = effect(
            Preset::factory(Mode::Instrument)
                .choose(&mut random)
                .unwrap(),
            "res_wet=-58",
        );
        for param in [
            ResRing,
            ResLowCut,
            ResLfoRate,
            ResLfoDepth,
            ResEven,
            ResDirect,
            ResFollow,
        ] {
            preset.patch.set(
                param,
                param
                    .spec()
                    .denormalize(*[0.0, 1.0, random.random()].choose(&mut random).unwrap()),
            );
        }
        let rate = *[8000.0, 44_100.0, 96_000.0].choose(&mut random).unwrap();
        let mut input = [
            vec![0.0; 45],
            noise(0.2, rate, 1.0),
            vec![0.0; 999],
            vec![f32::NAN, 1e9],
            tone(220.0, 0.2, 1.0),
        ]
        .concat();
        input.truncate(rate as usize);
        let [sound, other] = [512, 37].map(|frames| {
            let mut rig = Rig::new(Mode::Effect, rate, &preset.patch);
            rig.edit_tables(|tables| *tables = preset.sound.tables());
            rig.block_frames = frames;
            rig.feed(3.0, &[], &input)
        });
        assert!(
            sound.left == other.left && peak(&sound.both()) < 0.5,
            "seed {seed}"
        );
        assert!(
            sound.level_db(2.5..3.0) <= sound.level_db(1.1..1.6),
            "seed {seed}"
        );
    }
}

#[test]
fn the_strings_go_to_sleep_once_they_have_died_away() {
    let mut rig = through("Grand Piano", "res_ring=10 res_low_cut=100");
    rig.feed(12.0, &[], &CLICK);
    assert!(!rig.engine.is_sounding());
}
