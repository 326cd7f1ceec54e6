//! The messages of the MIDI Tuning Standard.

const NAME_BYTES: usize = 16;
const REAL_TIME: u8 = 0x7f;
const NO_CHANGE: [u8; 3] = [0x7f; 3];

/// One of the tunings that an instrument stores.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TuningProgram {
    pub bank: u8,
    pub number: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Program(TuningProgram),
    /// A bit for each channel, from the lowest.
    Channels(u16),
}

#[derive(Debug, PartialEq)]
pub struct Retuning {
    pub target: Target,
    /// Whether ringing notes move too.
    pub is_real_time: bool,
    /// Keys and their new pitches, on the scale of equal-tempered key numbers.
    pub pitches: Vec<(u8, f64)>,
}

/// Whether a SysEx message, without its first and last byte, claims to hold a tuning. Formats 0 and
/// 3 only ask for one.
pub fn is_tuning(body: &[u8]) -> bool {
    matches!(body, [0x7e | 0x7f, _, 0x08, 1 | 2 | 4..=9, ..])
}

impl Retuning {
    /// `None` if the message is malformed. Any device number will do. The standard advises against
    /// checking the checksum, since makers have worked it out in different ways.
    pub fn parse(body: &[u8]) -> Option<Self> {
        let (&[urgency, _, _, format], data) = body.split_first_chunk()?;
        if !data.is_ascii() {
            return None;
        }
        let program = |bank, number| Target::Program(TuningProgram { bank, number });
        let (target, data) = match (format, data) {
            (1 | 2, &[number, ref rest @ ..]) => (program(0, number), rest),
            (4..=7, &[bank, number, ref rest @ ..]) => (program(bank, number), rest),
            (8 | 9, &[high, middle, low, ref rest @ ..]) => {
                let channels = u16::from(high & 3) << 14 | word([middle, low]);
                (Target::Channels(channels), rest)
            }
            _ => return None,
        };
        let pitches = match format {
            1 | 4 => every_key(data.get(NAME_BYTES..)?),
            2 | 7 => single_keys(data),
            5 => coarse_octave(data.get(NAME_BYTES..)?),
            6 => fine_octave(data.get(NAME_BYTES..)?),
            8 => coarse_octave(data),
            _ => fine_octave(data),
        }?;
        Some(Self {
            target,
            is_real_time: urgency == REAL_TIME,
            pitches,
        })
    }
}

fn word([high, low]: [u8; 2]) -> u16 {
    u16::from(high) << 7 | u16::from(low)
}

/// A semitone, and 14 bits for the way to the next.
fn pitch(bytes @ [semitone, high, low]: [u8; 3]) -> Option<f64> {
    (bytes != NO_CHANGE).then(|| f64::from(semitone) + f64::from(word([high, low])) / 16384.0)
}

fn every_key(data: &[u8]) -> Option<Vec<(u8, f64)>> {
    let keys = (0..).zip(data.as_chunks().0.get(..128)?);
    Some(
        keys.filter_map(|(key, &bytes)| Some((key, pitch(bytes)?)))
            .collect(),
    )
}

fn single_keys(data: &[u8]) -> Option<Vec<(u8, f64)>> {
    let (&count, data) = data.split_first()?;
    let (changes, _) = data.as_chunks::<4>();
    // A change of all 128 keys cannot give its count in seven bits, so the length is believed.
    if changes.len() < count.into() {
        return None;
    }
    let change = |&[key, ref bytes @ ..]: &[u8; 4]| Some((key, pitch(*bytes)?));
    Some(changes.iter().filter_map(change).collect())
}

/// Whole cents from equal temperament for each note from C up, with 64 for none.
fn coarse_octave(data: &[u8]) -> Option<Vec<(u8, f64)>> {
    let offset = |byte| (f64::from(byte) - 64.0) / 100.0;
    Some(in_every_octave(data.first_chunk()?.map(offset)))
}

/// The same in 14 bits, which reach a semitone each way.
fn fine_octave(data: &[u8]) -> Option<Vec<(u8, f64)>> {
    let offset = |bytes| f64::from(word(bytes)) / 8192.0 - 1.0;
    Some(in_every_octave(
        data.as_chunks().0.first_chunk()?.map(offset),
    ))
}

fn in_every_octave(offsets: [f64; 12]) -> Vec<(u8, f64)> {
    let keys = (0..128).zip(offsets.into_iter().cycle());
    keys.map(|(key, offset)| (key, f64::from(key) + offset))
        .collect()
}
