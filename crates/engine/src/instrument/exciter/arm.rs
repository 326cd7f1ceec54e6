//! The bow arm: how a player starts, shapes and turns each stroke, and never holds one still.
//!
//! The figures are those at full `life`. They follow recorded violinists and cellists, whose strokes begin with
//! 30 to 50 ms of scraping, swell by several decibels, and grow brighter as they grow louder.

use super::phrasing::{Join, Phrasing};
use crate::dsp::noise::Noise;
use crate::dsp::shelves::Steps;
use crate::dsp::{decibels_to_gain, swell};

/// A leisurely stroke rises from its start to its peak by about this much, and falls by two thirds of it.
const SWELL_DB: f32 = 16.0;
/// Whole strokes differ in level by this deviation.
const STROKE_DB: f32 = 1.3;
/// The peak comes at a share of the expected length that lies between these.
const PEAK_SHARES: [f32; 2] = [0.3, 0.7];
/// The level of a stroke follows its shape with this time constant, also through a turn of the bow.
const SHAPING_SECONDS: f32 = 0.05;
/// A stroke that is expected to be shorter than this is shaped as one of this length.
const QUICKEST_ARCH_SECONDS: f32 = 0.1;
/// A bow lasts for about so long at the softest and at the loudest. Then the player turns it.
const BOW_SECONDS: [f32; 2] = [7.0, 3.5];

/// Each thing that wanders has its deviation, and the new turns that it takes in a second.
const PHRASE_WANDER: (f32, f32) = (2.0, 0.4);
const LEVEL_WANDER: (f32, f32) = (2.0, 2.7);
const FORCE_WANDER: (f32, f32) = (0.11, 3.3);
const PLACE_WANDER: (f32, f32) = (0.1, 1.3);
/// The hair tilts and the player sways, which moves each of the string's shelves by these decibels.
const TONE_WANDER: (f32, f32) = (2.8, 3.1);
/// A stroke's shelves rise by these decibels from the softest effort to the loudest.
const EFFORT_DB: Steps = [0.0, 2.0, 5.0, 4.0];
/// A fast run is bowed with more force and nearer the bridge, which raises the shelves by these decibels.
const HASTE_DB: Steps = [1.0, 2.0, 0.0, 4.0];
/// The upper shelves open by these decibels while the string's corner sharpens at a soft stroke's start.
const OPENING_DB: Steps = [0.0, 0.0, 5.0, 10.0];
const OPENING_SECONDS: f32 = 0.09;

/// The hair scrapes with this share of the string's amplitude at a loud start, and with about the second in
/// mid-stroke, where a light bow scrapes more than a firm one.
const BITE_SCRAPE: f32 = 2.0;
const STEADY_SCRAPE: f32 = 0.07;
/// The bite lasts for about this time, or for this many periods if that is longer.
const BITE_SECONDS: f32 = 0.052;
const BITE_PERIODS: f32 = 7.0;
/// A controller takes its part over from the arm in this time.
const HANDOVER_SECONDS: f32 = 0.15;

/// What the arm follows in one span.
pub struct Cue {
    /// The parameter `life`, from 0 to 1.
    pub life: f32,
    /// The seconds since the note began, and since the last span.
    pub seconds: f32,
    pub step: f32,
    pub hertz: f32,
    /// The velocity of a note that is as loud as this one.
    pub effort: f32,
    /// The controllers of the dynamics and of the tone. Once one of them moves, the arm leaves that to it.
    pub controllers: [f32; 2],
}

/// What the arm does to a steady stroke.
pub struct Movement {
    /// The factors on the level, the force and the distance from the bridge.
    pub level: f32,
    pub force: f32,
    pub place: f32,
    pub tone_db: Steps,
    /// See [`Bowing::scrape`](crate::instrument::waveguide::Bowing::scrape).
    pub scrape: f32,
    /// A gain for what is too quick for the bow's speed to follow, as when the bow turns or a finger lands.
    pub gain: f32,
}

