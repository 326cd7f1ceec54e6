//! The ordinary files that Symphonia alone misreads. Each is the reason for one of our own readers,
//! which can go once its row here fails.

use std::io::Cursor;

use symphonia::core::errors::Error;
use symphonia::core::formats::TrackType;
use symphonia::core::io::MediaSourceStream;

use crate::builders::{wav, wav_format};
use crate::encoders::*;
use crate::program::pass;

/// The frames that Symphonia decodes from a file, as its own examples read one.
fn frames_from_symphonia(file: &[u8]) -> Result<usize, Error> {
    let stream = MediaSourceStream::new(Box::new(Cursor::new(file.to_vec())), Default::default());
    let mut reader = symphonia::default::get_probe().probe(
        &Default::default(),
        stream,
        Default::default(),
        Default::default(),
    )?;
    let track = reader.default_track(TrackType::Audio).unwrap();
    let parameters = track.codec_params.as_ref().unwrap().audio().unwrap();
    let mut decoder =
        symphonia::default::get_codecs().make_audio_decoder(parameters, &Default::default())?;
    let mut frames = 0;
    while let Some(packet) = reader.next_packet()? {
        frames += decoder.decode(&packet)?.frames();
    }
    Ok(frames)
}

/// A file with one of its fields overwritten.
fn with(mut file: Vec<u8>, place: usize, field: &[u8]) -> Vec<u8> {
    file[place..][..field.len()].copy_from_slice(field);
    file
}

/// An APE tag with a cover picture. Any JPEG has bytes that look like the start of an MP3 frame.
fn tag_with_cover() -> Vec<u8> {
    let picture = [
        &b"cover.jpg\0\xff\xd8"[..],
        &[0x55; 50],
        b"\xff\xfb\x94\xc0",
        &[0x55; 2000],
    ]
    .concat();
    let item = [
        &(picture.len() as u32).to_le_bytes()[..],
        b"\x02\0\0\0Cover Art (Front)\0",
        &picture,
    ]
    .concat();
    let fields = [2000, item.len() as u32 + 32, 1, 0, 0, 0].map(u32::to_le_bytes);
    [&item[..], b"APETAGEX", fields.as_flattened()].concat()
}

/// An MP3 file of a variable bit rate with no length tag, whose first frames are its largest.
fn variable_mp3() -> Vec<u8> {
    let mut large = with(mp3(1, None), 2, b"\xe4");
    large.resize(960, 0);
    [large.repeat(20), mp3(40, None)].concat()
}

#[test]
fn each_reader_of_our_own_has_an_ordinary_file_that_needs_it() {
    let samples = [0x10; 4000];
    let (plain_wav, plain_caf) = (
        wav(&wav_format(1, 2, 44_100, 16), &samples),
        caf(b"lpcm", [0, 4, 1], &[], &samples),
    );
    for (file, frames) in [
        (&plain_wav, 1000),
        (&plain_caf, 1000),
        (&mp3(8, None), 8 * 1152),
    ] {
        assert_eq!(frames_from_symphonia(file).unwrap(), frames);
    }
    let id3v2 = [&b"ID3\x03\0\0\0\0\x02\x2c"[..], &[0; 300]].concat();
    for (what, file, frames) in [
        (
            "a WAV file whose recorder crashed",
            with(plain_wav, 40, &[0; 4]),
            1000,
        ),
        (
            "a CAF file whose recorder left its length open",
            with(plain_caf.clone(), 56, &[0xff; 8]),
            1000,
        ),
        (
            "a CAF file of 8 bits",
            with(with(plain_caf, 39, &[2]), 51, &[8]),
            2000,
        ),
        (
            "an MP3 file with a cover at its end",
            [mp3(8, None), tag_with_cover()].concat(),
            8 * 1152,
        ),
        (
            "an M4A file with an ID3 tag in front",
            [id3v2, m4a(8, None)].concat(),
            8 * 1024,
        ),
        ("an MP3 file with no length tag", variable_mp3(), 60 * 1152),
    ] {
        assert_eq!(pass(&file, "").without_tail().len(), frames, "{what}");
        let theirs = frames_from_symphonia(&file);
        assert_ne!(theirs.ok(), Some(frames), "Symphonia reads {what}");
    }
}
