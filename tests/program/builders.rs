//! MIDI and audio files, byte by byte.

/// With 50 ticks a beat at the default tempo, a tick is a hundredth of a second.
pub const TICKS_PER_BEAT: u16 = 50;
pub const END: &[u8] = b"\0\xff\x2f\0";
/// A4 for a second.
pub const NOTE: &[u8] = &[0, 0x90, 69, 100, 100, 0x80, 69, 0];

/// Up to 127 ticks in which nothing happens.
pub fn rest(ticks: u8) -> Vec<u8> {
    vec![ticks, 0xff, 1, 0]
}

/// A tenth of a second of A4, then four tenths of silence. Channels count from 0.
pub fn blip(channel: u8) -> Vec<u8> {
    [
        vec![0, 0x90 | channel, 69, 100, 10, 0x80 | channel, 69, 0],
        rest(40),
    ]
    .concat()
}

pub fn port(number: u8) -> Vec<u8> {
    vec![0, 0xff, 0x21, 1, number]
}

pub fn rpn(channel: u8, number: u8, value: u8) -> Vec<u8> {
    vec![0, 0xb0 | channel, 101, 0, 0, 100, number, 0, 6, value]
}

/// The message with these bytes between F0 and F7.
pub fn sysex(body: &[u8]) -> Vec<u8> {
    let length = body.len() + 1;
    let length = [0x80 | (length >> 7) as u8, length as u8 & 0x7f];
    [&[0, 0xf0], &length, body, &[0xf7]].concat()
}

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
