//! Uncompressed audio files in, and whole numbers out.

use crate::builders::*;
use crate::encoders::{caf, trailing_tags};
use crate::program::{Folder, pass};
use crate::sound::Sound;

const FRAMES: usize = 5000;

/// Interleaved stereo, in steps that 8 bits can hold.
fn signal() -> impl Iterator<Item = i8> {
    (0..2 * FRAMES).map(|index| (index * 37) as i8)
}

fn encoded<const N: usize>(encode: impl Fn(i8) -> [u8; N]) -> Vec<u8> {
    signal().flat_map(encode).collect()
}

#[track_caller]
fn assert_is_the_signal(sound: &Sound, what: &str) {
    let wanted = signal().map(|step| f32::from(step) / 128.0);
    let (heard, tail) = sound.frames.as_flattened().split_at(2 * FRAMES);
    assert!(heard.iter().copied().eq(wanted), "{what} is misread");
    assert!(
        tail.iter().all(|&sample| sample == 0.0),
        "{what} has more than its audio"
    );
    assert_eq!(sound.spec.sample_rate, 44_100, "{what}");
}

fn plain_wav() -> Vec<u8> {
    wav(
        &wav_format(1, 2, 44_100, 16),
        &encoded(|step| [0, step as u8]),
    )
}

#[test]
fn every_encoding_passes_exactly() {
    let format = |tag, bits| wav_format(tag, 2, 44_100, bits);
    let extensible = |tag: u8, bits: u8| {
        [
            &format(0xfffe, bits.into())[..],
            &[22, 0, bits, 0, 3, 0, 0, 0, tag],
            &[0; 15],
        ]
        .concat()
    };
    let mut padded = format(1, 32);
    padded[14] = 24;
    let float = |step| f32::from(step) / 128.0;
    for (what, file) in [
        (
            "8 bits",
            wav(&format(1, 8), &encoded(|step| [step as u8 ^ 0x80])),
        ),
        (
            "12 bits",
            wav(&format(1, 12), &encoded(|step| [0, step as u8])),
        ),
        ("16 bits", plain_wav()),
        (
            "24 bits",
            wav(&extensible(1, 24), &encoded(|step| [0, 0, step as u8])),
        ),
        (
            "24 bits at the bottom of 4 bytes",
            wav(&padded, &encoded(|step| [0, 0, step as u8, 0])),
        ),
        (
            "24 bits at the top of 4 bytes",
            wav(&padded, &encoded(|step| [0, 0, 0, step as u8])),
        ),
        (
            "32 bits",
            wav(&format(1, 32), &encoded(|step| [0, 0, 0, step as u8])),
        ),
        (
            "float",
            wav(
                &extensible(3, 32),
                &encoded(|step| float(step).to_le_bytes()),
            ),
        ),
        (
            "double",
            wav(
                &format(3, 64),
                &encoded(|step| f64::from(float(step)).to_le_bytes()),
            ),
        ),
        ("AIFF", aiff(None, 24, &encoded(|step| [step as u8, 0, 0]))),
        (
            "swapped AIFF",
            aiff(Some(b"sowt"), 16, &encoded(|step| [0, step as u8])),
        ),
        (
            "float AIFF",
            aiff(
                Some(b"fl32"),
                32,
                &encoded(|step| float(step).to_be_bytes()),
            ),
        ),
        (
            "CAF",
            caf(b"lpcm", [0, 4, 1], &[], &encoded(|step| [step as u8, 0])),
        ),
        (
            "swapped CAF",
            caf(b"lpcm", [2, 4, 1], &[], &encoded(|step| [0, step as u8])),
        ),
    ] {
        let sound = pass(&file, "");
        assert_is_the_signal(&sound, what);
        assert_eq!(sound.messages, "", "{what}");
    }
}

#[test]
fn other_chunks_are_not_audio() {
    let plain = plain_wav();
    let (format, data) = (plain[12..36].to_vec(), plain[36..].to_vec());
    let other = riff_chunk(b"LIST", b"an odd length");
    let unpadded = other[..other.len() - 1].to_vec();
    let tag = b"ID3\x03 and a title".to_vec();
    for chunks in [
        [other.clone(), format.clone(), data.clone(), other.clone()],
        [format.clone(), unpadded, data.clone(), tag],
        [data, other.clone(), format, other],
    ] {
        assert_is_the_signal(&pass(&wav_of_chunks(&chunks), ""), "a file with extras");
    }
}

