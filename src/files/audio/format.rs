//! How a WAV or AIFF file describes its samples.

use std::ops::Range;

use symphonia::core::codecs::audio::AudioCodecId;
use symphonia::core::codecs::audio::well_known::*;

const CUT_OFF: &str = "its format chunk is cut off";
const WAV_INTEGER: u32 = 1;
const WAV_FLOAT: u32 = 3;
const WAV_A_LAW: u32 = 6;
const WAV_MU_LAW: u32 = 7;
const WAV_EXTENSIBLE: u32 = 0xfffe;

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
    pub channels: usize,
    pub rate: u32,
    pub sample_bytes: usize,
    /// 24 bits in the low three of four bytes, as ALSA records them.
    pub is_low_aligned: bool,
}

impl Format {
    pub fn parse(kind: Kind, bytes: &[u8]) -> Result<Self, String> {
        match kind {
            Kind::Wav | Kind::BigEndianWav => Self::wav(kind, bytes),
            Kind::Aiff | Kind::Aifc => Self::aiff(kind, bytes),
        }
    }

    fn wav(kind: Kind, bytes: &[u8]) -> Result<Self, String> {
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
            (WAV_FLOAT, 4) => [CODEC_ID_PCM_F32LE, CODEC_ID_PCM_F32BE][usize::from(is_big_endian)],
            (WAV_FLOAT, 8) => [CODEC_ID_PCM_F64LE, CODEC_ID_PCM_F64BE][usize::from(is_big_endian)],
            (WAV_A_LAW, 1) => CODEC_ID_PCM_ALAW,
            (WAV_MU_LAW, 1) => CODEC_ID_PCM_MULAW,
            _ => return Err(compressed(&format!("{encoding:#x} with {bits} bits"))),
        };
        Ok(Self {
            codec,
            channels: channels as usize,
            rate: field(4..8)?,
            sample_bytes: sample_bytes as usize,
            is_low_aligned: (kind, tag, bits, sample_bytes) == (Kind::Wav, WAV_INTEGER, 24, 4),
        })
    }

    fn aiff(kind: Kind, bytes: &[u8]) -> Result<Self, String> {
        let field = |span| field(kind, bytes, span);
        let declared_bytes = field(6..8)?.div_ceil(8);
        let encoding = match kind {
            Kind::Aifc => bytes.get(18..22).ok_or(CUT_OFF)?.to_ascii_lowercase(),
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
            _ => return Err(compressed(&encoding.escape_ascii().to_string())),
        };
        // The rate is an 80-bit float: an exponent biased by 16383, then a mantissa from 1 to 2.
        let rate = f64::from(field(10..14)?) * (f64::from(field(8..10)?) - 16383.0 - 31.0).exp2();
        Ok(Self {
            codec,
            channels: field(0..2)? as usize,
            rate: rate.round() as u32,
            sample_bytes: sample_bytes as usize,
            is_low_aligned: false,
        })
    }
}

fn field(kind: Kind, bytes: &[u8], span: Range<usize>) -> Result<u32, &'static str> {
    Ok(kind.number(bytes.get(span).ok_or(CUT_OFF)?))
}

fn integer(sample_bytes: u32, is_big_endian: bool) -> Result<AudioCodecId, String> {
    let by_order = match sample_bytes {
        1 => [CODEC_ID_PCM_S8; 2],
        2 => [CODEC_ID_PCM_S16LE, CODEC_ID_PCM_S16BE],
        3 => [CODEC_ID_PCM_S24LE, CODEC_ID_PCM_S24BE],
        4 => [CODEC_ID_PCM_S32LE, CODEC_ID_PCM_S32BE],
        _ => {
            return Err(format!(
                "its samples have {} bits, not 8 to 32",
                sample_bytes * 8
            ));
        }
    };
    Ok(by_order[usize::from(is_big_endian)])
}

fn compressed(encoding: &str) -> String {
    format!("its encoding ({encoding}) is not supported; export it uncompressed or as FLAC")
}
