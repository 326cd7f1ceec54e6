//! MIDI and audio files, byte by byte.

/// With 50 ticks a beat at the default tempo, a tick is a hundredth of a second.
pub const TICKS_PER_BEAT: u16 = 50;
pub const END: &[u8] = b"\0\xff\x2f\0";
/// A4 for a second.
pub const NOTE: &[u8] = &[0, 0x90, 69, 100, 100, 0x80, 69, 0];

/// A chunk of a MIDI or an AIFF file.
pub fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_be_bytes(), body].concat()
}

pub fn riff_chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [
        id,
        &(body.len() as u32).to_le_bytes(),
        body,
        &[0][..body.len() % 2],
    ]
    .concat()
}

pub fn midi_file(format: u16, division: u16, tracks: &[&[u8]]) -> Vec<u8> {
    let header = [format, tracks.len() as u16, division].map(u16::to_be_bytes);
    let tracks = tracks
        .iter()
        .flat_map(|events| chunk(b"MTrk", &[events, END].concat()));
    chunk(b"MThd", header.as_flattened())
        .into_iter()
        .chain(tracks)
        .collect()
}

pub fn song(events: &[u8]) -> Vec<u8> {
    midi_file(0, TICKS_PER_BEAT, &[events])
}

/// The body of a WAV file's format chunk.
pub fn wav_format(tag: u16, channels: u16, rate: u32, bits: u16) -> Vec<u8> {
    let frame_bytes = channels * bits.div_ceil(8);
    let rates = [rate, rate * u32::from(frame_bytes)].map(u32::to_le_bytes);
    let [first, last] =
        [[tag, channels], [frame_bytes, bits]].map(|pair| pair.map(u16::to_le_bytes));
    [
        first.as_flattened(),
        rates.as_flattened(),
        last.as_flattened(),
    ]
    .concat()
}

pub fn wav_of_chunks(chunks: &[Vec<u8>]) -> Vec<u8> {
    riff_chunk(b"RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
}

pub fn wav(format: &[u8], data: &[u8]) -> Vec<u8> {
    wav_of_chunks(&[riff_chunk(b"fmt ", format), riff_chunk(b"data", data)])
}

/// Mono at 48 kHz.
pub fn float_wav(samples: &[f32]) -> Vec<u8> {
    let data: Vec<u8> = samples
        .iter()
        .flat_map(|sample| sample.to_le_bytes())
        .collect();
    wav(&wav_format(3, 1, 48_000, 32), &data)
}

/// Stereo at 44.1 kHz.
pub fn aiff(encoding: Option<&[u8; 4]>, bits: u8, data: &[u8]) -> Vec<u8> {
    let rate = b"\x40\x0e\xac\x44\0\0\0\0\0\0";
    let common = [
        &[0, 2, 0, 0, 0, 0, 0, bits][..],
        &rate[..],
        encoding.map_or(&[], |id| id),
    ]
    .concat();
    let kind = if encoding.is_some() { b"AIFC" } else { b"AIFF" };
    let sound = chunk(b"SSND", &[&[0; 8][..], data].concat());
    chunk(
        b"FORM",
        &[kind, &chunk(b"COMM", &common)[..], &sound].concat(),
    )
}

/// 16 bits at 44.1 kHz in one frame, with each channel's big-endian samples stored verbatim.
pub fn flac(sides: [&[u8]; 2]) -> Vec<u8> {
    let crc = |bytes: &[u8], polynomial: u16| {
        let shift = |sum: u16, _| (sum << 1) ^ if sum >> 15 == 1 { polynomial } else { 0 };
        bytes
            .iter()
            .fold(0, |sum, &byte| {
                (0..8).fold(sum ^ (u16::from(byte) << 8), shift)
            })
            .to_be_bytes()
    };
    let frames = sides[0].len() as u16 / 2;
    let mut frame = [
        &[0xff, 0xf8, 0x79, 0x18, 0],
        &(frames - 1).to_be_bytes()[..],
    ]
    .concat();
    frame.push(crc(&frame, 0x0700)[0]);
    frame.extend([&[2], sides[0], &[2], sides[1]].concat());
    frame.extend(crc(&frame, 0x8005));
    let stream = (44_100 << 44 | 1 << 41 | 15 << 36 | u64::from(frames)).to_be_bytes();
    let sizes = frames.to_be_bytes().repeat(2);
    [
        &b"fLaC\x80\0\0\x22"[..],
        &sizes,
        &[0; 6],
        &stream,
        &[0; 16],
        &frame,
    ]
    .concat()
}
