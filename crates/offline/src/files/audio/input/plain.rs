//! Uncompressed samples, in any container.

use std::io::{self, Read};
use std::ops::Range;

use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder};
use symphonia::core::packet::Packet;

use super::decoder::{Damage, Decoder, Planes, Stream};
use super::format::{Format, Padding};
use super::window::Window;

const BLOCK_FRAMES: usize = 4096;
const SCAN_BYTES: u64 = 1 << 16;

/// Where a container keeps its samples, and what they are.
pub struct Layout {
    pub format: Format,
    pub samples: Range<u64>,
    pub damage: Damage,
}

struct Plain {
    samples: Window,
    frame_bytes: usize,
    is_low_aligned: bool,
    decoder: Box<dyn AudioDecoder>,
}

pub fn open(file: &Window, layout: Layout) -> io::Result<Stream> {
    let (format, mut damage) = (layout.format, layout.damage);
    if format.channels == 0 || format.rate == 0 {
        let (channels, rate) = (format.channels, format.rate);
        let cause = format!("its header gives it {channels} channels and a rate of {rate} Hz");
        return Err(io::Error::other(cause));
    }
    let samples = file.part(layout.samples);
    let is_low_aligned = match format.padding {
        Padding::Known => false,
        Padding::AtEitherEnd => is_low_aligned(&samples, &mut damage)?,
        Padding::Doubtful => {
            damage.get_or_insert("has a header whose frame size does not fit its samples' bits");
            false
        }
    };
    let mut parameters = AudioCodecParameters::new();
    parameters
        .for_codec(format.codec)
        .with_sample_rate(format.rate)
        .with_channels(Channels::Discrete(format.channels))
        .with_max_frames_per_packet(BLOCK_FRAMES as u64);
    let decoder = symphonia::default::get_codecs()
        .make_audio_decoder(&parameters, &Default::default())
        .map_err(io::Error::other)?;
    let channels = usize::from(format.channels);
    let frame_bytes = channels * format.sample_bytes;
    Ok(Stream {
        rate: format.rate,
        channels,
        frames: Some(samples.length() / frame_bytes as u64),
        damage,
        decoder: Box::new(Plain {
            samples,
            frame_bytes,
            is_low_aligned,
            decoder,
        }),
    })
}

/// Whether 24 bits lie in the low three of four bytes, as ALSA records them, and not in the high
/// three, as the format has it. The headers are alike, so only the samples can tell.
fn is_low_aligned(samples: &Window, damage: &mut Damage) -> io::Result<bool> {
    let (mut uses_low, mut uses_top, mut uses_any) = (false, false, false);
    let (mut extends_sign, mut drops_sign) = (false, false);
    for start in (0..samples.length()).step_by(SCAN_BYTES as usize) {
        for &[low, middle, high, top] in samples.bytes(start, SCAN_BYTES)?.as_chunks().0 {
            let is_negative = high >= 0x80;
            uses_any |= low | middle | high | top != 0;
            uses_low |= low != 0;
            uses_top |= top != 0 && !(is_negative && top == 0xff);
            extends_sign |= is_negative && top == 0xff;
            drops_sign |= is_negative && top == 0;
        }
    }
    // Low-aligned samples have the sign in their top byte always or never.
    let fits_low = !(uses_top || (extends_sign && drops_sign));
    let fits_high = !uses_low;
    if fits_low && (uses_low || drops_sign) {
        return Ok(true);
    }
    if uses_any && fits_low == fits_high {
        damage.get_or_insert(
            "does not show where its 24 bits lie in their four bytes; the top three were taken",
        );
    }
    Ok(false)
}

impl Decoder for Plain {
    fn decode(&mut self, planes: &mut Planes, _: &mut Damage) -> io::Result<bool> {
        let block_bytes = BLOCK_FRAMES * self.frame_bytes;
        let mut bytes = Vec::with_capacity(block_bytes);
        (&mut self.samples)
            .take(block_bytes as u64)
            .read_to_end(&mut bytes)?;
        let frames = bytes.len() / self.frame_bytes;
        if frames == 0 {
            return Ok(false);
        }
        bytes.truncate(frames * self.frame_bytes);
        if self.is_low_aligned {
            for sample in bytes.as_chunks_mut().0 {
                *sample = (u32::from_le_bytes(*sample) << 8).to_le_bytes();
            }
        }
        let packet = Packet::new(0, 0.into(), (frames as u64).into(), bytes);
        let audio = self.decoder.decode(&packet).map_err(io::Error::other)?;
        audio.copy_to_vecs_planar(planes);
        Ok(true)
    }
}
