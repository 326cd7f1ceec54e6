//! How fast and how hard a bow is drawn, from its landing to its lift. The [`Arm`] adds a player's life to that.
//!
//! Friction is in the waveguides. It scales with the stroke, so that a string plays alike at any speed if
//! the force keeps in proportion. Forces here are shares of the string's slip, the speed over the
//! position.

use std::f32::consts::TAU;

use super::arm::{Arm, Cue};
use super::bowings::Bowstroke;
use super::{Excitation, Stream};
use crate::dsp::swell;
use crate::instrument::waveguide::{Bowing, MAX_STRINGS, bowed_rounding};
use crate::params::{Param, Patch};
use crate::performance::channels::SoundControllers;

/// A bow has no low-pass for CC 74 to move, so each of its octaves tilts the string's shelves by this much:
/// 6 dB in all, as a one-pole low-pass would.
const SHELVES_DB_PER_OCTAVE: [f32; 4] = [0.0, 2.0, 2.5, 1.5];

/// The height of a sawtooth that is as loud as a sine of amplitude one.
const SAWTOOTH: f32 = 2.449;

/// A held note is heard as louder than a pluck that starts at the same level.
const LOUDNESS: f32 = 0.55;

/// At this position a note has its usual loudness, and the forces below hold. Nearer the bridge it
/// is louder, up to twice, and then the player slows the bow.
const USUAL_POSITION: f32 = 0.13;
const NEAREST_POSITION: f32 = 0.04;
const FARTHEST_POSITION: f32 = 0.25;

/// The force at each quarter of `timbre`. The first is just above Schelleng's least, and the
/// last is beyond his greatest.
const FORCES: [f32; 5] = [0.09, 0.102, 0.14, 0.195, 0.4];

/// Soft notes have this share of the way from the least playable force to that of `timbre`.
const SOFTEST_FORCE: f32 = 0.5;

/// How far the rosin's grip varies: always, and at the top of `timbre`, where the bow scratches.
const ROUGHNESS: f32 = 0.12;
const SCRATCH: f32 = 0.3;

/// The time in which a note rises, at no `color` and at all of it.
const SLOWEST_RISE_SECONDS: f32 = 0.14;
const QUICKEST_RISE_SECONDS: f32 = 0.008;

/// At all of `color` a note starts with this share of extra force, which fades in this time.
const BITE: f32 = 0.7;
const BITE_SECONDS: f32 = 0.04;

/// The time in which the bow leaves the string, or comes back down on it.
const LIFT_SECONDS: f32 = 0.02;

/// The time constant with which the arm follows the controllers.
const FOLLOWING_SECONDS: f32 = 0.015;

/// A bow that sped up by more than this share in a period would lose the string. The note's gain
/// leads it, so that a swell on a low string is still heard at once.
const FASTEST_CHANGE: f32 = 0.004;

/// However far the controllers turn a note down, the bow keeps this share of its speed.
const SLOWEST: f32 = 0.02;

/// No arm is steady. Its speed and force wander by these shares, at rates that never fall in step.
const SPEED_WANDERING: f32 = 0.02;
const FORCE_WANDERING: f32 = 0.04;
const WANDERING_HERTZ: [f32; 3] = [0.61, 1.37, 2.9];

/// The players on a course's strings each have their own vibrato.
const STRAYING_HERTZ: [f32; MAX_STRINGS] = [5.1, 6.2, 5.6];

/// What a bow follows while it is drawn.
pub struct BowContext {
    /// The frames since the note began.
    pub age: u64,
    /// The gain that the controllers ask for.
    pub swell: f32,
    /// What the note's own controls add to the patch's brightness.
    pub brightness: f32,
    pub hertz: f32,
    pub is_down: bool,
    pub controllers: SoundControllers,
}

#[derive(Clone, Copy)]
pub struct Bow {
    excitation: Excitation,
    strings: f32,
    bite: f32,
    arm: Arm,
    /// The factor that the arm has on the level.
    shaping: f32,
    /// The seconds from the voice's start to that of its present note.
    slurred_at: f32,
    /// The note's age when the bow was last drawn; `None` before the first time.
    age: Option<u64>,
    /// The gain that the controllers ask for, smoothed.
    swell: f32,
    /// The amplitude that is asked for, and the one that the bow's speed gives.
    wanted: f32,
    drawn: f32,
    /// From 0 when the bow is off the string to 1 when it lies on it.
    contact: f32,
}

impl Bow {
    pub fn new(patch: &Patch, excitation: &Excitation) -> Self {
        Self {
            excitation: *excitation,
            strings: patch[Param::Strings],
            bite: patch.fraction(Param::Color),
            arm: Arm::new(
                excitation.noise.stream(Stream::Arm as u32),
                excitation.phrasing,
            ),
            shaping: 1.0,
            slurred_at: 0.0,
            age: None,
            swell: 1.0,
            wanted: 0.0,
            drawn: 0.0,
            contact: 1.0,
        }
    }

    pub fn amplitude(&self) -> f32 {
        LOUDNESS * self.excitation.level()
    }

    /// Goes on to another note without a new start.
    pub fn slur(&mut self, next: &Excitation) {
        self.slurred_at = self.age.unwrap_or(0) as f32 / next.rate;
        self.arm.go_on(self.slurred_at, next.phrasing);
        self.excitation.technique = next.technique;
        (self.excitation.octaves, self.excitation.velocity) = (next.octaves, next.velocity);
    }

    /// The velocity of a note as loud as it plays now.
    pub fn effort(&self) -> f32 {
        Excitation::effort(self.excitation.velocity, self.swell * self.shaping)
    }

