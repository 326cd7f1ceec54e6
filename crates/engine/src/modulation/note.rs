//! The sources that belong to one note.

use crate::dsp::noise::Noise;
use crate::params::{Param, Patch};

/// A fall of the envelope goes so many nepers in its time, which leaves 1 % of the way.
pub const FALL_NEPERS: f32 = 4.6;

/// What the player does to a note while it sounds. Each runs from 0 to 1.
#[derive(Clone, Copy, Default)]
pub struct Touch {
    pub wheel: f32,
    pub pressure: f32,
    pub slide: f32,
}

#[derive(Clone, Copy)]
pub struct NoteSources {
    /// The times at which it began, and at which neither its key nor a pedal held it any more.
    pub start: u64,
    pub end: Option<u64>,
    pub key: u8,
    pub velocity: f32,
    pub chance: Noise,
    /// The cycles that each LFO had run as it began.
    pub lfo_turns: [f64; 2],
    pub touch: Touch,
}

impl Default for NoteSources {
    /// What counts before the first note.
    fn default() -> Self {
        Self {
            start: 0,
            end: Some(0),
            key: 60,
            velocity: 0.0,
            chance: Noise::new(0),
            lfo_turns: [0.0; 2],
            touch: Touch::default(),
        }
    }
}

impl NoteSources {
    /// It rises in a straight line, and falls in curves. Having no state, it can be asked at any time.
    pub fn envelope(&self, time: u64, patch: &Patch, rate: f32) -> f32 {
        let seconds = |from: u64, to: u64| to.saturating_sub(from) as f32 / rate;
        let fall = |seconds: f32, param: Param| (-FALL_NEPERS * seconds / patch[param]).exp();
        let end = self.end.unwrap_or(time).min(time);
        let (held, attack, sustain) = (
            seconds(self.start, end),
            patch[Param::EnvAttack],
            patch.fraction(Param::EnvSustain),
        );
        let level = if held < attack {
            held / attack
        } else {
            sustain + (1.0 - sustain) * fall(held - attack, Param::EnvDecay)
        };
        level * fall(seconds(end, time), Param::EnvRelease)
    }
}
