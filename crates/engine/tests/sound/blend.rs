//! One string between two voicings.

use super::*;

/// The second partial is 20 dB down and falls by 10 dB a second in one, and is as loud as the first and falls by 40 in the other.
const DULL: &str = "note 57 88 0\np 1 5 0 0 0 10\np 2 5 0 20 0 10";
const BRIGHT: &str = "note 57 88 4000\np 1 5 0 0 0 10\np 2 5 0 0 0 40";

fn blended(first: &Voicing, second: &Voicing, settings: &str) -> Rig {
    let mut rig = Rig::bare(RATE, settings);
    let sound = tautline_presets::Sound {
        voicing: Some(first.clone()),
        second_voicing: Some(second.clone()),
        ..Default::default()
    };
    rig.edit_tables(|tables| *tables = sound.tables());
    rig
}

#[test]
fn either_end_is_that_voicing_alone() {
    for (blend, notes) in [("0", DULL), ("100", BRIGHT)] {
        let sound =
            blended(&voicing(DULL), &voicing(BRIGHT), &format!("blend={blend}")).hold(57, 0.5);
        assert!(
            sound.left == Rig::voiced(RATE, notes, "").hold(57, 0.5).left,
            "{blend}"
        );
    }
}

#[test]
fn halfway_each_partial_is_one_line_with_a_level_a_decay_and_a_pitch_between_the_two() {
    let [dull, middle, bright] = ["0", "50", "100"].map(|it| {
        blended(&voicing(DULL), &voicing(BRIGHT), &format!("blend={it}"))
            .hold(57, 2.0)
            .partial(57, 2.0)
    });
    // A cross-fade would leave the slower of the two to ring on.
    assert_within(middle.t60 / (dull.t60 * bright.t60).sqrt(), 0.9..1.1, "");
    assert!(dull.hertz + 0.1 < middle.hertz && middle.hertz < bright.hertz - 0.1);
    assert!(
        starting_db(dull) + 3.0 < starting_db(middle)
            && starting_db(middle) < starting_db(bright) - 3.0
    );
}

#[test]
fn any_two_factory_voicings_give_a_note_about_as_loud_as_their_own() {
    let all = Voicing::factory();
    for (index, first) in all.iter().enumerate() {
        let second = &all[(7 * index + 3) % all.len()];
        for (key, bow) in [(43, "Off"), (72, "Off"), (60, "On")] {
            let level_db = |blend: u8| {
                blended(first, second, &format!("blend={blend} bow={bow}"))
                    .hold(key, 0.5)
                    .level_db(0.0..0.5)
            };
            let ends = [0, 100].map(level_db);
            for blend in [25, 49, 51, 75] {
                assert_within(
                    level_db(blend),
                    ends[0].min(ends[1]) - 5.0..ends[0].max(ends[1]) + 4.0,
                    (first, second, key, blend),
                );
            }
        }
    }
}
