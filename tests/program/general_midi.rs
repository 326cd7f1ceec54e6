//! Ports, resets and drum parts.

use crate::builders::*;
use crate::program::play;
use crate::sound::Sound;

const GM2_ON: &[u8] = &[0x7e, 0x7f, 0x09, 3];
const XG_ON: &[u8] = &[0x43, 0x10, 0x4c, 0, 0, 0x7e, 0];
const WHEEL_DOWN: &[u8] = &[0, 0xe0, 0, 0];

fn gs(address_and_values: &[u8]) -> Vec<u8> {
    let sum = address_and_values
        .iter()
        .fold(0u8, |sum, &byte| sum.wrapping_sub(byte));
    sysex(&[&[0x41, 0x10, 0x42, 0x12], address_and_values, &[sum & 0x7f]].concat())
}

fn gs_reset() -> Vec<u8> {
    gs(&[0x40, 0, 0x7f, 0])
}

fn bank(channel: u8, bank: u8) -> Vec<u8> {
    vec![0, 0xb0 | channel, 0, bank, 0, 0xc0 | channel, 0]
}

fn tracks(tracks: &[&[u8]]) -> Sound {
    play(&midi_file(1, TICKS_PER_BEAT, tracks), "")
}

#[test]
fn each_port_has_channels_of_its_own() {
    let name = |letter| vec![0, 0xff, 0x09, 1, letter];
    let on = |port: &[u8], events: &[u8]| [port, events].concat();
    for (what, notes, wheel) in [
        ("numbers", on(&port(0), NOTE), on(&port(1), WHEEL_DOWN)),
        ("no number and one", NOTE.to_vec(), on(&port(1), WHEEL_DOWN)),
        ("a late number", NOTE.to_vec(), on(WHEEL_DOWN, &port(1))),
        ("names", on(&name(b'a'), NOTE), on(&name(b'b'), WHEEL_DOWN)),
    ] {
        assert!(
            tracks(&[&notes, &wheel]).frames == tracks(&[NOTE]).frames,
            "{what}"
        );
    }
    let together = tracks(&[&on(&port(3), NOTE), &on(&port(3), WHEEL_DOWN)]);
    together.assert_pitch(0.1, 0.6, 391.995);
}

#[test]
fn two_ports_sound_as_their_sum() {
    let other = [&port(1)[..], &blip(0)].concat();
    let (one, two) = (tracks(&[NOTE]), tracks(&[&other]));
    tracks(&[NOTE, &other]).assert_is_sum(&[one, two]);
}

#[test]
fn a_reset_undoes_its_own_track_but_not_the_others_at_its_tick() {
    let reset = sysex(GM2_ON);
    tracks(&[&[WHEEL_DOWN, &reset, NOTE].concat()]).assert_pitch(0.1, 0.6, 440.0);
    tracks(&[&[WHEEL_DOWN, NOTE].concat(), &reset]).assert_pitch(0.1, 0.6, 391.995);
}

