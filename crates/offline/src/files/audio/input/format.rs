//! How a WAV, AIFF or CAF file describes its samples.

use std::io;
use std::ops::Range;

use symphonia::core::codecs::audio::AudioCodecId;
use symphonia::core::codecs::audio::well_known::*;

use super::decoder::unsupported;
use super::window::big_endian;

const WAV_INTEGER: u32 = 1;
const WAV_FLOAT: u32 = 3;
const WAV_A_LAW: u32 = 6;
const WAV_MU_LAW: u32 = 7;
const WAV_EXTENSIBLE: u32 = 0xfffe;
const CAF_FLOAT_FLAG: u32 = 1;
const CAF_LITTLE_ENDIAN_FLAG: u32 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Wav,
    BigEndianWav,
    Aiff,
    Aifc,
}

impl Kind {
    /// Up to four bytes as a number, in this kind's byte order.
    pub fn number(self, bytes: &[u8]) -> u32 {
        let append = |number: u32, byte: &u8| number << 8 | u32::from(*byte);
        match self {
            Self::Wav => bytes.iter().rev().fold(0, append),
            _ => bytes.iter().fold(0, append),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Format {
    pub codec: AudioCodecId,
    pub channels: u16,
    pub rate: u32,
    pub sample_bytes: usize,
    pub padding: Padding,
}

/// How well the header says where a sample's bits lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Padding {
    /// Any spare bits are the lowest.
    Known,
    /// 24 bits have four bytes, which writers fill from either end.
    AtEitherEnd,
    /// The frames are said to be longer than the samples need, which is taken for a mistake.
    Doubtful,
}

impl Format {
    pub fn parse(kind: Kind, bytes: &[u8]) -> io::Result<Self> {
        match kind {
            Kind::Wav | Kind::BigEndianWav => Self::wav(kind, bytes),
            Kind::Aiff | Kind::Aifc => Self::aiff(kind, bytes),
        }
    }

    fn wav(kind: Kind, bytes: &[u8]) -> io::Result<Self> {
        let field = |span| field(kind, bytes, span);
        let (tag, channels, frame_bytes, bits) =
            (field(0..2)?, field(2..4)?, field(12..14)?, field(14..16)?);
        let encoding = if tag == WAV_EXTENSIBLE {
            field(24..26)?
        } else {
            tag
        };
        // Samples may be padded; a frame size that is too small for them is simply wrong.
        let sample_bytes = match frame_bytes.checked_div(channels) {
            Some(4) if bits > 16 && bits <= 32 => 4,
            _ => bits.div_ceil(8),
        };
        let is_big_endian = kind == Kind::BigEndianWav;
        let codec = match (encoding, sample_bytes) {
            (WAV_INTEGER, 1) => CODEC_ID_PCM_U8,
            (WAV_INTEGER, _) => integer(sample_bytes, is_big_endian)?,
            (WAV_FLOAT, 4 | 8) => float(sample_bytes, is_big_endian),
            (WAV_A_LAW, 1) => CODEC_ID_PCM_ALAW,
            (WAV_MU_LAW, 1) => CODEC_ID_PCM_MULAW,
            _ => return Err(unsupported(&format!("{encoding:#x} with {bits} bits"))),
        };
        let padding = if (kind, encoding, bits, sample_bytes) == (Kind::Wav, WAV_INTEGER, 24, 4) {
            Padding::AtEitherEnd
        } else if frame_bytes > channels * sample_bytes {
            Padding::Doubtful
        } else {
            Padding::Known
        };
        Ok(Self {
            codec,
            channels: channels as u16,
            rate: field(4..8)?,
            sample_bytes: sample_bytes as usize,
            padding,
        })
    }

    fn aiff(kind: Kind, bytes: &[u8]) -> io::Result<Self> {
        let field = |span| field(kind, bytes, span);
        let declared_bytes = field(6..8)?.div_ceil(8);
        let encoding = match kind {
            Kind::Aifc => bytes.get(18..22).ok_or_else(cut_off)?.to_ascii_lowercase(),
            _ => b"none".to_vec(),
        };
        let (codec, sample_bytes) = match &encoding[..] {
            b"none" | b"twos" | b"in24" | b"in32" => {
                (integer(declared_bytes, true)?, declared_bytes)
            }
            b"sowt" | b"42ni" | b"23ni" => (integer(declared_bytes, false)?, declared_bytes),
            b"raw " => (CODEC_ID_PCM_U8, 1),
            b"fl32" => (CODEC_ID_PCM_F32BE, 4),
            b"fl64" => (CODEC_ID_PCM_F64BE, 8),
            b"alaw" => (CODEC_ID_PCM_ALAW, 1),
            b"ulaw" => (CODEC_ID_PCM_MULAW, 1),
            _ => return Err(unsupported(&encoding.escape_ascii().to_string())),
        };
        // The rate is an 80-bit float: an exponent biased by 16383, then a mantissa from 1 to 2.
        let rate = f64::from(field(10..14)?) * (f64::from(field(8..10)?) - 16383.0 - 31.0).exp2();
        Ok(Self {
            codec,
            channels: field(0..2)? as u16,
            rate: rate.round() as u32,
            sample_bytes: sample_bytes as usize,
            padding: Padding::Known,
        })
    }

    /// `None` if the samples are compressed.
    pub fn caf(bytes: &[u8]) -> io::Result<Option<Self>> {
        let field = |span| field(Kind::Aiff, bytes, span);
        let (flags, frame_bytes, channels) = (field(12..16)?, field(16..20)?, field(24..28)?);
        let sample_bytes = frame_bytes.checked_div(channels).unwrap_or(1);
        let is_big_endian = flags & CAF_LITTLE_ENDIAN_FLAG == 0;
        let codec = match (&bytes[8..12], sample_bytes, flags & CAF_FLOAT_FLAG != 0) {
            (b"lpcm", _, false) => integer(sample_bytes, is_big_endian)?,
            (b"lpcm", 4 | 8, true) => float(sample_bytes, is_big_endian),
            (b"alaw", 1, _) => CODEC_ID_PCM_ALAW,
            (b"ulaw", 1, _) => CODEC_ID_PCM_MULAW,
            (b"aac " | b"alac" | b".mp3", ..) => return Ok(None),
            (encoding, ..) => return Err(unsupported(&encoding.escape_ascii().to_string())),
        };
        Ok(Some(Self {
            codec,
            channels: channels.try_into().unwrap_or(u16::MAX),
            rate: f64::from_bits(big_endian(&bytes[..8])).round() as u32,
            sample_bytes: sample_bytes as usize,
            padding: Padding::Known,
        }))
    }
}

fn field(kind: Kind, bytes: &[u8], span: Range<usize>) -> io::Result<u32> {
    Ok(kind.number(bytes.get(span).ok_or_else(cut_off)?))
}

fn integer(sample_bytes: u32, is_big_endian: bool) -> io::Result<AudioCodecId> {
    let by_order = match sample_bytes {
        1 => [CODEC_ID_PCM_S8; 2],
        2 => [CODEC_ID_PCM_S16LE, CODEC_ID_PCM_S16BE],
        3 => [CODEC_ID_PCM_S24LE, CODEC_ID_PCM_S24BE],
        4 => [CODEC_ID_PCM_S32LE, CODEC_ID_PCM_S32BE],
        _ => {
            let bits = u64::from(sample_bytes) * 8;
            return Err(io::Error::other(format!(
                "its samples have {bits} bits, not 8 to 32"
            )));
        }
    };
    Ok(by_order[usize::from(is_big_endian)])
}

fn float(sample_bytes: u32, is_big_endian: bool) -> AudioCodecId {
    let by_order = match sample_bytes {
        4 => [CODEC_ID_PCM_F32LE, CODEC_ID_PCM_F32BE],
        _ => [CODEC_ID_PCM_F64LE, CODEC_ID_PCM_F64BE],
    };
    by_order[usize::from(is_big_endian)]
}

fn cut_off() -> io::Error {
    io::Error::other("its format chunk is cut off")
}
