//! The simplest valid files of the compressed formats, bit by bit.

/// Fields of up to 64 bits, each with its width, from the highest bit of each byte down.
fn packed(fields: &[(i64, u32)]) -> Vec<u8> {
    let bits = |&(value, width): &(i64, u32)| (0..width).rev().map(move |bit| value >> bit & 1);
    let bits: Vec<i64> = fields.iter().flat_map(bits).collect();
    let byte = |bits: &[i64]| {
        (0..8)
            .zip(bits)
            .map(|(at, bit)| (bit << (7 - at)) as u8)
            .sum()
    };
    bits.chunks(8).map(byte).collect()
}

/// The same from the lowest bit up, as Vorbis has it.
fn packed_upwards(fields: &[(i64, u32)]) -> Vec<u8> {
    let mirror = |&(value, width): &(i64, u32)| (value.reverse_bits() >> (64 - width), width);
    let mirrored: Vec<_> = fields.iter().map(mirror).collect();
    packed(&mirrored)
        .into_iter()
        .map(u8::reverse_bits)
        .collect()
}

/// A checksum whose polynomial and result lie in the highest bits.
fn crc(bytes: &[u8], polynomial: u32) -> u32 {
    let shift = |sum: u32, _| (sum << 1) ^ if sum >> 31 == 1 { polynomial } else { 0 };
    let add = |sum: u32, &byte: &u8| (0..8).fold(sum ^ u32::from(byte) << 24, shift);
    bytes.iter().fold(0, add)
}

/// How a FLAC frame stores its two channels.
#[derive(Clone, Copy, Debug)]
pub enum Stereo {
    Apart = 1,
    LeftSide = 8,
    SideRight = 9,
    MidSide = 10,
}

/// A frame of verbatim samples of 16 or 32 bits at 44.1 kHz. It is flagged as one of a fixed size.
pub fn flac_frame(number: u32, bits: u32, stereo: Stereo, frames: &[[i64; 2]]) -> Vec<u8> {
    let depth = if bits == 16 { 4 } else { 7 };
    let mut frame = packed(&[
        (0xfff8, 16),
        (0x79, 8),
        (stereo as i64, 4),
        (depth, 3),
        (0, 1),
    ]);
    frame.extend(char::from_u32(number).unwrap().to_string().bytes());
    frame.extend((frames.len() as u16 - 1).to_be_bytes());
    frame.push(crc(&frame, 0x07 << 24).to_be_bytes()[0]);
    let stored = |[left, right]: [i64; 2]| match stereo {
        Stereo::Apart => [(left, bits), (right, bits)],
        Stereo::LeftSide => [(left, bits), (left - right, bits + 1)],
        Stereo::SideRight => [(left - right, bits + 1), (right, bits)],
        Stereo::MidSide => [((left + right) >> 1, bits), (left - right, bits + 1)],
    };
    let mut fields = Vec::new();
    for channel in 0..2 {
        fields.push((2, 8));
        fields.extend(frames.iter().map(|&frame| stored(frame)[channel]));
    }
    frame.extend(packed(&fields));
    frame.extend(&crc(&frame, 0x8005 << 16).to_be_bytes()[..2]);
    frame
}

/// What comes before the frames, given the sizes of the smallest and the largest block.
pub fn flac_header(bits: u32, [smallest, largest]: [i64; 2], frames: usize) -> Vec<u8> {
    let sizes = [(smallest, 16), (largest, 16), (0, 48)];
    let stream = [
        (44_100, 20),
        (1, 3),
        (i64::from(bits) - 1, 5),
        (frames as i64, 36),
    ];
    [
        &b"fLaC\x80\0\0\x22"[..],
        &packed(&sizes),
        &packed(&stream),
        &[0; 16],
    ]
    .concat()
}

/// Frames of 1152 samples in mono at 48 kHz, each with one spectral line. With the encoder's delay
/// and padding, a frame with its tag comes first.
pub fn mp3(frames: u32, delay_and_padding: Option<[i64; 2]>) -> Vec<u8> {
    let frame = |body: &[u8]| {
        let mut frame = [b"\xff\xfb\x94\xc0", body].concat();
        frame.resize(384, 0);
        frame
    };
    // A granule's five bits are one quadruple from the plain table, and a sign.
    let granule = [(5, 12), (0, 9), (200, 8), (0, 29), (1, 1)];
    let audio = frame(&packed(
        &[&[(0, 18)], &granule[..], &granule, &[(0b11100, 5); 2]].concat(),
    ));
    let tag = delay_and_padding.map(|[delay, padding]| {
        let ends = packed(&[(delay, 12), (padding, 12)]);
        let count = frames.to_be_bytes();
        frame(
            &[
                &[0; 17][..],
                b"Info\0\0\0\x01",
                &count,
                b"Lavf59.27",
                &[0; 12],
                &ends,
            ]
            .concat(),
        )
    });
    [tag.unwrap_or_default(), audio.repeat(frames as usize)].concat()
}

