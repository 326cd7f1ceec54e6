//! FLAC, a frame at a time.
//!
//! Symphonia's decoder is not used because it misreads the 33-bit side channel of 32-bit stereo.
//! The frames are believed over the file's header, as each has a checksum and the header has none.
//!
//! FLAC calls a packet of samples a frame. Only a count whose name ends in `_frames` means what the
//! word does elsewhere: one sample of each channel.

use std::io::{self, BufRead, BufReader, Seek};

use flac_codec::Error;
use flac_codec::metadata::{Streaminfo, read_info};
use flac_codec::stream::{ChannelAssignment, Frame, FrameHeader, SubframeWidth};

use super::decoder::{
    CUT_OFF, Damage, Decoder, GAPS, Planes, Stream, changes_midway, fill_with_silence,
};
use super::window::{Window, big_endian};

const SILENCE_BLOCK_FRAMES: u64 = 4096;
/// A frame whose number lies further ahead than this belongs to another stream.
const MAX_GAP_SECONDS: u64 = 600;
const MISLEADING_HEADER: &str = "has a header that does not fit its audio; all the audio was used";

struct Flac {
    reader: FrameReader,
    rate: u32,
    channels: u8,
    /// Whether frames are numbered by their first sample although they do not say so, as in files
    /// with blocks of varying size from before 2007.
    is_old_variable: bool,
    /// The size of every block but the last, unless they vary.
    usual_block_frames: u64,
    declared_frames: Option<u64>,
    given_frames: u64,
    /// The number that the next frame should have if the file counts its frames, and if it counts
    /// its samples.
    next_frame_number: u64,
    next_sample_number: u64,
    /// Silence that is still to be given for lost frames, and the frame that follows it.
    gap_frames: u64,
    waiting: Option<Frame>,
}

pub fn open(file: &Window) -> io::Result<Stream> {
    let info = read_info(BufReader::new(file.from(0))).ok();
    let start = end_of_metadata(file)?;
    let mut reader = FrameReader {
        source: BufReader::new(file.from(start.unwrap_or(0))),
        // A wrong limit on the blocks' size need not cost a frame.
        info: info.clone().map(|info| Streaminfo {
            maximum_block_size: u16::MAX,
            ..info
        }),
        has_skipped: false,
    };
    let first = reader.next()?;
    let first = first.ok_or_else(|| io::Error::other("it holds no whole FLAC frame"))?;
    let rate = u32::from(first.header.sample_rate);
    let channels = first.header.channel_assignment.count();
    let info = info.filter(|info| (info.sample_rate, info.channels.get()) == (rate, channels));
    let damage = (info.is_none() || start.is_none()).then_some(MISLEADING_HEADER);
    let info = info.as_ref();
    let mut flac = Flac {
        reader,
        rate,
        channels,
        is_old_variable: info.is_some_and(|it| it.minimum_block_size != it.maximum_block_size),
        usual_block_frames: block_frames(&first.header),
        declared_frames: info.and_then(|info| info.total_samples).map(u64::from),
        given_frames: 0,
        next_frame_number: 0,
        next_sample_number: 0,
        gap_frames: 0,
        waiting: None,
    };
    // A stream may have been joined at any number, but after junk the first frames are lost.
    if !flac.reader.has_skipped || damage.is_some() {
        let number = first.header.frame_number.0;
        (flac.next_frame_number, flac.next_sample_number) = (number, number);
    }
    let is_whole = flac.queue(first)?;
    Ok(Stream {
        rate,
        channels: channels.into(),
        frames: flac.declared_frames,
        damage: damage.or((!is_whole).then_some(GAPS)),
        decoder: Box::new(flac),
    })
}

/// `None` if the chain of metadata blocks is broken.
fn end_of_metadata(file: &Window) -> io::Result<Option<u64>> {
    let mut position = 4;
    while let [kind, length @ ..] = &file.bytes(position, 4)?[..] {
        position += 4 + big_endian(length);
        if kind & 0x80 != 0 {
            let is_at_frame = file.bytes(position, 1)? == [0xff];
            return Ok(is_at_frame.then_some(position));
        }
    }
    Ok(None)
}

impl Flac {
    /// Makes a frame the next to be given. Returns whether it follows on from the last.
    fn queue(&mut self, frame: Frame) -> io::Result<bool> {
        let header = &frame.header;
        let shape = (header.sample_rate.into(), header.channel_assignment.count());
        if shape != (self.rate, self.channels) {
            return Err(changes_midway());
        }
        let (number, length) = (header.frame_number.0, block_frames(header));
        let follows = number == self.next_frame_number || number == self.next_sample_number;
        if !follows {
            let gap = if header.blocking_strategy || self.is_old_variable {
                number.saturating_sub(self.next_sample_number)
            } else {
                number.saturating_sub(self.next_frame_number) * self.usual_block_frames
            };
            if gap <= MAX_GAP_SECONDS * u64::from(self.rate) {
                self.gap_frames = gap;
            }
        }
        (self.next_frame_number, self.next_sample_number) = (number + 1, number + length);
        self.waiting = Some(frame);
        Ok(follows)
    }