#[test]
fn quiet_24_bit_samples_are_found_at_either_end_of_four_bytes() {
    let mut format = wav_format(1, 2, 44_100, 32);
    format[14] = 24;
    let steps = || signal().map(|step| i32::from(step) * 301);
    let placings: [fn(i32) -> i32; 3] = [|step| step, |step| step & 0xff_ffff, |step| step << 8];
    for (index, place) in placings.into_iter().enumerate() {
        let data: Vec<u8> = steps().flat_map(|step| place(step).to_le_bytes()).collect();
        let sound = pass(&wav(&format, &data), "");
        let wanted = steps().map(|step| step as f32 / 8_388_608.0);
        assert!(
            sound.without_tail().concat().into_iter().eq(wanted),
            "placing {index}"
        );
    }
}

#[test]
fn a_tag_after_the_last_chunk_is_not_audio() {
    for tag in trailing_tags() {
        let mut unset = plain_wav();
        unset[40..44].fill(0);
        let aiff = aiff(None, 8, &encoded(|step| [step as u8]));
        for (file, is_intact) in [(plain_wav(), true), (aiff, true), (unset, false)] {
            let sound = pass(&[file, tag.clone()].concat(), "");
            assert_is_the_signal(&sound, "a tagged file");
            assert_eq!(sound.messages.is_empty(), is_intact);
        }
    }
}

#[test]
fn samples_that_are_no_numbers_are_silenced_and_reported() {
    let sound = pass(&float_wav(&[f32::NAN, f32::INFINITY, 0.5]), "");
    assert_eq!(sound.without_tail(), [[0.0; 2], [0.0; 2], [0.5; 2]]);
    assert!(sound.messages.contains("no numbers"));
}

#[test]
fn a_wrong_or_unset_length_loses_no_audio() {
    for length in [0, 400, 1 << 20, u32::MAX] {
        let mut wav = plain_wav();
        let mut aiff = aiff(None, 8, &encoded(|step| [step as u8]));
        for (wav_place, aiff_place) in [(4, 4), (40, 42)] {
            wav[wav_place..][..4].copy_from_slice(&length.to_le_bytes());
            aiff[aiff_place..][..4].copy_from_slice(&length.to_be_bytes());
        }
        for file in [wav, aiff] {
            let sound = pass(&file, "");
            assert_is_the_signal(&sound, &format!("a length of {length}"));
            assert!(sound.messages.contains("than its header says"));
        }
    }
}

#[test]
fn what_cannot_be_read_is_refused_with_its_cause() {
    for (file, cause) in [
        (wav(&wav_format(1, 6, 48_000, 16), &[0; 12]), "6 channels"),
        (wav(&wav_format(1, 0, 48_000, 16), &[0; 12]), "0 channels"),
        (wav(&wav_format(1, 1, 0, 16), &[0; 12]), "rate of 0 Hz"),
        (
            wav(&wav_format(0x55, 1, 48_000, 0), &[0; 12]),
            "uncompressed",
        ),
        (plain_wav()[..30].to_vec(), "cut off"),
        (plain_wav()[..36].to_vec(), "no audio"),
        (song(NOTE), "not a WAV, AIFF, FLAC, MP3"),
        (Vec::new(), "not a WAV, AIFF, FLAC, MP3"),
    ] {
        Folder::new()
            .with("in.wav", file)
            .refuse("resonate in.wav -o out.wav", &["in.wav", cause]);
    }
}

#[test]
fn whole_number_output_is_dithered_only_where_it_must_round() {
    for bits in [16, 24] {
        let options = format!("--bits {bits}");
        let exact = pass(&plain_wav(), &options);
        assert_eq!(exact.spec.bits_per_sample, bits);
        assert_is_the_signal(&exact, &options);

        // Plain rounding would erase a quarter of a step; triangular dither keeps its mean, and
        // leaves noise of half a step.
        let step = 0.5f32.powi(i32::from(bits) - 1);
        let quiet = pass(&float_wav(&[step / 4.0; 40_000]), &options);
        let errors = quiet.frames[..40_000]
            .iter()
            .map(|frame| frame[1] / step - 0.25);
        let mean = errors.clone().sum::<f32>() / 40_000.0;
        let noise = (errors.map(|error| error * error).sum::<f32>() / 40_000.0).sqrt();
        assert!(
            mean.abs() < 0.01 && (noise - 0.5).abs() < 0.01,
            "{mean}, {noise}"
        );
    }
}
