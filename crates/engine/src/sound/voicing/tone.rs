//! How one key sounds at one dynamic.

use super::table::*;
use crate::dsp::decibels_to_gain;

/// A note that is nearly all attack may peak this far above its loudness.
const LARGEST_CREST: f32 = 3.0;

/// What is not a partial may start this far above the note's loudness, all of it together.
const LARGEST_THUMP: f32 = 8.0;

#[derive(Clone, Copy, Debug)]
pub struct ToneMode {
    /// The partial's number, or 0 for a mode of the body.
    pub partial: usize,
    /// Whether it moves with the pitch, as all of the string's do.
    pub bends: bool,
    /// Whether it is the one of its partial that the plain string's turns into.
    pub leads: bool,
    /// Whether it only shapes its partial's start. Such a mode may be far larger than the partial,
    /// and be hidden by the swell, so it must not last longer or swell sooner than was measured.
    pub is_transient: bool,
    /// Where its partial is heard, from that one's place in the series, or for the body from zero.
    pub hertz: f32,
    /// How far it is from there.
    pub beat_hertz: f32,
    /// Against its partial's level, or for the body against the note's.
    pub gain: f32,
    pub turns: f32,
    pub loss: f32,
    pub rise_seconds: f32,
}

impl ToneMode {
    /// Sorts the modes of a tone with these levels by how long they can be heard, the longest first.
    pub(super) fn shortness(&self, levels: &[f32; MAX_PARTIALS]) -> std::cmp::Reverse<u32> {
        let level = self
            .partial
            .checked_sub(1)
            .map_or(1.0, |index| levels[index]);
        // The bits of positive floats sort as the floats do.
        std::cmp::Reverse(((self.gain * level * 1e4).ln_1p() / self.loss).to_bits())
    }
}

/// All that a strike needs. Its amplitudes give a note as loud as a sine of amplitude one.
#[derive(Clone, Debug)]
pub struct Tone {
    /// The velocity that the tone stands for, from 0 to 1.
    pub velocity: f32,
    pub stretch: f32,
    /// Each partial's root mean square amplitude over [`LOUDNESS_SECONDS`].
    pub levels: [f32; MAX_PARTIALS],
    /// The string's and the body's. Those that can be heard longest come first, so that the rest can
    /// be dropped together.
    pub modes: Vec<ToneMode>,
    pub upper: Option<Upper>,
    pub thump_db: Thump,
}

impl Tone {
    /// One mode for each partial, with nothing of its own: the frame of a plain string in resonators.
    pub fn plain() -> Self {
        let mode = |partial| ToneMode {
            partial,
            bends: true,
            leads: true,
            is_transient: false,
            hertz: 0.0,
            beat_hertz: 0.0,
            gain: 1.0,
            turns: 0.0,
            loss: 1.0,
            rise_seconds: 0.002,
        };
        Self {
            velocity: 1.0,
            stretch: 0.0,
            levels: [1.0; _],
            modes: (1..=MAX_PARTIALS).map(mode).collect(),
            upper: Some(Upper {
                levels_db: [0.0; _],
                loss: 1.0,
                treble_loss: 0.0,
                pulse_turns: 0.0,
                pulse_width: 0.5,
            }),
            thump_db: [[SILENT_DB; _]; _],
        }
    }

    /// Gives it the loudness of every other tone, and puts its modes in order.
    pub(super) fn normalise(&mut self, peak_power: f32) {
        let mut power: f32 = self.levels.iter().map(|level| level * level).sum();
        let mut first_power = 0.0;
        for mode in self.modes.iter().filter(|mode| mode.partial == 0) {
            power += (mode.gain * decibels_to_gain(-fading_db(mode.loss))).powi(2);
            first_power += mode.gain * mode.gain;
        }
        if let Some(upper) = &self.upper {
            for (point, level_db) in upper.levels_db.iter().enumerate() {
                let partials = upper_ratio(point as f32 + 1.0) - upper_ratio(point as f32);
                first_power += partials * decibels_to_gain(2.0 * level_db);
            }
        }
        for levels in &self.thump_db {
            first_power += levels
                .iter()
                .map(|it| decibels_to_gain(2.0 * it))
                .sum::<f32>();
        }
        let size = (power.sqrt())
            .max(peak_power.sqrt() / LARGEST_CREST)
            .max(first_power.sqrt() / LARGEST_THUMP)
            .max(1e-6);
        let size_db = 20.0 * size.log10();
        self.levels.iter_mut().for_each(|level| *level /= size);
        let body = self.modes.iter_mut().filter(|mode| mode.partial == 0);
        body.for_each(|mode| mode.gain /= size);
        let upper = self.upper.iter_mut().flat_map(|it| &mut it.levels_db);
        let levels = upper.chain(self.thump_db.as_flattened_mut());
        levels.for_each(|level| *level -= size_db);

        let levels = self.levels;
        self.modes
            .sort_by_cached_key(|mode| mode.shortness(&levels));
        let mut count = 0;
        self.modes.retain(|mode| {
            count += usize::from(mode.partial > 0);
            mode.partial == 0 || count <= MAX_STRING_MODES
        });
        self.modes.shrink_to_fit();
    }
}