    fn damage_at_end(&self) -> Damage {
        match self.declared_frames {
            Some(declared) if self.given_frames > declared => Some(MISLEADING_HEADER),
            // The caller notices a file that is shorter than it declares.
            Some(_) => None,
            None => self.reader.has_skipped.then_some(CUT_OFF),
        }
    }
}

impl Decoder for Flac {
    fn decode(&mut self, planes: &mut Planes, damage: &mut Damage) -> io::Result<bool> {
        if self.waiting.is_none() {
            let Some(frame) = self.reader.next()? else {
                *damage = damage.or(self.damage_at_end());
                return Ok(false);
            };
            if !self.queue(frame)? {
                damage.get_or_insert(GAPS);
            }
        }
        if let Some(frame) = self.waiting.take_if(|_| self.gap_frames == 0) {
            *planes = samples(&frame);
        } else {
            let frames = self.gap_frames.min(SILENCE_BLOCK_FRAMES);
            self.gap_frames -= frames;
            fill_with_silence(planes, self.channels.into(), frames as usize);
        }
        self.given_frames += planes[0].len() as u64;
        Ok(true)
    }
}

/// Gives the frames whose checksums hold, and passes over all else.
struct FrameReader {
    source: BufReader<Window>,
    info: Option<Streaminfo>,
    /// Whether any bytes were no such frame.
    has_skipped: bool,
}

impl FrameReader {
    fn next(&mut self) -> io::Result<Option<Frame>> {
        loop {
            let bytes = self.source.fill_buf()?;
            let junk = match bytes {
                [] => return Ok(None),
                [0xff] | [0xff, 0xf8 | 0xf9, ..] => match self.attempt()? {
                    Some(frame) => return Ok(Some(frame)),
                    None => 1,
                },
                [_, rest @ ..] => 1 + rest.iter().take_while(|&&byte| byte != 0xff).count(),
            };
            self.source.seek_relative(junk as i64)?;
            self.has_skipped = true;
        }
    }

    /// Reads a frame, or stays where it is.
    fn attempt(&mut self) -> io::Result<Option<Frame>> {
        let start = self.source.stream_position()?;
        let back = |source: &mut BufReader<Window>| {
            let distance = source.stream_position()? - start;
            source.seek_relative(-(distance as i64))
        };
        let mut result = Frame::read_subset(&mut self.source);
        if let (Err(Error::NonSubsetSampleRate | Error::NonSubsetBitsPerSample), Some(info)) =
            (&result, &self.info)
        {
            back(&mut self.source)?;
            result = Frame::read(&mut self.source, info);
        }
        match result {
            Ok(frame) => Ok(Some(frame)),
            Err(Error::Io(error)) if error.raw_os_error().is_some() => Err(error),
            Err(_) => back(&mut self.source).map(|()| None),
        }
    }
}

fn block_frames(header: &FrameHeader) -> u64 {
    u16::from(header.block_size).into()
}

fn samples(frame: &Frame) -> Planes {
    let decode = |subframe: &SubframeWidth| match subframe {
        SubframeWidth::Common(subframe) => subframe.decode().map(i64::from).collect(),
        SubframeWidth::Wide(subframe) => subframe.decode().collect(),
    };
    let mut channels: Vec<Vec<i64>> = frame.subframes.iter().map(decode).collect();
    if let [first, second] = &mut channels[..] {
        for (first, second) in first.iter_mut().zip(second) {
            (*first, *second) = left_and_right(frame.header.channel_assignment, *first, *second);
        }
    }
    let step = 0.5f32.powi(u32::from(frame.header.bits_per_sample) as i32 - 1);
    let scale = |channel: &Vec<i64>| channel.iter().map(|&whole| whole as f32 * step).collect();
    channels.iter().map(scale).collect()
}

fn left_and_right(assignment: ChannelAssignment, first: i64, second: i64) -> (i64, i64) {
    match assignment {
        ChannelAssignment::Independent(_) => (first, second),
        ChannelAssignment::LeftSide => (first, first.wrapping_sub(second)),
        ChannelAssignment::SideRight => (first.wrapping_add(second), second),
        // The mean is rounded down, and the half that it lost shows in the difference.
        ChannelAssignment::MidSide => {
            let right = first.wrapping_sub(second >> 1);
            (right.wrapping_add(second), right)
        }
    }
}