#[test]
fn the_drums_are_on_the_channels_that_the_file_gives_them() {
    let gs_drums = |block: u8, map| gs(&[0x40, 0x10 | block, 0x15, map]);
    let xg_mode = |slot, mode| sysex(&[0x43, 0x10, 0x4c, 0x08, slot, 0x07, mode]);
    let after = |first: Vec<u8>, second: Vec<u8>| [first, second].concat();
    let in_packets = b"\0\xf0\x04\x41\x10\x42\x12\0\xf7\x06\x40\x1a\x15\x02\x0f\xf7".to_vec();
    for (what, setup, channel, is_drums) in [
        ("GS, channel 11", gs_drums(10, 2), 10, true),
        ("GS, channel 9", gs_drums(9, 1), 8, true),
        ("GS, in two packets", in_packets, 10, true),
        ("GS, another channel", gs_drums(10, 2), 11, false),
        ("GS, a melody on 10", gs_drums(0, 0), 9, false),
        ("GS, moved", gs(&[0x40, 0x10, 0x02, 4]), 4, true),
        ("GS, the next port", gs(&[0x50, 0x1a, 0x15, 1]), 10, false),
        ("GS, reset", after(gs_drums(10, 2), gs_reset()), 10, false),
        (
            "GS, an older bank",
            after(gs_reset(), bank(3, 127)),
            3,
            false,
        ),
        (
            "XG, a drum bank",
            after(sysex(XG_ON), bank(3, 127)),
            3,
            true,
        ),
        ("XG, an effect kit", bank(3, 126), 3, true),
        (
            "XG, a melody on 10",
            after(sysex(XG_ON), bank(9, 0)),
            9,
            false,
        ),
        ("XG, by mode", xg_mode(14, 2), 14, true),
        ("GM, the first bank on 10", bank(9, 0), 9, true),
        ("GM2, drums", after(sysex(GM2_ON), bank(10, 120)), 10, true),
        (
            "GM2, a melody on 10",
            after(sysex(GM2_ON), bank(9, 121)),
            9,
            false,
        ),
        ("MPE, the lower zone", rpn(0, 6, 15), 9, false),
        ("MPE, the upper zone", rpn(15, 6, 6), 9, false),
        ("MPE, a small zone", rpn(0, 6, 8), 9, true),
        ("MPE, reset", after(rpn(0, 6, 15), gs_reset()), 9, false),
        (
            "MPE, off again",
            after(rpn(0, 6, 15), rpn(0, 6, 0)),
            9,
            true,
        ),
    ] {
        let file = song(&[setup, blip(1), blip(channel)].concat());
        let sound = play(&file, "--rate 8k");
        assert_eq!(
            sound.onsets(),
            if is_drums { &[0][..] } else { &[0, 50] },
            "{what}"
        );
        let note = format!("drums on channel {}", channel + 1);
        assert_eq!(sound.messages.contains(&note), is_drums, "{what}");
        assert_eq!(play(&file, "--rate 8k --drums").onsets(), [0, 50], "{what}");
    }
}

#[test]
fn drums_belong_to_their_port_and_their_time() {
    let second = |events: &[Vec<u8>]| [port(1), events.concat()].concat();
    let first = [gs(&[0x40, 0x1a, 0x15, 1]), blip(0)].concat();
    let other = second(&[blip(9), blip(10), bank(10, 120), blip(10)]);
    assert_eq!(tracks(&[&first, &other]).onsets(), [0, 50]);
}

#[test]
fn a_file_switches_mpe_on_itself() {
    // A quarter of the wheel's way is an octave of the members' range.
    let octave_up = [0, 0xe9, 0, 0x50, 0, 0x99, 57, 100, 100, 0x89, 57, 0];
    let sound = play(&song(&[&rpn(0, 6, 15)[..], &octave_up].concat()), "");
    sound.assert_pitch(0.1, 0.6, 440.0);
}

#[test]
fn an_mpe_clip_without_its_configuration_is_played_as_one_unless_that_is_overruled() {
    // Each note has the next channel, and its own wheel, slide and pressure.
    let note = |channel: u8| {
        let [wheel, slide, pressure] = [0xe0, 0xb0, 0xd0].map(|status| status | channel);
        let before = [0, wheel, 0, 0x50, 0, slide, 74, 64, 0, pressure, 0];
        let played = [0, 0x90 | channel, 57, 100, 50, 0x80 | channel, 57, 0];
        [&before[..], &played, &rest(20)].concat()
    };
    let clip = song(&[note(7), note(8), note(9), note(10)].concat());
    let sound = play(&clip, "");
    assert!(sound.messages.contains("MPE"));
    sound.assert_pitch(1.45, 1.9, 440.0);
    let overruled = play(&clip, "-s mpe=Off");
    assert!(!overruled.messages.contains("MPE"));
    overruled.assert_pitch(0.05, 0.5, 226.446);
}

#[test]
fn an_ensemble_with_a_channel_for_each_player_is_no_mpe_clip() {
    let part = |channel: u8| {
        let set_up = [0, 0xc0 | channel, 24, 0, 0xe0 | channel, 0, 0x40];
        [&set_up[..], &blip(channel), &blip(channel)].concat()
    };
    assert_eq!(
        tracks(&[&part(1), &part(2), &part(3), &part(4)]).messages,
        ""
    );
}
