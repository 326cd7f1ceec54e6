//! General MIDI's mix, registered parameters and resets.

use measure::{difference_db, level_db, peak};

use super::*;

/// With a knock, a click and a side channel, all of which have to follow the mix.
const FULL: &str = "knock=70 click=50 width=60";

fn after(settings: &str, actions: &[Timed]) -> Sound {
    Rig::bare(RATE, settings).play(0.8, &[actions, &[on(0.05, 60, 0.8)]].concat())
}

fn cents_after(actions: &[Timed], pitch: f64) -> f64 {
    after("", actions).cents_from(pitch, 0.2..0.8)
}

#[test]
fn volume_and_expression_are_gains_of_40_log_10() {
    let plain = after(FULL, &[]).both();
    for (volume, expression) in [(100, 127), (127, 127), (32, 127), (100, 32), (64, 64)] {
        let sound = after(
            FULL,
            &[control(0.0, 7, volume), control(0.0, 11, expression)],
        );
        let gain = (f32::from(volume) / 100.0 * f32::from(expression) / 127.0).powi(2);
        let expected: Vec<_> = plain.iter().map(|sample| gain * sample).collect();
        assert!(difference_db(&expected, &sound.both()) < -80.0, "{volume}");
    }
    for number in [7, 11] {
        assert!(peak(&after(FULL, &[control(0.0, number, 0)]).both()) < 1e-9);
    }
}

#[test]
fn pan_reaches_both_sides_and_keeps_the_power() {
    let settings = "knock=70 click=50";
    let centre = after(settings, &[]).both();
    assert!(after(settings, &[control(0.0, 10, 64)]).both() == centre);
    for value in [0, 1, 32, 100, 127] {
        let sound = after(settings, &[control(0.0, 10, value)]);
        let power = level_db(&sound.both()) - level_db(&centre);
        assert_within(power, -0.05..0.05, value);
    }
    assert!(after(FULL, &[control(0.0, 10, 0)]).lean_db() > 80.0);
    assert!(after(FULL, &[control(0.0, 10, 127)]).lean_db() < -80.0);
}

#[test]
fn the_mix_is_by_channel_reaches_ringing_notes_and_can_be_switched_off() {
    let plain = after(FULL, &[]);
    let mix = |channel: u8| [7, 10, 11].map(|number| midi(0.3, [0xb0 + channel, number, 20]));
    assert!(after(FULL, &mix(1)).both() == plain.both());
    assert!(after(&format!("{FULL} mix_controllers=Off"), &mix(0)).both() == plain.both());
    let pedalled = [control(0.0, 64, 127), off(0.1, 60), control(0.3, 7, 50)];
    let change = after(FULL, &pedalled).level_db(0.4..0.8) - plain.level_db(0.4..0.8);
    assert_within(change, -12.1..-12.0, "a released note");
}

#[test]
fn registered_parameters_bend_and_tune_their_channel() {
    let entry = |number, value| rpn(0.0, 0, number, value);
    let (down, step) = (vec![bend(0.0, -1.0)], |it| vec![control(0.0, it, 1)]);
    for (actions, pitch) in [
        ([entry(0, [7, 50]), down.clone()].concat(), 52.5),
        ([entry(0, [7, 99]), step(96), down].concat(), 52.0),
        (entry(1, [96, 0]), 60.5),
        (entry(1, [0, 64]), 59.0 + 1.0 / 128.0),
        (entry(2, [67, 99]), 63.0),
        ([entry(2, [52, 0]), step(97)].concat(), 47.0),
        ([entry(1, [32, 0]), entry(2, [66, 0])].concat(), 61.5),
        (rpn(0.0, 1, 2, [70, 0]), 60.0),
    ] {
        assert_within(cents_after(&actions, pitch), -0.2..0.2, pitch);
    }
}

#[test]
fn data_entry_is_ignored_after_a_null_another_kind_of_parameter_or_cc_121() {
    for deselect in [&[101, 100][..], &[99, 98], &[121]] {
        let mut actions = rpn(0.0, 0, 2, [66, 0]);
        actions.extend(deselect.iter().map(|number| control(0.0, *number, 127)));
        actions.push(control(0.0, 6, 70));
        assert_within(cents_after(&actions, 62.0), -0.2..0.2, deselect);
    }
}

#[test]
fn cc_121_resets_what_rp_015_lists_and_no_more() {
    let mut kept = [rpn(0.0, 0, 0, [9, 0]), rpn(0.0, 0, 1, [70, 0])].concat();
    kept.extend([(7, 60), (10, 30), (74, 100)].map(|(number, it)| control(0.0, number, it)));
    let mut reset = Vec::from([1, 11, 64, 66, 67].map(|number| control(0.0, number, 90)));
    reset.extend([
        bend(0.0, 0.7),
        midi(0.0, [0xd0, 99, 0]),
        control(0.01, 121, 0),
    ]);
    let rest = [bend(0.2, 0.3), off(0.5, 60)];
    let play = |actions: &[&[Timed]]| after("mpe=On", &actions.concat()).both();
    assert!(play(&[&kept, &reset, &rest]) == play(&[&kept, &rest]));

    let pressed = [midi(0.1, [0xa0, 60, 127]), control(0.15, 121, 0)];
    let still = after("mpe=On", &pressed).cents_from(60.0, 0.3..0.42);
    assert_within(still, -0.2..0.2, "key pressure");
}

#[test]
fn a_general_midi_reset_silences_all_and_forgets_every_controller() {
    let mut before = [rpn(0.0, 0, 0, [9, 0]), rpn(0.0, 0, 2, [70, 0])].concat();
    before.extend([1, 7, 10, 11, 64, 67].map(|number| control(0.0, number, 90)));
    before.extend([on(0.0, 50, 0.8), bend(0.0, 0.7)]);
    before.push((0.2, Action::Play(Event::Reset)));
    let phrase = [on(0.5, 60, 0.8), bend(0.6, 1.0), off(0.7, 60)];
    let mut rig = Rig::bare(RATE, "reverb_mix=30 res_on=On");
    let sound = rig.play(1.0, &[&before[..], &phrase].concat());
    let fall = sound.level_db(0.35..0.5) - sound.level_db(0.1..0.2);
    assert_within(fall, -400.0..-60.0, "the tails");
    let fresh = rig.play(1.0, &phrase);
    assert!(difference_db(fresh.span(0.5..1.0), sound.span(0.5..1.0)) < -40.0);

    // Songs begin with a reset, and their first note must not fade with the old sound.
    let reset = (0.5, Action::Play(Event::Reset));
    let at_once = rig.play(1.0, &[&[on(0.0, 50, 0.1), reset][..], &phrase].concat());
    let loss = at_once.level_db(0.5..0.6) - fresh.level_db(0.5..0.6);
    assert_within(loss, -0.5..0.5, "a note with the reset");

    let muted = [control(0.0, 7, 0), (0.2, Action::Play(Event::Reset))];
    assert!(peak(&after("", &muted).both()) < 1e-9);
}
