//! MPE's zones, ranges and set-up.

use measure::brightness;

use super::*;

/// Asserts how far a note on `channel` falls when the wheel of `bent` is at its bottom.
fn assert_falls(rig: &mut Rig, setup: &[Timed], (channel, bent): (u8, u8), semitones: f64) {
    let note = [
        midi(0.01, [0x90 + channel, 84, 100]),
        midi(0.01, [0xe0 + bent, 0, 0]),
    ];
    let sound = rig.play(0.5, &[setup, &note].concat());
    let cents = sound.cents_from(84.0 - semitones, 0.1..0.5);
    assert_within(cents, -0.5..0.5, (channel, bent, semitones));
}

fn configure(master: u8, members: u8) -> Vec<Timed> {
    rpn(0.0, master, 6, [members, 0])
}

fn settings(rig: &mut Rig) -> Vec<(Param, f32)> {
    std::iter::from_fn(|| rig.engine.pop_setting()).collect()
}

#[test]
fn each_zone_has_its_own_master_and_other_channels_stay_plain() {
    let zones = [configure(0, 3), configure(15, 4)].concat();
    for (channels, semitones) in [
        ((3, 3), 48.0),
        ((3, 0), 2.0),
        ((3, 2), 0.0),
        ((3, 15), 0.0),
        ((11, 11), 48.0),
        ((11, 15), 2.0),
        ((11, 0), 0.0),
        ((4, 4), 12.0),
        ((10, 0), 0.0),
    ] {
        assert_falls(
            &mut Rig::bare(RATE, "bend_range=12"),
            &zones,
            channels,
            semitones,
        );
    }
}

#[test]
fn the_upper_masters_pedal_and_volume_reach_its_members() {
    let mut rig = Rig::bare(RATE, "mpe=On mpe_lower=7 mpe_upper=7");
    let mut level = |master: u8, volume| {
        let actions = [
            [master, 64, 127],
            [master, 7, volume],
            [0x9c, 60, 100],
            [0x8c, 60, 0],
        ];
        let sound = rig.play(0.8, &actions.map(|bytes| midi(0.0, bytes)));
        sound.level_db(0.6..0.8)
    };
    assert_within(level(0xbf, 50) - level(0xbf, 100), -12.1..-12.0, "volume");
    assert!(level(0xb0, 100) < level(0xbf, 100) - 60.0);
}

#[test]
fn a_range_sent_on_one_member_is_that_of_all_until_the_next_configuration() {
    let range = rpn(0.0, 1, 0, [24, 50]);
    let again = [range.clone(), configure(0, 15)].concat();
    assert_falls(&mut Rig::bare(RATE, "mpe=On"), &range, (9, 9), 24.5);
    assert_falls(&mut Rig::bare(RATE, "mpe=On"), &range, (9, 0), 2.0);
    assert_falls(&mut Rig::bare(RATE, "mpe=On"), &again, (9, 9), 48.0);
    assert_falls(
        &mut Rig::bare(RATE, "mpe=On mpe_range=12"),
        &[],
        (9, 9),
        12.0,
    );
}

#[test]
fn a_configuration_without_members_ends_mpe_and_one_on_another_channel_is_ignored() {
    let mut rig = Rig::bare(RATE, "mpe=On");
    assert_falls(&mut rig, &configure(5, 0), (3, 3), 48.0);
    assert_falls(&mut rig, &configure(0, 0), (3, 3), 2.0);
    assert_eq!(settings(&mut rig), [(Param::Mpe, 0.0)]);
}

#[test]
fn the_set_up_outlasts_resets_and_is_handed_out_for_the_project() {
    let mut rig = Rig::bare(RATE, "");
    let setup = [
        configure(15, 5),
        rpn(0.0, 12, 0, [24, 0]),
        rpn(0.0, 15, 0, [5, 0]),
    ];
    rig.play(0.01, &setup.concat());
    let (stored, mut reopened) = (settings(&mut rig), Rig::bare(RATE, ""));
    assert_eq!(stored.len(), 5);
    for (param, value) in stored {
        rig.engine.set(param, value);
        reopened.engine.set(param, value);
    }
    // Every `play` begins with a reset of the engine.
    let resets = [(0.0, Action::Play(Event::Reset)), midi(0.0, [0xbf, 121, 0])];
    for rig in [&mut rig, &mut reopened] {
        assert_falls(rig, &resets, (10, 10), 24.0);
        assert_falls(rig, &resets, (10, 15), 5.0);
        assert_falls(rig, &resets, (1, 0), 0.0);
        assert_eq!(settings(rig), []);
    }
}

#[test]
fn cc_74_leaves_the_tone_where_the_controller_rests_it_and_brightens_from_there() {
    for (slide, rest) in [(0.0, 64), (1.0, 0)] {
        let mut rig = Rig::bare(RATE, "mpe=On brightness=40");
        rig.engine.set(Param::MpeSlide, slide);
        let note = midi(0.0, [0x91, 52, 100]);
        let plain = rig.play(0.6, &[note]);
        let [resting, top] =
            [rest, 127].map(|it| rig.play(0.6, &[midi(0.0, [0xb1, 74, it]), note]));
        assert!(resting.left == plain.left);
        assert!(brightness(top.span(0.3..0.6)) > 1.2 * brightness(plain.span(0.3..0.6)));
    }
}
