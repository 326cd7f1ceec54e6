//! The step sequencer, free and under a host's transport.

use test_host::{Clock, Message, Plugin, Timed};

use crate::rig::*;
use crate::spectrum::*;

const ROOT: f64 = 72.0;

/// A running sequencer of short notes, on which step `n` is `n` keys above the root.
fn sequencer(settings: &str) -> Plugin {
    let short = "decay=0.12 release=0.02 pick_position=50 seq_run=On seq_root=72 seq_length=16";
    let mut plugin = string(&format!("{short} {settings}"));
    plugin.set_field("steps", "0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15");
    plugin
}

/// A sequencer on sixteenths under a transport.
fn synced(clock: Clock) -> Plugin {
    let mut plugin = sequencer("seq_sync=1/16");
    plugin.player().unwrap().clock = Some(clock);
    plugin
}

/// Asserts the time in seconds and the keys above the root of every note played.
#[track_caller]
fn assert_plays(plugin: &mut Plugin, seconds: f64, timed: &[Timed], notes: &[(f64, i32)]) {
    let latency = plugin.control.latency().unwrap() as f64 / RATE;
    let audio = plugin.left(seconds, timed);
    let note = |time: f64| {
        let pitch = pitch_of(span(&audio, time..time + 0.03));
        (time - latency, (pitch - ROOT).round() as i32)
    };
    let heard: Vec<_> = onsets(&audio).into_iter().map(note).collect();
    let is_same = |(heard, due): (&(f64, i32), &(f64, i32))| {
        heard.1 == due.1 && (-1.0 / RATE..ATTACK).contains(&(heard.0 - due.0))
    };
    let are_same = heard.len() == notes.len() && heard.iter().zip(notes).all(is_same);
    assert!(are_same, "heard {heard:.4?}\nfor   {notes:.4?}");
}

/// Notes at even times.
fn evenly(start: f64, gap: f64, keys: impl IntoIterator<Item = i32>) -> Vec<(f64, i32)> {
    let time = |index: u8| start + gap * f64::from(index);
    (0..).map(time).zip(keys).collect()
}

#[test]
fn free_steps_begin_at_once_and_wrap_at_the_length() {
    let mut plugin = sequencer("seq_rate=7 seq_length=3");
    let notes = evenly(0.0, 1.0 / 7.0, [0, 1, 2, 0, 1, 2, 0]);
    assert_plays(&mut plugin, 0.95, &[], &notes);
    assert!(!plugin.may_sleep());
}

#[test]
fn free_steps_ignore_a_stopped_transport() {
    let mut plugin = sequencer("seq_rate=8");
    plugin.player().unwrap().clock = Some(stopped(5.0));
    assert_plays(&mut plugin, 0.45, &[], &evenly(0.0, 0.125, 0..4));
}

#[test]
fn a_held_key_replaces_the_root_and_is_not_itself_played() {
    let timed = [on(0.19, 84), off(0.44, 84)];
    let notes = evenly(0.0, 0.125, [0, 1, 14, 15, 4, 5]);
    assert_plays(&mut sequencer("seq_rate=8"), 0.7, &timed, &notes);
}

#[test]
fn edited_steps_survive_a_save() {
    let mut first = sequencer("seq_rate=8");
    first.set_field("steps", "5 - -3@127 (9) 12@70");
    let state = first.control.save().unwrap();
    let notes = [(0.0, 5), (0.25, -3), (0.5, 12), (0.625, 5)];
    assert_plays(&mut Kind::Instrument.restore(&state), 0.7, &[], &notes);

    let audio = Kind::Instrument.restore(&state).left(0.6, &[]);
    assert!(peak(span(&audio, 0.25..0.3)) > 1.3 * peak(span(&audio, 0.5..0.55)));
}

#[test]
fn each_division_has_its_length_in_beats() {
    let divisions = [("1/4", 1.0), ("1/8", 2.0), ("1/8T", 3.0)];
    let finer = [("1/16", 4.0), ("1/16T", 6.0), ("1/32", 8.0)];
    for (name, per_beat) in divisions.into_iter().chain(finer) {
        let mut plugin = sequencer(&format!("seq_sync={name}"));
        plugin.player().unwrap().clock = Some(Clock::playing(60.0, 0.0));
        let notes = evenly(0.0, 1.0 / per_beat, 0..4);
        assert_plays(&mut plugin, 3.8 / per_beat, &[], &notes);
    }
}

#[test]
fn the_songs_position_chooses_the_step() {
    let mut plugin = synced(Clock::playing(120.0, 403.5));
    assert_plays(&mut plugin, 0.45, &[], &evenly(0.0, 0.125, [14, 15, 0, 1]));
}

