//! The four resonating strings.

use measure::{cents, level_db, peak};

use super::*;

fn ring(rate: f64, settings: &str) -> Sound {
    Rig::one_string(rate, settings).feed(1.3, &[], &[0.1])
}

#[test]
fn the_pitch_holds_as_the_filter_moves_and_the_decay_is_as_set() {
    for (rate, key) in [44100.0, 96000.0, 192_000.0]
        .into_iter()
        .flat_map(|rate| [25, 37, 58, 71, 84, 96].map(|key| (rate, key)))
    {
        let base = hertz(key.into());
        let open = ring(rate, &format!("res_note={key}")).partial(key, 1.0);
        assert_within(open.t60, 1.95..2.02, (rate, key));
        for filter in [
            String::new(),
            format!("res_cutoff_1={}", (4.0 * base).ceil()),
            format!("res_odd_1=On res_cutoff_1={}", (9.0 * base).ceil()),
        ] {
            let first = ring(rate, &format!("res_note={key} {filter}")).partial(key, 1.0);
            assert_within(cents(first.hertz, base), -0.1..0.1, (rate, key, filter));
        }
    }
}

#[test]
fn a_new_offset_takes_a_string_back_from_its_key() {
    let input = [vec![0.0; 4800], vec![0.1]].concat();
    for (offset, key) in [(0.0, 62), (7.0, 64)] {
        let actions = [
            on(0.0, 62, 1.0),
            (0.01, Action::Set(Param::ResOffset1, offset)),
        ];
        let sound = Rig::one_string(RATE, "res_midi=Chord").feed(0.8, &actions, &input);
        assert_within(
            cents(sound.partial(key, 1.0).hertz, hertz(key.into())),
            -0.1..0.1,
            offset,
        );
    }
}

#[test]
fn odd_removes_the_even_partials() {
    let sound = ring(RATE, "res_odd_1=On");
    assert!(sound.partial(57, 2.0).level_db < sound.partial(57, 3.0).level_db - 60.0);
}

#[test]
fn a_pitch_too_high_drops_by_octaves() {
    let first = ring(RATE, "res_note=113 res_offset_1=36").partial(113, 1.0);
    assert_within(
        cents(first.hertz, hertz(113.0)),
        -0.1..0.1,
        "three octaves down",
    );
}

#[test]
fn noise_comes_out_as_loud_as_it_went_in() {
    let input = noise(4.0, RATE, 0.03);
    for decay in [0.05, 1.0, 10.0] {
        let sound = Rig::one_string(RATE, &format!("res_decay_1={decay}")).feed(4.0, &[], &input);
        assert_within(
            sound.level_db(3.0..4.0) - level_db(&input),
            -3.0..1.0,
            decay,
        );
    }
}

#[test]
fn no_setting_runs_away() {
    for (cutoff, depth) in [10, 220, 311, 2000, 22000]
        .into_iter()
        .flat_map(|cutoff| [0, 5].map(|depth| (cutoff, depth)))
    {
        let settings = format!(
            "res_q_1=1 res_decay_1=30 res_cutoff_1={cutoff} res_lfo_depth={depth} res_lfo_rate=30"
        );
        let sound = Rig::one_string(RATE, &settings).feed(8.0, &[], &noise(0.2, RATE, 0.1));
        assert!(
            sound.level_db(7.0..8.0) < sound.level_db(0.0..1.0) - 10.0,
            "{settings}"
        );
    }
}

#[test]
fn a_cutoff_far_below_the_pitch_does_not_lengthen_the_decay() {
    let mut rig = Rig::one_string(
        RATE,
        "res_note=113 res_cutoff_1=10 res_decay_1=0.05 res_wet=10",
    );
    rig.feed(1.0, &[], &[0.5; 300]);
    assert!(!rig.engine.is_sounding());
}

#[test]
fn the_strings_answer_at_once_whatever_the_blocks_and_then_sleep() {
    let mut rig = Rig::one_string(
        RATE,
        "res_decay_1=0.2 res_lfo_depth=1 res_gain_2=0 res_decay_2=0.1 res_offset_2=36 res_note=80 \
         res_direct=100",
    );
    let input = [
        vec![0.0; 45],
        noise(0.05, RATE, 0.1),
        vec![0.0; 50001],
        noise(0.01, RATE, 0.1),
    ]
    .concat();
    let changes = [(0.02, Action::Set(Param::ResNote, 40.0))];
    let whole = rig.feed(2.0, &changes, &input);
    assert_eq!(
        whole.left.iter().position(|sample| sample.abs() > 1e-12),
        Some(45)
    );
    assert_eq!(peak(whole.span(1.9..2.0)), 0.0);
    assert!(!rig.engine.is_sounding());
    for frames in [1, 7, 33] {
        rig.engine.set(Param::ResNote, 80.0);
        rig.block_frames = frames;
        assert!(
            measure::difference_db(&whole.left, &rig.feed(2.0, &changes, &input).left) < -200.0,
            "blocks of {frames}"
        );
    }
}

#[test]
fn the_instrument_rings_in_sympathy() {
    let staccato = [on(0.0, 45, 1.0), off(0.2, 45)];
    let [dry, wet] = ["Off", "On"].map(|switch| {
        Rig::bare(RATE, &format!("res_on={switch} res_even=0"))
            .play(1.0, &staccato)
            .level_db(0.7..1.0)
    });
    assert!(dry < -120.0 && wet > -50.0, "{dry} and {wet} dB");
}

#[test]
fn direct_is_the_share_of_the_input_that_passes_straight_through() {
    // The string's period is 218 frames, so all before that has gone straight through.
    let [none, half, whole] = [0, 50, 100].map(|it| ring(RATE, &format!("res_direct={it}")));
    let passed = |sound: &Sound| f64::from(peak(&sound.left[..150]));
    assert!(passed(&none) < 1e-12);
    assert!(passed(&whole) > 0.005);
    assert_within(passed(&half) / passed(&whole), 0.45..0.6, "half");
    let tail = none.level_db(0.3..1.0) - whole.level_db(0.3..1.0);
    assert_within(tail, 0.0..1.0, "the ringing");
}

#[test]
fn the_tone_is_that_of_48_khz_at_every_rate() {
    for cutoff in [2000, 9000, 16000, 22000] {
        let settings = format!("res_note=69 res_decay_1=4 res_cutoff_1={cutoff}");
        // An impulse has the same spectrum at every rate if its area is the same.
        let levels = |rate: f64| {
            let impulse = [(0.1 * rate / RATE) as f32];
            let sound = Rig::one_string(rate, &settings).feed(0.3, &[], &impulse);
            [1, 4, 9, 14, 20].map(|number| sound.harmonic_db(69, number, 0.02..0.3))
        };
        let wanted = levels(RATE);
        for rate in [44100.0, 96000.0, 192_000.0] {
            let audible =
                (levels(rate).into_iter().zip(wanted)).filter(|it| it.1 > wanted[0] - 40.0);
            for (level, wanted) in audible {
                assert_within(level - wanted, -1.5..1.5, (cutoff, rate));
            }
        }
    }
}