impl Movement {
    const NONE: Self = Self {
        level: 1.0,
        force: 1.0,
        place: 1.0,
        tone_db: [0.0; 4],
        scrape: 0.0,
        gain: 1.0,
    };
}

#[derive(Clone, Copy)]
pub struct Arm {
    noise: Noise,
    /// The number of the stroke within the voice's life, and its start in seconds since the note began.
    stroke: u32,
    start: f32,
    phrasing: Phrasing,
    /// The level that the strokes' shapes have reached. It is `None` before the first span.
    shape_db: Option<f32>,
    /// The controllers as the note began, and the shares of the dynamics and the tone that the arm still has.
    first_controllers: [f32; 2],
    shares: [f32; 2],
}

impl Arm {
    pub fn new(noise: Noise, phrasing: Phrasing) -> Self {
        Self {
            noise,
            stroke: 0,
            start: 0.0,
            phrasing,
            shape_db: None,
            first_controllers: [0.0; 2],
            shares: [1.0; 2],
        }
    }

    /// Begins another stroke, or another note within the stroke, so many seconds after the voice began.
    pub fn go_on(&mut self, seconds: f32, phrasing: Phrasing) {
        (self.stroke, self.start, self.phrasing) = (self.stroke + 1, seconds, phrasing);
    }

    /// The stroke's level in decibels at its `age`. It swells to a peak and eases off towards its expected end.
    /// A note that outlasts that is given a second, gentler swell.
    fn shape_db(&self, age: f32, effort: f32, chance: Noise) -> f32 {
        let (share, peak) = (
            age / self.phrasing.expected_seconds,
            chance.between(0, PEAK_SHARES),
        );
        let first = match self.phrasing.join {
            Join::Fresh => 0.0,
            Join::BowChange => 0.15,
            Join::SameBow => 0.5,
        };
        // The louder a note, the more of it is there from its start.
        let first = first + (1.0 - first) * 0.7 * effort.powi(3);
        let height = first + (1.0 - first) * swell(share / peak)
            - 0.67 * swell((share - peak) / (1.1 - peak))
            + 0.4 * swell((share - 1.1) / 1.2);
        let depth =
            SWELL_DB * chance.between(1, [0.55, 1.45]) * (0.15 + 0.85 * self.phrasing.leisure());
        depth * (height - 0.7) + STROKE_DB * chance.at(2)
    }

    /// The gain of a quick stroke at its `age`. The bow speeds up from its turn, and slows down for the next. A
    /// note that turns out to be longer comes back to its full level.
    fn arch(&self, life: f32, age: f32) -> f32 {
        let share = age / self.phrasing.expected_seconds.max(QUICKEST_ARCH_SECONDS);
        let lack = 1.0 - swell(share / 0.5)
            + 0.45 * (swell((share - 0.55) / 0.45) - swell((share - 1.0) / 0.6));
        let is_own_stroke = f32::from(self.phrasing.join != Join::SameBow);
        1.0 - is_own_stroke * life * (1.0 - self.phrasing.leisure()) * lack
    }

