//! MIDI files: their timing, their channels and their damage.

use crate::builders::*;
use crate::program::{BARE, Folder, play};

const HALF_TEMPO: &[u8] = &[0, 0xff, 0x51, 3, 0x0f, 0x42, 0x40];

#[test]
fn notes_follow_the_tempo_map_in_every_format() {
    let blips = blip(0).repeat(4);
    let slowing = [&[100], &HALF_TEMPO[1..]].concat();
    let slow_blip = [HALF_TEMPO, &blip(0)].concat();
    let smpte = u16::from_be_bytes([-25i8 as u8, 4]);
    for (file, onsets) in [
        (song(&blips), vec![0, 50, 100, 150]),
        (
            midi_file(1, TICKS_PER_BEAT, &[&blips, &slowing]),
            vec![0, 50, 100, 200],
        ),
        (
            midi_file(2, TICKS_PER_BEAT, &[&slow_blip, &blip(0), &blip(0)]),
            vec![0, 100, 150],
        ),
        (
            midi_file(1, smpte, &[&blips, &slowing]),
            vec![0, 50, 100, 150],
        ),
    ] {
        assert_eq!(play(&file, "").onsets(), onsets);
    }
}

#[test]
fn a_note_begins_on_its_own_frame() {
    let sound = play(&song(&[&[37], &NOTE[1..]].concat()), "-s exciter=noise");
    let first = sound
        .frames
        .iter()
        .position(|frame| frame[0] != 0.0)
        .unwrap();
    assert!((17_760..17_768).contains(&first), "at frame {first}");
}

#[test]
fn a_synced_sequencer_follows_the_tempo_and_stops_with_the_song() {
    let pattern = "format = 1\n[values]\nseq_run = true\nseq_sync = '1/4'\ndecay = 0.1";
    let events = [&[100], &HALF_TEMPO[1..], &[90, 0xff, 1, 0]].concat();
    let folder = Folder::new()
        .with("in.mid", song(&events))
        .with("steps.toml", pattern);
    let sound = folder.sound(&format!("render in.mid {BARE} --preset steps.toml"));
    assert_eq!(sound.onsets(), [0, 50, 100, 200]);
    assert!(sound.seconds() < 3.5);
}

#[test]
fn what_players_accept_sounds_like_the_clean_file() {
    let clean = song(NOTE);
    let between = |bytes: &[u8]| song(&[&NOTE[..4], bytes, &[100, 69, 0]].concat());
    let with_length = |length| [&clean[..21], &[length], &clean[22..]].concat();
    let wrapped = [
        b"RMID",
        &riff_chunk(b"data", &clean)[..],
        &riff_chunk(b"LIST", b"INFO"),
    ]
    .concat();
    let wanted = play(&clean, "");
    wanted.assert_pitch(0.1, 0.6, 440.0);
    for (what, file, is_damaged) in [
        (
            "running status over a meta event",
            between(&[0, 0xff, 1, 1, b'x']),
            false,
        ),
        (
            "running status over SysEx",
            between(&[0, 0xf0, 2, 1, 0xf7]),
            false,
        ),
        (
            "one data byte",
            song(&[&[0, 0xc0, 5], NOTE].concat()),
            false,
        ),
        (
            "an unknown chunk",
            [&clean[..14], &chunk(b"Junk", b"MTrk"), &clean[14..]].concat(),
            false,
        ),
        ("a RIFF wrapper", riff_chunk(b"RIFF", &wrapped), false),
        (
            "system messages",
            between(&[0, 0xf8, 0, 0xf2, 1, 2, 0, 0xf1, 1]),
            true,
        ),
        (
            "a clock inside a message",
            song(&[&NOTE[..3], &[0xf8], &NOTE[3..]].concat()),
            true,
        ),
        (
            "a tempo of zero",
            between(&[0, 0xff, 0x51, 3, 0, 0, 0]),
            true,
        ),
        ("a cut-off end", clean[..clean.len() - 3].to_vec(), true),
        ("padding", [&clean[..], &[0x1a; 40]].concat(), true),
        ("an unset length", with_length(0), true),
        ("too long a length", with_length(200), true),
    ] {
        let sound = play(&file, "");
        assert!(sound.frames == wanted.frames, "{what}");
        assert_eq!(
            sound.messages.contains("warning: in.mid"),
            is_damaged,
            "{what}"
        );
    }
}

#[test]
fn a_late_note_off_does_not_damp_the_next_note() {
    let sound = play(
        &song(&[0, 0x90, 57, 100, 50, 57, 100, 0, 57, 0, 50, 57, 0]),
        "",
    );
    assert!(sound.peak(0.9, 1.0) > 1e-3);
    assert!(sound.seconds() < 1.7);
}

