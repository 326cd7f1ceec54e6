//! The tone of one key at one dynamic, from the measured notes around it.
//!
//! Levels and losses are blended. The way in which a partial beats cannot be, as an average of two
//! beats is none, so it is the nearer note's, and so are the body's modes.

use super::envelope::Envelope;
use super::profile::{Curve, Profile, Response, Survey};
use super::table::*;
use super::tone::{Tone, ToneMode};
use crate::dsp::decibels_to_gain;
use crate::dsp::pitch::key_hertz;

/// How much of a trend stays at its frequency when the pitch moves. The rest keeps to its partial.
const LEVEL_STAYS: f32 = 0.5;
const LOSS_STAYS: f32 = 0.5;

/// A string's own ripple fades to this share over a few keys, as the neighbour is another string.
const RIPPLE_KEPT: f32 = 0.55;
const RIPPLE_KEYS: f32 = 1.5;

/// Above the highest note, the stretch grows by this factor in an octave.
const STRETCH_GROWTH: f32 = 2.5;

/// A partial this far under the note is left out, and so is one above this frequency.
const FAINTEST_DB: f32 = -85.0;
const HIGHEST_HERTZ: f32 = 18000.0;

/// What rings within this share of a partial's frequency came from it, and moves with the pitch.
const KINSHIP: f32 = 0.08;

/// Some of what was measured between a note's partials only makes up for how their starts were
/// fitted. On any other key it has nothing to make up for, so this much less is right.
const BORROWED_DB: f32 = -2.0;

/// A partial's modes may cancel each other or fade at once, but not start this far above its level.
const LARGEST_CANCELLATION: f32 = 24.0;

/// A mode is transient if it loses so many nepers a second, and so many times its partial's least.
const TRANSIENT_LOSS: f32 = 10.0;
const TRANSIENT_RATIO: f32 = 3.0;

const TWO_CENTS: f32 = 0.00116;

/// A measured note, and how much it counts for a key.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub profile: &'a Profile<'a>,
    pub weight: f32,
}

/// The measured notes that a key is made from.
pub struct Sources<'a> {
    pub survey: &'a Survey<'a>,
    /// The nearest note, and the next on the key's other side. Beyond the last they are the same.
    pub nearest: Source<'a>,
    pub other: Source<'a>,
    /// The notes whose trends count.
    pub around: Vec<Source<'a>>,
    pub key: u8,
}

fn weighted_sum(sources: &[Source], of: impl Fn(&Profile) -> f32) -> f32 {
    sources.iter().map(|it| it.weight * of(it.profile)).sum()
}

