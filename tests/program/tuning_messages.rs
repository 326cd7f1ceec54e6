//! The MIDI Tuning Standard in files.

use crate::builders::*;
use crate::program::{BARE, Folder, play};

const QUARTER_TONE_UP: f64 = 452.893;
const NAME: &[u8] = &[b' '; 16];
/// A4's key and the pitch a quarter tone above it.
const ONE_KEY: &[u8] = &[1, 69, 69, 0x40, 0];
const ALL_CHANNELS: &[u8] = &[3, 0x7f, 0x7f];

fn message(is_real_time: bool, parts: &[&[u8]]) -> Vec<u8> {
    let urgency = 0x7e + u8::from(is_real_time);
    sysex(&[&[urgency, 0x7f, 0x08], &parts.concat()[..]].concat())
}

/// Twelve offsets, of which only A's differs from `plain`.
fn octave(plain: &[u8], a: &[u8]) -> Vec<u8> {
    [&plain.repeat(9), a, &plain.repeat(2)].concat()
}

#[test]
fn every_format_tunes_its_keys_and_no_others() {
    let mut keys = [[0x7f; 3]; 128];
    keys[69] = [69, 0x40, 0];
    let (keys, checksum) = (keys.as_flattened(), &[0][..]);
    let (coarse, fine) = (octave(&[64], &[114]), octave(&[0x40, 0], &[0x60, 0]));
    let middle_c = [0, 0x90, 60, 100, 100, 60, 0];
    for tuning in [
        message(false, &[&[1, 5], NAME, keys, checksum]),
        message(true, &[&[2, 0], ONE_KEY]),
        message(false, &[&[4, 1, 0], NAME, keys, checksum]),
        message(false, &[&[5, 0, 0], NAME, &coarse, checksum]),
        message(false, &[&[6, 0, 0], NAME, &fine, checksum]),
        message(false, &[&[7, 0, 0], ONE_KEY]),
        message(false, &[&[8], ALL_CHANNELS, &coarse]),
        message(true, &[&[9], ALL_CHANNELS, &fine]),
    ] {
        let sound = play(&song(&[&tuning, NOTE, &middle_c].concat()), "");
        sound.assert_pitch(0.1, 0.6, QUARTER_TONE_UP);
        sound.assert_pitch(1.1, 1.6, 261.626);
        assert_eq!(sound.messages, "");
    }
}

#[test]
fn only_a_real_time_message_moves_a_ringing_note() {
    for (is_real_time, ringing) in [(true, QUARTER_TONE_UP), (false, 440.0)] {
        let tuning = message(is_real_time, &[&[7, 0, 0], ONE_KEY]);
        let events = [&NOTE[..4], &rest(50), &tuning, &NOTE[4..], NOTE].concat();
        let sound = play(&song(&events), "");
        sound.assert_pitch(0.1, 0.5, 440.0);
        sound.assert_pitch(0.7, 1.2, ringing);
        sound.assert_pitch(1.6, 2.1, QUARTER_TONE_UP);
    }
}

#[test]
fn channels_and_ports_may_be_tuned_apart() {
    let on_channel_9 = [0, 0x98, 69, 100, 100, 69, 0];
    let by_mask = message(true, &[&[8, 0, 2, 0], &octave(&[64], &[114])]);
    let by_program = [message(true, &[&[2, 7], ONE_KEY]), rpn(8, 3, 7)].concat();
    let by_bank = [
        message(true, &[&[7, 2, 7], ONE_KEY]),
        rpn(8, 4, 2),
        rpn(8, 3, 7),
    ]
    .concat();
    for tuning in [by_mask, by_program, by_bank] {
        let sound = play(&song(&[&tuning, NOTE, &on_channel_9].concat()), "");
        sound.assert_pitch(0.1, 0.6, 440.0);
        sound.assert_pitch(1.1, 1.6, QUARTER_TONE_UP);
    }
    let second = [
        &port(1),
        &message(true, &[&[2, 0], ONE_KEY]),
        &rest(100),
        NOTE,
    ]
    .concat();
    let sound = play(&midi_file(1, TICKS_PER_BEAT, &[NOTE, &second]), "");
    sound.assert_pitch(0.1, 0.6, 440.0);
    sound.assert_pitch(1.1, 1.6, QUARTER_TONE_UP);
}

#[test]
fn a_malformed_message_changes_nothing_and_is_reported() {
    let cut_off = message(true, &[&[2, 0, 2], &ONE_KEY[1..]]);
    let sound = play(&song(&[&cut_off, NOTE].concat()), "");
    sound.assert_pitch(0.1, 0.6, 440.0);
    assert!(
        sound
            .messages
            .contains("a malformed tuning message at byte")
    );
}

#[test]
fn keys_that_no_message_names_keep_the_scale() {
    let events = [
        &message(true, &[&[2, 0], ONE_KEY]),
        NOTE,
        &[0, 0x90, 61, 100, 100, 61, 0],
    ]
    .concat();
    let sound = Folder::new()
        .with("in.mid", song(&events))
        .with("fifths.scl", "Fifths\n1\n3/2\n")
        .sound(&format!("render in.mid {BARE} --scale fifths.scl"));
    sound.assert_pitch(0.1, 0.6, QUARTER_TONE_UP);
    sound.assert_pitch(1.1, 1.6, 261.626 * 1.5);
}

#[test]
fn the_resonator_follows_them_too() {
    Folder::new()
        .with(
            "in.mid",
            song(&[&message(true, &[&[2, 0], ONE_KEY]), NOTE].concat()),
        )
        .with("click.wav", float_wav(&[0.5]))
        .sound("resonate click.wav --midi in.mid")
        .assert_pitch(0.3, 0.8, QUARTER_TONE_UP);
}
