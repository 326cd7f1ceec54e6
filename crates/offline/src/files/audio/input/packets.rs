//! Compressed audio that Symphonia decodes: MP3, Vorbis, AAC and ALAC.

use std::io;
use std::ops::Range;

use symphonia::core::codecs::audio::well_known::*;
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, Track, TrackType};
use symphonia::default::formats::OggReader;

use super::decoder::{
    CUT_OFF, Damage, Decoder, GAPS, Planes, Stream, changes_midway, fill_with_silence, unsupported,
};
use super::window::Window;

/// The end of the audio in a file that does not tell it.
pub const UNKNOWN_END: u64 = u64::MAX;

pub struct Packets {
    reader: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    track_id: u32,
    pub rate: u32,
    channels: usize,
    /// The decoded frames that are the recording. The encoder added those before and after.
    wanted: Range<u64>,
    position: u64,
    /// The length of the last packet, which a damaged one is taken to have too.
    packet_frames: usize,
    has_decoded: bool,
}

pub fn open_ogg(file: &Window) -> io::Result<Stream> {
    let reader = OggReader::try_new(file.stream(), Default::default()).map_err(cause)?;
    let frames = audio_track(&reader)?.num_frames;
    // The Vorbis decoder trims its own ends, and another stream may be chained to this one.
    let stream = Packets::new(reader)?.into_stream(0..UNKNOWN_END, None);
    Ok(Stream { frames, ..stream })
}

pub fn audio_track(reader: &dyn FormatReader) -> io::Result<&Track> {
    let track = reader.default_track(TrackType::Audio);
    track.ok_or_else(|| io::Error::other("it has no audio track of a known kind"))
}

/// Symphonia's error, as one that reads on from "cannot be read:".
pub fn cause(error: Error) -> io::Error {
    match error {
        Error::IoError(error) if error.kind() != io::ErrorKind::UnexpectedEof => error,
        Error::IoError(_) => io::Error::other("it is cut off"),
        other => io::Error::other(format!("it is damaged or of an unusual kind ({other})")),
    }
}

fn decoder_for(track: &Track) -> io::Result<Box<dyn AudioDecoder>> {
    let parameters = track.codec_params.as_ref().and_then(|all| all.audio());
    let parameters = parameters.ok_or_else(|| unsupported("unknown"))?;
    let name = match parameters.codec {
        CODEC_ID_MP3 | CODEC_ID_VORBIS | CODEC_ID_AAC | CODEC_ID_ALAC => None,
        // Symphonia would misread the side channel of 32-bit FLAC.
        CODEC_ID_FLAC => (parameters.bits_per_sample > Some(24)).then_some("wrapped 32-bit FLAC"),
        CODEC_ID_OPUS => Some("Opus"),
        CODEC_ID_MP1 | CODEC_ID_MP2 => Some("MPEG layer 1 or 2"),
        _ => Some("none of MP3, Vorbis, AAC and ALAC"),
    };
    if let Some(name) = name {
        return Err(unsupported(name));
    }
    // The MP3 decoder would cut a file off where its length is only estimated.
    let options = AudioDecoderOptions::default().gapless(parameters.codec == CODEC_ID_VORBIS);
    let decoder = symphonia::default::get_codecs().make_audio_decoder(parameters, &options);
    decoder.map_err(|error| match error {
        Error::Unsupported(_) if parameters.codec == CODEC_ID_AAC => {
            unsupported("AAC other than AAC-LC in mono or stereo")
        }
        other => cause(other),
    })
}

impl Packets {
    pub fn new(reader: impl FormatReader + 'static) -> io::Result<Self> {
        let track = audio_track(&reader)?;
        let decoder = decoder_for(track)?;
        let parameters = decoder.codec_params();
        Ok(Self {
            track_id: track.id,
            rate: parameters.sample_rate.unwrap_or(0),
            channels: parameters.channels.as_ref().map_or(0, |all| all.count()),
            reader: Box::new(reader),
            decoder,
            wanted: 0..UNKNOWN_END,
            position: 0,
            packet_frames: 0,
            has_decoded: false,
        })
    }

    pub fn into_stream(self, wanted: Range<u64>, damage: Damage) -> Stream {
        Stream {
            rate: self.rate,
            channels: self.channels,
            frames: (wanted.end != UNKNOWN_END).then(|| wanted.end.saturating_sub(wanted.start)),
            damage,
            decoder: Box::new(Self { wanted, ..self }),
        }
    }

    /// Decodes the track's next packet, untrimmed.
    fn next(&mut self, planes: &mut Planes, damage: &mut Damage) -> io::Result<bool> {
        let packet = loop {
            match self.reader.next_packet() {
                Ok(Some(packet)) if packet.track_id == self.track_id => break packet,
                Ok(Some(_)) => {}
                Ok(None) => return Ok(false),
                Err(Error::ResetRequired) => {
                    let track = audio_track(&*self.reader)?;
                    (self.decoder, self.track_id) = (decoder_for(track)?, track.id);
                }
                Err(Error::IoError(error)) if error.raw_os_error().is_some() => return Err(error),
                Err(_) => {
                    damage.get_or_insert(CUT_OFF);
                    return Ok(false);
                }
            }
        };
        match self.decoder.decode(&packet) {
            Ok(audio) => {
                let spec = audio.spec();
                if (spec.rate(), spec.channels().count()) != (self.rate, self.channels) {
                    return Err(changes_midway());
                }
                audio.copy_to_vecs_planar(planes);
                (self.packet_frames, self.has_decoded) = (audio.frames(), true);
            }
            Err(_) => {
                damage.get_or_insert(GAPS);
                fill_with_silence(planes, self.channels, self.packet_frames);
            }
        }
        Ok(true)
    }
}

impl Decoder for Packets {
    fn decode(&mut self, planes: &mut Planes, damage: &mut Damage) -> io::Result<bool> {
        if self.position >= self.wanted.end {
            return Ok(false);
        }
        if !self.next(planes, damage)? {
            if !self.has_decoded {
                let cause = "it is cut off or damaged, and none of its audio can be decoded";
                return Err(io::Error::other(cause));
            }
            return Ok(false);
        }
        let frames = self.packet_frames as u64;
        let [start, end] = [self.wanted.start, self.wanted.end]
            .map(|frame| frame.saturating_sub(self.position).min(frames) as usize);
        for plane in planes {
            plane.truncate(end);
            plane.drain(..start.min(end));
        }
        self.position += frames;
        Ok(true)
    }
}
