//! FLAC, MP3, Ogg Vorbis, M4A and Apple Lossless files in.

use rand::prelude::*;

use crate::encoders::*;
use crate::program::{Folder, pass};

/// A tag of 300 bytes, whose length has seven bits to a byte.
fn leading_tag() -> Vec<u8> {
    [&b"ID3\x03\0\0\0\0\x02\x2c"[..], &[0; 300]].concat()
}

/// The frames up to the last that is not silent, from a file that must give no warning.
#[track_caller]
fn read(file: &[u8]) -> Vec<[f32; 2]> {
    let sound = pass(file, "");
    assert_eq!(sound.messages, "");
    sound.without_tail().to_vec()
}

/// Noise at full scale, so that the difference of the sides needs a bit more than they do.
fn noise(bits: u32, frames: usize) -> Vec<[i64; 2]> {
    let (mut random, top) = (SmallRng::seed_from_u64(1), 1 << (bits - 1));
    (0..frames)
        .map(|_| [(); 2].map(|()| random.random_range(-top..top)))
        .collect()
}

fn scaled(frames: &[[i64; 2]], bits: u32) -> Vec<[f32; 2]> {
    let scale = |whole: i64| whole as f32 / 2f32.powi(bits as i32 - 1);
    frames.iter().map(|frame| frame.map(scale)).collect()
}

fn flac(bits: u32, stereo: Stereo, frames: &[[i64; 2]]) -> Vec<u8> {
    let mut file = flac_header(bits, [256; 2], frames.len());
    for (number, block) in (0..).zip(frames.chunks(256)) {
        file.extend(flac_frame(number, bits, stereo, block));
    }
    file
}

#[test]
fn flac_is_exact_in_every_kind_of_stereo_up_to_32_bits() {
    for bits in [16, 32] {
        let frames = noise(bits, 1000);
        for stereo in [
            Stereo::Apart,
            Stereo::LeftSide,
            Stereo::SideRight,
            Stereo::MidSide,
        ] {
            let heard = read(&flac(bits, stereo, &frames));
            assert!(heard == scaled(&frames, bits), "{bits} bits, {stereo:?}");
        }
    }
}

#[test]
fn flac_blocks_may_vary_without_their_flag() {
    let frames = noise(16, 1000);
    let mut file = flac_header(16, [100, 600], frames.len());
    for span in [0..300, 300..400, 400..1000] {
        file.extend(flac_frame(
            span.start as u32,
            16,
            Stereo::Apart,
            &frames[span],
        ));
    }
    assert!(read(&file) == scaled(&frames, 16));
}

#[test]
fn a_damaged_flac_frame_is_silent_and_the_rest_keeps_its_time() {
    let frames = noise(16, 1000);
    let (mut file, mut wanted) = (flac(16, Stereo::Apart, &frames), scaled(&frames, 16));
    file[1500] ^= 1;
    wanted[256..512].fill([0.0; 2]);
    let sound = pass(&file, "");
    assert!(sound.without_tail() == wanted);
    assert!(sound.messages.contains("in: has damaged stretches"));
}

#[test]
fn a_file_that_is_cut_off_is_used_with_a_warning() {
    for file in [
        flac(16, Stereo::Apart, &noise(16, 1000)),
        mp3(8, Some([576, 700])),
        ogg_vorbis(5000),
    ] {
        let (whole, cut) = (read(&file), pass(&file[..file.len() - 50], ""));
        assert!(
            cut.messages.contains("in: is damaged or cut off"),
            "{}",
            cut.messages
        );
        assert!(!cut.without_tail().is_empty() && whole.starts_with(cut.without_tail()));
    }
    let file = m4a(8, None);
    Folder::new()
        .with("in.m4a", &file[..60])
        .refuse("resonate in.m4a", &["in.m4a: cannot be read"]);
}

#[test]
fn tags_at_either_end_are_neither_audio_nor_damage() {
    let frames = noise(16, 1000);
    let files = [
        ("FLAC", flac(16, Stereo::Apart, &frames)),
        ("MP3", mp3(8, None)),
        ("Ogg", ogg_vorbis(5000)),
        ("M4A", m4a(8, None)),
        ("CAF", alac_caf(&frames, 1000)),
    ];
    for (what, file) in files {
        let wanted = read(&file);
        for tag in trailing_tags() {
            assert!(
                read(&[&leading_tag()[..], &file, &tag].concat()) == wanted,
                "{what}"
            );
        }
    }
}

#[test]
fn mp3_loses_what_the_encoder_and_the_decoder_added() {
    const DECODER_DELAY: usize = 529;
    let (whole, frames) = (read(&mp3(20, None)), 20 * 1152);
    assert_eq!(whole.len(), frames);
    let recording = &whole[576 + DECODER_DELAY..frames - 700 + DECODER_DELAY];
    assert!(read(&mp3(20, Some([576, 700]))) == recording);
}

#[test]
fn vorbis_ends_where_its_last_page_says() {
    let whole = read(&ogg_vorbis(40 * 128));
    assert_eq!(whole.len(), 40 * 128);
    assert!(read(&ogg_vorbis(5000)) == whole[..5000]);
}

#[test]
fn m4a_follows_its_edit() {
    let whole = read(&m4a(8, None));
    assert_eq!(whole.len(), 8 * 1024);
    assert!(read(&m4a(8, Some([2112, 100]))) == whole[2112..][..4800]);
}

#[test]
fn apple_lossless_is_exact_as_each_writer_leaves_it() {
    let frames = noise(16, 1000);
    let padded = [alac_caf(&frames, 1000), vec![0]].concat();
    for file in [alac_caf(&frames, 1000), alac_caf(&frames, 8192), padded] {
        assert!(read(&file) == scaled(&frames, 16));
    }
}
