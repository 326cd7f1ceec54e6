//! The Extended Karplus-Strong pluck: a burst, the pick's position and angle, the dynamic level.

use super::Excitation;
use super::burst::{Burst, Comb, impulse};
use super::shaper::{AIR, STAGES, Shaper, slope};
use crate::dsp::filter::Shelf;
use crate::dsp::{CHUNK, Chunk, decibels_to_gain};
use crate::params::{Param, Patch};

/// The pick's low-pass, from the flat of a thumb to a sharp edge six octaves higher.
const BLUNTEST_HERTZ: f32 = 320.0;
const ANGLE_OCTAVES: f32 = 6.0;

#[derive(Clone, Copy)]
pub struct Pluck {
    frame: i32,
    end: i32,
    burst: Burst,
    impulse_comb: Comb,
    grain_comb: Comb,
    pub shaper: Shaper,
}

pub fn shelves(patch: &Patch, excitation: &Excitation) -> [Shelf; STAGES] {
    let angle = excitation.low_pass(
        BLUNTEST_HERTZ
            * (ANGLE_OCTAVES * patch.fraction(Param::PickAngle)
                + excitation.hardness_octaves(patch))
            .exp2(),
    );
    // L^(4/3)·x + (1 − L)·lowpass(x), after Jaffe and Smith.
    let level = decibels_to_gain(patch[Param::DynamicLevel]) * excitation.velocity;
    let direct = level * level.cbrt();
    let dynamics = Shelf {
        hertz: excitation.hertz,
        low: direct + 1.0 - level,
        high: direct,
    };
    let [a, b, c, d, e] = slope(patch, excitation, 1.0 - patch.fraction(Param::Color));
    [a, b, c, d, e, angle, dynamics, AIR]
}

impl Pluck {
    pub fn new(patch: &Patch, excitation: &Excitation) -> Self {
        let position = excitation.position(patch);
        let burst = Burst::new(excitation, patch.fraction(Param::Timbre));
        let mut shaper = Shaper::new(
            shelves(patch, excitation),
            Some(position / excitation.hertz),
            excitation.rate,
        );
        shaper.set_loudness(excitation, burst.coherence(), |_| 1.0);
        let ringing = if burst.is_rough() {
            Burst::PERIODS * excitation.period()
        } else {
            0.0
        };
        let end = position * excitation.period() + shaper.tail(excitation.rate).max(ringing);
        let comb = Comb::new(position * excitation.period());
        Self {
            frame: -(excitation.offset as i32),
            end: end as i32 + 2 * CHUNK as i32,
            burst,
            impulse_comb: comb,
            grain_comb: comb,
            shaper,
        }
    }

    pub fn render(&mut self, force: &mut Chunk) -> bool {
        *force = self.impulse_comb.render(self.frame, impulse);
        if self.burst.is_rough() {
            let grain = self
                .grain_comb
                .render(self.frame, |frame| self.burst.grain(frame));
            self.burst.add(&grain, force);
        }
        self.shaper.process(force);
        self.frame += CHUNK as i32;
        self.frame < self.end
    }
}