/// Mono at 48 kHz in blocks of 128 frames, each with one spectral line.
pub fn ogg_vorbis(frames: usize) -> Vec<u8> {
    let header = |kind: u8, fields: &[(i64, u32)]| {
        [&[kind][..], b"vorbis", &packed_upwards(fields)].concat()
    };
    let identity = [
        (0, 32),
        (1, 8),
        (48_000, 32),
        (0, 64),
        (0, 32),
        (0x88, 8),
        (1, 1),
    ];
    // Its two words of one bit stand for 0 and 1.
    let codebook = [
        (0x56_4342, 24),
        (1, 16),
        (2, 24),
        (0, 12),
        (1, 4),
        (0, 32),
        (788 << 21 | 1, 32),
        (0, 5),
        (0b10, 2),
    ];
    let setup = [
        // Two codebooks, since Symphonia takes no residue from the first.
        &[(1, 8)][..],
        &codebook.repeat(2),
        &[(0, 22)],
        // A floor that is a straight line.
        &[(0, 6), (1, 16), (0, 7), (7, 4)],
        // A residue of eight lines, with two classes that are alike.
        &[
            (0, 6),
            (1, 16),
            (0, 24),
            (8, 24),
            (7, 24),
            (1, 6),
            (0, 8),
            (0x11, 8),
            (0x101, 16),
        ],
        // One mapping and one mode, all zeros.
        &[(0, 50), (0, 47), (1, 1)],
    ];
    let headers = [header(3, &[(0, 64), (1, 1)]), header(5, &setup.concat())];
    let block = packed_upwards(&[(0b10, 2), (220, 8), (220, 8), (0, 1), (0b100, 8)]);
    [
        ogg_page(0, 2, 0, &[header(1, &identity)]),
        ogg_page(1, 0, 0, &headers),
        ogg_page(2, 0, 128, &vec![block.clone(); 2]),
        ogg_page(3, 4, frames, &vec![block; frames.div_ceil(128) - 1]),
    ]
    .concat()
}

fn ogg_page(number: i64, flags: i64, end_frame: usize, packets: &[Vec<u8>]) -> Vec<u8> {
    let fields = [
        (flags, 8),
        (end_frame as i64, 64),
        (1, 32),
        (number, 32),
        (0, 32),
    ];
    let mut page = [
        b"OggS\0",
        &packed_upwards(&fields)[..],
        &[packets.len() as u8],
    ]
    .concat();
    page.extend(packets.iter().map(|packet| packet.len() as u8));
    page.extend(packets.concat());
    let sum = crc(&page, 0x04c1_1db7);
    page[22..26].copy_from_slice(&sum.to_le_bytes());
    page
}

fn words(numbers: &[u32]) -> Vec<u8> {
    numbers
        .iter()
        .flat_map(|number| number.to_be_bytes())
        .collect()
}

fn mp4_box(id: &[u8; 4], parts: &[&[u8]]) -> Vec<u8> {
    let body = parts.concat();
    [&words(&[body.len() as u32 + 8])[..], id, &body].concat()
}

