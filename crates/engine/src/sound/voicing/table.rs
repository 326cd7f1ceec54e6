//! What a voicing holds of one measured note.
//!
//! Levels are in decibels against the note's own loudness, so a recording's gain does not count.
//! Frequencies are those of the note as if it had been exactly in tune.

use crate::dsp::curve::POINTS;
use crate::dsp::pitch::key_hertz;
use crate::dsp::shelves::Steps;

/// The partials that are described one by one.
pub const MAX_PARTIALS: usize = 48;
/// The modes of one partial, and those of all partials together.
pub const MAX_PARTIAL_MODES: usize = 3;
pub const MAX_STRING_MODES: usize = 96;
pub const MAX_BODY_MODES: usize = 48;

/// A body has no single modes above this. What rings there between the partials is the string's.
pub const BODY_HERTZ: f32 = 2950.0;

/// The upper partials' level is given at so many points, a sixth of an octave apart.
pub const UPPER_POINTS: usize = 18;

pub const THUMP_BANDS: usize = 24;
/// The times after the strike at which the thump's bands are given.
pub const THUMP_SECONDS: [f32; 8] = [0.004, 0.014, 0.035, 0.075, 0.15, 0.3, 0.6, 1.2];

/// A level that stands for nothing at all.
pub const SILENT_DB: f32 = -120.0;

/// The start of a note over which its loudness, and each partial's, is taken.
pub const LOUDNESS_SECONDS: f32 = 0.3;

pub const DECIBELS_PER_NEPER: f32 = 8.685_89;

/// A decaying cosine that starts with the strike.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Ring {
    /// For a mode of a partial, this counts from the partial's place in the stretched series.
    pub hertz: f32,
    pub level_db: f32,
    pub turns: f32,
    /// The mode's loss in nepers a second.
    pub loss: f32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct MeasuredPartial {
    /// Partials count from 1.
    pub number: usize,
    /// The time in which it swells from nothing to its full size.
    pub rise_seconds: f32,
    /// Two or three make it beat, or fall in two stages.
    pub modes: Vec<Ring>,
}

/// Something that rings between the partials: the body, or another string.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BodyMode {
    pub ring: Ring,
    pub rise_seconds: f32,
    /// Whether it is a bar's or a tine's own, and so moves with the key.
    pub is_overtone: bool,
}

/// The partials above those that are described one by one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Upper {
    /// The level that each starts with, at the multiples of the pitch that [`upper_ratio`] gives.
    pub levels_db: [f32; UPPER_POINTS],
    /// The upper partials lose this many nepers a second, and `treble_loss` more times the square of
    /// their frequency in kilohertz.
    pub loss: f32,
    pub treble_loss: f32,
    /// Where in the period they pulse together, and how much of the period that pulse fills.
    pub pulse_turns: f32,
    pub pulse_width: f32,
}

/// The noise of the strike: each band's power at each of [`THUMP_SECONDS`].
pub type Thump = [[f32; THUMP_BANDS]; THUMP_SECONDS.len()];

#[derive(Clone, Debug, PartialEq)]
pub struct MeasuredNote {
    pub key: u8,
    /// The MIDI velocity, from 1 to 127.
    pub velocity: u8,
    /// The inharmonicity in [`stretched`].
    pub stretch: f32,
    /// In rising order. One that is missing was too weak to measure.
    pub partials: Vec<MeasuredPartial>,
    pub upper: Option<Upper>,
    pub body: Vec<BodyMode>,
    pub thump_db: Thump,
}

impl MeasuredNote {
    /// A note of which nothing is known yet.
    pub fn new(key: u8, velocity: u8) -> Self {
        Self {
            key,
            velocity,
            stretch: 0.0,
            partials: Vec::new(),
            upper: None,
            body: Vec::new(),
            thump_db: [[SILENT_DB; THUMP_BANDS]; THUMP_SECONDS.len()],
        }
    }

    pub fn hertz(&self) -> f32 {
        key_hertz(self.key.into())
    }
}

/// A partial of a stiff string, as a multiple of the first.
#[inline]
pub fn stretched(number: f32, stretch: f32) -> f32 {
    number * ((1.0 + stretch * number * number) / (1.0 + stretch)).sqrt()
}

/// The multiple of the pitch at a point of [`Upper::levels_db`].
pub fn upper_ratio(point: f32) -> f32 {
    MAX_PARTIALS as f32 * (point / 6.0).exp2()
}

/// The middle of a band of the thump. The bands are evenly spaced in mels, from 70 Hz to 14 kHz.
pub fn band_hertz(band: f32) -> f32 {
    let (lowest, highest) = (1.0f32 + 70.0 / 700.0, 1.0f32 + 14000.0 / 700.0);
    700.0 * (lowest * (highest / lowest).powf(band / (THUMP_BANDS - 1) as f32) - 1.0)
}

/// The decibels by which a partial's mean power lies under its first, if it loses so much.
pub fn fading_db(loss: f32) -> f32 {
    let nepers = 2.0 * loss * LOUDNESS_SECONDS;
    -10.0 * (-(-nepers).exp_m1() / nepers).log10()
}

/// An instrument that was measured under the bow.
#[derive(Clone, Debug, PartialEq)]
pub struct BowedBody {
    /// The body's gain at each point of a [curve](crate::dsp::curve).
    pub levels_db: [f32; POINTS],
    pub hiss: Hiss,
    /// Some keys in rising order, each with how its string differs from the others.
    pub strings: Vec<(u8, Steps)>,
    /// What the whole range of velocity adds to every string.
    pub effort_db: Steps,
}

/// The velocity, from 0 to 1, for which [`BowedBody::strings`] holds.
pub const BOWED_VELOCITY: f32 = 0.7;

/// The noise of the hair, before the body.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hiss {
    /// The hiss's power in each kilohertz at the bottom of the spectrum, against the note's.
    pub level_db: f32,
    /// Above this it falls by 6 dB an octave.
    pub hertz: f32,
}

impl Hiss {
    /// For an instrument whose own is not known.
    pub const USUAL: Self = Self {
        level_db: -42.0,
        hertz: 2000.0,
    };
}

/// All of a voicing's figures: struck notes, a bowed body, or both.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table {
    pub notes: Vec<MeasuredNote>,
    pub bowed: Option<BowedBody>,
}

impl Upper {
    /// The factor on a partial's smooth level, for a `chance` with a variance of one. A short pulse has a
    /// smooth spectrum.
    #[inline]
    pub fn ripple(&self, chance: f32) -> f32 {
        /// Real partials lie this share of the smooth level away from it.
        const RIPPLE: f32 = 0.45;
        let ripple = RIPPLE * self.pulse_width * self.pulse_width;
        (1.0 + ripple * chance) / (1.0 + ripple * ripple).sqrt()
    }

    /// The phase of the partial at a multiple of the pitch. Its step from one partial to the next is the time
    /// at which they peak, so a `walk` whose steps have a variance of one spreads the pulse.
    #[inline]
    pub fn turns(&self, ratio: f32, walk: f32) -> f32 {
        -0.29 * self.pulse_width * walk - ratio * self.pulse_turns
    }
}