    pub fn moves(&mut self, cue: &Cue) -> Movement {
        let Cue {
            life,
            seconds,
            step,
            hertz,
            effort,
            controllers,
        } = *cue;
        if life == 0.0 {
            return Movement::NONE;
        }
        let [soft, loud] = BOW_SECONDS;
        let bow_seconds = (soft + effort * (loud - soft))
            * self.noise.stream(self.stroke).between(3, [0.85, 1.15]);
        if seconds - self.start > bow_seconds {
            self.go_on(
                seconds,
                Phrasing {
                    join: Join::BowChange,
                    expected_seconds: bow_seconds,
                    interval: 0.0,
                    line_seconds: self.phrasing.line_seconds + seconds - self.start,
                    ..self.phrasing
                },
            );
        }
        let (age, chance) = (
            (seconds - self.start).max(0.0),
            self.noise.stream(self.stroke),
        );
        let wander = |stream: u32, (deviation, pace): (f32, f32)| {
            deviation
                * self
                    .phrasing
                    .line_noise
                    .stream(stream)
                    .wander(pace * (self.phrasing.line_seconds + age))
        };

        if self.shape_db.is_none() {
            self.first_controllers = controllers;
        }
        for ((share, now), first) in self
            .shares
            .iter_mut()
            .zip(controllers)
            .zip(self.first_controllers)
        {
            if now != first || *share < 1.0 {
                *share = (*share - step / HANDOVER_SECONDS).max(0.0);
            }
        }
        let [dynamics, tone] = self.shares.map(|share| share * life);
        let wanted_db = self.shape_db(age, effort, chance);
        let shape_db = self.shape_db.get_or_insert(wanted_db);
        *shape_db += (wanted_db - *shape_db) * step / (step + SHAPING_SECONDS);
        let level = decibels_to_gain(
            dynamics * (*shape_db + wander(0, LEVEL_WANDER) + wander(8, PHRASE_WANDER)),
        );

        let (bite, dip) = match self.phrasing.join {
            Join::Fresh => (1.0, 0.0),
            Join::BowChange => (0.6, 0.6),
            Join::SameBow => (0.3, 0.35),
        };
        let bite_seconds = BITE_SECONDS.max(BITE_PERIODS / hertz)
            * (0.75 + 0.25 * self.phrasing.leisure())
            * chance.between(4, [0.75, 1.25]);
        let bitten = age / bite_seconds;
        let biting = bite
            * (0.25 + 0.75 * effort)
            * ((-bitten * bitten).exp() + 0.08 * (-0.5 * bitten).exp());
        let closed = bite * (1.0 - effort) * (-age / OPENING_SECONDS).exp();
        // A voice's first stroke rises from nothing. A later one only dips while the bow turns.
        let dip = f32::from(self.stroke > 0)
            * dip
            * swell(bitten / 0.4)
            * (1.0 - swell((bitten - 0.4) / 1.4));
        let scrape = life
            * (BITE_SCRAPE * biting
                + STEADY_SCRAPE * (1.6 - 1.4 * effort) * (0.4 * wander(7, (1.0, 5.0))).exp());
        // The two lower shelves move the level too.
        let wandering = [tone.min(dynamics), tone.min(dynamics), tone, tone];
        Movement {
            level,
            force: (tone * wander(1, FORCE_WANDER)).exp(),
            place: (tone * wander(2, PLACE_WANDER)).exp(),
            tone_db: std::array::from_fn(|shelf| {
                life * ((effort - 0.7) * EFFORT_DB[shelf]
                    + (1.0 - self.phrasing.leisure()) * HASTE_DB[shelf]
                    - closed * OPENING_DB[shelf])
                    + wandering[shelf] * wander(3 + shelf as u32, TONE_WANDER)
            }),
            scrape,
            // Scraping takes its power from the tone.
            gain: (1.0 - life * dip) * self.arch(life, age) / scrape.hypot(1.0),
        }
    }

    /// How far a new note has risen after so many seconds, where a stroke with no life would take `rise_seconds`.
    /// The hair's bite is there at once, and the tone takes longer than that, most of all in a soft, slow note.
    pub fn risen(&self, life: f32, effort: f32, seconds: f32, rise_seconds: f32) -> f32 {
        if self.stroke > 0 {
            return swell(seconds / rise_seconds);
        }
        let (patience, bite) = match self.phrasing.join {
            Join::Fresh => (3.5, 0.65),
            Join::BowChange => (2.0, 0.6),
            Join::SameBow => (0.6, 0.3),
        };
        let slowness = 1.0 + life * patience * (1.3 - effort) * self.phrasing.leisure();
        let bite = life * bite * effort;
        bite * swell(4.0 * seconds / rise_seconds)
            + (1.0 - bite) * swell(seconds / (rise_seconds * slowness))
    }
}
