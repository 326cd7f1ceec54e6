//! A stereo WAV file's bytes.
//!
//! The `hound` crate is not used because it gives floats an extensible header, at which sox warns.

use std::io::{self, Seek, Write};

use super::encoding::Depth;

const INTEGER: u16 = 1;
const FLOAT: u16 = 3;

/// Writes the header at the file's start. Its length does not depend on `frames`.
pub fn write_header(
    file: &mut (impl Write + Seek),
    rate: u32,
    depth: Depth,
    frames: u32,
) -> io::Result<()> {
    let is_float = depth == Depth::Float;
    let frame_bytes = depth.frame_bytes();
    let audio_bytes = frames * u32::from(frame_bytes);
    let mut format = Vec::new();
    format.extend(if is_float { FLOAT } else { INTEGER }.to_le_bytes());
    format.extend(2u16.to_le_bytes());
    format.extend(rate.to_le_bytes());
    format.extend((rate * u32::from(frame_bytes)).to_le_bytes());
    format.extend(frame_bytes.to_le_bytes());
    format.extend((depth as u16).to_le_bytes());

    // Any format but integers has to give the length of its extension, and a count of its frames.
    let chunks = if is_float {
        format.extend(0u16.to_le_bytes());
        let fact = chunk(b"fact", &frames.to_le_bytes());
        [chunk(b"fmt ", &format), fact].concat()
    } else {
        chunk(b"fmt ", &format)
    };
    let body = [b"WAVE", &chunks[..], b"data", &audio_bytes.to_le_bytes()].concat();
    let length = body.len() as u32 + audio_bytes;
    file.rewind()?;
    file.write_all(&[b"RIFF", &length.to_le_bytes(), &body[..]].concat())
}

fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_le_bytes(), body].concat()
}

/// Writes whole numbers, or the bits of floats.
pub fn write_samples(file: &mut impl Write, depth: Depth, samples: &[i32]) -> io::Result<()> {
    fn pack<const BYTES: usize>(samples: &[i32]) -> Vec<u8> {
        let mut packed = vec![[0; BYTES]; samples.len()];
        for (low, sample) in packed.iter_mut().zip(samples) {
            low.copy_from_slice(&sample.to_le_bytes()[..BYTES]);
        }
        packed.into_flattened()
    }
    file.write_all(&match depth {
        Depth::Integer16 => pack::<2>(samples),
        Depth::Integer24 => pack::<3>(samples),
        Depth::Float => pack::<4>(samples),
    })
}