#[test]
fn a_pre_roll_counts_up_to_the_first_step() {
    let mut plugin = synced(Clock::playing(120.0, -0.5));
    assert_plays(&mut plugin, 0.45, &[], &evenly(0.0, 0.125, [14, 15, 0, 1]));
}

#[test]
fn a_loop_that_wraps_within_a_block_neither_drops_nor_doubles_a_step() {
    for block_frames in [61, 512, 8192] {
        let mut plugin = synced(Clock {
            loop_beats: Some((1.0, 1.75)),
            ..Clock::playing(120.0, 1.0)
        });
        plugin.set_block_frames(block_frames);
        let notes = evenly(0.0, 0.125, [4, 5, 6].repeat(4));
        assert_plays(&mut plugin, 1.45, &[], &notes);
    }
}

#[test]
fn a_loop_of_one_step_plays_it_each_time() {
    let mut plugin = synced(Clock {
        loop_beats: Some((0.5, 0.75)),
        ..Clock::playing(120.0, 0.5)
    });
    assert_plays(&mut plugin, 0.45, &[], &evenly(0.0, 0.125, [2; 4]));
}

#[test]
fn jumps_within_a_block_are_followed_from_their_own_frames() {
    let mut plugin = synced(Clock::playing(120.0, 0.0));
    plugin.set_block_frames(8192);
    let jump = |seconds, beats| Message::Clock(Clock::playing(120.0, beats)).at(seconds);
    let timed = [jump(0.22, 2.5), jump(0.55, 0.25), jump(0.66, 3.0)];
    let notes = [
        evenly(0.0, 0.125, 0..2),
        evenly(0.22, 0.125, 10..13),
        evenly(0.55, 0.125, [1]),
        evenly(0.66, 0.125, 12..14),
    ];
    assert_plays(&mut plugin, 0.88, &timed, &notes.concat());
}

#[test]
fn a_tempo_ramp_keeps_every_step_on_its_beat() {
    // From 60 to 120 in two seconds, told every 4 ms.
    let beats = |seconds: f64| seconds + seconds * seconds / 4.0;
    let tell = |tick| {
        let seconds = f64::from(tick) * 0.004;
        Message::Clock(Clock::playing(60.0 + 30.0 * seconds, beats(seconds))).at(seconds)
    };
    let timed: Vec<_> = (0..500).map(tell).collect();
    let due = |step: i32| (2.0 * ((1.0 + f64::from(step) / 4.0).sqrt() - 1.0), step);
    let notes: Vec<_> = (0..12).map(due).collect();
    assert_plays(&mut synced(Clock::playing(60.0, 0.0)), 1.95, &timed, &notes);
}

fn stopped(beats: f64) -> Clock {
    Clock {
        playing: false,
        ..Clock::playing(120.0, beats)
    }
}

#[test]
fn synced_steps_start_and_stop_with_the_transport() {
    let start = Message::Clock(Clock::playing(120.0, 1.0)).at(0.2);
    let stop = Message::Clock(stopped(1.6)).at(0.5);
    let notes = evenly(0.2, 0.125, 4..7);
    assert_plays(&mut synced(stopped(1.0)), 1.0, &[start, stop], &notes);
}

#[test]
fn with_no_transport_synced_steps_run_at_120() {
    let mut plugin = sequencer("seq_sync=1/16");
    assert_plays(&mut plugin, 0.45, &[], &evenly(0.0, 0.125, 0..4));
}

#[test]
fn no_note_hangs_when_the_transport_or_the_sequencer_stops() {
    let mut plugin = synced(Clock::playing(120.0, 0.0));
    plugin.set("decay=30").unwrap();
    let audio = plugin.left(2.5, &[Message::Clock(stopped(0.6)).at(0.3)]);
    assert!(level_db(span(&audio, 0.25..0.3)) > -60.0);
    assert_eq!(peak(span(&audio, 2.0..2.5)), 0.0);

    let start = Message::Clock(Clock::playing(120.0, 0.0)).at(0.0);
    let switch_off = plugin.turn(0.3, "seq_run", "Off");
    plugin.left(0.5, &[start, on(0.1, 50), switch_off, off(0.4, 50)]);
    plugin.assert_dies_within(1.5);
    assert_eq!(plugin.ended(), [test_host::Address::key(50)]);
}

#[test]
fn a_key_held_from_before_the_sequencer_began_is_still_released() {
    let mut plugin = string("");
    let [run, stop] = [(0.1, "On"), (0.4, "Off")].map(|(at, it)| plugin.turn(at, "seq_run", it));
    plugin.left(0.5, &[on(0.0, 50), run, off(0.2, 50), stop]);
    plugin.assert_dies_within(1.5);
}