#[test]
fn drums_play_only_if_asked_for_or_alone() {
    let drum = [0, 0x99, 69, 100, 10, 0x89, 69, 0];
    let both = song(&[&blip(0)[..], &drum].concat());
    assert_eq!(play(&both, "").onsets(), [0]);
    assert_eq!(play(&both, "--drums").onsets(), [0, 50]);
    assert_eq!(play(&both, "-s mpe=on").onsets(), [0, 50]);
    assert_eq!(play(&song(&drum), "").onsets(), [0]);
}

#[test]
fn the_pedal_and_the_wheel_reach_the_strings() {
    let sound = play(
        &song(&[&[0, 0xb0, 64, 127, 0, 0xe0, 127, 127][..], &blip(0)].concat()),
        "",
    );
    sound.assert_pitch(0.5, 1.0, 493.883);
}

#[test]
fn a_note_that_never_ends_lasts_until_its_keys_next_note_or_the_songs_end() {
    let (press, long) = (&NOTE[..4], rest(100).repeat(12));
    for (what, events, end) in [
        ("alone", [press, &long].concat(), 12.0),
        (
            "after a whole note",
            [&blip(0), press, &long].concat(),
            12.5,
        ),
        (
            "before a whole note",
            [press, &long, NOTE, &long].concat(),
            13.0,
        ),
        ("under a second note", [press, NOTE, &long].concat(), 1.0),
    ] {
        let sound = play(&song(&events), "-s exciter=morph --rate 8k");
        assert!(sound.peak(end - 0.2, end) > 1e-3, "{what}");
        assert!(sound.peak(end + 0.5, 99.0) < 1e-5, "{what}");
        assert!(sound.messages.contains("in.mid: never ends 1 of its notes"));
    }
}

#[test]
fn under_a_pedal_that_is_never_lifted_only_struck_notes_outlast_the_song() {
    for pedal in [64, 66] {
        let file = song(&[0, 0x90, 57, 100, 5, 0xb0, pedal, 127, 45, 0x80, 57, 0]);
        for exciter in ["exciter=morph", "exciter=noise", "bow=on"] {
            let sound = play(&file, &format!("-s {exciter} -s decay=1 --rate 8k"));
            assert!(
                sound.seconds() < 3.0 && sound.messages.is_empty(),
                "{exciter}"
            );
        }
        assert!(play(&file, "-s decay=8 --rate 8k").peak(2.0, 2.5) > 1e-3);
    }
}

#[test]
fn a_setting_on_a_notes_tick_comes_before_it_from_any_track() {
    for setting in [&[0, 0xc0, 40][..], &[0, 0xb0, 7, 50], &[0, 0xb0, 73, 110]] {
        let late = |events: &[u8]| [&rest(20)[..], events].concat();
        let [before, after] = [[setting, NOTE], [NOTE, setting]].map(|tracks| {
            let file = midi_file(1, TICKS_PER_BEAT, &[&late(tracks[0]), &late(tracks[1])]);
            Folder::new()
                .with("in.mid", file)
                .sound("render in.mid --rate 8k")
        });
        assert!(before.frames == after.frames, "{setting:?}");
    }
}

#[test]
fn a_long_note_that_ends_is_held_to_its_end() {
    let events = [&NOTE[..4], &rest(100).repeat(11), &NOTE[4..]].concat();
    let sound = play(&song(&events), "-s exciter=morph --rate 8k");
    assert!(sound.peak(11.5, 12.0) > 1e-3);
    assert_eq!(sound.messages, "");
}

#[test]
fn an_endless_tail_is_faded_at_the_cap() {
    let file = song(&[0, 0xb0, 64, 127, 0, 0x90, 36, 127, 10, 36, 0]);
    let sound = play(&file, "-s decay=30 -s decay_track=100 --rate 8k");
    assert!((sound.seconds() - 60.1).abs() < 0.001);
    assert!(sound.peak(60.09, 60.1) < 1e-3 * sound.peak(58.0, 59.0));
    assert!(sound.messages.contains("faded"));
}

#[test]
fn what_cannot_be_played_is_refused_with_its_cause() {
    for (file, cause) in [
        (Vec::new(), "empty"),
        (b"only some text".to_vec(), "not a MIDI file"),
        (song(NOTE)[..10].to_vec(), "cut off"),
        (song(NOTE)[..14].to_vec(), "no tracks"),
        (midi_file(0, 0, &[NOTE]), "division"),
        (
            song(&[&[0xff, 0xff, 0xff, 0x7f], &NOTE[1..]].concat()),
            "4 GiB",
        ),
        ([song(NOTE), vec![0; 16 << 20]].concat(), "16 MiB"),
    ] {
        Folder::new()
            .with("in.mid", file)
            .refuse("render in.mid -o out.wav", &["in.mid", cause]);
    }
}
