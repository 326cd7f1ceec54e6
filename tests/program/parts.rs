//! Several sounds in one song, and the limiter after their mix.

use crate::builders::*;
use crate::program::{BARE, Folder};
use crate::sound::Sound;

fn render(tracks: &[&[u8]], options: &[&str]) -> Sound {
    let folder = Folder::new().with("in.mid", midi_file(1, TICKS_PER_BEAT, tracks));
    let words = ["render", "in.mid", "--rate", "16k", "-s", "reverb_mix=0"];
    folder.sound_of(&[&words, options].concat())
}

/// Soft notes of half a second, which leave the limiter alone.
fn chord(channel: u8, keys: &[u8]) -> Vec<u8> {
    let all = |status: u8| {
        keys.iter()
            .flat_map(move |&key| [0, status | channel, key, 50])
    };
    all(0x90).chain(rest(50)).chain(all(0x80)).collect()
}

fn with_program(channel: u8, program: u8, events: &[u8]) -> Vec<u8> {
    [&[0, 0xc0 | channel, program], events].concat()
}

#[test]
fn a_trio_is_the_sum_of_its_players() {
    let guitar = with_program(0, 24, &chord(0, &[55, 59]));
    let bass = with_program(1, 32, &chord(1, &[31]));
    let piano = chord(2, &[67, 74]);
    let alone = [
        render(&[&guitar], &["-p", "Nylon Guitar"]),
        render(&[&bass], &["-p", "Upright Bass"]),
        render(&[&piano], &["-p", "Grand Piano"]),
    ];
    for options in [
        &["--programs"][..],
        &[
            "--part",
            "1=Nylon Guitar",
            "--part",
            "2=upright bass",
            "-p",
            "Grand Piano",
        ],
    ] {
        render(&[&guitar, &bass, &piano], options).assert_is_sum(&alone);
    }
}

#[test]
fn a_part_comes_before_a_program_and_that_before_the_preset() {
    let (chosen, plain) = (with_program(0, 6, &chord(0, &[60])), chord(0, &[60]));
    let on_port_2 = [port(1), plain.clone()].concat();
    for (track, options, preset) in [
        (&chosen, &["--programs", "--part", "1=Koto"][..], "Koto"),
        (&chosen, &["--programs", "-p", "Koto"], "Harpsichord"),
        (&plain, &["--programs", "-p", "Koto"], "Koto"),
        (
            &on_port_2,
            &["--part", "2:1=Koto", "--part", "1=Banjo"],
            "Koto",
        ),
        (
            &plain,
            &["--part", "2:1=Koto", "--part", "1=Banjo"],
            "Banjo",
        ),
    ] {
        let wanted = render(&[track], &["-p", preset]);
        assert!(
            render(&[track], options).frames == wanted.frames,
            "{options:?}"
        );
    }
}

#[test]
fn a_note_outlasts_a_change_of_program_and_still_ends() {
    let [press, lift] = [0x90, 0x80].map(|status| [0, status, 60, 50]);
    let [hold, banjo] = [rest(50), with_program(0, 105, &[])];
    let first = [&press[..], &hold, &hold, &lift].concat();
    let second = [&hold[..], &press, &hold, &hold, &lift].concat();
    let both = [
        &press[..],
        &hold,
        &banjo,
        &press,
        &hold,
        &lift,
        &hold,
        &lift,
    ]
    .concat();
    let alone = [
        render(&[&first], &["-p", "Grand Piano"]),
        render(&[&second], &["-p", "Guitar Banjo"]),
    ];
    render(&[&both], &["--programs"]).assert_is_sum(&alone);
}

#[test]
fn a_program_plays_chords_even_on_a_preset_for_one_voice() {
    let track = with_program(0, 35, &chord(0, &[40, 47]));
    let wanted = render(&[&track], &["-p", "Fretless", "-s", "voice_mode=Poly"]);
    assert!(render(&[&track], &["--programs"]).frames == wanted.frames);
}

