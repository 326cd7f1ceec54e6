//! Reading WAV, AIFF and FLAC files as stereo blocks.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Take};
use std::path::{Path, PathBuf};

use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder};
use symphonia::core::errors::Error as DecodeError;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::MediaSourceStream;
use symphonia::core::packet::Packet;

use super::chunks::{Layout, layout};
use super::format::Format;
use crate::engine::RATES;
use crate::patch::{FileError, open};

const PACKET_FRAMES: usize = 4096;

pub struct Input {
    pub rate: u32,
    /// The length, if the file tells it.
    pub frames: Option<u64>,
    path: PathBuf,
    packets: Packets,
    decoder: Box<dyn AudioDecoder>,
    sides: Vec<Vec<f32>>,
    frames_read: u64,
    damage: Option<&'static str>,
}

enum Packets {
    Plain(Take<File>, Format),
    Flac(Box<dyn FormatReader>),
}

/// What is known of a file before any of it is decoded.
struct Stream {
    packets: Packets,
    parameters: AudioCodecParameters,
    frames: Option<u64>,
    damage: Option<&'static str>,
}

impl Input {
    pub fn open(path: &Path) -> Result<Self, FileError> {
        let unreadable = |error| FileError::io(path, "read", &error);
        let mut file = open(path)?;
        let stream = match layout(&mut file).map_err(unreadable)? {
            Some(layout) => Stream::plain(file, layout).map_err(unreadable)?,
            None => Stream::flac(file)
                .ok_or_else(|| FileError::new(path, "is not a WAV, AIFF or FLAC file"))?,
        };
        let channels = stream
            .parameters
            .channels
            .as_ref()
            .map_or(0, Channels::count);
        if !(1..=2).contains(&channels) {
            let cause = format!("has {channels} channels; mix it to mono or stereo first");
            return Err(FileError::new(path, cause));
        }
        let rate = stream.parameters.sample_rate.unwrap_or(0);
        if !RATES.contains(&(rate as f32)) {
            let (min, max) = RATES.into_inner();
            let cause = format!("has a sample rate of {rate} Hz; rates run from {min} to {max} Hz");
            return Err(FileError::new(path, cause));
        }
        let decoder = symphonia::default::get_codecs()
            .make_audio_decoder(&stream.parameters, &Default::default())
            .map_err(|error| FileError::new(path, format!("cannot be decoded: {error}")))?;
        Ok(Self {
            rate,
            frames: stream.frames,
            path: path.to_owned(),
            packets: stream.packets,
            decoder,
            sides: Vec::new(),
            frames_read: 0,
            damage: stream.damage,
        })
    }

    /// The next frames, left and right. A mono file gives the same on both sides.
    pub fn next_block(&mut self) -> Result<Option<[&mut [f32]; 2]>, FileError> {
        loop {
            let packet = match self.packets.next() {
                Ok(Some(packet)) => packet,
                Ok(None) => return Ok(None),
                Err(DecodeError::IoError(error))
                    if error.kind() != io::ErrorKind::UnexpectedEof =>
                {
                    return Err(FileError::io(&self.path, "read", &error));
                }
                Err(_) => {
                    self.damage = Some("breaks off; the audio before that was used");
                    return Ok(None);
                }
            };
            match self.decoder.decode(&packet) {
                Ok(audio) => break audio.copy_to_vecs_planar(&mut self.sides),
                Err(_) => self.damage = Some("has damaged frames, which were left out"),
            }
        }
        if let [mono] = &self.sides[..] {
            self.sides.push(mono.clone());
        }
        let [left, right] = &mut self.sides[..] else {
            return Err(FileError::new(&self.path, "changes its number of channels"));
        };
        self.frames_read += left.len() as u64;
        Ok(Some([left, right]))
    }

    /// What was wrong with the file, once all of it has been read.
    pub fn damage(&self) -> Option<&'static str> {
        let is_short = self.frames.is_some_and(|frames| self.frames_read < frames);
        self.damage
            .or(is_short.then_some("is damaged or cut off; the audio that is whole was used"))
    }
}

impl Stream {
    fn plain(
        mut file: File,
        Layout {
            format,
            samples,
            damage,
        }: Layout,
    ) -> io::Result<Self> {
        file.seek(SeekFrom::Start(samples.start))?;
        let bytes = samples.end - samples.start;
        let mut parameters = AudioCodecParameters::new();
        parameters
            .for_codec(format.codec)
            .with_sample_rate(format.rate)
            .with_channels(Channels::Discrete(format.channels as u16))
            .with_max_frames_per_packet(PACKET_FRAMES as u64);
        Ok(Self {
            packets: Packets::Plain(file.take(bytes), format),
            parameters,
            frames: bytes.checked_div((format.channels * format.sample_bytes) as u64),
            damage,
        })
    }

    fn flac(mut file: File) -> Option<Self> {
        file.rewind().ok()?;
        let source = MediaSourceStream::new(Box::new(file), Default::default());
        let reader = symphonia::default::get_probe()
            .probe(
                &Default::default(),
                source,
                Default::default(),
                Default::default(),
            )
            .ok()?;
        let track = reader.default_track(TrackType::Audio)?;
        Some(Self {
            parameters: track.codec_params.as_ref()?.audio()?.clone(),
            frames: track.num_frames,
            packets: Packets::Flac(reader),
            damage: None,
        })
    }
}

impl Packets {
    fn next(&mut self) -> Result<Option<Packet>, DecodeError> {
        let (file, format) = match self {
            Self::Flac(reader) => return reader.next_packet(),
            Self::Plain(file, format) => (file, format),
        };
        let frame_bytes = format.channels * format.sample_bytes;
        let mut bytes = Vec::with_capacity(PACKET_FRAMES * frame_bytes);
        file.take((PACKET_FRAMES * frame_bytes) as u64)
            .read_to_end(&mut bytes)?;
        let frames = bytes.len() / frame_bytes;
        bytes.truncate(frames * frame_bytes);
        if format.is_low_aligned {
            for sample in bytes.as_chunks_mut().0 {
                *sample = (u32::from_le_bytes(*sample) << 8).to_le_bytes();
            }
        }
        Ok((frames > 0).then(|| Packet::new(0, 0.into(), (frames as u64).into(), bytes)))
    }
}