impl Sources<'_> {
    fn octaves_from(&self, profile: &Profile) -> f32 {
        (f32::from(self.key) - f32::from(profile.note.key)) / 12.0
    }

    /// Whether the key itself was measured.
    fn is_measured(&self) -> bool {
        self.nearest.profile.note.key == self.key
    }

    /// A quantity's mean over the notes on either side.
    fn mean(&self, of: impl Fn(&Profile) -> f32) -> f32 {
        weighted_sum(&[self.nearest, self.other], of)
    }

    /// A quantity's mean over all the notes around.
    fn trend(&self, of: impl Fn(&Profile) -> f32) -> f32 {
        weighted_sum(&self.around, of)
    }

    /// What is left on this key of the ripple that the neighbours' curves have at a partial.
    fn ripple(&self, curve: for<'a> fn(&'a Profile) -> &'a Curve, number: usize) -> f32 {
        let left = |it: &Profile| {
            let keys = 12.0 * self.octaves_from(it);
            let kept = RIPPLE_KEPT + (1.0 - RIPPLE_KEPT) / (1.0 + (keys / RIPPLE_KEYS).powi(2));
            let index = it.indices.get(number - 1).copied().flatten();
            index.map_or(0.0, |index| kept * curve(it).ripple(index))
        };
        self.mean(left)
    }

    /// The level of the partial that is so many octaves above the pitch, and has this number.
    fn level_db(&self, (octaves, number): (f32, usize)) -> f32 {
        let trend = |it: &Profile| {
            it.level
                .trend(octaves + LEVEL_STAYS * self.octaves_from(it))
        };
        // The mean of two ripples is smoother than either, and a smooth spectrum sounds synthetic.
        let smoothing = self.nearest.weight.hypot(self.other.weight);
        self.trend(trend) + self.ripple(|it| &it.level, number) / smoothing
    }

    fn loss_db(&self, (octaves, number): (f32, usize)) -> f32 {
        let trend = |it: &Profile| {
            let away = self.octaves_from(it);
            let place = octaves + LOSS_STAYS * away;
            // A shorter string fades sooner even where its trend has no lower partial to go by.
            it.loss.trend(place) + 3.0 * place.min(0.0) + 2.0 * away
        };
        self.trend(trend) + self.ripple(|it| &it.loss, number)
    }

    /// How far the key is above the highest note.
    fn octaves_beyond(&self) -> f32 {
        self.mean(|it| self.octaves_from(it)).max(0.0)
    }

    fn stretch(&self) -> f32 {
        // A note that buzzed has no stretch, and another string may have quite another. The phases
        // are the nearer note's, and belong with its stretch, so the other may only nudge that.
        let (nearest, other) = (self.nearest.profile, self.other.profile);
        let ratio = other.note.stretch / nearest.note.stretch.max(1e-9);
        let blended = nearest.note.stretch * ratio.clamp(0.5, 2.0).powf(self.other.weight);
        (blended * STRETCH_GROWTH.powf(self.octaves_beyond())).min(0.1)
    }

    /// Adds a partial's modes to the tone. Returns its level, and its largest power.
    fn add_partial(&self, number: usize, tone: &mut Tone) -> Option<(f32, f32)> {
        let (nearest, hertz) = (self.nearest.profile, key_hertz(self.key.into()));
        let (ratio, place) = (
            stretched(number as f32, tone.stretch),
            Response::place(hertz),
        );
        let partial = (ratio.log2(), number);
        let level_db = self.level_db(partial) + self.survey.level.at(place, partial.0);
        let own = nearest.indices[number - 1];
        let is_measured = self.is_measured();
        if ratio * hertz > HIGHEST_HERTZ || level_db < FAINTEST_DB || (is_measured && own.is_none())
        {
            return None;
        }
        // A partial that the note lacks beats like one of the highest that it has.
        let count = nearest.note.partials.len();
        let index = own.unwrap_or(count - 1 - number % count.div_ceil(2));
        let model = &nearest.note.partials[index];
        let loss_db = self.loss_db(partial) + self.survey.loss.at(place, partial.0);
        let faster = decibels_to_gain(loss_db - nearest.loss.value(index));
        let wider = (0.5 * self.octaves_from(nearest)).exp2();
        let mut modes = model.modes.clone();
        for mode in &mut modes {
            (mode.hertz, mode.loss) = (mode.hertz * wider, mode.loss * faster);
        }
        let envelope = Envelope::of(&modes, model.rise_seconds);
        // The first partial is the pitch, and the next two settle it for the ear.
        let heard_hertz = match number {
            1..=3 => Envelope::line_hertz(&modes, hertz),
            _ => envelope.hertz,
        };
        let leeway = match number {
            1 => 0.0,
            2 | 3 if !is_measured => 0.0,
            _ if own.is_none() => 0.0,
            2 | 3 => TWO_CENTS * ratio * hertz,
            _ => 0.3 * hertz,
        };
        let gains = || modes.iter().map(|mode| decibels_to_gain(mode.level_db));
        let size = (envelope.power.sqrt()).max(gains().sum::<f32>() / LARGEST_CANCELLATION);
        let borrowed_turns = if own.is_some() {
            0.0
        } else {
            0.618 * (number * number) as f32
        };
        let slowest = modes.iter().map(|it| it.loss).fold(f32::MAX, f32::min);
        let is_transient = |mode: &Ring| mode.loss > TRANSIENT_LOSS.max(TRANSIENT_RATIO * slowest);
        let leader = modes.iter().position(|mode| !is_transient(mode));
        for (index, (mode, gain)) in modes.iter().zip(gains()).enumerate() {
            tone.modes.push(ToneMode {
                partial: number,
                bends: true,
                leads: Some(index) == leader,
                is_transient: is_transient(mode),
                hertz: heard_hertz.clamp(-leeway, leeway),
                beat_hertz: mode.hertz - heard_hertz,
                gain: gain / size,
                turns: (mode.turns + borrowed_turns).fract(),
                loss: mode.loss,
                rise_seconds: model.rise_seconds,
            });
        }
        let level = decibels_to_gain(level_db);
        Some((level, envelope.peak_power * (level / size).powi(2)))
    }

    fn upper(&self) -> Option<Upper> {
        let (nearest, hertz) = (self.nearest.profile, key_hertz(self.key.into()));
        if self.is_measured() {
            return nearest.note.upper;
        }
        // These lie above every partial that has a ripple.
        let at = |point: usize| (upper_ratio(point as f32).log2(), MAX_PARTIALS + 1);
        let square = |point: usize| (upper_ratio(point as f32) * hertz / 1e3).powi(2);
        let [low, high] = [0, 6].map(|point| decibels_to_gain(self.loss_db(at(point))));
        let treble_loss =
            ((high - low) / (square(6) - square(0))).clamp(0.0, 0.9 * low / square(0));
        let loss = low - treble_loss * square(0);
        let levels_db = std::array::from_fn(|point| {
            self.level_db(at(point)) + fading_db(loss + treble_loss * square(point))
        });
        let pulse = nearest
            .note
            .upper
            .map(|it| (it.pulse_turns, it.pulse_width));
        let (pulse_turns, pulse_width) = pulse.unwrap_or((0.0, 1.0));
        (levels_db[0] > FAINTEST_DB).then_some(Upper {
            levels_db,
            loss,
            treble_loss,
            pulse_turns,
            pulse_width,
        })
    }

    fn borrowed_db(&self) -> f32 {
        BORROWED_DB * f32::from(!self.is_measured())
    }

    fn body(&self) -> Vec<ToneMode> {
        let (nearest, other) = (self.nearest.profile, self.other.profile);
        let (note, higher) = (nearest.note, self.octaves_from(nearest).exp2());
        let mode = |mode: &BodyMode| {
            let BodyMode {
                ring, rise_seconds, ..
            } = *mode;
            let is_kin = |partial: &MeasuredPartial| {
                let hertz = note.hertz() * stretched(partial.number as f32, note.stretch);
                (ring.hertz - hertz).abs() < (KINSHIP * hertz).min(0.25 * note.hertz())
            };
            let bends =
                mode.is_overtone || ring.hertz > BODY_HERTZ || note.partials.iter().any(is_kin);
            let (hertz, change_db, faster) = if bends {
                // The partials of a shorter string fade sooner, and would leave it to set the pitch.
                (ring.hertz * higher, 0.0, self.octaves_beyond().exp2())
            } else {
                // What the other note lacks at this frequency was the nearer one's own.
                let lacks_db = other.body_db(ring.hertz) - nearest.body_db(ring.hertz);
                (
                    ring.hertz,
                    self.other.weight * lacks_db.clamp(-20.0, 6.0),
                    1.0,
                )
            };
            ToneMode {
                partial: 0,
                bends,
                leads: false,
                is_transient: false,
                hertz,
                beat_hertz: 0.0,
                gain: decibels_to_gain(ring.level_db + change_db + self.borrowed_db()),
                turns: ring.turns,
                loss: ring.loss * faster,
                rise_seconds,
            }
        };
        note.body.iter().map(mode).collect()
    }

    pub fn tone(&self) -> Tone {
        let thump_db = std::array::from_fn(|time| {
            // A band that one note lacks would otherwise take all of it from the other.
            let nearest = &self.nearest.profile.note.thump_db[time];
            std::array::from_fn(|band| {
                let change = |it: &Profile| it.note.thump_db[time][band] - nearest[band];
                nearest[band] + self.trend(|it| change(it).clamp(-20.0, 20.0)) + self.borrowed_db()
            })
        });
        let mut tone = Tone {
            velocity: f32::from(self.nearest.profile.note.velocity) / 127.0,
            stretch: self.stretch(),
            levels: [0.0; MAX_PARTIALS],
            modes: self.body(),
            upper: self.upper(),
            thump_db,
        };
        let mut peak_power = 0.0;
        for number in 1..=MAX_PARTIALS {
            if let Some((level, peak)) = self.add_partial(number, &mut tone) {
                (tone.levels[number - 1], peak_power) = (level, peak_power + peak);
            }
        }
        tone.normalise(peak_power);
        tone
    }
}