    /// The next stroke, and the gain with which the string is heard.
    pub fn draw(&mut self, patch: &Patch, asked: &BowContext) -> (Bowing, f32) {
        let rate = self.excitation.rate;
        let last = self.age.replace(asked.age);
        let (seconds, step) = (
            asked.age as f32 / rate,
            asked.age.saturating_sub(last.unwrap_or(asked.age)) as f32 / rate,
        );
        let articulated = Bowstroke::at(
            &self.excitation.technique,
            seconds - self.slurred_at,
            asked.hertz,
            self.excitation.noise.stream(Stream::Bowstroke as u32),
        );
        let way = if asked.is_down && articulated.is_down {
            step
        } else {
            -step
        };
        self.contact = (self.contact + way / LIFT_SECONDS).clamp(0.0, 1.0);

        let life = patch.fraction(Param::Life);
        let tone_controller = asked.brightness + asked.controllers.intensity();
        let movement = self.arm.moves(&Cue {
            life,
            seconds,
            step,
            hertz: asked.hertz,
            effort: self.effort(),
            controllers: [asked.swell, tone_controller],
        });
        self.shaping = movement.level;
        let position = (self.excitation.position(patch) * movement.place)
            .clamp(NEAREST_POSITION, FARTHEST_POSITION);
        let nearness = USUAL_POSITION / position;
        let full = self.amplitude() * nearness.min(2.0) * movement.level;
        if last.is_none() {
            self.swell = asked.swell;
            (self.wanted, self.drawn) = (full * asked.swell, full * asked.swell.max(SLOWEST));
        } else if asked.is_down {
            let share = step / (step + FOLLOWING_SECONDS);
            self.swell += (asked.swell - self.swell) * share;
            self.wanted += (full * asked.swell - self.wanted) * share;
            let most = 1.0 + FASTEST_CHANGE * step * asked.hertz;
            self.drawn = self
                .wanted
                .max(SLOWEST * full)
                .min(self.drawn * most)
                .max(self.drawn / most);
        }

        // An hour's note keeps the precision of its phases.
        let wave = |hertz: f32, index: i32| {
            let turns = (asked.age as f64 * f64::from(hertz / rate)).fract() as f32;
            (TAU * (turns + self.excitation.noise.at(index))).sin()
        };
        let [slow, middle, fast] = [0, 1, 2].map(|it| wave(WANDERING_HERTZ[it], it as i32));
        let bite = self.bite * self.bite * (-seconds / BITE_SECONDS.max(3.0 / asked.hertz)).exp();
        let timbre = asked.controllers.timbre(patch);
        let brightness = patch.fraction(Param::Brightness) + asked.brightness;
        let force = force(timbre, self.effort())
            * movement.force
            * nearness.powf(0.75)
            * need(asked.hertz, brightness)
            * (1.0 + FORCE_WANDERING * (middle + 0.5 * fast) + BITE * bite);
        // The strings of a course are bowed apart, and so add up in power.
        let slip = SAWTOOTH * self.drawn * self.strings.sqrt();
        let stroke = Bowing {
            speed: slip * position * (1.0 + SPEED_WANDERING * (slow + 0.5 * middle)),
            force: slip * force,
            position,
            roughness: ROUGHNESS + SCRATCH * (bite + (4.0 * timbre - 3.0).max(0.0).powi(2)),
            contact: self.contact,
            scrape: movement.scrape.hypot(articulated.scrape) * self.contact,
            tone_db: std::array::from_fn(|shelf| {
                SHELVES_DB_PER_OCTAVE[shelf] * asked.controllers.cutoff_octaves()
                    + movement.tone_db[shelf]
                    + articulated.tone_db[shelf]
            }),
            straying: std::array::from_fn(|it| match self.strings {
                1.0 => 0.0,
                _ => {
                    0.6 * wave(
                        STRAYING_HERTZ[it] * (1.0 + 0.03 * self.excitation.noise.at(6)),
                        3 + it as i32,
                    )
                }
            }),
        };
        let rise_seconds = rise_seconds(self.bite) * self.excitation.controllers.rise_factor();
        let risen = match articulated.rise_seconds {
            Some(hurried) => swell(seconds / hurried),
            None => self
                .arm
                .risen(life, self.excitation.velocity, seconds, rise_seconds),
        };
        (
            stroke,
            risen * movement.gain * articulated.gain * self.wanted / self.drawn,
        )
    }
}

/// The time in which a bowed note rises at a `color` from 0 to 1.
pub fn rise_seconds(color: f32) -> f32 {
    SLOWEST_RISE_SECONDS * (QUICKEST_RISE_SECONDS / SLOWEST_RISE_SECONDS).powf(color)
}

/// How much more force than a usual middle C a string needs, for its losses.
fn need(hertz: f32, brightness: f32) -> f32 {
    let octaves = (hertz / 262.0).log2().max(0.0);
    // From two and a half octaves up, the filter rounds the corner all that it may at any brightness.
    let rounded = (1.0 - 0.4 * octaves).max(0.0);
    (0.1 * octaves).exp2() * bowed_rounding(brightness).powf(0.35 * rounded)
}

/// `effort` runs from 0 for the softest note to 1 for the loudest.
fn force(timbre: f32, effort: f32) -> f32 {
    let quarter = ((4.0 * timbre) as usize).min(3);
    let (low, high) = (FORCES[quarter], FORCES[quarter + 1]);
    let full = low * (high / low).powf(4.0 * timbre - quarter as f32);
    let spared = (1.0 - SOFTEST_FORCE) * (1.0 - effort);
    full - spared * (full - FORCES[1]).max(0.0)
}
