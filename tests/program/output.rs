//! What is written, and where.

use std::fs;

use flac_codec::decode::{FlacSampleReader, Metadata};

use crate::builders::*;
use crate::program::{Folder, pass};

fn folder() -> Folder {
    Folder::new().with("in.mid", song(NOTE))
}

#[test]
fn flac_holds_the_samples_of_the_wav_file() {
    let folder = folder();
    for (options, bits) in [("", 24), ("--bits 16", 16)] {
        folder.succeed(&format!("render in.mid -o out.FLAC {options}"));
        let wav = folder.sound(&format!("render in.mid --bits {bits}"));
        let mut reader = FlacSampleReader::open(folder.path("out.FLAC")).unwrap();
        assert_eq!(
            (reader.sample_rate(), reader.bits_per_sample()),
            (48_000, bits)
        );
        assert_eq!(reader.total_samples(), Some(wav.frames.len() as u64));
        let mut samples = Vec::new();
        reader.read_to_end(&mut samples).unwrap();
        let scaled = samples
            .iter()
            .map(|&whole| whole as f32 / (1 << (bits - 1)) as f32);
        assert!(scaled.eq(wav.frames.into_iter().flatten()));
    }
    folder.refuse("render in.mid -o new.flac --bits 32", &["FLAC", "16 or 24"]);
}

#[test]
fn standard_output_gets_the_file_and_nothing_else() {
    let folder = folder();
    let output = folder.command("render in.mid -o -").output().unwrap();
    assert!(output.status.success());
    assert_eq!(folder.names(), [folder.path("in.mid")]);
    folder.succeed("render in.mid -o out.wav");
    assert!(output.stdout == fs::read(folder.path("out.wav")).unwrap());
}

#[test]
fn another_extension_is_refused_by_name() {
    let folder = folder();
    for extension in [".mp3", ".aiff", ".wv", ".txt"] {
        let cause = format!("not {extension}");
        folder.refuse(
            &format!("render in.mid -o out{extension}"),
            &["out.", &cause],
        );
    }
    folder.succeed("render in.mid -o bare");
    assert!(fs::read(folder.path("bare")).unwrap().starts_with(b"RIFF"));
}

#[test]
fn an_unnamed_output_goes_beside_the_input_and_overwrites_nothing() {
    let folder = Folder::new()
        .with("songs/op.9.mid", song(NOTE))
        .with("click.wav", float_wav(&[0.5]));
    let said = |words| folder.succeed(words).0;
    assert!(said("render songs/op.9.mid").contains("op.9.wav"));
    let first = fs::read(folder.path("songs/op.9.wav")).unwrap();
    assert!(said("render songs/op.9.mid --bits 16").contains("op.9-2.wav"));
    assert!(fs::read(folder.path("songs/op.9.wav")).unwrap() == first);
    assert!(fs::metadata(folder.path("songs/op.9-2.wav")).unwrap().len() > 100_000);
    assert_eq!(fs::read_dir(folder.path("songs")).unwrap().count(), 3);

    said("resonate click.wav");
    let names = ["click-resonated.wav", "click.wav", "songs"];
    assert_eq!(folder.names(), names.map(|name| folder.path(name)));
}

#[test]
fn a_file_that_would_clip_is_turned_down_whole_and_says_by_how_much() {
    let swell = (0..9600).map(|frame| (frame as f32 * 0.05).sin() * frame as f32 / 4800.0);
    let swell = Vec::from_iter(swell);
    let whole = pass(&float_wav(&swell), "");
    for bits in [16, 24] {
        let sound = pass(&float_wav(&swell), &format!("--bits {bits}"));
        assert!(
            sound.messages.contains("turned down by 6.1 dB"),
            "{}",
            sound.messages
        );
        let gain = 10f32.powf(-0.1 / 20.0) / whole.peak(0.0, 1.0);
        for (written, whole) in sound.frames.iter().zip(&whole.frames) {
            assert!((written[0] - gain * whole[0]).abs() < 1e-4);
        }
    }
}
