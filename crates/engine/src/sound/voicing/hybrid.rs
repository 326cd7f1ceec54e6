//! The tone of an instrument that lies between two voicings.
//!
//! Each partial has one level, one loss and one place, between those of the two. Its beats cannot be blended, so they
//! are the nearer voicing's. The bodies of both ring, each with its share.

use super::table::*;
use super::tone::{Tone, ToneMode};
use crate::dsp::decibels_to_gain;

/// A tone, that of the next dynamic, and how much of that counts.
pub type Tones<'a> = (&'a Tone, &'a Tone, f32);

/// Where one voicing has no upper partials, they count as so much fainter than the other's.
const MISSING_DB: f32 = -50.0;

fn between([from, to]: [f32; 2], share: f32) -> f32 {
    from + share * (to - from)
}

fn ratio_between([from, to]: [f32; 2], share: f32) -> f32 {
    from * (to / from).powf(share)
}

/// Nearly [`ratio_between`], but an amplitude that one side lacks fades and does not vanish at once.
fn amplitude_between(amplitudes: [f32; 2], share: f32) -> f32 {
    between(amplitudes.map(|it| it.sqrt().sqrt()), share).powi(4)
}

pub fn stretch_between(stretches: [f32; 2], share: f32) -> f32 {
    if share == 0.0 {
        stretches[0]
    } else {
        amplitude_between(stretches, share)
    }
}

fn upper_between(uppers: [Option<Upper>; 2], share: f32) -> Option<Upper> {
    let faint = |it: Upper| Upper {
        levels_db: it.levels_db.map(|level| level + MISSING_DB),
        ..it
    };
    let both = [
        uppers[0].or(uppers[1].map(faint))?,
        uppers[1].or(uppers[0].map(faint))?,
    ];
    Some(Upper {
        levels_db: std::array::from_fn(|point| between(both.map(|it| it.levels_db[point]), share)),
        loss: ratio_between(both.map(|it| it.loss), share),
        treble_loss: amplitude_between(both.map(|it| it.treble_loss), share),
        ..both[usize::from(share >= 0.5)]
    })
}

impl Tone {
    /// A tone that can become any hybrid without allocating.
    pub fn with_room() -> Self {
        let mut tone = Self::plain();
        tone.modes.reserve(2 * MAX_STRING_MODES + MAX_BODY_MODES);
        tone
    }

    /// Each partial's loss, with its modes weighed by their energies. Zero for one that it lacks.
    fn losses(&self) -> [f32; MAX_PARTIALS] {
        let mut sums = [(0.0, 1e-30); MAX_PARTIALS];
        for mode in self
            .modes
            .iter()
            .filter(|it| it.partial > 0 && !it.is_transient)
        {
            let (power, energy) = &mut sums[mode.partial - 1];
            (*power, *energy) = (
                *power + mode.gain.powi(2),
                *energy + mode.gain.powi(2) / mode.loss,
            );
        }
        sums.map(|(power, energy)| power / energy)
    }

    pub(super) fn become_hybrid(&mut self, both: [Tones; 2], share: f32) {
        let (tones, nearer) = (both.map(|it| it.0), usize::from(share >= 0.5));
        let levels = both.map(|(near, far, share)| {
            std::array::from_fn(|it| {
                between([near, far].map(|tone| tone.levels[it].sqrt()), share).powi(2)
            })
        });
        let size = |levels: &[f32; MAX_PARTIALS]| {
            levels
                .iter()
                .map(|it| it * it)
                .sum::<f32>()
                .sqrt()
                .max(1e-9)
        };
        self.levels = std::array::from_fn(|index| {
            amplitude_between(levels.each_ref().map(|it| it[index]), share)
        });
        let gain = between(levels.each_ref().map(size), share) / size(&self.levels);
        self.levels.iter_mut().for_each(|level| *level *= gain);
        self.velocity = between(
            both.map(|(near, far, share)| between([near.velocity, far.velocity], share)),
            share,
        );
        self.stretch = stretch_between(tones.map(|it| it.stretch), share);
        self.upper = upper_between(tones.map(|it| it.upper), share);
        self.thump_db = std::array::from_fn(|time| {
            std::array::from_fn(|band| {
                80.0 * between(
                    tones.map(|it| decibels_to_gain(0.25 * it.thump_db[time][band])),
                    share,
                )
                .log10()
            })
        });

        self.modes.clear();
        let losses = tones.map(Self::losses);
        for (side, (tone, weight)) in tones.into_iter().zip([1.0 - share, share]).enumerate() {
            let body = tone
                .modes
                .iter()
                .filter(|it| it.partial == 0)
                .take((weight * MAX_BODY_MODES as f32) as usize);
            self.modes.extend(body.map(|it| ToneMode {
                gain: weight * it.gain,
                ..*it
            }));
            for mode in tone.modes.iter().filter(|it| it.partial > 0) {
                let [own, other] = [side, 1 - side].map(|it| losses[it][mode.partial - 1]);
                if own > 0.0 && other == 0.0 {
                    self.modes.push(*mode);
                } else if own > 0.0 && side == nearer {
                    self.modes
                        .push(mode.fading(own, ratio_between([own, other], 1.0 - weight)));
                }
            }
        }
        let levels = self.levels;
        self.modes
            .sort_unstable_by_key(|mode| mode.shortness(&levels));
    }
}

impl ToneMode {
    /// The mode in a partial that loses at another rate, and is as loud. Modes that cancel each other must not last longer at
    /// the same pace of beating, or they would swell.
    fn fading(&self, own: f32, wanted: f32) -> Self {
        let (haste, gain) = (
            wanted / own,
            decibels_to_gain(fading_db(wanted) - fading_db(own)),
        );
        if self.is_transient {
            return Self {
                gain: self.gain * gain.min(1.0),
                ..*self
            };
        }
        Self {
            gain: self.gain * gain,
            loss: self.loss * haste,
            beat_hertz: self.beat_hertz * haste.min(1.0),
            ..*self
        }
    }
}