#[test]
fn sound_effects_are_left_out_and_a_named_drum_channel_is_not() {
    let (melody, gunshot) = (chord(0, &[60]), with_program(1, 127, &chord(1, &[48])));
    let sound = render(&[&melody, &gunshot], &["--programs"]);
    assert!(sound.frames == render(&[&melody], &["--programs"]).frames);
    assert!(sound.messages.contains("unpitched sounds on channel 2"));

    let drums = chord(9, &[48]);
    let alone = [render(&[&melody], &[]), render(&[&drums], &["-p", "Koto"])];
    render(&[&melody, &drums], &["--part", "10=Koto"]).assert_is_sum(&alone);
}

#[test]
fn an_mpe_zone_is_its_masters_part() {
    let track = [rpn(0, 6, 15), chord(3, &[60]), chord(9, &[64])].concat();
    let wanted = render(&[&track], &["-p", "Koto"]);
    assert!(render(&[&track], &["--part", "1=Koto"]).frames == wanted.frames);
}

#[test]
fn parts_are_in_tune_with_the_main_preset() {
    let baroque = "format = 1\n[values]\ntune = 415\n[scale]\ntext = \"\\n1\\n50.0\"";
    Folder::new()
        .with("in.mid", song(NOTE))
        .with("baroque.toml", baroque)
        .with("plain.toml", "format = 1")
        .sound(&format!(
            "render in.mid {BARE} -p baroque.toml --part 1=plain.toml"
        ))
        .assert_pitch(0.1, 0.6, 415.0 * (-4.5f64 / 12.0).exp2());
}

#[test]
fn one_limiter_follows_the_mix_and_names_the_gain_that_spares_it() {
    let loud = |channel: u8| [0, 0x90 | channel, 48, 127, 50, 48, 0];
    let tracks: Vec<_> = (0..8).map(loud).collect();
    let tracks: Vec<&[u8]> = tracks.iter().map(|track| &track[..]).collect();
    let parts: Vec<_> = (1..=8)
        .map(|channel| format!("--part={channel}=Harp"))
        .collect();
    let with_gain = |gain: f32| {
        let setting = format!("--set=gain={gain:.1}");
        let options: Vec<&str> = parts.iter().chain([&setting]).map(|word| &**word).collect();
        render(&tracks, &options)
    };
    let limited = with_gain(6.0);
    assert!(limited.peak(0.0, 9.0) < 1.0);
    let (_, advice) = limited.messages.split_once("s; --set gain=").unwrap();
    let gain: f32 = advice.split(' ').next().unwrap().parse().unwrap();
    assert_eq!(with_gain(gain).messages, "");
    assert!(
        with_gain(gain + 0.2)
            .messages
            .contains("the limiter worked for")
    );
}

#[test]
fn a_quiet_song_is_told_how_far_its_gain_can_rise() {
    let folder = Folder::new().with("in.mid", song(&chord(0, &[55, 59])));
    let (said, _) = folder.succeed("render in.mid -o out.wav");
    let (_, advice) = said.split_once("up to --set gain=").unwrap();
    let gain: f32 = advice.trim().parse().unwrap();
    let messages = |gain: f32| {
        folder
            .sound(&format!("render in.mid -s gain={gain:.1}"))
            .messages
    };
    assert_eq!(messages(gain), "");
    assert!(messages(gain + 0.2).contains("the limiter worked for"));
}

#[test]
fn a_wrong_part_is_refused_and_an_idle_one_is_named() {
    let folder = Folder::new().with("in.mid", song(NOTE));
    for (part, cause) in [
        ("Koto", "CHANNEL=PRESET"),
        ("1=", "CHANNEL=PRESET"),
        ("0=Koto", "1 to 16"),
        ("17=Koto", "1 to 16"),
        ("0:1=Koto", "1 to 256"),
        ("5=Kotto", "\"Koto\"?"),
    ] {
        folder.refuse(&format!("render in.mid --part {part}"), &[cause]);
    }
    let sound = folder.sound("render in.mid --part 5=Koto");
    assert!(
        sound
            .messages
            .contains("in.mid: has no notes on channel 5 for Koto")
    );
}