/// AAC packets of 1024 frames in mono at 48 kHz, each with one spectral line. An edit gives the
/// first frame that is to be played, and the milliseconds from there.
pub fn m4a(packets: u32, edit: Option<[u32; 2]>) -> Vec<u8> {
    // One channel with one band from the first codebook, and then the end of the packet.
    let channel = [
        (0, 7),
        (180, 8),
        (0, 4),
        (1, 6),
        (0, 1),
        (1, 4),
        (1, 5),
        (0, 4),
    ];
    let packet = packed(&[&channel[..], &[(0x10, 5), (7, 3)]].concat());
    let start = mp4_box(b"ftyp", &[b"M4A \0\0\0\0isom"]);
    let audio = mp4_box(b"mdat", &[&packet.repeat(packets as usize)]);

    let of_words = |id, numbers: &[u32]| mp4_box(id, &[&words(numbers)]);
    let stream = b"\0\0\0\0\x03\x19\0\x01\0\x04\x11\x40\x15";
    let codec = mp4_box(
        b"esds",
        &[stream, &[0; 11], b"\x05\x02\x11\x88\x06\x01\x02"],
    );
    let format = words(&[0, 1, 0, 0, 1 << 16 | 16, 0, 48_000 << 16]);
    let tables = [
        mp4_box(
            b"stsd",
            &[&words(&[0, 1]), &mp4_box(b"mp4a", &[&format, &codec])],
        ),
        of_words(b"stts", &[0, 1, packets, 1024]),
        of_words(b"stsc", &[0, 1, 1, packets, 1]),
        of_words(b"stsz", &[0, packet.len() as u32, packets]),
        of_words(b"stco", &[0, 1, start.len() as u32 + 8]),
    ];
    let media = [
        of_words(b"mdhd", &[0, 0, 0, 48_000, packets * 1024, 0]),
        mp4_box(b"hdlr", &[&[0; 8], b"soun", &[0; 13]]),
        mp4_box(b"minf", &[&mp4_box(b"stbl", &[&tables.concat()])]),
    ];
    let edits = edit.map(|[first, milliseconds]| {
        mp4_box(
            b"edts",
            &[&of_words(b"elst", &[0, 1, milliseconds, first, 1 << 16])],
        )
    });
    let track = [
        mp4_box(b"tkhd", &[&words(&[3, 0, 0, 1]), &[0; 68]]),
        edits.unwrap_or_default(),
        mp4_box(b"mdia", &[&media.concat()]),
    ];
    let movie = mp4_box(b"mvhd", &[&words(&[0, 0, 0, 1000]), &[0; 84]]);
    let movie = mp4_box(b"moov", &[&movie, &mp4_box(b"trak", &[&track.concat()])]);
    [start, audio, movie].concat()
}

fn caf_chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u64).to_be_bytes()[..], body].concat()
}

/// Stereo of 16 bits at 44.1 kHz. `layout` is the flags, and a packet's bytes and frames.
pub fn caf(encoding: &[u8; 4], layout: [u32; 3], chunks: &[u8], data: &[u8]) -> Vec<u8> {
    let rate = 44_100f64.to_be_bytes();
    let description = [&rate[..], encoding, &words(&layout), &words(&[2, 16])].concat();
    let audio = caf_chunk(b"data", &[&[0; 4], data].concat());
    [
        &b"caff\0\x01\0\0"[..],
        &caf_chunk(b"desc", &description),
        chunks,
        &audio,
    ]
    .concat()
}

/// Apple Lossless in one verbatim packet, which has room for 8192 frames. The table of packets is
/// padded, as libsndfile leaves it.
pub fn alac_caf(frames: &[[i64; 2]], declared_frames: u32) -> Vec<u8> {
    let mut fields = vec![(1, 3), (0, 16), (0b1001, 4), (frames.len() as i64, 32)];
    fields.extend(frames.as_flattened().iter().map(|&sample| (sample, 16)));
    fields.push((7, 3));
    let packet = packed(&fields);
    let cookie = words(&[8192, 0x0010_280a, 0x0e02_00ff, 0, 0, 44_100]);
    let size =
        [14, 7, 0].map(|shift| (packet.len() >> shift & 0x7f) as u8 | u8::from(shift > 0) << 7);
    let counts = words(&[0, 1, 0, declared_frames, 0, 8192 - declared_frames]);
    let table = caf_chunk(b"pakt", &[&counts[..], &size, &[0]].concat());
    caf(
        b"alac",
        [1, 0, 8192],
        &[caf_chunk(b"kuki", &cookie), table].concat(),
        &packet,
    )
}

/// Tags that taggers append to a file of any format.
pub fn trailing_tags() -> [Vec<u8>; 3] {
    let id3v1 = [&b"TAG"[..], &[b'x'; 125]].concat();
    let item = b"\x04\0\0\0\0\0\0\0Title\0Song";
    let frame = |flags: u32| {
        let fields = [2000, item.len() as u32 + 32, 1, flags, 0, 0].map(u32::to_le_bytes);
        [b"APETAGEX", fields.as_flattened()].concat()
    };
    let ape = [&frame(0xa000_0000)[..], item, &frame(0x8000_0000)].concat();
    let headless_ape_and_id3v1 = [&item[..], &frame(0), &id3v1].concat();
    [id3v1, ape, headless_ape_and_id3v1]
}
